"""Whether the store still holds what a report was made from."""

from dataclasses import dataclass
from pathlib import Path

from sqlalchemy import Connection, Table, select

from pipelines.feeds.verdicts import late_feed_sentences
from pipelines.store.access import newest_run
from pipelines.store.fingerprints import digest_of_files, fingerprint
from pipelines.store.runs import fingerprint_of_run
from pipelines.store.tables import analysis_runs, backtest_cutoffs, ingest_findings, source_files

_STAMP_FILE = ".stamp"


@dataclass(frozen=True, kw_only=True)
class Stamp:
    """Digests of the code together with what the figures show, and with all that a report does.

    A run that repeats the one before has the same figures, but not the same pages.
    """

    figures: str
    whole: str

    @classmethod
    def of_store(cls, connection: Connection) -> "Stamp":
        """A recorded run's tables never change, and the back-test's change with its digests."""

        def rows(table: Table) -> list[str]:
            return sorted(map(repr, connection.execute(select(table))))

        runs = rows(analysis_runs)
        # A run that was stored by the first release has no fingerprint.
        results = fingerprint_of_run(connection, newest_run(connection) or 0) or runs
        figures = fingerprint(results, rows(backtest_cutoffs))
        files = rows(ingest_findings), rows(source_files)
        whole = fingerprint(figures, runs, files, late_feed_sentences(connection))
        return cls(figures=figures, whole=whole)

    @classmethod
    def of_report(cls, folder: Path) -> "Stamp | None":
        """None if there is none, or if any file has been lost or edited since it was written."""
        try:
            figures, whole, files = (folder / _STAMP_FILE).read_text("ascii").split()
            is_intact = files == digest_of_files([folder])
        except (OSError, ValueError):
            return None
        return cls(figures=figures, whole=whole) if is_intact else None

    def leave_in(self, folder: Path) -> None:
        """Record what a finished report was made from."""
        text = f"{self.figures} {self.whole} {digest_of_files([folder])}"
        (folder / _STAMP_FILE).write_text(text, "ascii")
