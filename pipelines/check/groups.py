"""Gather the files that are read alike, and say how they are."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date

from pipelines.check.other_tables import other_command
from pipelines.check.windows import Guess
from pipelines.facts.attributes import attribute_name
from pipelines.facts.quality import SILENT_STATUS, Finding, merge_findings
from pipelines.ingest.formats import FORMATS
from pipelines.ingest.formats.format import Format
from pipelines.ingest.sheets import StagedFile
from pipelines.ingest.stage import Staged
from pipelines.settings import Settings

WINDOW = ("recorded_from", "recorded_to")


@dataclass(frozen=True, kw_only=True)
class Group:
    """Tables from one argument, with one layout and the same headers for its required roles.

    Attributes:
        guess: The window that they were read with, if it is not the user's.
        like_sheets: The sheets among which the user has to choose.
        other_command: For tables that are no log, the command that takes them, in words.
    """

    tables: list[Staged]
    guess: Guess | None
    like_sheets: list[str]
    other_command: str | None

    @property
    def first(self) -> Staged:
        """One table, which stands for all in what they share."""
        return self.tables[0]

    @property
    def status(self) -> str:
        """read, skipped or rejected."""
        return _status(self.first)

    @property
    def format(self) -> Format | None:
        """None if no layout fits."""
        return _format(self.first)

    @property
    def settings(self) -> Settings:
        """Those that they were read with."""
        return self.first.settings

    @property
    def roles(self) -> Counter[tuple[str, str]]:
        """How many of the tables have each (role, header)."""
        return Counter(pair for table in self.tables for pair in _roles(table).items())

    @property
    def cause(self) -> str | None:
        """Why they would not be loaded."""
        if self.other_command:
            return f"{self.other_command}. As a log, {self.first.error}"
        return self.first.error

    @property
    def missing_roles(self) -> list[str]:
        """Those whose headers the user is asked to name."""
        return re.findall(r"--column (\w+)=HEADER", self.first.error or "")

    @property
    def attributes(self) -> list[str]:
        """The headers that are kept as properties of the units."""
        kept = {name for table in self.tables for name in table.attributes}
        used = {header for _, header in self.roles}
        asked = {attribute_name(header) for header in self.settings.attributes}
        names = {header: attribute_name(header) for header in self._headers}
        return [h for h, name in names.items() if name in kept and (h not in used or name in asked)]

    @property
    def unused(self) -> list[str]:
        """The headers that are not read."""
        used = {header.strip() for table in self.tables for header in table.roles.values()}
        return [header for header in self._headers if header not in used]

    @property
    def meanings(self) -> dict[str, str]:
        """What each status word is taken to mean."""
        return {word: each for table in self.tables for word, each in table.meanings.items()}

    @property
    def window(self) -> dict[str, date]:
        """The ends of the recording window that settings give, if the layout has one."""
        roles = {column.name for column in self.format.columns} if self.format else set()
        ends = {key: getattr(self.settings, key) for key in WINDOW if key in roles}
        return {key: day for key, day in ends.items() if day}

    @property
    def dates(self) -> list[date]:
        """The first day and the last; none for tables with no rows."""
        days = [day for table in self.tables for day in table.dates]
        return [min(days), max(days)] if days else []

    @property
    def findings(self) -> list[Finding]:
        """What was found while reading."""
        found = [each for table in self.tables for each in table.findings]
        if any(table.parts and SILENT_STATUS not in table.findings for table in self.tables):
            found = [each for each in found if each != SILENT_STATUS]
        return merge_findings(found)

    @property
    def _headers(self) -> list[str]:
        lines = dict.fromkeys(table.headers for table in self.tables)
        return list(dict.fromkeys(cell.strip() for line in lines for cell in line if cell.strip()))


def group_tables(files: Iterable[StagedFile], guesses: Mapping[str, Guess]) -> list[Group]:
    """The groups, in the order in which their files were found."""
    alike: dict[object, list[Staged]] = defaultdict(list)
    like_sheets = {}
    for file in files:
        for table in file.tables:
            like_sheets[table.name] = file.like_sheets
            alike[_likeness(table), table.name in guesses].append(table)
    return [
        Group(
            tables=tables,
            guess=guesses.get(tables[0].name),
            like_sheets=like_sheets[tables[0].name],
            other_command=other_command(tables[0]),
        )
        for tables in alike.values()
    ]


def _likeness(table: Staged) -> object:
    form, roles = _format(table), _roles(table)
    required = [roles.get(each.name) for each in form.columns if each.required] if form else []
    # Settings are no key themselves, as they hold dictionaries.
    settings = table.settings.model_dump_json(exclude={"sources"})
    return table.source.argument, table.sheet, table.error, table.layout, settings, *required


def _status(table: Staged) -> str:
    if table.skipped:
        return "skipped"
    return "rejected" if table.error else "read"


def _format(table: Staged) -> Format | None:
    return next((each for each in FORMATS if each.name == table.layout_option), None)


def _roles(table: Staged) -> dict[str, str]:
    form = _format(table)
    names = [column.name for column in form.columns] if form else []
    return {name: table.roles[name].strip() for name in names if name in table.roles}
