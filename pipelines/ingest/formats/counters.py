"""The columns of warning counters: those that are declared, and those that the user names."""

from collections.abc import Collection, Iterable

import polars as pl

from pipelines.errors import InputError
from pipelines.facts.attributes import attribute_name
from pipelines.facts.quality import Finding
from pipelines.facts.readings import COUNTER_PREFIX, WARNING_COUNTERS, warning_counter
from pipelines.ingest.formats.format import FileContext
from pipelines.readers.columns import Column, header_key
from pipelines.settings.reading import LogSettings

COUNTER_COLUMNS = tuple(
    Column(role, "number", (*counter.headers, role), required=False, blank="ignore")
    for role, counter in WARNING_COUNTERS.items()
)
_DECLARED = {header_key(title): each.name for each in COUNTER_COLUMNS for title in each.headers}
# No counter reaches this. It keeps a garbled value from overflowing.
_LARGEST = 1e30


def named_counter_columns(settings: LogSettings) -> list[Column]:
    """A column for each --counter that is not read anyway."""
    headers = {_column_name(header): header for header in settings.counters}
    return [
        Column(name, "number", (header,), required=False, blank="ignore")
        for name, header in headers.items()
        if name not in WARNING_COUNTERS
    ]


def counters_in(rows: pl.DataFrame, file: FileContext) -> list[pl.Series]:
    """The counters of typed rows, named as sightings have them. An empty one costs nothing."""
    if absent := [each for each in file.settings.counters if _column_name(each) not in rows]:
        file.findings.append(Finding("column_absent", 0, ", ".join(absent)))
    counters = []
    for values in rows:
        is_counter = values.name in WARNING_COUNTERS or values.name.startswith(COUNTER_PREFIX)
        if is_counter and values.null_count() < rows.height:
            name = values.name.removeprefix(COUNTER_PREFIX)
            counters.append(_plausible(values, name, rows, file).alias(COUNTER_PREFIX + name))
    return counters


def refuse_absent_counters(files: Collection[tuple[Iterable[str], Iterable[str]]]) -> None:
    """Some files may lack a counter, but one that none has is misspelt.

    Each of `files` is the counters that were asked of a file, and the columns that were found.
    """
    found = {name for _, columns in files for name in columns}
    for header in sorted({header for asked, _ in files for header in asked}):
        if _column_name(header) not in found:
            raise InputError(f"--counter {header}: no file of snapshots has a column of that name")


def _column_name(header: str) -> str:
    name = attribute_name(header)
    if not any(map(str.isalnum, name)):
        raise InputError(f"--counter {header}: its header needs a letter or a digit")
    return _DECLARED.get(header_key(header), COUNTER_PREFIX + name)


def _plausible(values: pl.Series, name: str, rows: pl.DataFrame, file: FileContext) -> pl.Series:
    lowest = 0 if warning_counter(name).counts_faults else -_LARGEST
    wrong = (values < lowest) | (values > _LARGEST)
    if not wrong.any():
        return values
    cause = f"{file.headers[values.name]} is {values.filter(wrong)[0]:g}"
    file.note(rows.filter(wrong), "value_implausible", cause)
    return values.set(wrong.fill_null(False), None)
