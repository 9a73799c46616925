"""The store's events, each once, and which units they name."""

from collections.abc import Callable
from datetime import date
from enum import StrEnum

import polars as pl
from sqlalchemy import Connection, select

from pipelines.facts.serials import best_fits, label_start, serial_key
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
    LISTED_TWICE = "event_listed_twice"
    DURING_OUTAGE = "event_during_outage"
    OUTSIDE_SERVICE = "event_outside_service"
    UNKNOWN_UNIT = "event_of_unknown_unit"


def load_events(connection: Connection, until: date | None) -> pl.DataFrame:
    """The events that began by `until`, numbered by `event` in an order that loading cannot change.

    Events of one unit and kind that began at the same moment are one, unless a single list gives
    them different modes. All but the most complete have `is_repeat`. Of those, `is_copy`
    marks the ones that cannot be separate failures: they only repeat another list, or they agree
    in their time of day too.
    """
    query = select(events) if until is None else select(events).where(events.c.started <= until)
    moment = ("key", "started_at", "kind")
    same = (*moment, "nth_mode")
    nth_mode = pl.col("mode").str.to_lowercase().rank("dense").over(*moment, "source")
    told = ("restored_at", "repair_started_at", "cost", "mode", "hours")
    nth_in_list = pl.int_range(pl.len()).over(*same, "source")
    is_in_another_list = ~pl.struct(*same, nth_in_list=nth_in_list).is_first_distinct()
    # A date alone may have been written as its midnight, or been taken for its midday.
    has_time = pl.col("started_at") % 12 != 0
    return (
        read_frame(connection, query)
        .lazy()
        .with_columns(key=serial_key(pl.col("unit_id")), was_open=False)
        .with_columns(nth_mode=nth_mode.fill_null(1))
        .sort(*same, *told, "source", "line", nulls_last=True)
        .with_columns(is_repeat=~pl.struct(same).is_first_distinct())
        .with_columns(is_copy=is_in_another_list | (pl.col("is_repeat") & has_time))
        .with_row_index("event")
        .collect(engine="in-memory")
    )


def events_of(
    listed: pl.DataFrame,
    unit_ids: pl.Series,
    others_starting: Callable[[list[str]], pl.Series] | None = None,
) -> pl.DataFrame:
    """The events of these units in order of time, each with the number of its `unit`.

    People retype serials, so one that matches no unit exactly may match a single unit loosely.
    `others_starting` gives the ids of other components' units that start with one of some labels.
    A label that fits one of those too is not matched.
    """
    if listed.is_empty():
        return listed.with_columns(unit=pl.lit(0, pl.Int64))
    fits = best_fits(listed["unit_id"], unit_ids).filter(pl.col("typed").is_unique())
    if others_starting and (by_label := fits.filter("is_by_label")).height:
        labels = by_label.select(label_start(pl.col("typed"))).to_series().to_list()
        mistakable = best_fits(by_label["typed"], others_starting(labels))
        fits = fits.join(mistakable, on="typed", how="anti")
    own = listed.join(fits.select("unit", unit_id="typed"), on="unit_id")
    return own.sort("unit", "started_at", "event")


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
