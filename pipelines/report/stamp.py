"""Whether the store still holds what a set of pages was made from."""

from pathlib import Path

from sqlalchemy import Connection, select

from pipelines.feeds.verdicts import late_feed_sentences
from pipelines.store.fingerprints import digest_of_files, fingerprint
from pipelines.store.tables import analysis_runs, backtest_cutoffs, ingest_findings, source_files

_STAMP_FILE = ".stamp"


def store_stamp(connection: Connection) -> str:
    """Digest the code, and all that a page or an export can show.

    A run's tables never change once it is recorded, and the back-test's change with its digests.
    """
    tables = (analysis_runs, backtest_cutoffs, ingest_findings, source_files)
    rows = [sorted(map(repr, connection.execute(select(table)))) for table in tables]
    return fingerprint(rows, late_feed_sentences(connection))


def leave_stamp(folder: Path, stamp: str) -> None:
    """Record what a finished report was made from."""
    (folder / _STAMP_FILE).write_text(_with_files(folder, stamp), "ascii")


def is_current(folder: Path, stamp: str) -> bool:
    """Whether the report was made from this, and no file of it has been lost or edited since."""
    try:
        return (folder / _STAMP_FILE).read_bytes() == _with_files(folder, stamp).encode()
    except OSError:
        return False


def _with_files(folder: Path, stamp: str) -> str:
    return fingerprint(stamp, digest_of_files([folder]))
