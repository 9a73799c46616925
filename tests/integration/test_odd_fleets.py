"""Whatever small jumble of facts a store holds, each day counts once and every step finishes."""

import random

import numpy as np
import pytest

from pipelines.history.catalog import load_catalog
from pipelines.history.derive import derive_past
from pipelines.history.stored import load_facts
from pipelines.store.access import reading
from tests.fleets import on
from tests.stores import write_log

WINDOW = {"recorded_from": on(0), "recorded_to": on(150)}


def jumble(rng, folder):
    """Each of a dozen serials may be in any of the files, under either spelling."""
    snapshots, records, events = [], [], []
    for unit in "ABCDEFGHIJKL":
        model, site = rng.choice(["M", "m", "N"]), rng.choice(["x", "y", ""])
        if rng.random() < 0.6:
            step, first = rng.choice([1, 1, 2, 7, 7, 30]), rng.randrange(100)
            start_hours, pace = rng.choice([0, 0, 5000]), rng.choice([24, 24, 5, 0])
            for day in range(first, rng.randrange(first, 160) + 1, step):
                hours = rng.choice([start_hours + pace * (day - first)] * 9 + ["", 7])
                if rng.random() < 0.9:
                    flag, temp_c = int(rng.random() < 0.03), 30 + day % 5
                    snapshots.append(f"{on(day)},{unit},{model},{flag},{hours},{temp_c},{site}")
        for _ in range(rng.choice([0, 0, 1, 3])):
            first = rng.randrange(-50, 150)
            end = rng.choice([",0", *(f"{on(first + rng.randrange(60))},{flag}" for flag in "01")])
            records.append(f"{unit},{model},{on(first)},{end},{rng.choice(['', '', 900])},{site}")
        for _ in range(rng.choice([0, 1, 4])):
            day = rng.randrange(-5, 160)
            restored = rng.choice(["", on(day), on(day + rng.randrange(20))])
            events.append(
                f"{unit},{on(day)},{restored},{rng.choice(['CM', 'CM', 'PM', 'retired'])}"
            )
    write_log(folder / "s.csv", snapshots, header="date,unit,model,failure,hours,temp_c,site")
    half = len(records) // 2
    for name, part in (("r1", records[:half]), ("r2", records[half:])):
        write_log(
            folder / f"{name}.csv",
            part,
            header="unit,component,installed,removed,failed,age_hours,site",
        )
    write_log(folder / "e.csv", events, header="unit,started,restored,kind")
    return folder


@pytest.mark.parametrize("seed", range(6))
def test_any_jumble(store, tmp_path, seed):
    rng = random.Random(seed)
    store.ingest(jumble(rng, tmp_path / "logs"), attributes=["site"], **WINDOW)
    for rule in (None, "none", "renewal", "minimal"):
        options = {"repair": {"*": rule} if rule else None, "as_of": on(rng.randrange(100, 170))}
        settings = store.settings(**options)
        with reading(settings) as connection:
            catalog = load_catalog(connection, settings)
            for component in catalog.components:
                facts = load_facts(connection, component, settings)
                for history in derive_past(component, facts, catalog.period, settings).histories:
                    spells = history.exposure
                    follows = np.diff(spells.unit) == 0
                    assert (spells.first_date[1:] > spells.last_date[:-1])[follows].all()
                    assert spells.days.min() >= 1 and not (spells.entry_hours < 0).any()
                    assert spells.last_date.max() <= np.datetime64(history.as_of)
                    assert not (spells.is_in_service & ~spells.is_last).any()
                    assert rule != "none" or not spells.is_repaired
    whole = store.analyze(
        repair={"*": rng.choice(["none", "renewal", "minimal"])} if seed % 2 else None
    ).fleet
    assert whole["failures"] == sum(
        bool(row["failure_date"]) for row in store.view("unit_lifetimes")
    )
    assert whole["unit_days"] == sum(row["unit_days"] for row in store.view("exposure_cells"))
    if seed % 3 == 0:
        assert store.analyze(by="site").fleet["units"] == whole["units"]
