"""The analyze step: one numbered run, which readers see whole or not at all."""

from dataclasses import dataclass
from datetime import UTC, date, datetime
from importlib.metadata import version

import polars as pl
from sqlalchemy import Connection, select

from pipelines.analysis.alerts import alert_rows
from pipelines.analysis.catalog import Catalog, load_catalog
from pipelines.analysis.component import ComponentJob, Digest, analyze_component
from pipelines.analysis.fleet import fleet_rows
from pipelines.analysis.fleet_quality import fleet_findings
from pipelines.analysis.forecasts import forecast_rows
from pipelines.errors import InputError
from pipelines.facts.quality import Finding
from pipelines.parallel.local import Mapper, map_locally
from pipelines.ratings.components import load_ratings
from pipelines.results.alerts import AlertRow
from pipelines.results.quality import DataQualityRow
from pipelines.results.rows import Row, flatten
from pipelines.settings import Settings
from pipelines.settings.analysis import AnalysisSettings
from pipelines.settings.fleet import FleetSettings
from pipelines.settings.forecast import ForecastSettings
from pipelines.store.access import exclusive, newest_run
from pipelines.store.bulk import insert
from pipelines.store.runs import RunWriter, drop_unkept_runs
from pipelines.store.tables import analysis_runs, source_files
from pipelines.store.views import VIEWS, read_typed
from pipelines.text.wording import cautions


@dataclass(frozen=True)
class AnalysisSummary:
    """The run's number, its row of fleet_summary, its alerts, and what a reader must know."""

    run_id: int
    fleet: Row
    alerts: list[Row]
    cautions: list[str]


def analyze(settings: Settings, mapper: Mapper = map_locally) -> AnalysisSummary:
    """Fit, compare and forecast every component, and store the results as a new run."""
    ratings = load_ratings(settings)
    with exclusive(settings) as database, database.transaction(write=True) as connection:
        catalog = load_catalog(connection, settings)
        earlier_alerts = read_typed(connection, AlertRow)
        last_run = newest_run(connection)
        writer = RunWriter(connection, run_id=1 if last_run is None else last_run + 1)
        drop_unkept_runs(connection)

        fleet: dict[str, Digest] = {}
        messages: dict[str, dict[str, str]] = {}
        serials = []
        jobs = [
            ComponentJob(
                entry=entry,
                first_date=catalog.first_date,
                as_of=catalog.as_of,
                ratings=ratings,
                settings=settings,
            )
            for entry in catalog.entries
        ]
        for job, result in zip(jobs, mapper(analyze_component, jobs, label="fit"), strict=True):
            writer.add(result.rows)
            for frame in result.frames:
                writer.add_frame(frame)
            if result.digest:
                fleet[job.entry.name] = result.digest
                messages[job.entry.name] = result.alerts
                serials.append(result.unit_ids)
        if not fleet:
            raise InputError("the settings include, exclude or *_capacity_tb leave no component")

        origin, findings = _about_sources(connection, catalog)
        findings += fleet_findings(fleet, catalog.first_date, pl.concat(serials))
        evidence = {name: digest.evidence for name, digest in fleet.items()}
        first_dates = {name: each.rates.summary.totals.first_date for name, each in fleet.items()}
        alerts = alert_rows(messages, earlier_alerts)
        writer.add(fleet_rows(fleet, catalog.as_of, origin, settings))
        writer.add(forecast_rows(evidence, first_dates, catalog.as_of, settings))
        writer.add(alerts)
        writer.add(DataQualityRow.of(finding, "fleet") for finding in findings)
        writer.finish()
        _record_run(connection, writer.run_id, catalog.as_of, settings)
        return AnalysisSummary(
            run_id=writer.run_id,
            fleet=VIEWS["fleet_summary"].read(connection)[0],
            alerts=[_printed_alert(alert) for alert in alerts],
            cautions=list(cautions(VIEWS["data_quality"].read(connection))),
        )


def _record_run(connection: Connection, run_id: int, as_of: date, settings: Settings) -> None:
    """Add the run to analysis_runs, which makes it the one that the views show."""
    run = {
        "run_id": run_id,
        "created_at": f"{datetime.now(UTC):%Y-%m-%d %H:%M:%S}",
        "as_of": as_of,
        "version": version("fleetlife"),
        "settings": settings.describe(FleetSettings, AnalysisSettings, ForecastSettings),
    }
    insert(connection, analysis_runs, [run])


def _printed_alert(alert: AlertRow) -> Row:
    """Flatten an alert with its kind and message first, as the commands and flows print it."""
    return {"kind": alert.kind, "message": alert.message} | flatten(alert)


def _about_sources(connection: Connection, catalog: Catalog) -> tuple[str, list[Finding]]:
    """Say whether the data are simulated, and what there is to remark on the files as a whole."""
    query = select(source_files.c.simulated, source_files.c.column_count).distinct()
    kinds = connection.execute(query.where(source_files.c.unit_days > 0)).all()
    simulated = {kind.simulated for kind in kinds}
    if len(simulated) > 1:
        origin = "partly_simulated"
    elif any(simulated):
        origin = "simulated"
    else:
        origin = "field"
    findings = []
    if len(widths := sorted({kind.column_count for kind in kinds})) > 1:
        findings.append(Finding("layouts_differ", 0, f"{', '.join(map(str, widths))} columns"))
    if catalog.later_unit_days:
        findings.append(Finding("after_as_of", catalog.later_unit_days, "later months"))
    return origin, findings
