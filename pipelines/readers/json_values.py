"""The values of a JSON text: one, one after another, or the items of an array."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass

from pipelines.errors import InputError
from pipelines.readers.limits import MAX_JSON_BYTES

# Files that were joined end to end keep their byte-order marks.
_BETWEEN_VALUES = re.compile(r"[\s,\[\]\ufeff\x1e]*")
_CUT_SHORT = "the JSON is cut short, or still being written"


@dataclass(frozen=True)
class Broken:
    """Stands for text that is not JSON, up to the next line that starts an object."""

    cause: str


def json_values(blocks: Iterator[bytes]) -> Iterator[tuple[int, object]]:
    """(line, value) of each. `blocks` hold whole lines, and are taken only as they are needed."""
    decoder = json.JSONDecoder()
    text, start, line, open_arrays = "", 0, 1, 0
    while True:
        between = _BETWEEN_VALUES.match(text, start)
        assert between is not None
        open_arrays += between[0].count("[") - between[0].count("]")
        start, line = between.end(), line + between[0].count("\n")
        try:
            value, end = decoder.raw_decode(text, start)
        except json.JSONDecodeError as error:
            value, end = Broken(f"it is not valid JSON ({error.msg})"), text.find("\n{", start)
            ran_out = error.pos >= len(text.rstrip())
            if (ran_out or end < 0) and (block := next(blocks, None)) is not None:
                text, start = text[start:] + block.decode(), 0
                if len(text) > 2 * MAX_JSON_BYTES:
                    raise InputError(f"line {line}: {value.cause}, or is too large") from None
                continue
            if start == len(text) and open_arrays <= 0:
                return
            if end < 0 and (ran_out or not text.endswith("\n")):
                raise InputError(f"line {line}: {_CUT_SHORT}") from None
            if open_arrays > 0:
                raise InputError(f"line {line}: {value.cause}") from None
            end = len(text) if end < 0 else end
        except (RecursionError, ValueError):
            raise InputError(f"line {line}: the JSON is nested too deeply, or is huge") from None
        yield line, value
        start, line = end, line + text.count("\n", start, end)
