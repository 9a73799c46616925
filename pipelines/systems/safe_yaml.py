"""Load YAML safely, within limits on size and depth."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from pipelines.errors import InputError
from pipelines.readers.decoding import text_blocks

MAX_BYTES = 2 << 20
MAX_DEPTH = 100
MAX_VALUES = 200_000

_Loader: Any = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


def load_yaml(path: Path, encoding: str | None = None) -> Any:
    """Load plain data only. Aliases count at their full size, and a repeated key is an error."""
    try:
        if path.stat().st_size > MAX_BYTES:
            raise InputError(f"it is larger than the limit of {MAX_BYTES >> 20} MiB")
        with path.open("rb") as file:
            text = b"".join(text_blocks(file.read, encoding, {}))
        _check_events(text)
        return yaml.load(text, _Loader)
    except OSError as error:
        raise InputError(f"{path}: {(error.strerror or str(error)).lower()}") from None
    except yaml.MarkedYAMLError as error:
        line = f"line {error.problem_mark.line + 1}: " if error.problem_mark else ""
        hint = ", such as a tab; indent with spaces" if "cannot start" in str(error.problem) else ""
        raise InputError(f"{path}: {line}{error.problem}{hint}") from None
    except (InputError, yaml.YAMLError, ValueError) as error:
        raise InputError(f"{path}: {' '.join(str(error).split())}") from None


@dataclass
class _Open:
    """A list or mapping that has begun. `keys` is None for a list."""

    anchor: str | None
    keys: set[str] | None
    values: int = 1
    depth: int = 0
    children: int = 0


def _check_events(text: bytes) -> None:
    stack, anchors = [_Open(None, None)], dict[str | None, tuple[int, int]]()
    for event in yaml.parse(text, _Loader):
        line, parent = event.start_mark.line + 1 if event.start_mark else 0, stack[-1]
        values, depth = 1, 0
        if isinstance(event, yaml.CollectionStartEvent):
            stack.append(
                _Open(event.anchor, set() if isinstance(event, yaml.MappingStartEvent) else None)
            )
        elif isinstance(event, yaml.CollectionEndEvent):
            closed, parent = stack.pop(), stack[-1]
            values, depth = anchors[closed.anchor] = closed.values, closed.depth + 1
        elif isinstance(event, yaml.AliasEvent):
            if any(each.anchor == event.anchor for each in stack):
                raise InputError(f"line {line}: the alias {event.anchor} contains itself")
            values, depth = anchors.get(event.anchor, (1, 0))
        elif (
            isinstance(event, yaml.ScalarEvent)
            and parent.keys is not None
            and parent.children % 2 == 0
        ):
            if event.value in parent.keys:
                raise InputError(f"line {line}: the key {event.value} appears twice")
            parent.keys.add(event.value)
        if isinstance(event, yaml.CollectionEndEvent | yaml.AliasEvent | yaml.ScalarEvent):
            parent.values, parent.depth = parent.values + values, max(parent.depth, depth)
            parent.children += 1
        if len(stack) + depth > MAX_DEPTH:
            raise InputError(f"line {line}: it nests deeper than the limit of {MAX_DEPTH} levels")
        if parent.values > MAX_VALUES:
            raise InputError(f"line {line}: it holds more than the limit of {MAX_VALUES:,} values")
