"""Read a table of repeated failures: a row for each, and one for each unit's end of watching."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import polars as pl

from pipelines.errors import InputError
from pipelines.lifetimes.recurrence_words import RowKind, row_kinds
from pipelines.readers.columns import Column, Layout
from pipelines.readers.tables import Table, read_table
from pipelines.settings.reading import TableSettings
from pipelines.text.wording import counted
from reliability_core.checks import RowError, refuse_rows
from reliability_core.recurrence.data import RecurrenceData
from reliability_core.vocabulary.headers import header_key, names
from reliability_core.vocabulary.statuses import CENSORED_HEADERS

_ADVICE = "name yours with --unit, --time, --failed, --count, --entry or --cost"
_UNITS = """
    unit unit_id system system_id id serial serial_number asset asset_id equipment machine engine
    vehicle car truck locomotive aircraft plane server station pump item subject sample
"""
_TIMES = """
    time age stop tstop time_to_event hours age_hours time_hours operating_hours days age_days weeks
    engine_hours run_hours running_hours hour_meter
    months years cycles miles mileage km kilometers kilometres
"""
_COLUMNS = (
    Column("time", "number", names(_TIMES)),
    Column("unit", "text", names(_UNITS), required=False),
    Column(
        "failed",
        "text",
        (*names("failed failure event status state event_type kind type"), *CENSORED_HEADERS),
        required=False,
        blank="allow",
    ),
    Column(
        "count",
        "number",
        ("count", "failures", "events", "repairs", "replacements", "quantity", "qty"),
        required=False,
        blank="allow",
    ),
    Column("entry", "number", ("entry", "entry_age", "start", "tstart"), False, "allow"),
    Column(
        "cost",
        "number",
        ("cost", "costs", "repair_cost"),
        required=False,
        blank="allow",
        is_money=True,
    ),
)


@dataclass(frozen=True)
class Recurrences:
    """The data, and what a reader should know of how the table was read."""

    table: Table
    data: RecurrenceData
    remarks: list[str]


def read_recurrences(
    path: Path,
    headers: Mapping[str, str | None],
    settings: TableSettings,
    *,
    between: bool = False,
    end: float | None = None,
) -> Recurrences:
    """`headers` gives the user's names for unit, time, failed, count, entry and cost.

    With `between`, each time counts from the unit's row before. `end` is the age to which the
    units that have no row for their end were watched.
    """
    # A header that the user gave to one role is not guessed for another.
    taken = {header_key(name) for name in headers.values() if name}
    columns = tuple(
        replace(
            column, headers=tuple(each for each in column.headers if header_key(each) not in taken)
        ).named(headers.get(column.name))
        for column in _COLUMNS
    )
    table = read_table(path, [Layout("recurrences", columns, _ADVICE)], settings)
    remarks: list[str] = []
    try:
        rows = _with_counts(table, settings.words, remarks)
        rows = _with_units(rows, table, between)
        if between:
            _refuse(rows, pl.col("time") < 0, "the time is negative")
            rows = rows.with_columns(pl.col("time").cum_sum().over("unit"))
        rows = _with_ends(_with_entries(rows), end, remarks)
    except RowError as error:
        raise table.error(error.row - 1, error.cause) from None
    if at_zero := rows.filter(pl.col("time") == 0, pl.col("count") > 0).height:
        remarks.append(
            f"Failures at age 0 ({counted(at_zero, 'row')}) count at half the least age."
        )
    given = {name: rows[name].to_numpy() for name in rows.columns}
    try:
        data = RecurrenceData.from_events(
            given["unit"], given["time"], given["count"], given["entry"], given.get("cost")
        )
    except RowError as error:
        raise table.error(int(given["row"][error.row - 1]), error.cause) from None
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None
    return Recurrences(table, data, remarks)


def _with_counts(table: Table, words: Mapping[str, str], remarks: list[str]) -> pl.DataFrame:
    """Give each row its `kind`, and its `count` of failures."""
    rows = table.frame.with_row_index("row")
    has_counts = "count" in rows.columns
    if "failed" in rows.columns:
        kinds = row_kinds(rows, table.titles["failed"], words, remarks)
    elif has_counts:
        _refuse(rows, pl.col("count").is_null(), "the count is empty; 0 marks an end of watching")
        kinds = [RowKind.FAILURE if count else RowKind.WORKING for count in rows["count"]]
    elif table.unused:
        # Taking ends for failures would give a plausible and wrong trend.
        raise InputError(
            f"{table.path}: no column says which rows are failures (unused: "
            f"{', '.join(table.unused)}); name it with --failed or --count, or delete the others"
        )
    else:
        kinds = [RowKind.FAILURE] * rows.height
    rows = rows.with_columns(kind=pl.Series([kind.value for kind in kinds]))
    is_failure = pl.col("kind") == RowKind.FAILURE.value
    count = pl.col("count").fill_null(1) if has_counts else pl.lit(1.0)
    if has_counts:
        _refuse(rows, ~is_failure & (count > 1), "a row that is no failure stands for one unit")
    if "cost" in rows.columns:
        if rows["cost"].null_count() == rows.height:
            rows = rows.drop("cost")
        elif other := rows.filter(~is_failure, pl.col("cost") != 0).height:
            remarks.append(f"The costs on {counted(other, 'row')} with no failure do not count.")
            rows = rows.with_columns(pl.when(is_failure).then("cost"))
    return rows.with_columns(count=pl.when(is_failure).then(count).otherwise(0))


def _with_units(rows: pl.DataFrame, table: Table, between: bool) -> pl.DataFrame:
    """A table with no column for the unit is of one system, if it looks like one."""
    if "unit" in rows.columns:
        return rows
    ends = rows["kind"].is_in([RowKind.END.value, RowKind.WORKING.value]).sum()
    is_in_order = between or rows["time"].is_sorted() or rows["time"].is_sorted(descending=True)
    has_gaps = (rows["kind"] == RowKind.START.value).sum() == ends
    if (ends > 1 and not (has_gaps and is_in_order)) or (table.unused and not is_in_order):
        unused = f" (unused: {', '.join(table.unused)})" if table.unused else ""
        raise InputError(
            f"{table.path}: these rows seem to be of several units, but no column says which"
            f"{unused}; name it with --unit"
        )
    return rows.with_columns(unit=pl.lit("1"))


def _with_entries(rows: pl.DataFrame) -> pl.DataFrame:
    """Watching begins at a row's own entry, or at its unit's latest start, or else at age 0."""
    is_start, is_end = (pl.col("kind") == kind.value for kind in (RowKind.START, RowKind.END))
    # At one age, an end comes after a failure, and a start before it unless it follows an end.
    resumes = is_start & is_end.any().over("unit", "time")
    place = pl.when(resumes).then(3).when(is_start).then(0).when(is_end).then(2).otherwise(1)
    rows = rows.sort("unit", "time", place, maintain_order=True)
    started = pl.when(is_start).then("time").forward_fill().over("unit")
    if "entry" in rows.columns:
        # An entry that is given once holds for the unit's later rows.
        started = pl.coalesce(pl.col("entry").forward_fill().over("unit"), started)
        return rows.with_columns(entry=started.fill_null(0))
    has_ended = pl.when(is_start | is_end).then(is_end).forward_fill().over("unit")
    _refuse(
        rows,
        (pl.col("count") > 0) & has_ended,
        "the failure comes after its unit's end of watching; add a start row if watching resumed, "
        "or give --between if times count from the row before",
    )
    is_early = started.is_null() & is_start.any().over("unit") & ~is_end.any().over("unit", started)
    _refuse(rows, is_early & (pl.col("count") > 0), "the failure comes before its unit's start")
    return rows.with_columns(entry=started.fill_null(0))


def _with_ends(rows: pl.DataFrame, end: float | None, remarks: list[str]) -> pl.DataFrame:
    """The rows are in order of age. A unit whose last is a failure has no end of its own."""
    is_unended = (pl.col("time") == pl.col("time").max()) & (pl.col("count") == 0)
    unended = rows.filter(~is_unended.any().over("unit")).unique("unit", keep="last").sort("unit")
    if end is not None:
        _refuse(unended, pl.col("time") > end, f"the failure comes after --end {end:g}")
        ends = unended.drop("cost", strict=False).with_columns(time=float(end), count=0.0)
        return pl.concat([rows, ends], how="diagonal_relaxed")
    if unended.height:
        remarks.append(
            f"No end of watching is given for {counted(unended.height, 'unit')}, so watching stops "
            "at the last failure. If it went on, the rate and the shape are too high: add a row "
            "for each end, or give --end."
        )
    return rows


def _refuse(rows: pl.DataFrame, wrong: pl.Expr, cause: str) -> None:
    """Raise RowError with the place in the table, however the rows have been sorted since."""
    places = rows.filter(wrong)["row"].to_numpy()
    refuse_rows(np.bincount(places).astype(bool), cause)
