"""A second copy of each large component's spells, month by month, which is quick to read.

The database driver takes some four microseconds a row, or most of a minute for ten years of 100,000
drives. The same rows come out of Parquet twenty times as fast, and take a tenth of the room. The
table `spells` stays the one to query, and the source for any month that has no copy here.
"""

import io
from collections.abc import Sequence

import polars as pl
from sqlalchemy import Connection, select

from pipelines.store.bulk import as_frame, one_of, read_frame
from pipelines.store.tables import packed_spells, spells

# Fewer rows are read as quickly from the table itself.
_ROWS_WORTH_PACKING = 300


def pack_spells(connection: Connection, month: int, rows: pl.DataFrame) -> None:
    """Store the copy of a month's rows of `spells`, in the transaction that stores those."""
    if rows.height < _ROWS_WORTH_PACKING:
        return
    for (component,), own in as_frame(spells, rows).group_by("component"):
        if own.height >= _ROWS_WORTH_PACKING:
            # Analysis puts spells in order of unit, which is quicker from months that are.
            in_order, buffer = own.drop("component").sort("unit_id"), io.BytesIO()
            in_order.write_parquet(
                buffer, compression="zstd", compression_level=1, statistics=False
            )
            packed = {"month": month, "component": component, "parquet": buffer.getvalue()}
            connection.execute(packed_spells.insert(), packed)


def read_spells(
    connection: Connection, component: str, months: Sequence[int], columns: list[str]
) -> pl.DataFrame:
    """Read one spelling's spells, in no fixed order. `columns` may be any but `component`."""
    packs = select(packed_spells.c.month, packed_spells.c.parquet).where(
        packed_spells.c.component == component, one_of(packed_spells.c.month, months)
    )
    packed = {month: pl.read_parquet(data) for month, data in connection.execute(packs)}
    others = select(*(spells.c[name] for name in columns)).where(
        spells.c.component == component, one_of(spells.c.month, sorted(set(months) - set(packed)))
    )
    # A reading that was declared after a month was packed has no column there, and is null.
    frames = [read_frame(connection, others), *(packed[month] for month in sorted(packed))]
    return pl.concat(frames, how="diagonal").select(columns)
