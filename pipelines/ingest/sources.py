"""Find the files behind paths, folders, globs, zips and URLs."""

import re
import tempfile
import time
import uuid
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import IO

from pipelines.errors import InputError, TransientError
from pipelines.ingest.endings import is_hidden, is_table
from pipelines.ingest.listing import BROKEN_LINK, Details, Listing, list_files
from pipelines.ingest.locations import normalise, open_file, remote_faults, storable
from pipelines.ingest.web import announcement, fetch, is_on_the_web
from pipelines.settings import Settings
from pipelines.settings.load import config_file
from pipelines.simulation import TRUTH_FILE

# Where fsspec gives the time of the last change: most systems, then S3, Azure, FTP and Google.
_CHANGE_STAMPS = ("mtime", "LastModified", "last_modified", "modify", "updated")
# Parts the name of a zip from its member, and that of a workbook from its sheet.
INSIDE = "::"


@dataclass(frozen=True, kw_only=True)
class Source:
    """A file, or a member of a zip.

    Attributes:
        size: In bytes; None if only fetching it would tell.
        version: Changes whenever its content does.
        argument: The path, glob or URL that first led to it.
        container: The folder or zip in which it was found; None if it was named itself.
        copy: Where a file from the web lies on this machine, if it has been fetched.
    """

    url: str
    member: str | None = None
    size: int | None
    version: str
    argument: str
    container: str | None = None
    copy: Path | None = None

    @property
    def name(self) -> str:
        """What identifies it in the ledger."""
        return storable(self.url if self.member is None else f"{self.url}{INSIDE}{self.member}")

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        """The file, or the zip that holds it."""
        if self.copy and self.copy.exists():
            with self.copy.open("rb") as stream:
                yield stream
        elif is_on_the_web(self.url):
            with tempfile.TemporaryFile() as stream:
                fetch(self.url, stream)
                stream.seek(0)
                yield stream
        else:
            with open_file(self.url) as stream:
                yield stream


@dataclass
class Discovery:
    """What the arguments hold.

    Attributes:
        scratch: A folder for copies of files from the web.
        arguments: The paths, globs and URLs that were looked in.
        skipped: The names passed over, under the folder or zip that holds them. Every folder that
            was read has an entry.
        unsettled: Files that changed too recently to be read.
        archives: The zips that were listed.
        web_archives: Zips that are not listed yet, as that means fetching them.
        unreadable: The cause for each file or folder that could not even be looked at.
    """

    scratch: Path
    sources: dict[str, Source] = field(default_factory=dict)
    arguments: list[str] = field(default_factory=list)
    skipped: dict[str, list[str]] = field(default_factory=dict)
    unsettled: list[str] = field(default_factory=list)
    archives: set[str] = field(default_factory=set)
    web_archives: list[Source] = field(default_factory=list)
    unreadable: dict[str, str] = field(default_factory=dict)

    def add(self, source: Source) -> None:
        """A file that is both named and found in a folder counts as named."""
        first = self.sources.setdefault(source.name, source)
        if source.container is None:
            self.sources[source.name] = replace(first, container=None)

    def skip(self, container: str, name: str) -> None:
        """Note a file that is not a table."""
        self.skipped.setdefault(storable(container), []).append(storable(name))


def places_to_read(arguments: Sequence[str | Path], settings: Settings) -> list[str]:
    """The arguments or, with none, the paths of the settings' blocks."""
    places = [*map(str, arguments)] or [each.path.partition(INSIDE)[0] for each in settings.sources]
    if not places:
        raise InputError(
            f"name a source, or list some as [[sources]] in {config_file()}; "
            "`fleetlife check FILE...` writes those blocks"
        )
    return list(dict.fromkeys(places))


@contextmanager
def discover(arguments: Sequence[str | Path], settings: Settings) -> Iterator[Discovery]:
    """List every table. An argument that names nothing is an error."""
    places = places_to_read(arguments, settings)
    with tempfile.TemporaryDirectory(prefix="fleetlife-") as scratch:
        found, ours = Discovery(Path(scratch)), _our_own(settings)
        for place in places:
            with remote_faults(place):
                _look_in(place, found, settings, ours)
        if not (found.sources or found.unsettled or found.unreadable or found.web_archives):
            raise no_tables_in(places)
        yield found


def no_tables_in(places: Iterable[str]) -> InputError:
    """The error for places that hold nothing to read."""
    return InputError(f"{', '.join(places)}: no CSV, Parquet, .xlsx or smartctl file there")


def version_of(details: Details) -> str:
    """A file's size and stamps. The change time shows a rewrite that kept the modification time."""
    stamps = [details[key] for key in ("ETag", "md5Hash", "mtime", "created") if key in details]
    # With no stamp to go by, the file has to be read every time.
    return ":".join(map(str, [details["size"], *(stamps or [time.time()])]))


