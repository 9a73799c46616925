"""The back-test: forecast and alert at each past month's end from what was known, and score it."""

from dataclasses import dataclass, field
from datetime import date

from sqlalchemy import Connection, delete, select

from pipelines.analysis.alert_scores import (
    AlertRecord,
    alert_records,
    score_alerts,
)
from pipelines.analysis.cases import CaseJob, Cases, ForecastCase, cases_of
from pipelines.analysis.forecasts import outlooks_of
from pipelines.analysis.trials import Trial, TrialKey, count_horizons, trials_of
from pipelines.analysis.watch_backtest import score_watch_list
from pipelines.history.catalog import load_catalog
from pipelines.history.digests import month_digests
from pipelines.parallel.local import Mapper, map_locally
from pipelines.ratings.components import load_ratings
from pipelines.results.backtests import BacktestAlertRow, BacktestCaseRow, CaseScore
from pipelines.results.rows import Row, TypedRow, flatten
from pipelines.results.watch import WatchCaseRow
from pipelines.settings import Settings
from pipelines.store.access import exclusive
from pipelines.store.bulk import insert
from pipelines.store.tables import backtest_alerts, backtest_cases, backtest_cutoffs, watch_cases
from pipelines.store.views import VIEWS, read_typed
from reliability_core.forecast.counts import interval_score
from reliability_core.forecast.outlook import Outlook, constant_afr_forecast

# The cases of all components are held in memory for this many cutoffs at a time.
_TRIALS_AT_ONCE = 40
_TABLES = {
    BacktestCaseRow: backtest_cases,
    BacktestAlertRow: backtest_alerts,
    WatchCaseRow: watch_cases,
}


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
class _ScoreJob:
    """The whole fleet at one cutoff."""

    cutoff: date
    horizon_days: int
    fleet: dict[str, Cases]

    def __str__(self) -> str:
        return f"the cutoff {self.cutoff}"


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
        stale = [(key, trial) for key, trial in wanted.items() if key not in standing]
        for first in range(0, len(stale), _TRIALS_AT_ONCE):
            some = dict(stale[first : first + _TRIALS_AT_ONCE])
            jobs = [
                CaseJob(component=each, trials=some, ratings=ratings, settings=settings)
                for each in catalog.components
            ]
            _run_trials(connection, some, jobs, mapper)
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


def _run_trials(
    connection: Connection, trials: dict[TrialKey, Trial], jobs: list[CaseJob], mapper: Mapper
) -> None:
    """Gather the cases a component at a time, and score them a cutoff at a time."""
    fleets = {key: _ScoreJob(cutoff=key[0], horizon_days=key[1], fleet={}) for key in trials}
    for cases in mapper(cases_of, jobs, label="back-test"):
        for key, own in cases.items():
            fleets[key].fleet.update(own)
    scores = mapper(_scores_of, list(fleets.values()), label="score")
    rows = [row for of_cutoff in scores for row in of_cutoff]
    for declared, table in _TABLES.items():
        insert(connection, table, [flatten(row) for row in rows if isinstance(row, declared)])
    done = [
        {"cutoff": cutoff, "horizon_days": horizon_days, "digest": trial.digest}
        for (cutoff, horizon_days), trial in trials.items()
    ]
    insert(connection, backtest_cutoffs, done)


def _scores_of(job: _ScoreJob) -> list[TypedRow]:
    cutoff, horizon_days = job.cutoff, job.horizon_days
    alerts = {name: each.alert for name, each in job.fleet.items()}
    if not any(observed for _, observed in alerts.values()):
        return []
    cases = {name: each.forecast for name, each in job.fleet.items()}
    outlooks = outlooks_of({name: evidence for name, (evidence, _) in cases.items()}, horizon_days)
    forecasts = [
        BacktestCaseRow(component=name, cutoff=cutoff, horizon_days=horizon_days, score=score)
        for name, score in score_cases(cases, outlooks)
    ]
    watched = {name: each.watch for name, each in job.fleet.items()}
    return [
        *forecasts,
        *score_alerts(alerts, outlooks, cutoff, horizon_days),
        *score_watch_list(watched, outlooks, cutoff),
    ]


def score_cases(
    fleet: dict[str, ForecastCase], outlooks: dict[str, Outlook]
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


def _delete_cases(connection: Connection, cutoff: date, horizon_days: int) -> None:
    for table in (*_TABLES.values(), backtest_cutoffs):
        is_its = (table.c.cutoff == cutoff) & (table.c.horizon_days == horizon_days)
        connection.execute(delete(table).where(is_its))
