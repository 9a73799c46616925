"""What a format declares, and the columns that formats share."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import polars as pl

from pipelines.facts.quality import Finding
from pipelines.facts.readings import READINGS
from pipelines.readers.columns import Column
from pipelines.settings.reading import LogSettings

UNIT_HEADERS = ("unit", "unit_id", "serial_number", "serial", "asset_no", "asset")
COMPONENT_HEADERS = ("component", "model", "asset_type")

# The facts that are reduced to spells month by month. Every other kind names its table.
SIGHTINGS = "sightings"


@dataclass(frozen=True)
class Facts:
    """Rows of one kind, in the columns of that kind's table.

    Sightings have `unit_id`, `component`, `date` and `failed`, and any of `attributes` and the
    readings by role.
    """

    kind: str
    rows: pl.DataFrame


@dataclass
class FileContext:
    """The file being read, and what has been found in it so far.

    Attributes:
        headers: The file's header for each role that it has.
        meanings: What each of its status words was taken to mean.
    """

    name: str
    settings: LogSettings
    headers: dict[str, str] = field(default_factory=dict)
    meanings: dict[str, str] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)

    def note(self, rows: pl.DataFrame, reason: str, cause: str) -> None:
        """Count these rows under a reason, if there are any."""
        if rows.height:
            failures = int(rows["failed"].sum()) if "failed" in rows.columns else 0
            example = f"line {rows['line'][0]}: {cause}"
            self.findings.append(Finding(reason, rows.height, example, failures))

    def set_aside(
        self, rows: pl.DataFrame, wrong: pl.Expr, reason: str, cause: str
    ) -> pl.DataFrame:
        """The rows that are not `wrong`. The others are counted."""
        self.note(rows.filter(wrong), reason, cause)
        return rows.remove(wrong)


@dataclass(frozen=True)
class Format:
    """A kind of log.

    Attributes:
        name: Its name in `--layout`.
        stored_name: Its name in the view `sources`.
        columns: Its roles, and the headers under which each is found without help.
        facts: Turns a batch of typed rows into facts. The rows have a column for each role that
            the file has, `line`, and `attributes` if there are any.
        hallmarks: Optional roles that the file must have to be read in this format when its
            header fits a later one too. A setting of the same name does as well.
        keeps_other_columns: Whether every column that has no role is an attribute.
    """

    name: str
    stored_name: str
    columns: tuple[Column, ...]
    facts: Callable[[pl.DataFrame, FileContext], Iterator[Facts]]
    hallmarks: tuple[str, ...] = ()
    keeps_other_columns: bool = False


def reading_columns(*, without: tuple[str, ...] = ()) -> tuple[Column, ...]:
    """A column for each reading. An unreadable one counts as empty, and its row is kept."""
    return tuple(
        Column(reading.role, "number", reading.headers, required=False, blank="ignore")
        for reading in READINGS
        if reading.role not in without
    )
