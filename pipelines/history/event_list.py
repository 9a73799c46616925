"""The store's events, each once, and which units they name."""

from datetime import date
from enum import StrEnum

import polars as pl
from sqlalchemy import Connection, select

from pipelines.store.bulk import read_frame
from pipelines.store.tables import events


class Use(StrEnum):
    """What became of an event. Those that begin with event_ are reasons in data_quality too."""

    COUNTED = "counted"
    NOT_A_FAILURE = "not_a_failure"
    ALREADY_FLAGGED = "already_flagged"
    AFTER_FAILURE = "after_failure"
    EXCLUDED = "component_excluded"
    REPEATED = "event_repeated"
    DURING_OUTAGE = "event_during_outage"
    OUTSIDE_SERVICE = "event_outside_service"
    UNKNOWN_UNIT = "event_of_unknown_unit"


def load_events(connection: Connection, until: date | None) -> pl.DataFrame:
    """The events that began by `until`, numbered by `event` in an order that loading cannot change.

    Events of one unit and kind that began at the same moment are one, unless a single list gives
    them different modes. All but the most complete have `is_repeat`.
    """
    query = select(events) if until is None else select(events).where(events.c.started <= until)
    moment = ("key", "started_at", "kind")
    same = (*moment, "nth_mode")
    nth_mode = pl.col("mode").str.to_lowercase().rank("dense").over(*moment, "source")
    told = ("restored_at", "repair_started_at", "cost", "mode", "hours")
    return (
        read_frame(connection, query)
        .lazy()
        .with_columns(key=_key(pl.col("unit_id")), was_open=False)
        .with_columns(nth_mode=nth_mode.fill_null(1))
        .sort(*same, *told, "source", "line", nulls_last=True)
        .with_columns(is_repeat=~pl.struct(same).is_first_distinct())
        .with_row_index("event")
        .collect()
    )


def events_of(listed: pl.DataFrame, unit_ids: pl.Series) -> pl.DataFrame:
    """The events of these units, each with the number of its `unit`.

    People retype serials, so one that matches no unit exactly may match a single unit loosely.
    """
    if listed.is_empty():
        return listed.with_columns(unit=pl.lit(0, pl.Int64))
    units = unit_ids.to_frame("unit_id").with_columns(
        unit=pl.int_range(pl.len()), key=_key(pl.col("unit_id"))
    )
    exact = listed.join(units.select("unit_id", "unit"), on="unit_id")
    unmistakable = units.filter(pl.col("key").is_unique()).select("key", "unit")
    loose = listed.join(exact, on="event", how="anti").join(unmistakable, on="key")
    return pl.concat([exact, loose]).sort("unit", "event")


def known_on(listed: pl.DataFrame, day: date) -> pl.DataFrame:
    """The events as they stood at the end of `day`, when later repairs had not yet ended.

    Those have `was_open`, as their ends are blank for that reason, and not for want of care.
    """
    if listed.is_empty():
        return listed
    is_restored = pl.col("restored") <= day
    has_begun = pl.col("repair_started_at") < ((day - date(1970, 1, 1)).days + 1) * 24
    return listed.filter(pl.col("started") <= day).with_columns(
        pl.when(is_restored).then(pl.col("restored", "restored_at")),
        pl.when(has_begun).then("repair_started_at"),
        was_open=pl.col("was_open") | (~is_restored).fill_null(False),
    )


def _key(serial: pl.Expr) -> pl.Expr:
    """Without case, spaces, leading zeros, or the WD- that Western Digital's labels leave out."""
    return serial.str.to_uppercase().str.replace_all(r"\s", "").str.replace(r"^(WD-|0+\B)", "")
