"""Digests of the facts, which tell whether a past result still stands."""

import hashlib

import polars as pl
from sqlalchemy import Connection, select

from pipelines.history.timeline import Period
from pipelines.store.bulk import read_frame
from pipelines.store.months import month_number, month_of
from pipelines.store.tables import (
    counts,
    events,
    ingest_findings,
    months,
    records,
    source_files,
    staged_parts,
)


def facts_digest(connection: Connection) -> str:
    """A text that changes when anything that was ingested does, or is said of it.

    The table `months` stands for the spells, and for the tables that are counted from them.
    """
    digest = hashlib.sha256()
    for table in (months, source_files, staged_parts, ingest_findings, records, events, counts):
        hashes = read_frame(connection, select(table)).hash_rows().sort()
        digest.update(table.name.encode() + hashes.to_numpy().tobytes())
    return digest.hexdigest()


def month_digests(connection: Connection, period: Period) -> dict[int, str]:
    """For each month of the period in order, a text that changes when what it tells does.

    A record tells of its start in one month and of its end in another, so extending its window
    leaves the months before alone.
    """
    digests = {row.month: row.digest for row in connection.execute(select(months))}
    stored = read_frame(connection, select(records))
    at_end = ("last_date", "last_hours", "failed", "recorded_to")
    tellings = (
        stored.drop(*at_end).rename({"first_date": "day"}),
        stored.select("source", "component", "unit_id", "failed", day="last_date"),
        read_frame(connection, select(counts)).rename({"last_date": "day"}),
        read_frame(connection, select(events)).drop("line").rename({"started": "day"}),
    )
    for told in tellings:
        hashes = told.select(month=month_of(pl.col("day")), hash=told.hash_rows() // (1 << 24))
        for month, total in hashes.group_by("month").sum().iter_rows():
            digests[month] = f"{digests.get(month, '')}:{total}"
    every = pl.date_range(period.first_date.replace(day=1), period.as_of, "1mo", eager=True)
    # Events may lie outside the period, and still tell of it.
    return dict(sorted((dict.fromkeys(map(month_number, every), "") | digests).items()))
