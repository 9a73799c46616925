"""The back-test: forecast and alert at each past month's end from what was known, and score it."""

from dataclasses import dataclass, field
from datetime import date

import numpy as np
from sqlalchemy import Connection, delete, select

from pipelines.analysis.alert_scores import (
    AlertCase,
    AlertRecord,
    alert_records,
    past_signs,
    score_alerts,
)
from pipelines.analysis.forecasts import outlooks_of
from pipelines.analysis.persistence import Hindsight
from pipelines.analysis.trials import Trial, TrialKey, count_horizons, nominal_days, trials_of
from pipelines.analysis.watch_backtest import WatchCase, score_watch_list
from pipelines.history.catalog import StoredComponent, load_catalog
from pipelines.history.derive import derive_past
from pipelines.history.digests import month_digests
from pipelines.history.history import History
from pipelines.history.stored import load_facts
from pipelines.history.timeline import Period
from pipelines.parallel.local import Mapper, map_locally
from pipelines.ratings.components import Rating, load_ratings
from pipelines.results.backtests import BacktestAlertRow, BacktestCaseRow, CaseScore
from pipelines.results.rows import Row, flatten
from pipelines.settings import Settings
from pipelines.store.access import exclusive
from pipelines.store.bulk import insert
from pipelines.store.engine import Database
from pipelines.store.tables import backtest_alerts, backtest_cases, backtest_cutoffs, watch_cases
from pipelines.store.views import VIEWS, read_typed
from reliability_core.forecast.counts import interval_score
from reliability_core.forecast.evidence import (
    Evidence,
    RateCells,
    counted_afterwards,
    observed_afterwards,
)
from reliability_core.forecast.outlook import Outlook, constant_afr_forecast

MIN_UNITS_SCORED = 100
MIN_PERIODS_KNOWN = 2

# What was known of a component at a cutoff, and the days observed afterwards if it is scored.
Case = tuple[Evidence, RateCells | None]


@dataclass(frozen=True)
class BacktestSummary:
    """How many cutoffs were worked out and how many still stood, and the rows of its summary.

    `alerts` holds the record of each kind of alert, by horizon in days, and `watch` the rows of
    watch_record.
    """

    computed: int
    reused: int
    scores: list[Row]
    alerts: dict[int, list[AlertRecord]] = field(default_factory=dict)
    watch: list[Row] = field(default_factory=list)


@dataclass(frozen=True, kw_only=True)
class _Cases:
    """One component at one cutoff."""

    forecast: Case
    alert: AlertCase
    watch: WatchCase | None


@dataclass(frozen=True)
class _CaseJob:
    component: StoredComponent
    trials: dict[TrialKey, Trial]
    ratings: tuple[Rating, ...]
    settings: Settings

    def __str__(self) -> str:
        return self.component.name


def backtest(settings: Settings, mapper: Mapper = map_locally) -> BacktestSummary:
    """Bring the back-test up to date. A cutoff whose data and settings are unchanged stands."""
    ratings = load_ratings(settings)
    with exclusive(settings) as database, database.transaction(write=True) as connection:
        catalog = load_catalog(connection, settings)
        horizons = {settings.backtest_horizon_days, *count_horizons(catalog)}
        tested = {
            (row.cutoff, row.horizon_days): row.digest
            for row in connection.execute(select(backtest_cutoffs))
        }
        digests = month_digests(connection, catalog.period)
        all_horizons = horizons | {days for _, days in tested}
        trials = trials_of(catalog, digests, all_horizons, ratings, settings)
        standing = {key for key, trial in trials.items() if tested.get(key) == trial.digest}
        for key in tested.keys() - standing:
            _delete_cases(connection, *key)
        wanted = {key: trial for key, trial in trials.items() if key[1] in horizons}
        stale = {key: trial for key, trial in wanted.items() if key not in standing}

        jobs = [_CaseJob(each, stale, ratings, settings) for each in catalog.components if stale]
        cases = list(mapper(_cases_of, jobs, label="back-test"))
        for (cutoff, horizon), trial in stale.items():
            fleet = {name: case for each in cases for name, case in each[cutoff, horizon].items()}
            _store_scores(connection, fleet, cutoff, horizon)
            done = {"cutoff": cutoff, "horizon_days": horizon, "digest": trial.digest}
            insert(connection, backtest_cutoffs, [done])
        summary = VIEWS["backtest_summary"].read(connection)
        past_alerts = read_typed(connection, BacktestAlertRow)
        watch = VIEWS["watch_record"].read(connection)
    return BacktestSummary(
        watch=watch,
        computed=len(stale),
        reused=len(wanted) - len(stale),
        scores=[row for row in summary if row["horizon_days"] in horizons],
        alerts={
            days: alert_records([row for row in past_alerts if row.horizon_days == days])
            for days in sorted(horizons)
        },
    )


