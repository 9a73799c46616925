"""The analyze step: one numbered run, which readers see whole or not at all."""

from dataclasses import dataclass
from datetime import UTC, date, datetime
from importlib.metadata import version

import polars as pl
from sqlalchemy import Connection, select

from pipelines.analysis.alerts import EXCESS_DAYS, alert_rows
from pipelines.analysis.cadences import cadence_sentence
from pipelines.analysis.cautions import Cautions
from pipelines.analysis.component import ComponentJob, Digest, analyze_component
from pipelines.analysis.drivers import driver_rows
from pipelines.analysis.events import event_findings, event_rows, event_uses, quiet_ends
from pipelines.analysis.fleet import fleet_rows
from pipelines.analysis.fleet_quality import gaps_in_log, shared_serials, small_drives
from pipelines.analysis.forecasts import forecast_rows, outlooks_of
from pipelines.analysis.watch import write_watch_list
from pipelines.errors import InputError
from pipelines.facts.quality import Finding
from pipelines.history.catalog import load_catalog
from pipelines.history.event_list import load_events
from pipelines.parallel.local import Mapper, map_locally
from pipelines.ratings.components import load_ratings
from pipelines.results.alerts import AlertRow
from pipelines.results.quality import DataQualityRow
from pipelines.results.rates import MonthRateRow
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


@dataclass(frozen=True)
class AnalysisSummary:
    """The run's number, its row of fleet_summary, its alerts, and what a reader must know.

    `cadence` says in words how often snapshots are taken, and is None if there are none.
    """

    run_id: int
    fleet: Row
    alerts: list[Row]
    cautions: list[str]
    cadence: str | None = None


def analyze(settings: Settings, mapper: Mapper = map_locally) -> AnalysisSummary:
    """Fit, compare and forecast every component, and store the results as a new run."""
    ratings = load_ratings(settings)
    with exclusive(settings) as database, database.transaction(write=True) as connection:
        catalog = load_catalog(connection, settings)
        earlier_alerts = read_typed(connection, AlertRow)
        last_run = newest_run(connection)
        writer = RunWriter(connection, run_id=1 if last_run is None else last_run + 1)
        drop_unkept_runs(connection)

        period = catalog.period
        fleet: dict[str, Digest] = {}
        coverages, serials, events_taken, units = [], [], [], 0
        jobs = [
            ComponentJob(component=component, period=period, ratings=ratings, settings=settings)
            for component in catalog.components
        ]
        for result in mapper(analyze_component, jobs, label="fit"):
            writer.add(result.rows)
            for frame in result.frames:
                writer.add_frame(frame)
            fleet |= result.digests
            serials.append(result.unit_ids)
            events_taken.append(result.events)
            units += result.units
            if result.coverage:
                coverages.append(result.coverage)
        if not fleet:
            raise InputError("the settings include, exclude or *_capacity_tb leave no component")

        origin, about_files = _about_sources(connection, period.as_of)
        events = event_uses(load_events(connection, settings.as_of), events_taken, period.known_to)
        totals = list(fleet_rows(fleet, units, period.as_of, origin, settings))
        findings = [
            *about_files,
            *event_findings(events),
            *catalog.findings,
            *gaps_in_log(coverages, period.first_date),
            *shared_serials(pl.concat(serials)),
            *small_drives([each.rates.summary for each in fleet.values()]),
        ]
        if period.needs_events:
            months = (row for row in totals if isinstance(row, MonthRateRow))
            findings += quiet_ends(list(months))
        evidence = {name: digest.evidence for name, digest in fleet.items()}
        furthest_days = max(*settings.horizons_days, settings.lead_time_days, EXCESS_DAYS)
        outlooks = outlooks_of(evidence, furthest_days)
        first_dates = {name: each.rates.summary.totals.first_date for name, each in fleet.items()}
        signs = {name: digest.signs for name, digest in fleet.items()}
        alerts = alert_rows(signs, outlooks, earlier_alerts)
        writer.add(totals)
        writer.add(driver_rows([each for digest in fleet.values() for each in digest.factors]))
        writer.add_frame(event_rows(events))
        writer.add(forecast_rows(outlooks, first_dates, period.as_of, settings))
        write_watch_list(writer, {name: each.watched for name, each in fleet.items()}, outlooks)
        writer.add(alerts)
        writer.add(DataQualityRow.of(finding, "fleet") for finding in findings)
        writer.finish()
        _record_run(connection, writer.run_id, period.as_of, settings)
        cautions = Cautions.read(connection)
        return AnalysisSummary(
            run_id=writer.run_id,
            fleet=VIEWS["fleet_summary"].read(connection)[0],
            alerts=[_printed_alert(alert) for alert in alerts],
            cautions=cautions.of_fleet(),
            cadence=cadence_sentence(cautions.cadences),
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


def _about_sources(connection: Connection, as_of: date) -> tuple[str, list[Finding]]:
    """Say whether the data are simulated, and what there is to remark on the files as a whole."""
    query = select(*source_files.c["simulated", "layout", "column_count"]).distinct()
    kinds = connection.execute(
        query.where(source_files.c.first_date <= as_of, source_files.c.layout != "events")
    ).all()
    simulated = {kind.simulated for kind in kinds}
    if len(simulated) > 1:
        origin = "partly_simulated"
    elif any(simulated):
        origin = "simulated"
    else:
        origin = "field"
    findings = []
    widths = sorted({kind.column_count for kind in kinds if kind.layout == "daily_snapshots"})
    if len(widths) > 1:
        findings.append(Finding("layouts_differ", 0, f"{', '.join(map(str, widths))} columns"))
    return origin, findings
