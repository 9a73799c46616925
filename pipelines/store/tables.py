"""The ledger of sources, the spells, and the record of runs and back-tests."""

from sqlalchemy import Column, Index, Integer, Table, Text

from pipelines.results.backtests import BacktestCaseRow
from pipelines.store.schema import count, day, declared_columns, flag, metadata, real, text

# Months are numbers such as 202403 throughout.

source_files = Table(
    "source_files",
    metadata,
    Column("source", Text, primary_key=True, doc="The file's path, with `::member` in a zip."),
    text("status", "loaded, rejected, withdrawn or skipped."),
    text("layout", "daily_snapshots or service_records."),
    flag("simulated", "Whether the file says that its data are simulated."),
    count("column_count", "Columns in its header."),
    count("rows_read", "Rows below the header, not counting empty ones."),
    count("rows_set_aside", "Rows that could not be used."),
    count("unit_days", "The unit-days that its other rows stand for."),
    day("first_date", "Its first day."),
    day("last_date", "Its last day."),
    text("error", "Why its latest version was rejected."),
    text("fingerprint", "Changes when the file or the way to read it does."),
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

spells = Table(
    "spells",
    metadata,
    count("month", ""),
    text("component", "As the logs spell it."),
    text("unit_id", ""),
    count("first_day", "Of the month."),
    count("last_day", "Of the month."),
    flag("failed", "On the last day."),
    real("first_hours", "The counter on the first day. Either all days have a reading or none."),
    real("last_hours", "The counter on the last day."),
    count("temp_days", "Days with a temperature, not counting a day of failure."),
    count("temp_sum", "Their sum in tenths of a degree, which adds up exactly in any order."),
    count("temp_square_sum", "The sum of their squares."),
    count("capacity_bytes", ""),
    flag("from_record", "Whether the days come from a service record."),
    Index("ix_spells_month_component", "month", "component"),
)

analysis_runs = Table(
    "analysis_runs",
    metadata,
    Column("run_id", Integer, primary_key=True, autoincrement=False, doc="Counts from 1."),
    text("created_at", "When it ran, in UTC."),
    day("as_of", "The last day that it used."),
    text("version", "Of fleetlife."),
    text("settings", "Its settings, as JSON."),
)

backtest_cutoffs = Table(
    "backtest_cutoffs",
    metadata,
    day("cutoff", ""),
    count("horizon_days", ""),
    text("digest", "Of the data, settings and method behind its cases."),
)

backtest_cases = Table("backtest_cases", metadata, *declared_columns(BacktestCaseRow))
