"""A component's faults and outages by the hour, and the hours for which its units were watched."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from pipelines.facts.events import EventKind
from pipelines.history.event_list import Use
from pipelines.history.history import History
from pipelines.history.spell_log import day_number
from reliability_core.units import HOURS_PER_DAY

_OUTAGE = ("unit", "outage")
_MOMENTS = ("started", "repair_started", "restored")


@dataclass(frozen=True, kw_only=True)
class Outages:
    """What a history tells of the time down.

    Attributes:
        basis: "events" or "service_records".
        faults: A row for each, with `unit`, `outage`, `mode`, `cost`, `from_at` and `to_at` (the
            hours that it alone accounts for), and `spell`: the spell of the exposure that it ends
            in a failure, or null. `is_carried_in` marks an outage that began before the watch.
        table: A row for each outage, with `unit`, `from_at` and `to_at` (its part that was
            watched), `hours` (its length; null if unknown), `is_open`, `repair_hours`,
            `is_carried_in`, `is_within_a_day`, `is_vague` (its start or end lacks a time of day),
            `is_split_vague` (or the start of its repair does), and `hours_since` (from its start to
            the end of the watch, for a unit's last).
    """

    basis: str
    faults: pl.DataFrame
    table: pl.DataFrame


def outages_of(history: History) -> Outages | None:
    """From its events, or else from records whose units come back; None if there are neither."""
    faults = _listed_faults(history)
    is_listed = faults is not None
    if faults is None:
        faults = _gaps_in_records(history)
    if faults is None:
        return None
    faults = _with_own_hours(faults)
    basis = "events" if is_listed else "service_records"
    return Outages(basis=basis, faults=faults, table=_merged(faults))


def watched_spans(history: History, outages: Outages) -> pl.DataFrame:
    """The days at risk or down, as `unit`, `start` and `end`, with no day twice."""
    exposure = history.exposure
    start = exposure.first_date.astype(np.int64)
    at_risk = pl.DataFrame({"unit": exposure.unit, "start": start, "end": start + exposure.days})
    # Exposure leaves out the whole of the day on which a unit came back.
    down = outages.table.select(
        "unit",
        start=(pl.col("from_at") // HOURS_PER_DAY).cast(pl.Int64),
        end=(pl.col("to_at") // HOURS_PER_DAY + 1).clip(None, "watched_until").cast(pl.Int64),
    )
    covered_to = pl.col("end").cum_max().shift().over("unit")
    spans = pl.concat([at_risk, down]).sort("unit", "start")
    return spans.with_columns(start=pl.max_horizontal("start", covered_to)).filter(
        pl.col("start") < pl.col("end")
    )


def _listed_faults(history: History) -> pl.DataFrame | None:
    if "outage" not in history.events.columns:
        return None
    use = pl.col("use").first().over(_OUTAGE)
    watched_from = pl.col("watched_from").first().over(_OUTAGE)
    is_carried_in = (
        (use == Use.OUTSIDE_SERVICE)
        & (pl.col("is_open") | (pl.col("down_until_at") > watched_from * HOURS_PER_DAY))
        & (watched_from < pl.col("watched_until"))
    ).fill_null(False)
    faults = (
        history.events.filter(pl.col("kind") == EventKind.FAILURE, ~pl.col("is_repeat"))
        .with_columns(watched_from=watched_from, is_carried_in=is_carried_in)
        .filter(is_carried_in | use.is_in([Use.COUNTED, Use.ALREADY_FLAGGED, Use.REPEATED]))
    )
    if faults.is_empty():
        return None
    return _with_spells(_with_times_of_day(faults), history)


def _with_times_of_day(faults: pl.DataFrame) -> pl.DataFrame:
    """A date with no time of day stands for the middle of what is left of that day.

    A workbook cannot tell midnight from no time, so this goes by most of a list's column.
    """
    is_bare = {}
    for name in _MOMENTS:
        has_time = pl.when(pl.col(f"{name}_at").is_not_null()).then(f"{name}_has_time")
        is_bare[name] = (~has_time & (has_time.mean().over("source") < 0.5)).fill_null(False)

    def midnight(name: str) -> pl.Expr:
        return pl.col(f"{name}_at") // HOURS_PER_DAY * HOURS_PER_DAY

    def placed(name: str) -> pl.Expr:
        timed = [pl.when(~is_bare[other]).then(f"{other}_at") for other in _MOMENTS]
        place = _MOMENTS.index(name)
        earliest = pl.max_horizontal(midnight(name), *timed[:place])
        latest = pl.min_horizontal(midnight(name) + HOURS_PER_DAY, *timed[place + 1 :])
        return pl.when(is_bare[name]).then((earliest + latest) / 2).otherwise(f"{name}_at")

    return faults.with_columns(
        *(placed(name).alias(f"{name}_at") for name in _MOMENTS),
        is_vague=is_bare["started"] | is_bare["restored"],
        is_split_vague=pl.any_horizontal(is_bare.values()),
        is_within_a_day=pl.col("restored") == pl.col("started"),
    )


def _with_spells(faults: pl.DataFrame, history: History) -> pl.DataFrame:
    """Give each failure of the exposure to the first fault that tells of it."""
    exposure = history.exposure
    failed = np.flatnonzero(exposure.failed)
    last_day = exposure.last_date[failed].astype(np.int64)
    failures = pl.DataFrame({"unit": exposure.unit[failed], "day": last_day, "spell": failed})
    tellers = faults.filter(pl.col("use").is_in([Use.COUNTED, Use.ALREADY_FLAGGED]))
    matched = (
        tellers.select("event", "unit", "day")
        .sort("day")
        .join_asof(
            failures.sort("day"), on="day", by="unit", strategy="nearest", check_sortedness=False
        )
        .sort("event")
        .unique("spell", keep="first")
    )
    return faults.join(matched.select("event", "spell"), on="event", how="left").sort(
        "unit", "event"
    )


def _gaps_in_records(history: History) -> pl.DataFrame | None:
    """A unit is down from the day of its failure to the first of its next record.

    That holds only where most failed units come back. One that has not is still down, unless it
    has been gone for longer than any that did: then it was scrapped.
    """
    exposure, log = history.exposure, history.log
    if log is None or not exposure.is_repaired:
        return None
    spell = np.flatnonzero(exposure.failed & log.from_record)
    came_back = ~exposure.is_last[spell]
    if came_back.sum() <= exposure.failures / 2:
        return None
    period_end = day_number(history.as_of) + 1
    failed_on = exposure.last_date[spell].astype(np.int64)
    back_on = np.roll(exposure.first_date, -1)[spell].astype(np.int64)
    is_open = ~came_back & (period_end - failed_on <= (back_on - failed_on)[came_back].max())
    columns = {
        "unit": exposure.unit[spell],
        "outage": spell,
        "spell": spell,
        "started_at": (failed_on + 0.5) * HOURS_PER_DAY,
        "restored_at": np.where(came_back, (back_on + 0.5) * HOURS_PER_DAY, np.nan),
        "is_open": is_open,
        "is_within_a_day": came_back & (back_on - failed_on == 1),
        "watched_from": failed_on,
        "watched_until": np.where(came_back | is_open, period_end, failed_on + 1),
    }
    return pl.DataFrame(columns, nan_to_null=True).with_columns(
        repair_started_at=pl.lit(None, pl.Float64),
        mode=pl.lit(None, pl.String),
        cost=pl.lit(None, pl.Float64),
        is_vague=True,
        is_split_vague=True,
        is_carried_in=False,
    )


def _with_own_hours(faults: pl.DataFrame) -> pl.DataFrame:
    """An hour that faults share belongs to the one that began first."""
    first, last = (pl.col(name) * HOURS_PER_DAY for name in ("watched_from", "watched_until"))
    end = pl.coalesce("restored_at", pl.when("is_open").then(last), "started_at")
    faults = faults.with_columns(to_at=pl.min_horizontal(end, last))
    taken_to = pl.col("to_at").cum_max().shift().over("unit")
    start = pl.max_horizontal("started_at", first, taken_to)
    faults = faults.with_columns(from_at=pl.min_horizontal(start, last))
    return faults.with_columns(to_at=pl.max_horizontal("from_at", "to_at"))


def _merged(faults: pl.DataFrame) -> pl.DataFrame:
    is_split = pl.col("repair_started_at") <= pl.col("restored_at")
    worked_to = pl.col("restored_at").cum_max().shift().over(_OUTAGE, order_by="repair_started_at")
    work = pl.col("restored_at") - pl.max_horizontal("repair_started_at", worked_to)
    table = (
        faults.with_columns(work=pl.when(is_split).then(work.clip(0)))
        .group_by(_OUTAGE, maintain_order=True)
        .agg(
            pl.col("started_at", "from_at").min(),
            pl.col("restored_at", "to_at", "watched_until").max(),
            pl.col("is_open", "is_vague", "is_split_vague", "is_carried_in").any(),
            pl.col("is_within_a_day").fill_null(False).all(),
            repair_hours=pl.when(pl.col("work").null_count() == 0).then(pl.col("work").sum()),
        )
    )
    so_far = (pl.col("watched_until") * HOURS_PER_DAY - pl.col("started_at")).clip(0)
    return table.with_columns(
        hours=pl.when("is_open")
        .then(so_far)
        .otherwise((pl.col("restored_at") - pl.col("started_at")).clip(0)),
        hours_since=pl.when(pl.col("outage") == pl.col("outage").max().over("unit")).then(so_far),
    )
