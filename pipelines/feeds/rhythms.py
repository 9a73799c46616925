"""From the days on which a feed had data, how long a silence is still usual."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from pipelines.history.log_days import STEPS_ON_TIME, last_day_before_strays
from pipelines.history.spell_log import day_date
from reliability_core.units import Ints

_RECENT_GAPS = 20
# Weekends are one gap in five, and so are usual. One outage among twenty gaps is not.
_USUAL_GAP_QUANTILE = 0.9
_MIN_RANDOM_GAPS, _MIN_RANDOM_DAYS = 50, 365
_CHANCE_OF_FALSE_ALARM = 0.001
# However busy a plant is, it may close for two weeks.
_MIN_RANDOM_SILENCE_DAYS = 14.0


@dataclass(frozen=True, kw_only=True)
class Rhythm:
    """When a feed last had data, and how often it has.

    Attributes:
        step_days: The usual days from one to the next. None if there was only ever one.
        silence_days: The longest silence that is still usual; None likewise.
    """

    newest_date: date
    step_days: float | None = None
    silence_days: float | None = None

    def every(self, step_days: float) -> "Rhythm":
        """With a regular step, which is late once half a step overdue."""
        return replace(self, step_days=step_days, silence_days=STEPS_ON_TIME * step_days)


def regular_rhythm(days: Ints, rows: Ints, given_step_days: float | None = None) -> Rhythm:
    """That of snapshots or counts, with so many `rows` on each of the rising day numbers.

    A few rows dated far after the rest are no sign of life, as the analysis leaves them out too.
    """
    days = days[days <= last_day_before_strays(days, rows)]
    rhythm, gaps = Rhythm(newest_date=day_date(days[-1])), np.diff(days)[-_RECENT_GAPS:]
    if given_step_days:
        return rhythm.every(given_step_days)
    if not gaps.size:
        return rhythm
    step, longest = np.quantile(gaps, [0.5, _USUAL_GAP_QUANTILE], method="lower").tolist()
    return replace(rhythm, step_days=step, silence_days=max(STEPS_ON_TIME * step, longest))


def random_rhythm(days: Ints) -> Rhythm:
    """That of failures or work orders, which come at random, on the rising day numbers.

    After n exponential gaps that add up to T, the next is over t with the chance (1 + t/T)^-n.
    That allows for the rate being an estimate, so a short list is given long.
    """
    rhythm = Rhythm(newest_date=day_date(days[-1]))
    in_last_year = int(np.count_nonzero(days >= days[-1] - _MIN_RANDOM_DAYS))
    gaps = np.diff(days)[-max(_MIN_RANDOM_GAPS, in_last_year - 1) :]
    if not gaps.size:
        return rhythm
    silence = float(gaps.sum() * (_CHANCE_OF_FALSE_ALARM ** (-1 / gaps.size) - 1))
    return replace(
        rhythm, step_days=float(gaps.mean()), silence_days=max(silence, _MIN_RANDOM_SILENCE_DAYS)
    )
