"""Fetch Backblaze's Drive Stats releases, with retries and resume."""

import re
import time
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path

import httpx

from pipelines.errors import InputError, TransientError
from pipelines.ingest.web import may_pass

TERMS = (
    "Backblaze's terms for Drive Stats: cite Backblaze as the source if you use the data, "
    "and do not sell the data. See Backblaze's Drive Stats page for the full terms."
)
_FIRST_YEAR, _FIRST_QUARTERLY_YEAR = 2013, 2016
_ATTEMPTS_WITHOUT_PROGRESS = 5

# Hears the bytes held so far, and the size of the file if the server gave it.
Progress = Callable[[int, int | None], None]


def release_files(release: str) -> list[str]:
    """The zips of a release such as 2013 or 2024Q1. A year from 2016 on is its four quarters."""
    match = re.fullmatch(r"(20\d\d)(?:[-_]?Q([1-4]))?", release, re.IGNORECASE)
    if not match or int(match[1]) < _FIRST_YEAR:
        raise InputError(f"{release}: a release is a year from 2013, or a quarter such as 2024Q1")
    year, quarter = match.groups()
    if int(year) >= _FIRST_QUARTERLY_YEAR:
        return [f"data_Q{each}_{year}.zip" for each in quarter or "1234"]
    if quarter:
        raise InputError(f"{release}: {year} was released whole; ask for {year}")
    return [f"data_{year}.zip"]


def download(
    name: str, base_url: str, folder: Path, progress: Progress, first_wait_seconds: float = 1.0
) -> Path:
    """The verified zip. It has its final name only once it is whole."""
    target = folder / name
    if target.exists() and _is_sound(target):
        return target
    folder.mkdir(parents=True, exist_ok=True)
    partial, url = folder / f"{name}.part", f"{base_url.rstrip('/')}/{name}"
    failures = most_bytes_held = 0
    while True:
        try:
            _fetch(url, partial, progress)
            if _is_sound(partial):
                return partial.replace(target)
            partial.unlink()
            cause = "what arrived is not a sound zip"
        except (httpx.UnsupportedProtocol, httpx.InvalidURL):
            raise InputError("download_base_url must be an http:// or https:// URL") from None
        except httpx.HTTPStatusError as error:
            cause = f"the server answered {error.response.status_code}"
            if not may_pass(error.response):
                raise InputError(f"{name}: {cause}; is that release out yet?") from None
        except httpx.RequestError as error:
            cause = str(error) or type(error).__name__
        if _bytes_held(partial) > most_bytes_held:
            failures, most_bytes_held = 0, _bytes_held(partial)
        failures += 1
        if failures >= _ATTEMPTS_WITHOUT_PROGRESS:
            raise TransientError(f"{name}: {cause}; run the command again to resume")
        time.sleep(first_wait_seconds * 2 ** (failures - 1))


def _fetch(url: str, partial: Path, progress: Progress) -> None:
    """Add the rest of the file to `partial`, or start again if the server sends no ranges."""
    held = _bytes_held(partial)
    headers = {"Accept-Encoding": "identity"} | ({"Range": f"bytes={held}-"} if held else {})
    with httpx.stream("GET", url, headers=headers, follow_redirects=True, timeout=60) as response:
        if held and response.status_code == httpx.codes.REQUESTED_RANGE_NOT_SATISFIABLE:
            return
        response.raise_for_status()
        held = held if response.status_code == httpx.codes.PARTIAL_CONTENT else 0
        length = response.headers.get("Content-Length")
        size = held + int(length) if length else None
        with partial.open("ab" if held else "wb") as file:
            for chunk in response.iter_bytes():
                held += file.write(chunk)
                progress(held, size)


def _bytes_held(partial: Path) -> int:
    return partial.stat().st_size if partial.exists() else 0


def _is_sound(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.testzip() is None
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        return False
