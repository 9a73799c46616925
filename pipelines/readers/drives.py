"""From the readings that smartmontools takes of drives to the cells of a snapshot table."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta

import polars as pl

from pipelines.errors import InputError
from pipelines.facts.quality import Finding, merge_findings
from pipelines.readers.cells import Batch, Cells, NothingToReadError
from pipelines.readers.columns import Header, HeaderError, Layout, find_header, header_key

# Backblaze's headers. They serve NVMe and SCSI drives too, so that a fleet has one column of each.
HOURS, TEMPERATURE = "smart_9_raw", "smart_194_raw"

_FIRST_HEADERS = ("date", "serial_number", "model")
_FIXED_ROLES = {"date": "date", "unit": "serial_number"}
# What firmware, USB bridges and people put in place of a serial, without its punctuation.
_PLACEHOLDER = re.compile(
    r"(.)\1{4,}|(wd)?[x0]+|0{7,}1|0?12345678(90?(ab?c?d?e?f?)?)?|na|none|null|unknown|"
    r"no(serial|information|t(available|specified|applicable))\w*|defaultstring|tobefilledbyoem|"
    r"(my)?serial(number|no)?|\w*(redacted|removed|hidden|masked|censored)\w*|"
)
_PARTLY_BLANKED = re.compile(r"[xX]{4}|[*#?]{2}|\.{3}")
# An hour counter rounds down, and clocks change for the summer.
_HOURS_OF_SLACK = 3


@dataclass(frozen=True)
class Sighting:
    """One reading of one drive. `values` has its other cells, by header."""

    line: int
    time: datetime
    serial: str
    model: str
    values: dict[str, str]


def serial_fault(serial: str) -> str | None:
    """Why this serial cannot tell one drive from another, if it cannot."""
    if not serial:
        return "it gives no serial number"
    if _PLACEHOLDER.fullmatch(re.sub(r"[\W_]", "", serial.lower())):
        return f"the serial {serial[:40]} is blanked or a placeholder, so drives would merge"
    return None


@dataclass
class DriveLog:
    """The readings of a file, as one row for each drive and day: that of its latest reading."""

    _days: dict[tuple[str, str, date], Sighting] = field(default_factory=dict)
    _findings: list[Finding] = field(default_factory=list)
    _shared: dict[tuple[str, str], str] = field(default_factory=dict)

    def count(self, reason: str, line: int, cause: str, rows: int = 1) -> None:
        """Count readings under one of the reasons of data quality."""
        self._findings.append(Finding(reason, rows, f"line {line}: {cause}"))

    def add(self, sighting: Sighting) -> None:
        """Take a reading, in any order."""
        if fault := serial_fault(sighting.serial):
            self.count("serial_unusable", sighting.line, fault)
            return
        key = (sighting.serial, sighting.model, sighting.time.date())
        if other := self._days.get(key):
            earlier, sighting = sorted((other, sighting), key=_order)
            if _are_two_drives(earlier, sighting):
                cause = f"the serial {sighting.serial} is on two drives on {key[2]}"
                self._shared.setdefault(key[:2], cause)
            self.count("read_again_that_day", earlier.line, f"{sighting.serial} on {key[2]}")
            # A later reading may be a brief one, of the identity or the health alone.
            sighting.values.update(earlier.values | sighting.values)
        self._days[key] = sighting

    def cells(self, name: str, layouts: Sequence[Layout]) -> Cells:
        """The table, with every header that any reading has, and what is asked of its `name`."""
        rows = list(self._usable())
        findings = merge_findings(self._findings)
        if not rows:
            causes = {each.reason: each.example for each in findings}
            if "bad_row" in causes:
                raise InputError(causes["bad_row"])
            cause = causes.get("serial_unusable") or causes.get("no_drive") or "it is empty"
            raise NothingToReadError(f"no usable drive: {cause.removeprefix('line 1: ')}")
        asked = {header_key(h) for each in layouts for c in each.columns for h in c.headers}
        of_file = {title: text for title, text in _in_name(name) if header_key(title) in asked}
        rows = [replace(row, values=of_file | row.values) for row in rows] if of_file else rows
        titles = [*_FIRST_HEADERS, *sorted({title for row in rows for title in row.values})]
        header = _header(titles, layouts)
        columns: dict[str, pl.Series] = {"line": pl.Series([row.line for row in rows])}
        for column, place in header.positions.items():
            texts = [_cell(row, titles[place]) for row in rows]
            columns[column.name] = pl.Series(texts, dtype=pl.String)
        return Cells(header, iter([Batch(pl.DataFrame(columns), findings)]))

    def _usable(self) -> Iterator[Sighting]:
        for (serial, model, _), row in self._days.items():
            if cause := self._shared.get((serial, model)):
                self.count("serial_unusable", row.line, cause)
                continue
            if _PARTLY_BLANKED.search(serial):
                self.count("serial_partly_blanked", row.line, serial)
            if row.values.get("smart_passed") == "false":
                self.count("health_check_failed", row.line, serial)
            yield row


def _in_name(name: str) -> Iterator[tuple[str, str]]:
    """smartctl names no host. The file's folder or the start of its name may, if the user says."""
    *folders, file = re.split(r"/|::", name)
    if folders:
        yield "folder", folders[-1]
    if prefix := re.match(r"(.+?)[-_. ]+(19|20)\d\d[-_.]?[01]\d[-_.]?[0-3]\d", file):
        yield "file_prefix", prefix[1]


