"""Local paths and fsspec URLs, treated alike."""

import io
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, cast
from urllib.parse import urlsplit

from pipelines.errors import FleetlifeError, InputError, TransientError

_SPELT_BYTE = re.compile(rb"\\x([89a-f][0-9a-f])")


def storable(text: str) -> str:
    """`text` as a database or JSON can hold it, with each byte that is not UTF-8 spelt out."""
    if text.isascii() and "\0" not in text:
        return text
    try:
        data = text.encode("utf-8", "surrogateescape")
    except UnicodeEncodeError:
        data = text.encode("utf-8", "backslashreplace")
    return data.decode("utf-8", "backslashreplace").replace("\0", r"\x00")


def normalise(location: str) -> str:
    """An absolute path, or a URL with no secret in it. A path may be spelt as by `storable`."""
    location = location.removeprefix("file://")
    if "://" not in location:
        if "\\x" in location and not os.path.lexists(location):
            data = _SPELT_BYTE.sub(lambda byte: bytes([int(byte[1], 16)]), os.fsencode(location))
            location = os.fsdecode(data)
        return Path(location).expanduser().resolve().as_posix()
    parts = urlsplit(location)
    if "@" in parts.netloc or "=" in parts.query:
        raise InputError(
            f"a {parts.scheme}:// URL must not hold credentials; put them in the environment"
        )
    return location.rstrip("/")


def file_system(location: str) -> tuple[Any, str]:
    """The fsspec file system of a normalised location, and the path within it."""
    import fsspec

    if "://" not in location:
        return fsspec.filesystem("file"), location
    try:
        # A scheduled job must see files that arrived since it last looked.
        system, path = fsspec.url_to_fs(location, use_listings_cache=False)
    except (ImportError, ValueError) as error:
        raise InputError(f"{location}: {error}") from None
    return system, path


@contextmanager
def remote_faults(location: str) -> Iterator[None]:
    """Tell faults that may pass from those that will not, whichever library raised them."""
    try:
        yield
    except FleetlifeError:
        raise
    except (FileNotFoundError, PermissionError) as error:
        raise InputError(f"{location}: {error.strerror or error}") from None
    except Exception as error:
        if "://" not in location:
            raise
        if "credentials" in str(error).lower():
            raise InputError(f"{location}: {error}") from None
        raise TransientError(f"{location}: {error}") from error


@contextmanager
def open_file(url: str) -> Iterator[IO[bytes]]:
    """A local or remote file, open for reading."""
    if "://" not in url:
        with Path(url).open("rb") as stream:
            yield stream
        return
    system, path = file_system(url)
    with remote_faults(url):
        remote = system.open(path, "rb")
    with remote, _RemoteStream(remote, url) as watched:
        yield cast(IO[bytes], watched)


class _RemoteStream(io.BufferedIOBase):
    """Marks the connection's faults as such, or they would pass for those of the file's reader."""

    def __init__(self, stream: IO[bytes], url: str) -> None:
        self._stream, self._url = stream, url

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = 0) -> int:
        return self._stream.seek(offset, whence)

    def read(self, size: int | None = -1) -> bytes:
        with remote_faults(self._url):
            return self._stream.read(-1 if size is None else size)
