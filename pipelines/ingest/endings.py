"""Which files of a folder or a zip are worth reading."""

import re
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import IO

from pipelines.errors import TransientError
from pipelines.readers.opening import is_from_smartctl
from pipelines.simulation import TRUTH_FILE

_TABLE_ENDINGS = (
    ".csv", ".tsv", ".txt", ".gz", ".parquet", ".pq", ".xlsx", ".xlsm", ".xls", ".zip",
    ".json", ".jsonl", ".ndjson",
)  # fmt: skip
# logrotate adds a number or a date, as in drives.csv.1 or drives.csv-20240131.
_ROTATED_LOG = re.compile(r"\.(csv|tsv|json|jsonl|ndjson)[.-]\d[\d-]*$", re.IGNORECASE)
_ANY_LOG = re.compile(r"\.log([.-]\d[\d-]*)?$", re.IGNORECASE)
_SYSTEM_FOLDERS = ("__MACOSX", "lost+found", "System Volume Information", "$RECYCLE.BIN")


def is_table(relative: str, open_it: Callable[[], AbstractContextManager[IO[bytes]]]) -> bool:
    """The name decides. But any program may write a .log, so that has to start as smartctl's."""
    name = relative.replace("\\", "/").rpartition("/")[2]
    if name == TRUTH_FILE or is_hidden(relative):
        return False
    if not _ANY_LOG.search(name):
        return name.lower().endswith(_TABLE_ENDINGS) or _ROTATED_LOG.search(name) is not None
    try:
        with open_it() as stream:
            return is_from_smartctl(stream)
    except TransientError:
        raise
    except Exception:
        # Such as a log that only root may read. It is counted as skipped.
        return False


def is_hidden(relative: str) -> bool:
    """Whether any part of the path is hidden, Office's lock file, or a folder of the system's."""
    parts = set(relative.replace("\\", "/").split("/")) - {".", ".."}
    return any(part.startswith((".", "~$")) or part in _SYSTEM_FOLDERS for part in parts)
