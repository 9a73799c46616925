"""The ledger of sources, the facts, and the record of runs and back-tests."""

from typing import Any

from sqlalchemy import Column, Index, Integer, LargeBinary, Table, Text

from pipelines.facts.readings import SPELL_COLUMNS
from pipelines.facts.steps import COUNTERS_COLUMN
from pipelines.results.backtests import BacktestAlertRow, BacktestCaseRow
from pipelines.results.watch import WatchCaseRow
from pipelines.store.schema import count, day, declared_columns, flag, metadata, real, text

# Months are numbers such as 202403 throughout.

source_files = Table(
    "source_files",
    metadata,
    Column("source", Text, primary_key=True, doc="The file's path, with `::member` in a zip."),
    text("status", "loaded, rejected, withdrawn or skipped."),
    text(
        "layout", "daily_snapshots (at any cadence), service_records, register, events or counts."
    ),
    flag("simulated", "Whether the file says that its data are simulated."),
    count("column_count", "Columns in its header."),
    count("rows_read", "Rows below the header, not counting empty ones."),
    count("rows_set_aside", "Rows that could not be used."),
    count("unit_days", "The unit-days that its other rows stand for: one for each snapshot row."),
    day("first_date", "Its first day."),
    day("last_date", "Its last day."),
    text("error", "Why its latest version was rejected."),
    text("fingerprint", "Changes when the file or the way to read it does."),
    text("attributes", "The names of its attributes, as a JSON list."),
)

# What was found while reading a file or, under the source "month 2024-03", while reducing a month.
ingest_findings = Table(
    "ingest_findings",
    metadata,
    Column("source", Text, nullable=False, index=True),
    text("reason", ""),
    text("effect", ""),
    count("row_count", ""),
    text("example", ""),
    count("failures", ""),
)

staged_parts = Table(
    "staged_parts",
    metadata,
    Column("path", Text, primary_key=True, doc="Relative to the staging location."),
    text("source", ""),
    count("month", ""),
    count("first_day", "Of the month."),
    count("last_day", "Of the month."),
    count("row_count", ""),
)

months = Table(
    "months",
    metadata,
    Column("month", Integer, primary_key=True, autoincrement=False),
    count("first_day", "Of the month."),
    count("last_day", "Of the month."),
    text("digest", "Changes when the month's spells do."),
    text("path", "A staged copy of the spells, onto which later days are added."),
)

month_components = Table(
    "month_components",
    metadata,
    count("month", ""),
    text("component", "As the logs spell it."),
    count("unit_days", ""),
)

# The days on which any snapshot was taken. They show the log's cadence, and where it ends.
log_days = Table(
    "log_days",
    metadata,
    count("month", ""),
    count("day", "Of the month."),
    count("units", "Units seen."),
    count("failures", "Those flagged as failed."),
    count("units_in_runs", "Those whose spell holds another day too."),
)


def _spell_columns() -> list[Column[Any]]:
    readings = [
        (real if kind is float else count)(name, "") for name, kind in SPELL_COLUMNS.items()
    ]
    return [
        text("component", "As the logs spell it."),
        text("unit_id", ""),
        flag("failed", "On the last day."),
        text("attributes", "The values that its rows gave, as a JSON object."),
        *readings,
    ]


# Spells from snapshots: runs of consecutive days within one month.
spells = Table(
    "spells",
    metadata,
    count("month", ""),
    count("first_day", "Of the month."),
    count("last_day", "Of the month."),
    flag("from_record", "Format 0001 stored service records here, until they are read again."),
    *_spell_columns(),
    text(COUNTERS_COLUMN, "The warning counters and their changes, as facts/steps.py spells them."),
    Index("ix_spells_month_component", "month", "component"),
)

packed_spells = Table(
    "packed_spells",
    metadata,
    count("month", ""),
    text("component", "As the logs spell it."),
    Column("parquet", LargeBinary, doc="Its rows of the table spells, without component."),
    Index("ix_packed_spells_month_component", "month", "component"),
)

# Spells from service records, cut to their window. The hours are the age that the record implies.
records = Table(
    "records",
    metadata,
    Column("source", Text, nullable=False, index=True),
    day("first_date", ""),
    day("last_date", ""),
    day("recorded_from", "The window in which failures were being recorded."),
    day("recorded_to", ""),
    *_spell_columns(),
    Index("ix_records_component", "component"),
)

# Moments whose names end in _at are hours since 1970, and the dates are as the file wrote them.
events = Table(
    "events",
    metadata,
    Column("source", Text, nullable=False, index=True),
    count("line", ""),
    text("unit_id", ""),
    text("kind", "failure, service or left."),
    day("started", ""),
    day("restored", ""),
    real("started_at", ""),
    real("repair_started_at", ""),
    real("restored_at", ""),
    flag("started_has_time", "Whether the list gave a time of day."),
    flag("repair_started_has_time", ""),
    flag("restored_has_time", ""),
    text("mode", ""),
    real("cost", ""),
    real("hours", "The unit's hour counter."),
)

counts = Table(
    "counts",
    metadata,
    Column("source", Text, nullable=False, index=True),
    text("component", "As the table spells it."),
    day("first_date", ""),
    day("last_date", ""),
    count("unit_days", ""),
    count("failures", ""),
    count("units", ""),
    count("capacity_bytes", ""),
)

# The facts that are stored as each source gave them, by kind.
SOURCE_FACTS = {table.name: table for table in (records, events, counts)}

analysis_runs = Table(
    "analysis_runs",
    metadata,
    Column("run_id", Integer, primary_key=True, autoincrement=False, doc="Counts from 1."),
    text("created_at", "When it ran, in UTC."),
    day("as_of", "The last day that it used."),
    text("version", "Of fleetlife."),
    text("settings", "Its settings, as JSON."),
)

# What the last check found of each feed.
feed_checks = Table(
    "feed_checks",
    metadata,
    text("feed", "snapshots, records, events or counts."),
    text("site", "Null for the whole fleet."),
    text("status", "on_time, late, closed, replaced or unknown."),
    day("newest_date", "The last day of its data."),
    day("due_date", "It is late after this day. Null if its rhythm is unknown."),
    real("step_days", "The usual days between its data."),
    real("silence_days", "The longest silence that is usual."),
    text("site_attribute", "The attribute that named the sites."),
    text("checked_at", "In UTC."),
    count("run_id", "The newest run at that time, whose report tells it."),
)

backtest_cutoffs = Table(
    "backtest_cutoffs",
    metadata,
    day("cutoff", ""),
    count("horizon_days", ""),
    text("digest", "Of the data, settings and method behind its cases."),
)

backtest_cases = Table("backtest_cases", metadata, *declared_columns(BacktestCaseRow))
backtest_alerts = Table("backtest_alert_cases", metadata, *declared_columns(BacktestAlertRow))

watch_cases = Table("watch_cases", metadata, *declared_columns(WatchCaseRow))
