"""The analyze step: one numbered run, which readers see whole or not at all."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import UTC, datetime
from importlib.metadata import version

import polars as pl
from sqlalchemy import Connection, delete, select

from pipelines.analysis.alerts import KINDS
from pipelines.analysis.catalog import Catalog, load_catalog
from pipelines.analysis.component import ComponentJob, Digest, analyze_component
from pipelines.analysis.fleet import fleet_tables
from pipelines.analysis.fleet_quality import fleet_findings
from pipelines.analysis.forecasts import forecast_tables
from pipelines.analysis.rows import Row, Tables
from pipelines.errors import InputError
from pipelines.facts.quality import Finding
from pipelines.parallel.local import Mapper, map_locally
from pipelines.ratings.components import load_ratings
from pipelines.settings import Settings
from pipelines.settings.analysis import AnalysisSettings
from pipelines.settings.fleet import FleetSettings
from pipelines.settings.forecast import ForecastSettings
from pipelines.store.access import exclusive, newest_run
from pipelines.store.bulk import Rows, as_frame, insert
from pipelines.store.tables import analysis_runs, source_files
from pipelines.store.views import RESULT_TABLES, VIEWS
from pipelines.text.wording import cautions

_ROWS_HELD_BACK = 50_000


@dataclass(frozen=True)
class AnalysisSummary:
    """The run's number, its row of fleet_summary, its alerts, and what a reader must know."""

    run_id: int
    fleet: Row
    alerts: list[Row]
    cautions: list[str]


@dataclass
class _RunWriter:
    """Gathers a run's rows, and writes them in bulk, in order."""

    connection: Connection
    run_id: int
    _waiting: dict[str, list[Rows]] = field(default_factory=dict)
    _written: Counter[str] = field(default_factory=Counter)

    def add(self, tables: Tables | dict[str, pl.DataFrame]) -> None:
        for view, rows in tables.items():
            self._waiting.setdefault(view, []).append(rows)
            if sum(map(len, self._waiting[view])) >= _ROWS_HELD_BACK:
                self._flush(view)

    def finish(self) -> None:
        for view in list(self._waiting):
            self._flush(view)

    def _flush(self, view: str) -> None:
        table, pieces = RESULT_TABLES[view], self._waiting.pop(view)
        frames = [piece for piece in pieces if isinstance(piece, pl.DataFrame)]
        rows = [row for piece in pieces if not isinstance(piece, pl.DataFrame) for row in piece]
        frame = pl.concat(frames) if frames else as_frame(table, rows)
        position = pl.int_range(pl.len()) + self._written[view]
        insert(self.connection, table, frame.with_columns(run_id=self.run_id, position=position))
        self._written[view] += frame.height


def analyze(settings: Settings, mapper: Mapper = map_locally) -> AnalysisSummary:
    """Fit, compare and forecast every component, and store the results as a new run."""
    ratings = load_ratings(settings)
    with exclusive(settings) as database, database.transaction(write=True) as connection:
        catalog = load_catalog(connection, settings)
        known = {(row["component"], row["kind"]) for row in VIEWS["alerts"].read(connection)}
        writer = _RunWriter(connection, (newest_run(connection) or 0) + 1)
        for table in RESULT_TABLES.values():
            if not table.info["keep_old_runs"]:
                connection.execute(delete(table))

        fleet: dict[str, Digest] = {}
        alerts, serials = [], []
        jobs = [
            ComponentJob(e, catalog.first_date, catalog.as_of, ratings, settings)
            for e in catalog.entries
        ]
        for job, result in zip(jobs, mapper(analyze_component, jobs, label="fit"), strict=True):
            alerts += result.tables.pop("alerts", [])
            writer.add(result.tables)
            writer.add(result.frames)
            if result.digest:
                fleet[job.entry.name] = result.digest
                serials.append(result.frames["unit_lifetimes"]["unit_id"])
        if not fleet:
            raise InputError("the settings include, exclude or *_capacity_tb leave no component")

        alerts = [row | {"is_new": (row["component"], row["kind"]) not in known} for row in alerts]
        alerts.sort(key=lambda row: (not row["is_new"], KINDS.index(row["kind"])))
        origin, findings = _about_sources(connection, catalog)
        findings += fleet_findings(fleet, catalog.first_date, pl.concat(serials))
        writer.add(fleet_tables(fleet, catalog.as_of, origin, settings))
        evidence = {name: digest.evidence for name, digest in fleet.items()}
        first_dates = {name: digest.summary["first_date"] for name, digest in fleet.items()}
        writer.add(forecast_tables(evidence, first_dates, catalog.as_of, settings))
        writer.add({"alerts": alerts, "data_quality": [each.as_row("fleet") for each in findings]})
        writer.finish()
        run = {
            "run_id": writer.run_id,
            "created_at": f"{datetime.now(UTC):%Y-%m-%d %H:%M:%S}",
            "as_of": catalog.as_of,
            "version": version("fleetlife"),
            "settings": settings.describe(FleetSettings, AnalysisSettings, ForecastSettings),
        }
        insert(connection, analysis_runs, [run])
        (totals,), quality = (
            VIEWS[view].read(connection) for view in ("fleet_summary", "data_quality")
        )
        return AnalysisSummary(writer.run_id, totals, alerts, list(cautions(quality)))


def _about_sources(connection: Connection, catalog: Catalog) -> tuple[str, list[Finding]]:
    """Whether the data are simulated, and what there is to remark on the files as a whole."""
    query = select(source_files.c.simulated, source_files.c.column_count).distinct()
    kinds = connection.execute(query.where(source_files.c.unit_days > 0)).all()
    simulated = {kind.simulated for kind in kinds}
    origin = (
        "partly_simulated" if len(simulated) > 1 else "simulated" if any(simulated) else "field"
    )
    findings = []
    if len(widths := sorted({kind.column_count for kind in kinds})) > 1:
        findings.append(Finding("layouts_differ", 0, f"{', '.join(map(str, widths))} columns"))
    if catalog.later_unit_days:
        findings.append(Finding("after_as_of", catalog.later_unit_days, "later months"))
    return origin, findings
