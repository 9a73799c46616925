"""The back-test: forecast at each past month's end from what was known then, and score it."""

import hashlib
from dataclasses import dataclass
from datetime import date, timedelta
from importlib.metadata import version

from sqlalchemy import Connection, delete, select

from pipelines.analysis.catalog import Catalog, Entry, load_catalog
from pipelines.analysis.forecasts import MIN_HISTORY_DAYS, outlooks_of
from pipelines.analysis.history import derive_history
from pipelines.analysis.spell_log import load_spell_log
from pipelines.parallel.local import Mapper, map_locally
from pipelines.results.backtests import CaseScore
from pipelines.results.rows import Row, flatten
from pipelines.settings import Settings
from pipelines.settings.fleet import FleetSettings
from pipelines.store.access import exclusive
from pipelines.store.bulk import insert
from pipelines.store.engine import Database
from pipelines.store.months import month_end, month_number
from pipelines.store.tables import backtest_cases, backtest_cutoffs
from pipelines.store.views import VIEWS
from reliability_core.forecast.counts import interval_score
from reliability_core.forecast.evidence import Cells, Evidence, observed_afterwards
from reliability_core.forecast.outlook import constant_afr_forecast

MIN_UNITS_SCORED = 100

# What was known of a component at a cutoff, and the days observed afterwards if it is scored.
Case = tuple[Evidence, Cells | None]


@dataclass(frozen=True)
class BacktestSummary:
    """How many cutoffs were worked out and how many still stood, and the rows of its summary."""

    computed: int
    reused: int
    scores: list[Row]


@dataclass(frozen=True)
class _CaseJob:
    entry: Entry
    cutoffs: tuple[date, ...]
    settings: Settings

    def __str__(self) -> str:
        return self.entry.name


def backtest(settings: Settings, mapper: Mapper = map_locally) -> BacktestSummary:
    """Bring the back-test up to date. A cutoff whose data and settings are unchanged stands."""
    horizon = settings.backtest_horizon_days
    with exclusive(settings) as database, database.transaction(write=True) as connection:
        catalog = load_catalog(connection, settings)
        standing = _drop_outdated(connection, catalog, settings)
        wanted = _digests(catalog, horizon, settings)
        stale = tuple(cutoff for cutoff in wanted if (cutoff, horizon) not in standing)
        jobs = [_CaseJob(entry, stale, settings) for entry in catalog.entries if stale]
        cases = dict(zip(map(str, jobs), mapper(_cases_of, jobs, label="back-test"), strict=True))
        for cutoff in stale:
            fleet = {name: each[cutoff] for name, each in cases.items() if cutoff in each}
            key = {"cutoff": cutoff, "horizon_days": horizon}
            insert(connection, backtest_cases, [key | row for row in score_cases(fleet, horizon)])
            insert(connection, backtest_cutoffs, [key | {"digest": wanted[cutoff]}])
        scores = [
            r for r in VIEWS["backtest_summary"].read(connection) if r["horizon_days"] == horizon
        ]
    return BacktestSummary(len(stale), len(wanted) - len(stale), scores)


def score_cases(fleet: dict[str, Case], horizon_days: int) -> list[Row]:
    """Make two rows, ours and the baseline's, for each component that is scored at one cutoff."""
    scored = {name: observed for name, (_, observed) in fleet.items() if observed}
    if not scored:
        return []
    outlooks = outlooks_of({name: evidence for name, (evidence, _) in fleet.items()}, horizon_days)
    rows = []
    for name, observed in scored.items():
        actual = int(observed.failures.sum())
        methods = {
            "fleetlife": outlooks[name].failures_on(observed),
            "constant_afr": constant_afr_forecast(fleet[name][0].past, observed),
        }
        for method, count in methods.items():
            lower, upper = count.interval()
            score = CaseScore(
                method=method,
                expected=count.expected,
                lower=lower,
                upper=upper,
                actual=actual,
                unit_days=int(observed.unit_days.sum()),
                covered=lower <= actual <= upper,
                interval_score=interval_score(lower, upper, actual),
                log_score=count.log_score(actual),
            )
            rows.append({"component": name} | flatten(score))
    return rows


def _cases_of(job: _CaseJob) -> dict[date, Case]:
    with Database.of(job.settings).transaction() as connection:
        stored, unit_ids = load_spell_log(connection, job.entry)
    horizon, cases = job.settings.backtest_horizon_days, {}
    for cutoff in job.cutoffs:
        known, _ = derive_history(job.entry, stored, unit_ids, cutoff, job.settings)
        if known is None:
            continue
        evidence, observed = Evidence.of(known.exposure, cutoff), None
        if evidence.units_in_service >= MIN_UNITS_SCORED:
            end = cutoff + timedelta(horizon)
            if later := derive_history(job.entry, stored, unit_ids, end, job.settings)[0]:
                observed = observed_afterwards(known.exposure, later.exposure, cutoff, horizon)
        cases[cutoff] = evidence, observed if observed and observed.unit_days.size else None
    return cases


def _digests(catalog: Catalog, horizon_days: int, settings: Settings) -> dict[date, str]:
    """For each cutoff that can be scored, a digest of all that its cases depend on."""
    method = version("fleetlife") + settings.model_copy(update={"as_of": None}).describe(
        FleetSettings
    )
    digests = {}
    for cutoff in map(month_end, catalog.month_digests):
        end = cutoff + timedelta(horizon_days)
        if (cutoff - catalog.first_date).days + 1 >= MIN_HISTORY_DAYS and end <= catalog.as_of:
            data = [
                each for month, each in catalog.month_digests.items() if month <= month_number(end)
            ]
            names = [
                entry.name for entry in catalog.entries if entry.months[0] <= month_number(cutoff)
            ]
            digests[cutoff] = hashlib.sha256(repr((method, data, names)).encode()).hexdigest()
    return digests


def _drop_outdated(
    connection: Connection, catalog: Catalog, settings: Settings
) -> set[tuple[date, int]]:
    """Delete the cases, of any horizon, that no longer hold. Returns the cutoffs that do."""
    stored = connection.execute(select(backtest_cutoffs)).all()
    current = {
        days: _digests(catalog, days, settings) for days in {row.horizon_days for row in stored}
    }
    standing = set()
    for cutoff, horizon, digest in stored:
        if current[horizon].get(cutoff) == digest:
            standing.add((cutoff, horizon))
            continue
        for table in (backtest_cases, backtest_cutoffs):
            connection.execute(
                delete(table).where(table.c.cutoff == cutoff, table.c.horizon_days == horizon)
            )
    return standing
