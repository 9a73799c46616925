"""What the back-test needs of one component at each cutoff: what was known, and what followed."""

from dataclasses import dataclass

import numpy as np

from pipelines.analysis.alert_scores import AlertCase, past_signs
from pipelines.analysis.persistence import Hindsight
from pipelines.analysis.trials import Trial, TrialKey, nominal_days
from pipelines.analysis.watch_backtest import WatchCase
from pipelines.history.abridged import Abridged
from pipelines.history.catalog import StoredComponent
from pipelines.history.history import History
from pipelines.history.stored import load_facts
from pipelines.history.timeline import Period
from pipelines.ratings.components import Rating
from pipelines.settings import Settings
from pipelines.store.engine import Database
from reliability_core.forecast.evidence import (
    Evidence,
    RateCells,
    counted_afterwards,
    observed_afterwards,
)

MIN_UNITS_SCORED = 100
MIN_PERIODS_KNOWN = 2

# What was known of a component at a cutoff, and the days observed afterwards if it is scored.
ForecastCase = tuple[Evidence, RateCells | None]


@dataclass(frozen=True, kw_only=True)
class Cases:
    """One component at one cutoff."""

    forecast: ForecastCase
    alert: AlertCase
    watch: WatchCase | None


@dataclass(frozen=True, kw_only=True)
class CaseJob:
    """One component, and the trials that want its cases."""

    component: StoredComponent
    trials: dict[TrialKey, Trial]
    ratings: tuple[Rating, ...]
    settings: Settings

    def __str__(self) -> str:
        return self.component.name


def cases_of(job: CaseJob) -> dict[TrialKey, dict[str, Cases]]:
    """For each trial, the cases of the component, or of each of its levels, by name."""
    with Database.of(job.settings).transaction() as connection:
        facts = load_facts(connection, job.component, job.settings, with_attributes=False)
    past = Abridged.of(job.component, facts, job.settings)

    def histories(period: Period) -> dict[str, History]:
        return {history.component: history for history in past.histories(period)}

    cases: dict[TrialKey, dict[str, Cases]] = {}
    later: dict[str, History] = {}
    later_day = None
    for (cutoff, horizon), trial in job.trials.items():
        # One trial often ends on the day on which the next one starts.
        is_at_hand = later_day == (trial.known.as_of, trial.known.known_to)
        known = later if is_at_hand else histories(trial.known)
        working = {name for name, history in known.items() if history.units_in_service}
        later = histories(trial.later) if working else {}
        later_day = (trial.later.as_of, trial.later.known_to) if working else None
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
    history: History, observed: RateCells | None, watch: WatchCase | None, job: CaseJob
) -> Cases:
    """Every alert is scored, but only the forecasts of components that are large enough."""
    hindsight = Hindsight(history)
    return Cases(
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
