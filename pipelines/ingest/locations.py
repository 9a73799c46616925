"""Local paths and fsspec URLs, treated alike."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from pipelines.errors import FleetlifeError, InputError, TransientError


def normalise(location: str) -> str:
    """An absolute path, or a URL. Either is safe to store and to print."""
    location = location.removeprefix("file://")
    if "://" not in location:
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
