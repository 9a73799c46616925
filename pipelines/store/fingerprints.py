"""Digests of what a step depends on, which tell whether its last result still stands."""

import hashlib
from collections.abc import Iterable
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

import reliability_core
from pipelines.settings.resources import SAMPLES_DIR, SQL_DIR

_PIPELINES, _CORE = Path(__file__).parents[1], Path(reliability_core.__file__).parent
# A new version of one of these may move a number, or a line of a figure.
_LIBRARIES = ("fleetlife", "numpy", "scipy", "polars", "pandas", "lifelines", "matplotlib")


def fingerprint(*inputs: object) -> str:
    """Digest the installed code together with these inputs.

    Each input must have a `repr` that spells all of it out, as texts, numbers, dates, and tuples or
    dataclasses of them do. An array or a frame does not. Give settings as `settings.describe(...)`.
    """
    return hashlib.sha256(repr((_CODE_DIGEST, inputs)).encode()).hexdigest()


def digest_of_files(folders: Iterable[Path]) -> str:
    """Digest the names and contents of the folders' files, wherever the folders are."""
    digest = hashlib.sha256()
    for folder in folders:
        for path in sorted(filter(_is_source, folder.rglob("*"))):
            digest.update(path.relative_to(folder).as_posix().encode())
            digest.update(hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()


def _is_source(path: Path) -> bool:
    is_derived = path.parent.name == "__pycache__" or path.name.startswith(".")
    return not is_derived and SAMPLES_DIR not in path.parents and path.is_file()


def _digest_of_code() -> str:
    """The version number alone would miss every change between two releases."""
    versions = {}
    for name in _LIBRARIES:
        with suppress(PackageNotFoundError):
            versions[name] = version(name)
    return f"{digest_of_files([_PIPELINES, _CORE, SQL_DIR])} {versions}"


# Taken on import, so that a process which outlives an upgrade does not pass for the new code.
_CODE_DIGEST = _digest_of_code()
# To read every file again is dear, so that waits for a change in the code that turns them to facts.
READING_CODE_DIGEST = digest_of_files(
    [_PIPELINES / "readers", _PIPELINES / "ingest", _PIPELINES / "facts", _CORE / "vocabulary"]
)
