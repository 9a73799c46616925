"""The results that pages are made from, read in one transaction."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, func, select

from pipelines.settings import Settings
from pipelines.store.access import require_run
from pipelines.store.tables import analysis_runs
from pipelines.store.views import VIEWS

Row = dict[str, Any]

# A page shows this many of the units to replace; the exports hold them all.
_UNITS_SHOWN = 25
_NOT_ON_PAGES = ("unit_lifetimes", "replacement_units", "life_models", "runs", "sources")


@dataclass(frozen=True)
class Subject:
    """The rows of each view that concern one component, or the fleet if `name` is None."""

    name: str | None
    rows: dict[str, list[Row]]
    fleet: Row

    def __getitem__(self, view: str) -> list[Row]:
        return self.rows.get(view, [])

    def one(self, view: str) -> Row:
        """The view's single row; empty if it has none."""
        return self[view][0] if self[view] else {}

    @property
    def cases(self) -> list[Row]:
        """The back-test's own cases, at the shortest horizon tested."""
        rows = self["backtests"]
        return [
            r
            for r in rows
            if r["method"] == "fleetlife" and r["horizon_days"] == rows[0]["horizon_days"]
        ]


@dataclass(frozen=True)
class Results:
    """The newest run. `components` go from the most exposure to the least."""

    run: Row
    views: dict[str, list[Row]]
    whole: Subject
    components: dict[str, Subject]

    @classmethod
    def load(cls, connection: Connection, settings: Settings) -> "Results":
        """Read them."""
        number = require_run(connection, settings)
        run = connection.execute(
            select(analysis_runs).where(analysis_runs.c.run_id == number)
        ).one()
        views = {
            name: view.read(connection) for name, view in VIEWS.items() if name not in _NOT_ON_PAGES
        }
        # A back-test that reaches past an analysis of an earlier date is not part of its report.
        views["backtests"] = [
            row
            for row in views["backtests"]
            if (run.as_of - row["cutoff"]).days >= row["horizon_days"]
        ]
        grouped: dict[str | None, dict[str, list[Row]]] = defaultdict(lambda: defaultdict(list))
        for view, rows in views.items():
            for row in rows:
                grouped[row["source"] if view == "data_quality" else row.get("component")][
                    view
                ].append(row)
        due = VIEWS["replacement_units"]
        listed = due.select().subquery()
        for name, count in connection.execute(
            select(listed.c.component, func.count()).group_by(listed.c.component)
        ):
            grouped[name]["replacement_units"] = due.read(connection, name, _UNITS_SHOWN)
            grouped[name]["units_due"] = [{"count": count}]
        grouped[None]["backtests"] = views["backtests"]
        fleet = views["fleet_summary"][0]
        ranked = sorted(views["component_summary"], key=lambda row: -row["unit_days"])
        components = {
            r["component"]: Subject(r["component"], dict(grouped[r["component"]]), fleet)
            for r in ranked
        }
        return cls(run._asdict(), views, Subject(None, dict(grouped[None]), fleet), components)
