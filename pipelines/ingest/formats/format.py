"""What a format declares, and the columns that formats share."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import polars as pl

from pipelines.errors import InputError
from pipelines.facts.quality import Finding
from pipelines.facts.readings import READINGS, Reading
from pipelines.ingest.formats.headers import ASSETS, SERIALS
from pipelines.readers.columns import Column, Header
from pipelines.settings.reading import LogSettings
from reliability_core.vocabulary.statuses import may_say_failed

# Work orders often give only the asset's number, so a register that has both goes by that too.
UNIT_HEADERS = ("unit", "unit_id", *ASSETS, *SERIALS)
SERIAL_FIRST_HEADERS = ("unit", "unit_id", *SERIALS, *ASSETS)

# The facts that are reduced to spells month by month. Every other kind names its table.
SIGHTINGS = "sightings"
# Comes before the header of a column that has no role, in a format that inspects those.
OTHER = "other "


@dataclass(frozen=True)
class Facts:
    """Rows of one kind, in the columns of that kind's table.

    Sightings have `unit_id`, `component`, `date` and `failed`, and any of `attributes`, the
    readings by role, and the warning counters by COUNTER_PREFIX and name.
    """

    kind: str
    rows: pl.DataFrame


@dataclass
class FileContext:
    """The file being read, and what has been found in it so far.

    Attributes:
        headers: The file's header for each role that it has.
        meanings: What each of its status words was taken to mean.
        has_failure: Whether a status has said so far that any unit failed.
    """

    name: str
    settings: LogSettings
    headers: dict[str, str] = field(default_factory=dict)
    meanings: dict[str, str] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    has_failure: bool = False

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
        inspects_other_columns: Whether `facts` gets those columns as text, under OTHER.
        keeps_counters: Whether the columns that --counter names are read.
        fits: Whether a header that has the required roles is really of this format. It is not
            asked under `--layout`.
    """

    name: str
    stored_name: str
    columns: tuple[Column, ...]
    facts: Callable[[pl.DataFrame, FileContext], Iterator[Facts]]
    hallmarks: tuple[str, ...] = ()
    keeps_other_columns: bool = False
    inspects_other_columns: bool = False
    keeps_counters: bool = False
    fits: Callable[[Header, LogSettings], bool] = lambda header, settings: True


def refuse_unused_flag(header: Header, settings: LogSettings) -> None:
    """For a file with no failure flag: to pass over a column that is one would give an AFR of 0."""
    for title in header.unused:
        if may_say_failed(title) and title not in settings.attributes:
            raise InputError(
                f'the column {title} may say which units failed; give --column "failed={title}" '
                f'if it does, or else --attribute "{title}"'
            )


def reading_column(reading: Reading) -> Column:
    """An unreadable reading counts as empty, and its row is kept."""
    return Column(
        reading.role,
        "number",
        reading.headers,
        required=False,
        blank="ignore",
        unit=reading.unit,
        is_size=reading.is_size,
    )


def reading_columns(*, without: tuple[str, ...] = ()) -> tuple[Column, ...]:
    """A column for each reading."""
    return tuple(reading_column(each) for each in READINGS if each.role not in without)
