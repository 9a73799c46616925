"""Capacities as people write them: 8TB, 960 GB, or a number under a header such as Size (TiB)."""

import polars as pl

from pipelines.readers.tidying import PADDING
from reliability_core.vocabulary.headers import header_key

# A letter alone is left out: to lsblk 8T is 8 TiB, and to a buyer it is 8 TB.
_BYTES_IN = {
    "bytes": 1.0,
    "mb": 1e6,
    "gb": 1e9,
    "tb": 1e12,
    "mib": 2.0**20,
    "gib": 2.0**30,
    "tib": 2.0**40,
}
_UNIT_AT_END = rf"(?i)\s*({'|'.join(_BYTES_IN)})[{PADDING}]*$"


def without_size_unit(texts: pl.Series) -> pl.Series:
    """The numbers alone."""
    return texts.str.replace(_UNIT_AT_END, "")


def in_bytes(numbers: pl.Series, cells: pl.Series, title: str) -> pl.Series:
    """`cells` are the numbers as written. A cell's own unit beats that of the column's title."""
    key = header_key(title)
    of_title = next((size for unit, size in _BYTES_IN.items() if key.endswith(unit)), 1.0)
    if cells.dtype.is_numeric():
        return numbers if of_title == 1 else (numbers * of_title).round()
    units = cells.cast(pl.String).str.extract(_UNIT_AT_END).str.to_lowercase()
    sizes = units.replace_strict(_BYTES_IN, default=of_title, return_dtype=pl.Float64)
    return (numbers * sizes).round()
