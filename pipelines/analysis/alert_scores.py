"""The back-test of alerts: raise them as of a past cutoff, and see what followed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from pipelines.analysis.ageing import is_rising, judge_ageing
from pipelines.analysis.alerts import KINDS, Signs, find_signs, fleet_alerts
from pipelines.analysis.comparison import check_rating, rating_for
from pipelines.analysis.fits import LifeFits
from pipelines.analysis.persistence import Hindsight
from pipelines.ratings.components import Rating
from pipelines.results.backtests import BacktestAlertRow
from pipelines.settings.analysis import AnalysisSettings
from pipelines.text.wording import counted, number
from reliability_core.forecast.evidence import RateCells
from reliability_core.forecast.outlook import Outlook
from reliability_core.units import DAYS_PER_AFR_YEAR

# What a component showed at a cutoff, and the days observed afterwards if there were any.
AlertCase = tuple[Signs, RateCells | None]


@dataclass(frozen=True, kw_only=True)
class AlertRecord:
    """The past alerts of one kind, added up."""

    kind: str
    alerts: int
    came_true: int
    expected_at_norm: float
    expected: float
    actual: int

    def __str__(self) -> str:
        return (
            f"{self.came_true:,} of {counted(self.alerts, 'past alert')} came true, with "
            f"{counted(self.actual, 'failure')} against {number(self.expected_at_norm)} at the norm"
        )


def past_signs(
    hindsight: Hindsight, ratings: tuple[Rating, ...], settings: AnalysisSettings
) -> Signs:
    """Find what an analysis would have, sparing the life fits where no alert could need them."""
    history = hindsight.history
    ageing = None
    may_be_fitted = history.failures >= settings.min_failures
    if history.units_in_service and may_be_fitted and is_rising(hindsight):
        ageing = judge_ageing(hindsight, LifeFits.of(history, settings.min_failures))
    rating = rating_for(history, ratings, settings)
    is_rated = rating is not None and not rating.assumed
    check = check_rating(history, rating, settings) if rating and is_rated else None
    return find_signs(hindsight, ageing, check)


def score_alerts(
    fleet: dict[str, AlertCase], outlooks: dict[str, Outlook], cutoff: date, horizon_days: int
) -> Iterator[BacktestAlertRow]:
    """Score each alert of one cutoff whose units were observed afterwards."""
    for name, alerts in fleet_alerts({name: signs for name, (signs, _) in fleet.items()}).items():
        _, observed = fleet[name]
        if observed is None:
            continue
        unit_days, actual = int(observed.unit_days.sum()), int(observed.failures.sum())
        for alert in alerts:
            at_norm = alert.norm_afr * unit_days / DAYS_PER_AFR_YEAR
            yield BacktestAlertRow(
                component=name,
                cutoff=cutoff,
                horizon_days=horizon_days,
                kind=alert.kind,
                unit_days=unit_days,
                expected_at_norm=at_norm,
                expected=outlooks[name].failures_on(observed).expected,
                actual=actual,
                came_true=actual > at_norm,
            )


def alert_records(cases: Sequence[BacktestAlertRow]) -> list[AlertRecord]:
    """Add up the cases of each kind that has any."""
    by_kind = {kind: [case for case in cases if case.kind == kind] for kind in KINDS}
    return [
        AlertRecord(
            kind=kind,
            alerts=len(own),
            came_true=sum(case.came_true for case in own),
            expected_at_norm=sum(case.expected_at_norm for case in own),
            expected=sum(case.expected for case in own),
            actual=sum(case.actual for case in own),
        )
        for kind, own in by_kind.items()
        if own
    ]
