"""The back-test: forecast at each past month's end from what was known then, and score it."""

from dataclasses import dataclass
from datetime import date

import numpy as np
from sqlalchemy import Connection, delete, select

from pipelines.analysis.forecasts import outlooks_of
from pipelines.analysis.trials import Trial, TrialKey, count_horizons, nominal_days, trials_of
from pipelines.history.catalog import StoredComponent, load_catalog
from pipelines.history.derive import derive_past
from pipelines.history.digests import month_digests
from pipelines.history.history import History
from pipelines.history.stored import load_facts
from pipelines.history.timeline import Period
from pipelines.parallel.local import Mapper, map_locally
from pipelines.results.backtests import BacktestCaseRow, CaseScore
from pipelines.results.rows import Row, flatten
from pipelines.settings import Settings
from pipelines.store.access import exclusive
from pipelines.store.bulk import insert
from pipelines.store.engine import Database
from pipelines.store.tables import backtest_cases, backtest_cutoffs
from pipelines.store.views import VIEWS
from reliability_core.forecast.counts import interval_score
from reliability_core.forecast.evidence import (
    Evidence,
    RateCells,
    counted_afterwards,
    observed_afterwards,
)
from reliability_core.forecast.outlook import constant_afr_forecast

MIN_UNITS_SCORED = 100
MIN_PERIODS_KNOWN = 2

# What was known of a component at a cutoff, and the days observed afterwards if it is scored.
Case = tuple[Evidence, RateCells | None]


@dataclass(frozen=True)
class BacktestSummary:
    """How many cutoffs were worked out and how many still stood, and the rows of its summary."""

    computed: int
    reused: int
    scores: list[Row]


@dataclass(frozen=True)
class _CaseJob:
    component: StoredComponent
    trials: dict[TrialKey, Trial]
    settings: Settings

    def __str__(self) -> str:
        return self.component.name


def backtest(settings: Settings, mapper: Mapper = map_locally) -> BacktestSummary:
    """Bring the back-test up to date. A cutoff whose data and settings are unchanged stands."""
    with exclusive(settings) as database, database.transaction(write=True) as connection:
        catalog = load_catalog(connection, settings)
        horizons = {settings.backtest_horizon_days, *count_horizons(catalog)}
        tested = {
            (row.cutoff, row.horizon_days): row.digest
            for row in connection.execute(select(backtest_cutoffs))
        }
        digests = month_digests(connection, catalog.period)
        trials = trials_of(catalog, digests, horizons | {days for _, days in tested}, settings)
        standing = {key for key, trial in trials.items() if tested.get(key) == trial.digest}
        for key in tested.keys() - standing:
            _delete_cases(connection, *key)
        wanted = {key: trial for key, trial in trials.items() if key[1] in horizons}
        stale = {key: trial for key, trial in wanted.items() if key not in standing}

        jobs = [_CaseJob(component, stale, settings) for component in catalog.components if stale]
        cases = list(mapper(_cases_of, jobs, label="back-test"))
        for (cutoff, horizon), trial in stale.items():
            fleet = {name: case for each in cases for name, case in each[cutoff, horizon].items()}
            rows = [
                BacktestCaseRow(component=name, cutoff=cutoff, horizon_days=horizon, score=score)
                for name, score in score_cases(fleet, horizon)
            ]
            insert(connection, backtest_cases, [flatten(row) for row in rows])
            done = {"cutoff": cutoff, "horizon_days": horizon, "digest": trial.digest}
            insert(connection, backtest_cutoffs, [done])
        summary = VIEWS["backtest_summary"].read(connection)
    scores = [row for row in summary if row["horizon_days"] in horizons]
    return BacktestSummary(len(stale), len(wanted) - len(stale), scores)


def score_cases(fleet: dict[str, Case], horizon_days: int) -> list[tuple[str, CaseScore]]:
    """Score our forecast and the baseline's, for each component that is scored at one cutoff."""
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
            rows.append((name, score))
    return rows


def _cases_of(job: _CaseJob) -> dict[TrialKey, dict[str, Case]]:
    with Database.of(job.settings).transaction() as connection:
        facts = load_facts(connection, job.component, job.settings, with_attributes=False)

    def histories(period: Period) -> dict[str, History]:
        past = derive_past(job.component, facts, period, job.settings)
        return {history.component: history for history in past.histories}

    cases: dict[TrialKey, dict[str, Case]] = {}
    for (cutoff, horizon), trial in job.trials.items():
        known = histories(trial.known)
        scored = {name for name, history in known.items() if _is_scored(history)}
        later = histories(trial.later) if scored else {}
        observed = {
            name: _observed(known[name], later[name], horizon) for name in scored & later.keys()
        }
        cases[cutoff, horizon] = {
            name: (each.evidence(), observed.get(name)) for name, each in known.items()
        }
    return cases


def _is_scored(history: History) -> bool:
    if history.counts.in_service(history.as_of):
        return history.counts.size >= MIN_PERIODS_KNOWN
    return history.units_in_service >= MIN_UNITS_SCORED


def _observed(known: History, later: History, horizon_days: int) -> RateCells | None:
    """The days within the horizon on which the units then in service were at risk, if any were."""
    if known.counts.in_service(known.as_of):
        following = later.counts.select(later.counts.first_date == np.datetime64(known.as_of) + 1)
        if not following.size or nominal_days(int(following.days[0])) != horizon_days:
            return None
        return counted_afterwards(
            int(following.unit_days[0]), int(following.failures[0]), horizon_days
        )
    observed = observed_afterwards(known.exposure, later.exposure, known.as_of, horizon_days)
    return observed if observed.unit_days.size else None


def _delete_cases(connection: Connection, cutoff: date, horizon_days: int) -> None:
    for table in (backtest_cases, backtest_cutoffs):
        is_its = (table.c.cutoff == cutoff) & (table.c.horizon_days == horizon_days)
        connection.execute(delete(table).where(is_its))