def _header(titles: list[str], layouts: Sequence[Layout]) -> Header:
    """Readings are snapshots. If they do not fit, the fault is in the options, not in the file."""
    keys = set(map(header_key, titles))
    snapshots = [_with_fixed_roles(each, keys) for each in layouts if each.name == "snapshots"]
    if not snapshots:
        # As events, every reading would be a failure.
        if any(each.name == "events" for each in layouts):
            raise InputError("it holds readings of drives, which can be read only as snapshots")
        return find_header([titles], layouts)[1]
    named = [column.headers[0] for column in snapshots[0].columns if column.is_named]
    try:
        return find_header([titles], snapshots)[1]
    except HeaderError:
        lacking = ", ".join(title for title in named if header_key(title) not in keys)
        raise InputError(
            f"these readings of drives have no column {lacking}; an option holds for every file, "
            "so name it in the [[sources]] block of the file that has it"
        ) from None


def _with_fixed_roles(layout: Layout, keys: set[str]) -> Layout:
    """A serial or a date that is named by a header which readings lack is meant for other files."""
    columns = [
        replace(each, headers=(_FIXED_ROLES[each.name],), is_named=False)
        if each.is_named and each.name in _FIXED_ROLES and header_key(each.headers[0]) not in keys
        else each
        for each in layout.columns
    ]
    return replace(layout, columns=tuple(columns))


def _order(sighting: Sighting) -> tuple[datetime, list[tuple[str, str]]]:
    return sighting.time, sorted(sighting.values.items())


def _cell(row: Sighting, title: str) -> str | None:
    if title in _FIRST_HEADERS:
        return (str(row.time.date()), row.serial, row.model)[_FIRST_HEADERS.index(title)]
    return row.values.get(title)


def _are_two_drives(earlier: Sighting, later: Sighting) -> bool:
    """Whether two readings of a day, under one serial, cannot be of the same drive."""

    def differ(title: str) -> bool:
        both = title in earlier.values and title in later.values
        return both and earlier.values[title] != later.values[title]

    if differ("wwn"):
        return True
    # One drive may be seen on two paths, but it then shows the same hours on both.
    if not (differ(HOURS) and (differ("device") or differ("host"))):
        return False
    gain = float(later.values[HOURS]) - float(earlier.values[HOURS])
    return abs(gain) > (later.time - earlier.time) / timedelta(hours=1) + _HOURS_OF_SLACK
