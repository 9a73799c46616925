"""The way to read each file: by the block that covers it, or else by the plain settings."""

import hashlib
import re
from collections.abc import Iterator
from dataclasses import dataclass
from glob import has_magic

from fsspec.utils import glob_translate

from pipelines.errors import InputError
from pipelines.facts.attributes import KEPT_UNASKED
from pipelines.ingest.layouts import asked_attributes, log_layouts
from pipelines.ingest.locations import normalise, storable
from pipelines.ingest.sources import INSIDE
from pipelines.settings import Settings
from pipelines.settings.reading import LogSettings
from pipelines.store.fingerprints import READING_CODE_DIGEST


@dataclass(frozen=True)
class Way:
    """How a file is read.

    Attributes:
        settings: One, or one for each sheet that is named.
        digest: Changes with any setting or code that may change what is taken from the file.
    """

    settings: tuple[Settings, ...]
    digest: str

    @classmethod
    def of(cls, *settings: Settings) -> "Way":
        """Refuses a layout or a role that does not exist."""
        described = READING_CODE_DIGEST
        for each in settings:
            log_layouts(each)
            attributes = tuple(sorted({*KEPT_UNASKED, *asked_attributes(each)}))
            described += each.model_copy(update={"attributes": attributes}).describe(LogSettings)
        return cls(settings, hashlib.sha256(described.encode()).hexdigest()[:16])

    @property
    def sheets(self) -> list[str]:
        """The sheets that are named."""
        return [each.sheet for each in self.settings if each.sheet is not None]


class Ways:
    """Finds the way to read a file."""

    def __init__(self, settings: Settings) -> None:
        self._plain = Way.of(settings.model_copy(update={"sources": ()}))
        by_path: dict[str, dict[str | None, Settings]] = {}
        for block in settings.sources:
            within = settings.within(block)
            by_path.setdefault(_place(block.path), {})[within.sheet] = within
        self._ways: dict[str, Way] = {}
        for path, by_sheet in by_path.items():
            named = [by_sheet[sheet] for sheet in sorted(filter(None, by_sheet))]
            try:
                self._ways[path] = Way.of(*(named or by_sheet.values()))
            except InputError as error:
                raise InputError(f"the block for {path}: {error}") from None
        globs = sorted(filter(has_magic, reversed(self._ways)), key=len, reverse=True)
        self._globs = {path: re.compile(glob_translate(path)) for path in globs}

    def of(self, name: str) -> Way:
        """The nearest block wins: the file's own, the longest glob, then those of its folders."""
        for place in _outwards(name) if self._ways else ():
            if place in self._ways:
                return self._ways[place]
            for path, pattern in self._globs.items():
                if pattern.match(place):
                    return self._ways[path]
        return self._plain


def _place(path: str) -> str:
    file, inside, member = path.partition(INSIDE)
    return storable(normalise(file)) + inside + member


def _outwards(name: str) -> Iterator[str]:
    """The name, and then each zip and folder that holds it."""
    yield name
    for edge in reversed(list(re.finditer(f"/|{INSIDE}", name))):
        yield name[: edge.start()]