def list_zip(archive: Source, found: Discovery) -> None:
    """Add the members of a zip, or else the reason why it cannot be listed."""
    is_from_web = is_on_the_web(archive.url)
    if is_from_web and not archive.copy:
        archive = replace(archive, copy=_fetched(archive.url, found)[0])
    try:
        with archive.open() as stream, zipfile.ZipFile(stream) as opened:
            members = [member for member in opened.infolist() if not member.is_dir()]
            tables = {m for m in members if is_table(m.filename, partial(opened.open, m))}
    except TransientError:
        raise
    except Exception as error:
        cause = "the zip is damaged, cut short or still being written"
        if isinstance(error, PermissionError | FileNotFoundError):
            cause = str(error.strerror)
        found.unreadable[archive.name] = cause
        return
    if len({member.filename for member in members}) < len(members):
        found.unreadable[archive.name] = "the zip holds two files under one name"
        return
    found.archives.add(archive.name)
    for member in sorted(members, key=lambda each: each.filename):
        # With its zip's version, a member shows that it is unchanged before anything is fetched.
        version = archive.version if is_from_web else f"{member.file_size}:{member.CRC}"
        source = replace(
            archive,
            member=member.filename,
            size=member.file_size,
            version=version,
            container=archive.url,
        )
        if member in tables:
            found.add(source)
        else:
            found.skip(archive.url, source.name)


def _look_in(place: str, found: Discovery, settings: Settings, ours: list[str]) -> None:
    url = normalise(place)
    found.arguments.append(url)
    if is_on_the_web(url) and "*" not in url:
        listing = Listing(files={url: {"type": "file"}})
    else:
        listing = list_files(url)
    if not listing.exists:
        raise InputError(f"{storable(place)}: no such file or folder")
    root = listing.root
    _note_folders(listing, found, ours)
    for file, details in sorted(listing.files.items()):
        if root is not None and _is_our_own(file, root, ours):
            continue
        if root is not None and (
            details["type"] == "other" or not is_table(file[len(root) :], partial(open_file, file))
        ):
            found.skip(root, file)
        elif details["type"] == BROKEN_LINK:
            found.unreadable[storable(file)] = "the link leads nowhere"
        else:
            _add_file(file, details, url, root, found, settings.settle_seconds)


def _note_folders(listing: Listing, found: Discovery, ours: list[str]) -> None:
    """Reject the folders that cannot be read, unless no log would have been taken from them."""
    root = listing.root
    for folder in listing.folders:
        # With nothing skipped, this clears the rejection of a folder that can be read again.
        found.skipped.setdefault(storable(folder), [])
    for folder, cause in listing.unreadable.items():
        if root is not None and _is_our_own(f"{folder}/", root, ours):
            continue
        if root is not None and is_hidden(folder[len(root) :]):
            found.skip(root, folder)
        else:
            found.unreadable[storable(folder)] = cause


def _add_file(
    file: str,
    details: Details,
    argument: str,
    root: str | None,
    found: Discovery,
    settle_seconds: float,
) -> None:
    copy = None
    if is_on_the_web(file):
        version, age_seconds = announcement(file)
    else:
        version, age_seconds = version_of(details), _seconds_since_change(details)
    # A clock that runs ahead puts a change that was just made in the future.
    if age_seconds is not None and abs(age_seconds) < settle_seconds:
        found.unsettled.append(storable(file))
        return
    if version is None:
        copy, version = _fetched(file, found)
    size = details.get("size")
    source = Source(
        url=file, size=size, version=version, argument=argument, container=root, copy=copy
    )
    if not file.lower().endswith(".zip"):
        found.add(source)
    elif is_on_the_web(file):
        found.web_archives.append(source)
    else:
        list_zip(source, found)


def _fetched(url: str, found: Discovery) -> tuple[Path, str]:
    """A copy of a file from the web, and the digest of its content."""
    copy = found.scratch / uuid.uuid4().hex
    with copy.open("wb") as stream:
        return copy, fetch(url, stream)


def _our_own(settings: Settings) -> list[str]:
    """How the paths of the store, the staged files and the report begin."""
    workspace = normalise(str(settings.workspace))
    names = ("report/", "staged/", "demo-logs/", "fleet.db", ".report")
    ours = [f"{workspace}/{name}" for name in names]
    return [*ours, normalise(settings.staging) + "/"] if settings.staging else ours


def _is_our_own(file: str, root: str, ours: list[str]) -> bool:
    """Whether it is a simulation's parameters, or a wider folder's listing has reached `ours`."""
    if file.rpartition("/")[2] == TRUTH_FILE:
        return True
    return any(file.startswith(each) and not f"{root}/".startswith(each) for each in ours)


def _seconds_since_change(details: Details) -> float | None:
    """None if the file system does not say when the file changed."""
    stamp = next((details[key] for key in _CHANGE_STAMPS if details.get(key)), None)
    if isinstance(stamp, str):
        # FTP gives 20240131235959, in UTC, and others an ISO time.
        try:
            stamp = datetime.fromisoformat(re.sub(r"^(\d{8})(?=\d{6})", r"\1T", stamp))
        except ValueError:
            return None
    if isinstance(stamp, datetime):
        stamp = stamp.replace(tzinfo=stamp.tzinfo or UTC).timestamp()
    return time.time() - stamp if isinstance(stamp, int | float) else None
