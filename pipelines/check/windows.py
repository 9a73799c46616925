"""Propose a recording window from the dates in the files, for the user to confirm."""

from dataclasses import dataclass
from datetime import date, timedelta

import polars as pl
from sqlalchemy import Connection, select

from pipelines.ingest.stage import Staged
from pipelines.store.bulk import read_frame
from pipelines.store.tables import events, records, source_files

# Read with this window, a record keeps all of its own dates.
ANY_DAY = {"recorded_from": date(1678, 1, 1), "recorded_to": date.today()}


@dataclass(frozen=True)
class Guess:
    """A recording window that the dates suggest.

    Attributes:
        window: Its two ends, by the names of their settings.
        basis: Where they come from, in words.
        lacks_rejected: Whether a file was rejected, whose dates might have moved it.
    """

    window: dict[str, date]
    basis: str
    lacks_rejected: bool = False


def lacks_window(table: Staged) -> bool:
    """Whether it was rejected with the advice to give a window, and has none in full."""
    is_given = table.settings.recorded_from and table.settings.recorded_to
    return not is_given and "--recorded-from" in (table.error or "")


def guess_window(connection: Connection, sources: list[str]) -> Guess:
    """The days on which failures are known to have been recorded.

    `sources` are in the store as read with ANY_DAY. Years before the first failure may have gone
    unrecorded, and counting them would make the AFR too low, so the window starts no earlier.
    Only a fleet that is little older than its list of failures is taken to be recorded from new.
    """
    query = select(*records.c["source", "unit_id", "first_date", "last_date", "failed"])
    rows = read_frame(connection, query).filter(pl.col("source").is_in(sources))
    installed = sorted({*rows["first_date"]} - {ANY_DAY["recorded_from"]})
    dates = sorted({*installed, *rows["last_date"]} - {ANY_DAY["recorded_to"]})
    failed = rows.filter("failed")["last_date"].sort()
    listed = read_frame(connection, select(*events.c["unit_id", "started"])).sort("started")
    own = listed.join(rows, on="unit_id", how="semi", maintain_order="left")
    started = (own if own.height else listed)["started"]
    # A single day of failures shows nothing of how long they were being recorded.
    if failed.n_unique() > 1:
        first, last = failed[0], max([failed[-1], *dates[-1:]])
        basis = "from the first failure to the last date in the records"
    elif started.n_unique() > 1:
        first, last, basis = started[0], started[-1], "from the first event to the last"
    else:
        dates = sorted([*dates, *started, *failed])
        dates = dates or _days_of_other_sources(connection, sources) or [ANY_DAY["recorded_to"]]
        first, last, basis = dates[0], dates[-1], "from the first date in the files to the last"
    if installed and timedelta(0) < first - installed[0] <= (last - first) / 2:
        first, basis = installed[0], "from the first installation to the last failure or date"
    elif installed and installed[0] < first:
        basis += f", though units were installed from {installed[0]}"
    return Guess({"recorded_from": first, "recorded_to": last}, basis)


def _days_of_other_sources(connection: Connection, sources: list[str]) -> list[date]:
    rows = connection.execute(select(*source_files.c["source", "first_date", "last_date"]))
    return sorted(day for name, *days in rows if name not in sources for day in days if day)
