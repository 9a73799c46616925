"""List the files behind a path, a folder or a glob, and the folders that cannot be read.

fsspec's `find` and `glob` take a folder that cannot be read for an empty one, so folders are walked
here. Object stores have no folders to walk: they list a prefix whole, and raise their errors.
"""

import re
from dataclasses import dataclass, field
from glob import has_magic
from typing import Any

from fsspec.utils import glob_translate

from pipelines.ingest.locations import file_system

# What fsspec says of a file: its type, its size and its stamps.
Details = dict[str, Any]

BROKEN_LINK = "broken link"


@dataclass
class Listing:
    """What one path, folder or glob holds. Every name is a full path or URL.

    Attributes:
        exists: False if there is no such file or folder, and no match.
        root: The folder, or the one in which the glob starts; None if a file was named.
        folders: Those that could be read.
        unreadable: The cause for each folder that could not be listed.
    """

    exists: bool = True
    root: str | None = None
    files: dict[str, Details] = field(default_factory=dict)
    folders: list[str] = field(default_factory=list)
    unreadable: dict[str, str] = field(default_factory=dict)


def list_files(location: str) -> Listing:
    """List a normalised path or URL. A real name beats a glob that is spelt the same."""
    return _Lister(location).list_all()


class _Lister:
    """Fills a listing from one file system."""

    def __init__(self, location: str) -> None:
        self._location = location
        self._system, self._path = file_system(location)
        self._is_remote = "://" in location
        self._is_object_store: bool = self._system.async_impl
        self._listing = Listing()

    def list_all(self) -> Listing:
        system, path, listing = self._system, self._path, self._listing
        if system.isfile(path):
            listing.files[self._location] = system.info(path)
        elif system.isdir(path):
            listing.root = self._full_name(path)
            self._add_folder(path)
        elif has_magic(path):
            self._add_matches()
        else:
            self._ask_why_absent()
        return listing

    def _add_folder(self, folder: str) -> None:
        if self._is_object_store:
            for name, details in self._system.find(folder, detail=True).items():
                self._add_file(name, details)
            return
        for name, details in self._entries_of(folder).items():
            if details["type"] == "directory":
                self._add_folder(name)
            else:
                self._add_file(name, details)

    def _add_matches(self) -> None:
        root = self._path
        while has_magic(root):
            root = root.rpartition("/")[0]
        self._listing.root = self._full_name(root)
        if self._is_object_store:
            matches = self._system.glob(self._path, detail=True)
        else:
            matches = self._matches_below(root or "/")
        self._listing.exists = bool(matches or self._listing.unreadable)
        for name, details in matches.items():
            # A link to a folder is followed here, since the glob names it.
            is_folder_link = details.get("islink") and self._system.isdir(name)
            if details["type"] == "directory" or is_folder_link:
                self._add_folder(name)
            else:
                self._add_file(name, details)

    def _matches_below(self, root: str) -> dict[str, Details]:
        """Only folders that could hold a match are opened, so no other can count as unreadable."""
        parts = self._path.split("/")
        starts = ("/".join(parts[:length]) for length in range(1, len(parts)))
        leads_on = [re.compile(glob_translate(start)) for start in starts if has_magic(start)]
        whole = re.compile(glob_translate(self._path))
        matches, waiting = {}, [root]
        while waiting:
            for name, details in self._entries_of(waiting.pop()).items():
                if whole.match(name):
                    matches[name] = details
                elif details["type"] == "directory" and any(p.match(name) for p in leads_on):
                    waiting.append(name)
        return matches

    def _entries_of(self, folder: str) -> dict[str, Details]:
        try:
            entries = self._system.ls(folder, detail=True)
        except (FileNotFoundError, NotADirectoryError):
            return {}
        except OSError as error:
            # On a remote system, anything but a refusal is a fault of the connection.
            if self._is_remote and not isinstance(error, PermissionError):
                raise
            cause = f"the folder cannot be read ({error.strerror or error})"
            self._listing.unreadable[self._full_name(folder)] = cause
            return {}
        self._listing.folders.append(self._full_name(folder))
        named = {details["name"].rstrip("/"): details for details in entries}
        return {name: details for name, details in named.items() if name != folder}

    def _add_file(self, name: str, details: Details) -> None:
        # A link to a folder is not followed, as it could loop. It keeps the type "other".
        if details.get("islink") and not self._system.isdir(name):
            is_sound = self._system.isfile(name)
            details = self._system.info(name) if is_sound else {"type": BROKEN_LINK}
        self._listing.files[self._full_name(name)] = details

    def _ask_why_absent(self) -> None:
        """`isfile` and `isdir` also say no when they are refused, or lose their connection."""
        try:
            self._system.info(self._path)
        except (FileNotFoundError, NotADirectoryError):
            pass
        except OSError as error:
            if self._is_remote:
                raise
            self._listing.unreadable[self._location] = f"it cannot be reached ({error.strerror})"
        self._listing.exists = bool(self._listing.unreadable)

    def _full_name(self, path: str) -> str:
        return str(self._system.unstrip_protocol(path)) if self._is_remote else path
