"""The check: a trial of the real steps, in a workspace that is thrown away."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

from pipelines.analysis.step import analyze
from pipelines.check.blocks import blocks_for
from pipelines.check.groups import Group, group_tables
from pipelines.check.windows import ANY_DAY, Guess, guess_window, lacks_window
from pipelines.errors import EmptyStoreError, InputError
from pipelines.facts.quality import Finding, merge_findings
from pipelines.ingest.sheets import StagedFile
from pipelines.ingest.sources import Discovery, discover
from pipelines.ingest.stage import Staged
from pipelines.ingest.step import NothingUsableError, load
from pipelines.parallel.local import Mapper, map_locally
from pipelines.results.quality import DataQualityRow
from pipelines.results.rows import Row
from pipelines.settings import Settings
from pipelines.store.access import reading
from pipelines.store.views import read_typed

# No component has this many failures, so no time goes on fitting lives.
_NEVER_FIT = 10**15


@dataclass(kw_only=True)
class Joined:
    """What an analysis makes of all the sources together.

    Attributes:
        fleet: Its row of fleet_summary; None if the sources give no exposure.
        cadence: In words; None with no snapshots.
        findings: What shows only once the files are joined, such as events of unknown units.
    """

    fleet: Row | None = None
    cadence: str | None = None
    cautions: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)


@dataclass(frozen=True, kw_only=True)
class Check:
    """How the sources would be read.

    Attributes:
        skipped: The names passed over unread, under the folder or zip that holds them.
        unsettled: Files that changed too recently to be read.
        unreadable: The cause for each file that could not even be looked at.
        toml: The blocks for fleetlife.toml.
    """

    groups: list[Group]
    skipped: dict[str, list[str]]
    unsettled: list[str]
    unreadable: dict[str, str]
    joined: Joined
    toml: str

    @property
    def rejected(self) -> dict[str, str]:
        """The cause for each source that an ingest would refuse, even with the blocks."""
        return self.unreadable | {
            table.name: str(group.cause)
            for group in self.groups
            if group.status == "rejected"
            for table in group.tables
        }


def check(sources: Sequence[str | Path], settings: Settings, mapper: Mapper = map_locally) -> Check:
    """Read and join the sources. The store and the workspace of `settings` are never opened."""
    with discover(sources, settings) as found:
        trial = _Trial(found, settings, mapper)
        trial.load(found)
        guesses = trial.load_with_guessed_windows()
        groups = group_tables(trial.files.values(), guesses)
        read = {table.name for table in trial.tables}
        skipped = {place: sorted({*names} - read) for place, names in found.skipped.items()}
        return Check(
            groups=groups,
            skipped={place: names for place, names in skipped.items() if names},
            unsettled=found.unsettled,
            unreadable=found.unreadable,
            joined=trial.join(),
            toml=blocks_for(groups, found, settings),
        )


class _Trial:
    """A store in the scratch folder, and what came of each file that was loaded into it."""

    def __init__(self, found: Discovery, settings: Settings, mapper: Mapper) -> None:
        self._found, self._mapper = found, mapper
        place = {"workspace": found.scratch / "trial", "db": None, "staging": None}
        self._settings = settings.model_copy(update=place)
        self.files: dict[str, StagedFile] = {}

    @property
    def tables(self) -> list[Staged]:
        return [table for file in self.files.values() for table in file.tables]

    def load(self, found: Discovery, window: dict[str, date] | None = None) -> None:
        """`window` stands in where the settings give no end of their own."""
        ends = {key: getattr(self._settings, key) or day for key, day in (window or {}).items()}

        def watch(file: StagedFile) -> None:
            self.files[file.tables[0].source.name] = file

        with suppress(NothingUsableError):
            load(found, self._settings.model_copy(update=ends), self._mapper, watch=watch)

    def load_with_guessed_windows(self) -> dict[str, Guess]:
        """Read the files that lack a window twice: to see their dates, and with the guess."""
        lacking = {table.name: table for table in self.tables if lacks_window(table)}
        if not lacking:
            return {}
        self.load(self._only(lacking.values()), ANY_DAY)
        by_layout: dict[str | None, list[Staged]] = defaultdict(list)
        for table in self.tables:
            if table.name in lacking and table.dates and not table.error:
                by_layout[table.layout].append(table)
        guesses: dict[str, Guess] = {}
        for tables in by_layout.values():
            with reading(self._settings) as connection:
                guess = guess_window(connection, [table.name for table in tables])
            self.load(self._only(tables), guess.window)
            guesses |= {table.name: guess for table in tables}
        for table in self.tables:
            if table.name in lacking and table.name not in guesses:
                # It has some other fault. The days that stood in must not reach its block.
                table.settings = lacking[table.name].settings
        if any(table.error and not table.skipped for table in self.tables):
            return {name: replace(guess, lacks_rejected=True) for name, guess in guesses.items()}
        return guesses

    def _only(self, tables: Iterable[Staged]) -> Discovery:
        return Discovery(self._found.scratch, {each.source.name: each.source for each in tables})

    def join(self) -> Joined:
        if not any(table.dates and not table.error for table in self.tables):
            return Joined()
        quick = {"min_failures": _NEVER_FIT, "handbook": None}
        try:
            summary = analyze(self._settings.model_copy(update=quick), self._mapper)
        except EmptyStoreError:
            cause = (
                "Nothing says which units were at risk: add a register, records or snapshots. "
                "Returns of shipped products go to `fleetlife warranty FILE --shipments FILE`."
            )
            return Joined(cautions=[cause])
        except InputError as error:
            return Joined(cautions=[f"An analysis would stop: {error}."])
        with reading(self._settings) as connection:
            rows = read_typed(connection, DataQualityRow)
        told = {*self._found.skipped, *self._found.unreadable, *(t.name for t in self.tables)}
        findings = merge_findings(
            Finding(row.reason, row.row_count, row.example, row.failures or 0)
            for row in rows
            if row.source not in told
        )
        return Joined(
            fleet=summary.fleet,
            cadence=summary.cadence,
            # The check tells each rejection in full.
            cautions=[each for each in summary.cautions if "see data_quality" not in each],
            findings=findings,
        )
