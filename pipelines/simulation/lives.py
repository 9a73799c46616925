"""Simulated service records, in which the caller sets how often each unit fails."""

from dataclasses import dataclass

import numpy as np

from reliability_core.factors.spells import Spells
from reliability_core.units import Floats, Ints

_DRIFT_MEMORY_DAYS, _STEP_DAYS = 90, 10


@dataclass(frozen=True, kw_only=True)
class Service:
    """Units with Weibull lives, watched for `days` days from day 0.

    Attributes:
        born: The day of each unit's installation, which is negative if it came before the log.
        drift_sd: Of the logarithm of a multiplier that all units share, and that wanders.
        is_renewed: Whether a unit that fails is back the next day, as good as new.
    """

    born: Ints
    days: int
    shape: float
    scale_days: float
    drift_sd: float = 0.0
    is_renewed: bool = False

    def draw(self, multipliers: Floats, rng: np.random.Generator) -> Spells:
        """A spell for each life. `multipliers` scale each unit's hazard."""
        unit, born = np.arange(self.born.size), self.born.copy()
        start, is_alive = np.maximum(born, 0), np.ones(unit.size, bool)
        # A unit fails once it has met this much cumulative hazard.
        hazard_left = rng.exponential(size=unit.size)
        memory = np.exp(-_STEP_DAYS / _DRIFT_MEMORY_DAYS)
        drift = rng.normal()
        # Batches of lives, as the unit, start, end, birth and whether it failed.
        lives = []
        for first in range(0, self.days, _STEP_DAYS):
            drift = memory * drift + np.sqrt(1 - memory**2) * rng.normal()
            rate = multipliers * np.exp(self.drift_sd * drift) / self.scale_days**self.shape
            after = min(first + _STEP_DAYS, self.days)
            active = unit[is_alive & (start < after)]
            while active.size:
                so_far = (np.maximum(start[active], first) - born[active]) ** self.shape
                fatal_age = (so_far + hazard_left[active] / rate[active]) ** (1 / self.shape)
                hazard_left[active] -= rate[active] * (
                    (after - born[active]) ** self.shape - so_far
                )
                failing, age = active[hazard_left[active] < 0], fatal_age[hazard_left[active] < 0]
                end = np.clip(born[failing] + age.astype(np.int64), start[failing], after - 1) + 1
                lives.append((failing, start[failing], end, born[failing], np.ones_like(end)))
                start[failing] = born[failing] = end
                hazard_left[failing] = rng.exponential(size=failing.size)
                is_alive[failing] = self.is_renewed
                active = failing[is_alive[failing] & (end < after)]
        last = unit[is_alive & (start < self.days)]
        lives.append((last, start[last], np.full_like(last, self.days), born[last], 0 * last))
        table = np.hstack([np.array(each) for each in lives])
        unit, start, end, born, failed = table[:, np.argsort(table[0], kind="stable")]
        return Spells(unit=unit, start=start, end=end, born=born * 1.0, failed=failed > 0)
