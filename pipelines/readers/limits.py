"""Limits on input, far above real use, so that a wrong or hostile file is refused quickly."""

from pipelines.errors import InputError

MAX_LINE_BYTES = 1 << 20
MAX_COLUMNS = 5000
MAX_NAME_CHARACTERS = 300
MAX_TITLE_LINES = 50
MAX_UNPACKED_BYTES = 256 << 30
MAX_WORKBOOK_BYTES = 2 << 30
MAX_SHEET_CELLS = 64_000_000
# For one line, as a whole array may be written on one.
MAX_JSON_BYTES = 256 << 20

# Real logs pack about tenfold. Small files may pack as well as they like.
_MAX_PACKING_RATIO = 200
_RATIO_APPLIES_FROM_BYTES = 15 << 20


def check_unpacked(unpacked: int, packed: int, limit: int = MAX_UNPACKED_BYTES) -> None:
    """Refuse data that unpack beyond the limits."""
    if unpacked > limit:
        raise InputError(f"it unpacks to more than the limit of {limit >> 30} GiB")
    if unpacked > max(_RATIO_APPLIES_FROM_BYTES, _MAX_PACKING_RATIO * packed):
        raise InputError(
            f"it unpacks to more than the limit of {_MAX_PACKING_RATIO} times its size"
        )
