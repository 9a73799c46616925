"""A store to test against, and small logs to put in it."""

import sqlite3
import tempfile
from contextlib import closing
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache
from pathlib import Path

from pipelines import api
from pipelines.settings import load_settings
from pipelines.settings.resources import SAMPLES_DIR
from pipelines.store.access import reading
from pipelines.store.engine import Database
from pipelines.store.migrate import upgrade
from pipelines.store.views import VIEWS

HEADER = "date,serial_number,model,capacity_bytes,failure,smart_9_raw,smart_194_raw"
START = date(2024, 1, 20)
# These say which files were read and when, so they differ between equal stores.
ABOUT_FILES = ("sources", "data_quality", "runs", "estimate_history")


@dataclass(frozen=True)
class Store:
    workspace: Path
    db: str | None = None

    @property
    def flags(self):
        return ["--workspace", str(self.workspace), *(["--db", self.db] if self.db else [])]

    def settings(self, **more):
        return load_settings(**vars(self), **more)

    def ingest(self, *sources, **more):
        return api.ingest(*sources, **vars(self), **more)

    def analyze(self, **more):
        return api.analyze(**vars(self), **more)

    def backtest(self, **more):
        return api.backtest(**vars(self), **more)

    def report(self):
        return api.report(**vars(self))

    def load(self, *sources, **more):
        """Ingest and analyse. A new SQLite store starts as a copy of an empty one, for speed."""
        if self.db is None and not (file := self.workspace / "fleet.db").exists():
            self.workspace.mkdir(parents=True, exist_ok=True)
            file.write_bytes(_empty_sqlite_store())
        self.ingest(*sources, **more)
        self.analyze(**more)
        return self

    def create(self):
        """Make its tables and views, with nothing in them."""
        with Database.of(self.settings()).transaction(write=True) as connection:
            upgrade(connection, None)
        return self

    def load_in_full(self, *sources):
        """With ratings, costs and the back-test, so that few views are empty."""
        self.ingest(*sources)
        self.analyze(handbook=SAMPLES_DIR / "ratings.csv", planned_cost=1, unplanned_cost=6)
        self.backtest()
        return self

    def sql(self, statement):
        """Run a statement as a user would, without fleetlife."""
        if self.db:
            return run_sql(self.db, statement)
        with closing(sqlite3.connect(self.workspace / "fleet.db", isolation_level=None)) as file:
            return file.execute(statement).fetchall()

    def staged_files(self):
        return sorted(self.workspace.glob("staged/*/*"))

    def view(self, name, component=None):
        with reading(self.settings()) as connection:
            return VIEWS[name].read(connection, component)

    def one(self, name, component=None):
        (row,) = self.view(name, component)
        return row

    def results(self):
        with reading(self.settings()) as connection:
            return {n: view.read(connection) for n, view in VIEWS.items() if n not in ABOUT_FILES}

    def quality(self):
        """Rows by reason."""
        counts = {}
        for row in self.view("data_quality"):
            counts[row["reason"]] = counts.get(row["reason"], 0) + row["row_count"]
        return counts

    def assert_every_row_is_accounted_for(self):
        read = sum(row["rows_read"] or 0 for row in self.view("sources"))
        aside = sum(r["row_count"] for r in self.view("data_quality") if r["effect"] == "set_aside")
        assert read == self.one("fleet_summary")["unit_days"] + aside


@cache
def _empty_sqlite_store():
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "fleet.db"
        Store(Path(folder), f"sqlite:///{file}").create()
        return file.read_bytes()


def run_sql(url, statement):
    """Run a statement on PostgreSQL, and return its rows if it has any."""
    import psycopg

    with psycopg.connect(url, autocommit=True, client_encoding="utf8") as connection:
        cursor = connection.execute(statement)
        return cursor.fetchall() if cursor.description else None


def drive(serial, days, hours=1000, model="M1", fails=(), temp=30, capacity=4 * 10**12):
    """Rows for `days` (a count, or day numbers). `hours` is the first reading, or all of them."""
    days = range(days) if isinstance(days, int) else list(days)
    readings = hours if isinstance(hours, list) else [hours + 24 * (d - days[0]) for d in days]
    temps = temp if isinstance(temp, list) else [temp] * len(days)
    return [
        f"{START + timedelta(day)},{serial},{model},{capacity},{int(day in fails)},{reading},{heat}"
        for day, reading, heat in zip(days, readings, temps, strict=True)
    ]


def write_log(path, *drives, header=HEADER):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join([header, *(row for rows in drives for row in rows)]) + "\n", "utf-8")
    return path
