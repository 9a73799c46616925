"""Write the [[sources]] blocks that read the files as the check did."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from glob import has_magic
from itertools import takewhile
from pathlib import Path
from textwrap import wrap
from typing import Any

from fsspec.utils import glob_translate

from pipelines.check.groups import WINDOW, Group
from pipelines.facts.events import EventKind
from pipelines.ingest.locations import normalise, storable
from pipelines.ingest.sources import Discovery
from pipelines.readers.columns import Column
from pipelines.settings import Settings
from pipelines.settings.load import config_file
from pipelines.settings.reading import LogSettings
from reliability_core.vocabulary.statuses import Meaning

_WORD_FOR = {
    EventKind.FAILURE.value: "failed",
    EventKind.SERVICE.value: "preventive",
    EventKind.LEFT.value: "removed",
    EventKind.CANCELLED.value: "ignored",
} | {meaning.value: meaning.value for meaning in Meaning}
_MAX_BLOCKS_OF_ONE_GROUP = 10


def blocks_for(groups: Sequence[Group], found: Discovery, settings: Settings) -> str:
    """Valid TOML. A rejected log has its block too, so that a run does not go without it."""
    by_argument: dict[str, list[Group]] = defaultdict(list)
    for group in groups:
        if group.status != "skipped":
            by_argument[storable(group.first.source.argument)].append(group)
    blocks: list[str] = []
    for argument in map(storable, found.arguments):
        own = by_argument[argument]
        is_for_another_command = any(g.other_command and g.first.name == argument for g in own)
        if not is_for_another_command:
            blocks += _blocks_of(argument, own, found, settings)
    return "\n".join(dict.fromkeys(blocks))


def _blocks_of(
    argument: str, groups: list[Group], found: Discovery, settings: Settings
) -> Iterator[str]:
    """Where a folder holds several kinds of file, each kind has a block within the folder's."""
    files = [{table.source.name for table in group.tables} for group in groups]
    is_one_kind = bool(files) and all(each == files[0] for each in files)
    if is_one_kind and (files[0] == {argument} or len(files[0]) > 1):
        for group in groups:
            yield from _group_blocks(argument, group)
        return
    plain = _spelt_out(settings)
    yield _block(argument, plain)
    for group, names in zip(groups, files, strict=True):
        paths = _glob_for(names, list(found.sources)) or sorted(names)
        # The folder's block reads such files as the check did, only without fixing their headers.
        if len(paths) <= _MAX_BLOCKS_OF_ONE_GROUP or _spelt_out(group.settings) != plain:
            for path in paths:
                yield from _group_blocks(path, group)


def _glob_for(names: set[str], everything: list[str]) -> list[str]:
    """A glob for these files and for no other, if their names share a start and an end."""
    start = _shared_start(names)
    end = _shared_start({name[len(start) :][::-1] for name in names})[::-1]
    if len(names) < 2 or has_magic(start + end):
        return []
    # Later files will have other numbers, and so other dates.
    glob = re.sub(r"[\d_-]*\d[_-]?$", "", start) + "*" + re.sub(r"^[\d_-]*\d", "", end)
    pattern = re.compile(glob_translate(glob))
    return [glob] if {name for name in everything if pattern.match(name)} == names else []


def _shared_start(texts: set[str]) -> str:
    pairs = zip(min(texts), max(texts), strict=False)
    return "".join(letter for letter, _ in takewhile(lambda pair: pair[0] == pair[1], pairs))


def _group_blocks(path: str, group: Group) -> Iterator[str]:
    values, comments = _spelt_out(group.settings), []
    to_fill_in: dict[str, Any] = {}
    if group.status == "rejected":
        comments.append(f"Rejected as it stands: {group.first.error}.")
        if group.format and not group.window:
            # Another sheet of its workbook may have been read with a guess.
            values = {key: each for key, each in values.items() if key not in WINDOW}
        to_fill_in = {"columns": dict.fromkeys(group.missing_roles, "HEADER")}
    else:
        values = _fixed(values, group)
    if group.guess and group.guess.lacks_rejected:
        comments.append(
            "The window is a GUESS made without what was rejected. Mend that and check again, "
            "or write the true window."
        )
        to_fill_in = {key: values.pop(key) for key in WINDOW}
    elif group.guess:
        comments.append(f"The window is a GUESS, {group.guess.basis}. Confirm it, or correct it.")
    yield _block(path, values, comments) + "".join(f"# {line}\n" for line in _lines(to_fill_in))
    for sheet in group.like_sheets:
        comment = "Remove the # signs below if this sheet holds data of its own."
        lines = _block(path, values | {"sheet": sheet}).splitlines()
        yield "".join(f"# {line}\n" for line in [comment, *lines])


def _fixed(values: dict[str, Any], group: Group) -> dict[str, Any]:
    """The user's own settings, and what was found without them."""
    assert group.format is not None
    # A named column has to be there, and the next file of a folder may lack an optional one.
    is_alone = group.first.source.container is None
    fixable = {
        each.name
        for each in group.format.columns
        if (each.required or is_alone) and not _is_vouched_for_by_naming(each)
    }
    columns = {role: header for role, header in group.roles if role in fixable}
    words = {
        word: _WORD_FOR[meaning]
        for word, meaning in group.meanings.items()
        if meaning in _WORD_FOR and re.search(r"[^\W\d]", word)
    }
    roles = {each.name for each in group.format.columns} - columns.keys()
    given = {role: header for role, header in group.settings.columns.items() if role in roles}
    values = {key: value for key, value in values.items() if key not in WINDOW}
    return values | {
        "layout": group.format.name,
        "columns": columns | given,
        "words": words | values.get("words", {}),
        **group.window,
    }


def _is_vouched_for_by_naming(column: Column) -> bool:
    """Once named, a 1 is a failure and an age is that when installed. Only the user can say so."""
    return column.kind == "flag" or column.name == "age_hours"


def _spelt_out(settings: Settings) -> dict[str, Any]:
    """The reading settings that are not at their defaults."""
    return settings.model_dump(include=set(LogSettings.model_fields), exclude_defaults=True)


def _block(path: str, values: Mapping[str, Any], comments: Sequence[str] = ()) -> str:
    lines = ["[[sources]]", f"path = {_toml(_from_config(path))}"]
    lines += [f"# {line}" for text in comments for line in wrap(_without_controls(text), 96)]
    return "".join(f"{line}\n" for line in [*lines, *_lines(values)])


def _lines(values: Mapping[str, Any]) -> Iterator[str]:
    """The sheet comes first, and the mappings last."""
    for key in sorted(values, key=lambda key: (isinstance(values[key], dict), key != "sheet")):
        if isinstance(values[key], dict):
            yield from (f"{key}.{_key(name)} = {_toml(text)}" for name, text in values[key].items())
        else:
            yield f"{key} = {_toml(values[key])}"


def _from_config(path: str) -> str:
    """A path within the folder of fleetlife.toml is relative, so that they can move together."""
    folder = storable(normalise(str(config_file().absolute().parent)))
    if "://" not in path and Path(path).is_relative_to(folder):
        return Path(path).relative_to(folder).as_posix()
    return path


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _toml(name)


def _toml(value: object) -> str:
    if isinstance(value, date):
        return value.isoformat()
    # TOML spells strings, numbers and lists as JSON does, but for some control characters.
    text = json.dumps(value, ensure_ascii=False)
    return re.sub(r"[\x7f-\x9f]", lambda match: f"\\u{ord(match[0]):04x}", text)


def _without_controls(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)
