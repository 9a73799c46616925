"""The back-test: forecast at each past month's end from what was known then, and score it."""

import hashlib
from dataclasses import dataclass
from datetime import date, timedelta
from importlib.metadata import version

from sqlalchemy import Connection, delete, select

from pipelines.analysis.forecasts import MIN_HISTORY_DAYS, outlooks_of
from pipelines.history.catalog import Catalog, StoredComponent, load_catalog
from pipelines.history.derive import History, derive_past
from pipelines.history.digests import month_digests
from pipelines.history.stored import load_facts
from pipelines.history.timeline import Period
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
from reliability_core.forecast.evidence import Evidence, RateCells, observed_afterwards
from reliability_core.forecast.outlook import constant_afr_forecast

MIN_UNITS_SCORED = 100

# What was known of a component at a cutoff, and the days observed afterwards if it is scored.
Case = tuple[Evidence, RateCells | None]


@dataclass(frozen=True)
class BacktestSummary:
    """How many cutoffs were worked out and how many still stood, and the rows of its summary."""

    computed: int
    reused: int
    scores: list[Row]


@dataclass(frozen=True)
class _Trial:
    """What was known at a cutoff, and at the first look after the horizon."""

    known: Period
    later: Period


@dataclass(frozen=True)
class _CaseJob:
    component: StoredComponent
    trials: dict[date, _Trial]
    settings: Settings

    def __str__(self) -> str:
        return self.component.name


def backtest(settings: Settings, mapper: Mapper = map_locally) -> BacktestSummary:
    """Bring the back-test up to date. A cutoff whose data and settings are unchanged stands."""
    horizon = settings.backtest_horizon_days
    with exclusive(settings) as database, database.transaction(write=True) as connection:
        catalog = load_catalog(connection, settings)
        stored = month_digests(connection, catalog.period)
        standing = _drop_outdated(connection, catalog, stored, settings)
        wanted = _digests(catalog, stored, horizon, settings)
        stale = {
            cutoff: trial
            for cutoff, trial in _trials(catalog, stored, horizon).items()
            if (cutoff, horizon) not in standing
        }
        jobs = [_CaseJob(component, stale, settings) for component in catalog.components if stale]
        cases = list(mapper(_cases_of, jobs, label="back-test"))
        for cutoff in stale:
            fleet = {name: case for each in cases for name, case in each[cutoff].items()}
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


def _cases_of(job: _CaseJob) -> dict[date, dict[str, Case]]:
    settings = job.settings
    with Database.of(settings).transaction() as connection:
        facts = load_facts(connection, job.component, with_attributes=bool(settings.by))

    def histories(period: Period) -> dict[str, History]:
        past = derive_past(job.component, facts, period, settings)
        return {history.component: history for history in past.histories}

    cases: dict[date, dict[str, Case]] = {}
    for cutoff, trial in job.trials.items():
        known, today = histories(trial.known), trial.known.as_of
        evidence = {name: Evidence.of(each.exposure, today) for name, each in known.items()}
        cases[cutoff] = {name: (each, None) for name, each in evidence.items()}
        scored = [n for n, each in evidence.items() if each.units_in_service >= MIN_UNITS_SCORED]
        later = histories(trial.later) if scored else {}
        for name in later.keys() & scored:
            observed = observed_afterwards(
                known[name].exposure, later[name].exposure, today, settings.backtest_horizon_days
            )
            if observed.unit_days.size:
                cases[cutoff][name] = evidence[name], observed
    return cases


def _trials(catalog: Catalog, stored: dict[int, str], horizon_days: int) -> dict[date, _Trial]:
    """By each month's end that can be scored. A forecast starts from its last day logged."""
    timeline, period, horizon = catalog.timeline, catalog.period, timedelta(horizon_days)
    trials = {}
    for cutoff in map(month_end, stored):
        known = timeline.known_by(cutoff)
        if known is None or month_number(known.as_of) < month_number(cutoff):
            continue
        has_history = (cutoff - period.first_date).days + 1 >= MIN_HISTORY_DAYS
        if has_history and cutoff + horizon <= period.as_of:
            later = timeline.known_by(timeline.first_look_from(known.as_of + horizon))
            trials[cutoff] = _Trial(known, later or known)
    return trials


def _digests(
    catalog: Catalog, stored: dict[int, str], horizon_days: int, settings: Settings
) -> dict[date, str]:
    """For each cutoff that can be scored, a digest of all that its cases depend on."""
    undated = settings.model_copy(update={"as_of": None})
    method = version("fleetlife") + undated.describe(FleetSettings)
    digests = {}
    for cutoff, trial in _trials(catalog, stored, horizon_days).items():
        data = [each for month, each in stored.items() if month <= month_number(trial.later.as_of)]
        names = [
            each.name for each in catalog.components if each.first_month <= month_number(cutoff)
        ]
        digests[cutoff] = hashlib.sha256(repr((method, data, names)).encode()).hexdigest()
    return digests


def _drop_outdated(
    connection: Connection, catalog: Catalog, stored: dict[int, str], settings: Settings
) -> set[tuple[date, int]]:
    """Delete the cases, of any horizon, that no longer hold. Returns the cutoffs that do."""
    tested = connection.execute(select(backtest_cutoffs)).all()
    horizons = {row.horizon_days for row in tested}
    current = {days: _digests(catalog, stored, days, settings) for days in horizons}
    standing = set()
    for cutoff, horizon, digest in tested:
        if current[horizon].get(cutoff) == digest:
            standing.add((cutoff, horizon))
            continue
        for table in (backtest_cases, backtest_cutoffs):
            connection.execute(
                delete(table).where(table.c.cutoff == cutoff, table.c.horizon_days == horizon)
            )
    return standing
