"""Find the files behind paths, folders, globs, zips and URLs."""

import tempfile
import time
import uuid
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from glob import has_magic
from pathlib import Path
from typing import IO, Any

from pipelines.errors import InputError, TransientError
from pipelines.ingest.locations import file_system, normalise, open_file, remote_faults, storable
from pipelines.ingest.web import announced_version, fetch, is_on_the_web
from pipelines.settings import Settings
from pipelines.settings.load import config_file
from pipelines.simulation import TRUTH_FILE

_TABLE_ENDINGS = (
    ".csv", ".tsv", ".txt", ".gz", ".parquet", ".pq", ".xlsx", ".xlsm", ".xls", ".zip",
    ".json", ".jsonl", ".ndjson",
)  # fmt: skip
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
        skipped: The names passed over, under the folder or zip that holds them.
        unsettled: Files that changed too recently to be read.
        archives: The zips that were listed.
        web_archives: Zips that are not listed yet, as that means fetching them.
        unreadable: The cause for each file that could not even be looked at.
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
        found = Discovery(Path(scratch))
        for place in places:
            with remote_faults(place):
                _look_in(place, found, settings)
        if not (found.sources or found.unsettled or found.unreadable or found.web_archives):
            raise no_tables_in(places)
        yield found


def no_tables_in(places: Iterable[str]) -> InputError:
    """The error for places that hold nothing to read."""
    return InputError(f"{', '.join(places)}: no CSV, Parquet, .xlsx or smartctl file there")


def version_of(info: dict[str, Any]) -> str:
    """A file's size and stamps. The change time shows a rewrite that kept the modification time."""
    stamps = [info[key] for key in ("ETag", "md5Hash", "mtime", "created") if key in info]
    # With no stamp to go by, the file has to be read every time.
    return ":".join(map(str, [info["size"], *(stamps or [time.time()])]))


def list_zip(archive: Source, found: Discovery) -> None:
    """Add the members of a zip, or else the reason why it cannot be listed."""
    is_from_web = is_on_the_web(archive.url)
    if is_from_web and not archive.copy:
        archive = replace(archive, copy=_fetched(archive.url, found)[0])
    try:
        with archive.open() as stream, zipfile.ZipFile(stream) as opened:
            members = [member for member in opened.infolist() if not member.is_dir()]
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
        if _is_table(member.filename):
            found.add(source)
        else:
            found.skip(archive.url, source.name)


def _look_in(place: str, found: Discovery, settings: Settings) -> None:
    url, ours = normalise(place), _our_own(settings)
    found.arguments.append(url)
    for file, info, root in _expand(place, url):
        if root is not None and _strays_into(ours, file, root):
            continue
        if root is not None and not (_is_table(file[len(root) :]) and info["type"] != "other"):
            found.skip(root, file)
        elif info["type"] == "broken link":
            found.unreadable[storable(file)] = "the link leads nowhere"
        elif _seconds_since_change(info) < settings.settle_seconds:
            found.unsettled.append(storable(file))
        else:
            _add_file(file, info, url, root, found)


def _add_file(
    file: str, info: dict[str, Any], argument: str, root: str | None, found: Discovery
) -> None:
    copy, size = None, info.get("size")
    if not is_on_the_web(file):
        version = version_of(info)
    elif not (version := announced_version(file) or ""):
        copy, version = _fetched(file, found)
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


def _expand(argument: str, url: str) -> Iterable[tuple[str, dict[str, Any], str | None]]:
    """(file, its details, the folder in which it was found; None if it was named itself)."""
    if is_on_the_web(url) and "*" not in url:
        return [(url, {"type": "file"}, None)]
    system, path = file_system(url)
    if system.isfile(path):
        return [(url, system.info(path), None)]
    root = path
    if system.isdir(path):
        listed = system.find(path, detail=True)
    elif has_magic(path) and (matches := system.glob(path, detail=True)):
        listed = {}
        for name, info in matches.items():
            listed |= system.find(name, detail=True) if system.isdir(name) else {name: info}
        while has_magic(root):
            root = root.rpartition("/")[0]
    else:
        raise InputError(f"{storable(argument)}: no such file or folder")
    files = []
    for name, info in sorted(listed.items()):
        # A link to a folder is not followed, as it could loop. It is counted among the skipped.
        if info.get("islink") and not system.isdir(name):
            info = system.info(name) if system.isfile(name) else {"type": "broken link"}
        files.append((_url_of(system, name, url), info, _url_of(system, root, url)))
    return files


def _url_of(system: Any, path: str, like: str) -> str:
    return str(system.unstrip_protocol(path)) if "://" in like else path


def _our_own(settings: Settings) -> list[str]:
    workspace = normalise(str(settings.workspace))
    names = ("report/", "staged/", "demo-logs/", "fleet.db", ".report")
    ours = [f"{workspace}/{name}" for name in names]
    return [*ours, normalise(settings.staging) + "/"] if settings.staging else ours


def _strays_into(ours: list[str], file: str, root: str) -> bool:
    """Whether the listing of a wider folder has reached our own report or staged files."""
    return any(file.startswith(each) and not f"{root}/".startswith(each) for each in ours)


def _is_table(relative: str) -> bool:
    parts = relative.replace("\\", "/").split("/")
    hidden = any(
        (p.startswith((".", "~$")) and p not in (".", "..")) or p == "__MACOSX" for p in parts
    )
    return not hidden and parts[-1] != TRUTH_FILE and relative.lower().endswith(_TABLE_ENDINGS)


def _seconds_since_change(info: dict[str, Any]) -> float:
    return (
        abs(time.time() - info["mtime"]) if isinstance(info.get("mtime"), float) else float("inf")
    )
