"""The analyze step: one numbered run, which readers see whole or not at all."""

from dataclasses import dataclass, replace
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
from pipelines.history.catalog import Catalog, load_catalog
from pipelines.history.digests import facts_digest
from pipelines.history.event_list import load_events
from pipelines.parallel.local import Mapper, map_locally
from pipelines.ratings.components import Rating, load_ratings
from pipelines.results.alerts import AlertRow
from pipelines.results.quality import DataQualityRow
from pipelines.results.rates import MonthRateRow
from pipelines.results.rows import Row
from pipelines.settings import Settings
from pipelines.settings.analysis import AnalysisSettings
from pipelines.settings.fleet import FleetSettings
from pipelines.settings.forecast import ForecastSettings
from pipelines.store.access import exclusive, newest_run
from pipelines.store.bulk import insert
from pipelines.store.fingerprints import fingerprint
from pipelines.store.runs import (
    RunWriter,
    analysis_inputs,
    drop_unkept_runs,
    fingerprint_of_run,
    repeat_run,
    thin_out_runs,
)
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
    """Fit, compare and forecast every component, and store the results as a new run.

    Where no input has changed since the last run, the new one takes over its results.
    """
    ratings = load_ratings(settings)
    described = settings.describe(FleetSettings, AnalysisSettings, ForecastSettings)
    with exclusive(settings) as database, database.transaction(write=True) as connection:
        catalog = load_catalog(connection, settings)
        # The catalog's findings tell whether the staged files that `as_of` needs were there.
        inputs = fingerprint(facts_digest(connection), catalog.findings, described, ratings)
        last_run = newest_run(connection) or 0
        run_id = last_run + 1
        if fingerprint_of_run(connection, last_run) == inputs:
            repeat_run(connection, last_run, run_id)
        else:
            _write_run(connection, run_id, catalog, ratings, settings, mapper)
        _record_run(connection, run_id, catalog.period.as_of, described, inputs)
        thin_out_runs(connection, run_id - settings.keep_runs)
        return _summary(connection, run_id)


def _write_run(
    connection: Connection,
    run_id: int,
    catalog: Catalog,
    ratings: tuple[Rating, ...],
    settings: Settings,
    mapper: Mapper,
) -> None:
    writer, period = RunWriter(connection, run_id), catalog.period
    drop_unkept_runs(connection)
    jobs = [
        ComponentJob(component=component, period=period, ratings=ratings, settings=settings)
        for component in catalog.components
    ]
    parts = []
    for result in mapper(analyze_component, jobs, label="fit"):
        writer.add(result.rows)
        for frame in result.frames:
            writer.add_frame(frame)
        parts.append(replace(result, rows=[], frames=[]))
    fleet = {name: digest for part in parts for name, digest in part.digests.items()}
    if not fleet:
        raise InputError("the settings include, exclude or *_capacity_tb leave no component")

    origin, about_files = _about_sources(connection, period.as_of)
    listed = load_events(connection, settings.as_of)
    events = event_uses(listed, [part.events for part in parts], period.known_to)
    units = sum(part.units for part in parts)
    totals = list(fleet_rows(fleet, units, period.as_of, origin, settings))
    findings = [
        *about_files,
        *event_findings(events),
        *catalog.findings,
        *gaps_in_log([part.coverage for part in parts if part.coverage], period.first_date),
        *shared_serials(pl.concat(part.unit_ids for part in parts)),
        *small_drives([each.rates.summary for each in fleet.values()]),
    ]
    if period.needs_events:
        findings += quiet_ends([row for row in totals if isinstance(row, MonthRateRow)])
    writer.add(totals)
    writer.add(driver_rows([each for digest in fleet.values() for each in digest.factors]))
    writer.add_frame(event_rows(events))
    writer.add(DataQualityRow.of(finding, "fleet") for finding in findings)
    _write_outlook(writer, fleet, read_typed(connection, AlertRow), period.as_of, settings)
    writer.finish()


def _write_outlook(
    writer: RunWriter,
    fleet: dict[str, Digest],
    earlier_alerts: list[AlertRow],
    as_of: date,
    settings: Settings,
) -> None:
    """Add what rests on the forecast: its own tables, the watch list and the alerts."""
    furthest_days = max(*settings.horizons_days, settings.lead_time_days, EXCESS_DAYS)
    outlooks = outlooks_of({name: each.evidence for name, each in fleet.items()}, furthest_days)
    first_dates = {name: each.rates.summary.totals.first_date for name, each in fleet.items()}
    signs = {name: each.signs for name, each in fleet.items()}
    writer.add(forecast_rows(outlooks, first_dates, as_of, settings))
    write_watch_list(writer, {name: each.watched for name, each in fleet.items()}, outlooks)
    writer.add(alert_rows(signs, outlooks, earlier_alerts))


def _record_run(
    connection: Connection, run_id: int, as_of: date, described_settings: str, inputs: str
) -> None:
    """Add the run to analysis_runs, which makes it the one that the views show."""
    run = {
        "run_id": run_id,
        "created_at": f"{datetime.now(UTC):%Y-%m-%d %H:%M:%S}",
        "as_of": as_of,
        "version": version("fleetlife"),
        "settings": described_settings,
    }
    insert(connection, analysis_runs, [run])
    insert(connection, analysis_inputs, [{"run_id": run_id, "fingerprint": inputs}])


def _summary(connection: Connection, run_id: int) -> AnalysisSummary:
    cautions = Cautions.read(connection)
    return AnalysisSummary(
        run_id=run_id,
        fleet=VIEWS["fleet_summary"].read(connection)[0],
        # The commands and flows print an alert with its kind and message first.
        alerts=[
            {"kind": alert["kind"], "message": alert["message"]} | alert
            for alert in VIEWS["alerts"].read(connection)
        ],
        cautions=cautions.of_fleet(),
        cadence=cadence_sentence(cautions.cadences),
    )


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
