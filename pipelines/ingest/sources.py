"""Find the files behind paths, folders, globs, zips and URLs."""

import time
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from glob import has_magic
from pathlib import Path
from typing import IO, Any

from pipelines.errors import InputError
from pipelines.ingest.locations import file_system, normalise, remote_faults
from pipelines.settings import Settings

_TABLE_ENDINGS = (".csv", ".tsv", ".txt", ".gz", ".parquet", ".pq", ".xlsx", ".xls", ".zip")
IN_ZIP = "::"


@dataclass(frozen=True)
class Source:
    """One table: a file, or a member of a zip. `version` changes whenever its content does."""

    url: str
    member: str | None
    size: int
    version: str
    is_named: bool = False

    @property
    def name(self) -> str:
        """What identifies it in the ledger."""
        return self.url if self.member is None else f"{self.url}{IN_ZIP}{self.member}"


@dataclass
class Discovery:
    """What the arguments hold.

    Attributes:
        skipped: The names passed over, under the folder or zip that holds them.
        unsettled: Files that changed too recently to be read.
        archives: Each zip that was listed, or else the reason why it could not be.
    """

    sources: dict[str, Source] = field(default_factory=dict)
    skipped: dict[str, list[str]] = field(default_factory=dict)
    unsettled: list[str] = field(default_factory=list)
    archives: dict[str, str | None] = field(default_factory=dict)


def discover(arguments: Sequence[str | Path], settings: Settings) -> Discovery:
    """List every table. An argument that names nothing is an error."""
    found = Discovery()
    workspace = normalise(str(settings.workspace))
    ours = [
        f"{workspace}/{name}"
        for name in ("report/", "staged/", "demo-logs/", "fleet.db", ".report")
    ]
    ours += [normalise(settings.staging) + "/"] if settings.staging else []
    for argument in map(str, arguments):
        url = normalise(argument)
        with remote_faults(argument):
            for file, info, root in _expand(argument, url):
                if root is not None and _strays_into(ours, file, root):
                    continue
                if root is not None and not _is_table(file[len(root) :]):
                    found.skipped.setdefault(root, []).append(file)
                elif _seconds_since_change(info) < settings.settle_seconds:
                    found.unsettled.append(file)
                elif file.lower().endswith(".zip"):
                    _list_zip(file, found)
                else:
                    version = version_of(info)
                    found.sources[file] = Source(file, None, info["size"], version, root is None)
    if not (found.sources or found.unsettled or any(found.archives.values())):
        raise InputError(f"{', '.join(map(str, arguments))}: no CSV, Parquet or .xlsx file there")
    return found


def version_of(info: dict[str, Any]) -> str:
    """A file's size and stamps. The change time shows a rewrite that kept the modification time."""
    stamps = [info[key] for key in ("ETag", "md5Hash", "mtime", "created") if key in info]
    # With no stamp to go by, the file has to be read every time.
    return ":".join(map(str, [info["size"], *(stamps or [time.time()])]))


@contextmanager
def open_file(url: str) -> Iterator[IO[bytes]]:
    """A local or remote file, open for reading."""
    system, path = file_system(url)
    with system.open(path, "rb") if "://" in url else Path(url).open("rb") as stream:
        yield stream


def _expand(argument: str, url: str) -> Iterable[tuple[str, dict[str, Any], str | None]]:
    """(file, its details, the folder in which it was found; None if it was named itself)."""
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
        raise InputError(f"{argument}: no such file or folder")
    files = []
    for name, info in sorted(listed.items()):
        # A link to a folder is not followed, as it could loop. It is counted among the skipped.
        if info.get("islink") and not system.isdir(name):
            if not system.isfile(name):
                raise InputError(f"{name}: the link leads nowhere")
            info = system.info(name)
        files.append((_url_of(system, name, url), info, _url_of(system, root, url)))
    return files


def _url_of(system: Any, path: str, like: str) -> str:
    return str(system.unstrip_protocol(path)) if "://" in like else path


def _strays_into(ours: list[str], file: str, root: str) -> bool:
    """Whether the listing of a wider folder has reached our own report or staged files."""
    return any(file.startswith(each) and not f"{root}/".startswith(each) for each in ours)


def _is_table(relative: str) -> bool:
    parts = relative.replace("\\", "/").split("/")
    hidden = any(
        (p.startswith((".", "~$")) and p not in (".", "..")) or p == "__MACOSX" for p in parts
    )
    return not hidden and relative.lower().endswith(_TABLE_ENDINGS)


def _seconds_since_change(info: dict[str, Any]) -> float:
    return (
        abs(time.time() - info["mtime"]) if isinstance(info.get("mtime"), float) else float("inf")
    )


def _list_zip(url: str, found: Discovery) -> None:
    try:
        with open_file(url) as stream, zipfile.ZipFile(stream) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
    except zipfile.BadZipFile:
        found.archives[url] = "the zip is damaged, cut short or still being written"
        return
    if len({member.filename for member in members}) < len(members):
        found.archives[url] = "the zip holds two files under one name"
        return
    found.archives[url] = None
    for member in sorted(members, key=lambda each: each.filename):
        source = Source(url, member.filename, member.file_size, f"{member.file_size}:{member.CRC}")
        if _is_table(member.filename):
            found.sources[source.name] = source
        else:
            found.skipped.setdefault(url, []).append(source.name)
