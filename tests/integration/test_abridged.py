"""The back-test's abridged spells give the history of the whole ones, day by day."""

import numpy as np
import polars as pl
import pytest

from pipelines.history.abridged import Abridged
from pipelines.history.catalog import load_catalog
from pipelines.history.derive import derive_past
from pipelines.history.looks import lessons_of
from pipelines.history.stored import load_facts
from pipelines.store.access import reading
from tests.fleets import Fleet, every, on, save
from tests.stores import Store, write_log

DAY, NUMBER, HOURS = pl.col("day"), pl.col("number"), pl.col("power_on_hours")
KIND = NUMBER % 16
# The day on which something happens to a unit. For some it is the first or the last of a month.
TURN = 85 + NUMBER // 2
DAYS = 270


def odd_log():
    """Each kind of unit has one oddity, between uneventful months."""
    is_past = DAY >= TURN
    hours = (
        pl.when(KIND == 1, is_past).then(24 * (DAY - TURN))
        .when(KIND == 2, is_past).then(HOURS + 5000)
        .when(KIND == 3, ~is_past).then(7)
        .when(KIND == 4, ~is_past).then(None)
        .when(KIND == 5).then(174_000 + 24 * (DAY - TURN))
        .when(KIND == 6).then(HOURS // 4)
        .when(KIND == 7, is_past).then(HOURS - 400)
        .otherwise(HOURS)
    )  # fmt: skip
    rows = Fleet.draw(size=240, days=DAYS, seed=5).daily()
    rows = rows.remove(KIND.is_in([6, 7]), DAY.is_between(TURN - 20, TURN - 1))
    return rows.remove(KIND == 8, is_past, ~every(7)).with_columns(
        power_on_hours=hours,
        failure=pl.col("failure") | ((NUMBER == 9) & (DAY == TURN)),
        model=pl.when(KIND == 10, is_past).then(pl.lit("m")).otherwise("model"),
        site=pl.when(KIND == 11, is_past).then(pl.lit("new")).otherwise(pl.lit("old")),
        capacity_bytes=pl.when(KIND < 12).then(4e12).otherwise(8e12),
        smart_5_raw=(KIND == 12) * (DAY - TURN).clip(0),
        smart_197_raw=pl.when(DAY > 200).then(KIND),
    )


@pytest.fixture(scope="module")
def odd_store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("odd")
    tickets = [f"U{number},{on(100 + number // 3)}" for number in range(13, 240, 64)]
    records = [f"U{n},M,{on(70)},{on(140)},0,{on(0)},{on(DAYS - 1)}" for n in range(14, 240, 16)]
    header = "unit,component,installed,removed,failed,recorded_from,recorded_to"
    store = Store(folder / "workspace")
    store.ingest(
        save(odd_log(), folder / "log.parquet"),
        write_log(folder / "tickets.csv", tickets, header="unit,started"),
        write_log(folder / "records.csv", records, header=header),
        attributes=["site"],
    )
    return store


def day_by_day(history):
    exposure, lessons = history.exposure, lessons_of(history)
    spell = np.repeat(np.arange(exposure.unit.size), exposure.days)
    elapsed = np.arange(spell.size) - (np.cumsum(exposure.days) - exposure.days)[spell]
    is_last = elapsed == exposure.days[spell] - 1
    return {
        "name": (history.component, history.age_basis),
        "unit": exposure.unit[spell],
        "day": exposure.first_date[spell] + elapsed,
        "age": exposure.entry_hours[spell] + 24 * elapsed,
        "is_watched": elapsed >= exposure.unwatched_days[spell],
        "failed": exposure.failed[spell] & is_last,
        "is_in_service": exposure.is_in_service[spell] & is_last,
        "lessons": (vars(lessons.looks), lessons.failures, lessons.unit_days),
        "last_looks": vars(lessons.last_looks),
    }


@pytest.mark.parametrize(
    ("given", "is_shorter"),
    [
        ({}, True),
        ({"by": "site"}, True),
        ({"min_capacity_tb": 1}, True),
        ({"max_capacity_tb": 5}, False),
        ({"cadence_days": 40}, False),
        ({"repair": {"*": "renewal"}}, False),
    ],
)
def test_every_day_has_the_same_risk_and_age(odd_store, given, is_shorter):
    settings = odd_store.settings(**given)
    with reading(settings) as connection:
        catalog = load_catalog(connection, settings)
        (component,) = catalog.components
        facts = load_facts(connection, component, settings)
    abridged = Abridged.of(component, facts, settings)
    for day in (on(117), on(148), on(149), on(180), on(222), on(DAYS - 1)):
        period = catalog.timeline.known_by(day)
        whole = derive_past(component, facts, period, settings).histories
        short = abridged.histories(period)
        assert whole
        np.testing.assert_equal(list(map(day_by_day, short)), list(map(day_by_day, whole)))
    spells = [sum(each.exposure.unit.size for each in both) for both in (short, whole)]
    assert (spells[0] < 0.8 * spells[1]) == is_shorter
