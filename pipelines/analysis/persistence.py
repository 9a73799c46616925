"""How a sign stays raised from night to night, by a rule that needs no memory of earlier runs.

A sign must be strong to be raised, but need only be fair to stay. The earlier days are judged again
from the data, so a fresh store gives the same answer as one that was analysed every night.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import timedelta
from enum import Enum, auto

import numpy as np

from pipelines.history.history import History
from reliability_core.forecast.ageing import AgeTrend, age_trend
from reliability_core.forecast.evidence import RateCells
from reliability_core.units import Ints

HOLD_DAYS = 30
# Stricter than a 95% interval, so that all alerts together trouble under 5% of healthy components.
_STRONG_P_VALUE = 0.005
_FAIR_P_VALUE = 0.05


class Strength(Enum):
    """How clearly the data up to some day show a sign."""

    ABSENT = auto()
    FAIR = auto()
    STRONG = auto()

    @classmethod
    def of_p_value(cls, p_value: float) -> "Strength":
        """Grade the chance that a healthy component would do so badly."""
        if p_value < _STRONG_P_VALUE:
            return cls.STRONG
        return cls.FAIR if p_value < _FAIR_P_VALUE else cls.ABSENT


def stands(strength_days_ago: Callable[[int], Strength]) -> bool:
    """Whether a sign is strong today, or was within HOLD_DAYS and has been fair ever since."""
    for days_ago in range(HOLD_DAYS + 1):
        strength = strength_days_ago(days_ago)
        if strength is not Strength.FAIR:
            return strength is Strength.STRONG
    return False


class Hindsight:
    """A history as it stood on each recent day. A day is worked out only when it is asked for."""

    def __init__(self, history: History) -> None:
        self.history = history
        self.evidence = history.evidence()
        self._pasts = {0: self.evidence.past}
        self._trends: dict[int, AgeTrend | None] = {}

    def past(self, days_ago: int) -> RateCells:
        """The cells up to the end of that day."""
        if days_ago not in self._pasts:
            day, counts = self.history.as_of - timedelta(days_ago), self.history.counts
            ended = counts.select(counts.last_date <= np.datetime64(day))
            self._pasts[days_ago] = replace(self.history, as_of=day, counts=ended).evidence().past
        return self._pasts[days_ago]

    def trend(self, days_ago: int) -> AgeTrend | None:
        """What those cells say of age."""
        if days_ago not in self._trends:
            self._trends[days_ago] = age_trend(self.past(days_ago))
        return self._trends[days_ago]


@dataclass(frozen=True, kw_only=True)
class DailyTotals:
    """A component's last days. Both arrays are indexed by how many days ago each was."""

    unit_days: Ints
    failures: Ints

    @classmethod
    def of(cls, history: History, days: int) -> "DailyTotals":
        """A period of counts is put on its last day, which is when it became known."""
        exposure, counts, today = history.exposure, history.counts, np.datetime64(history.as_of)

        def by_day(days_ago: Ints, amounts: Ints | None = None) -> Ints:
            totals = np.bincount(np.clip(days_ago, 0, days), amounts, minlength=days + 1)
            return totals[:days].astype(np.int64)

        ended = (today - exposure.last_date).astype(np.int64)
        at_risk = np.cumsum(by_day(ended) - by_day(ended + exposure.days))
        counted = (today - counts.last_date).astype(np.int64)
        return cls(
            unit_days=at_risk + by_day(counted, counts.unit_days),
            failures=by_day(ended[exposure.failed]) + by_day(counted, counts.failures),
        )

    def over(self, days: int, days_ago: int = 0) -> tuple[int, int]:
        """The failures and unit-days of so many days, of which the last was `days_ago`."""
        window = slice(days_ago, days_ago + days)
        return int(self.failures[window].sum()), int(self.unit_days[window].sum())