def _store_scores(
    connection: Connection, fleet: dict[str, _Cases], cutoff: date, horizon_days: int
) -> None:
    if not any(each.alert[1] for each in fleet.values()):
        return
    cases = {name: each.forecast for name, each in fleet.items()}
    outlooks = outlooks_of({name: evidence for name, (evidence, _) in cases.items()}, horizon_days)
    rows = [
        BacktestCaseRow(component=name, cutoff=cutoff, horizon_days=horizon_days, score=score)
        for name, score in score_cases(cases, outlooks)
    ]
    insert(connection, backtest_cases, [flatten(row) for row in rows])
    alert_cases = {name: each.alert for name, each in fleet.items()}
    alerts = score_alerts(alert_cases, outlooks, cutoff, horizon_days)
    insert(connection, backtest_alerts, [flatten(row) for row in alerts])
    lists = score_watch_list({name: each.watch for name, each in fleet.items()}, outlooks, cutoff)
    insert(connection, watch_cases, [flatten(row) for row in lists])


def score_cases(
    fleet: dict[str, Case], outlooks: dict[str, Outlook]
) -> list[tuple[str, CaseScore]]:
    """Score our forecast and the baseline's, for each component that is scored at one cutoff."""
    scored = {name: observed for name, (_, observed) in fleet.items() if observed}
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


def _cases_of(job: _CaseJob) -> dict[TrialKey, dict[str, _Cases]]:
    with Database.of(job.settings).transaction() as connection:
        facts = load_facts(connection, job.component, job.settings, with_attributes=False)

    def histories(period: Period) -> dict[str, History]:
        past = derive_past(job.component, facts, period, job.settings)
        return {history.component: history for history in past.histories}

    cases: dict[TrialKey, dict[str, _Cases]] = {}
    for (cutoff, horizon), trial in job.trials.items():
        known = histories(trial.known)
        working = {name for name, history in known.items() if history.units_in_service}
        later = histories(trial.later) if working else {}
        observed = {
            name: _observed(known[name], later[name], horizon) for name in working & later.keys()
        }
        cases[cutoff, horizon] = {
            name: _cases_at_cutoff(
                each, observed.get(name), WatchCase.of(each, later.get(name), horizon), job
            )
            for name, each in known.items()
        }
    return cases


def _cases_at_cutoff(
    history: History, observed: RateCells | None, watch: WatchCase | None, job: _CaseJob
) -> _Cases:
    """Every alert is scored, but only the forecasts of components that are large enough."""
    hindsight = Hindsight(history)
    return _Cases(
        forecast=(hindsight.evidence, observed if _is_scored(history) else None),
        alert=(past_signs(hindsight, job.ratings, job.settings), observed),
        watch=watch,
    )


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
    observed = observed_afterwards(known.fully_aged, later.exposure, known.as_of, horizon_days)
    return observed if observed.unit_days.size else None


def _delete_cases(connection: Connection, cutoff: date, horizon_days: int) -> None:
    for table in (backtest_cases, backtest_alerts, watch_cases, backtest_cutoffs):
        is_its = (table.c.cutoff == cutoff) & (table.c.horizon_days == horizon_days)
        connection.execute(delete(table).where(is_its))
