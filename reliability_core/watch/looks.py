"""Units as they looked on a day, and what became of them in the days after it."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from reliability_core.fleet.exposure import Exposure
from reliability_core.units import Bools, Floats, Ints
from reliability_core.watch import HORIZON_DAYS

# A counter's change is taken over each of these spans.
CHANGE_DAYS = (30, 7)
_MOST_ROUNDS, _SHORTEST_ROUND_DAYS = 36, 3
_FEWEST_SAMPLED, _MOST_SAMPLED = 300, 2000
# unit × this + day is one key that sorts by unit and then by day.
_UNIT_STRIDE = 1 << 32

# Of shape (n, 3): the level, and its change over each of CHANGE_DAYS. All are NaN if never read.
Readings = NDArray[np.float32]


@dataclass(frozen=True)
class Looks:
    """Each row is a unit at the end of a day. An unknown age is NaN."""

    age_days: Floats
    counters: dict[str, Readings]

    @property
    def size(self) -> int:
        """How many rows there are."""
        return self.age_days.size

    @property
    def is_read(self) -> Bools:
        """Whether any counter has been read."""
        return self.any_of([~np.isnan(each[:, 0]) for each in self.counters.values()])

    @property
    def is_nonzero(self) -> Bools:
        """Whether any counter stands away from zero."""
        return self.any_of([np.abs(each[:, 0]) > 0 for each in self.counters.values()])

    @property
    def is_moving(self) -> Bools:
        """Whether any counter has changed of late."""
        return self.any_of([np.abs(each[:, 1]) > 0 for each in self.counters.values()])

    def select(self, keep: Bools | Ints) -> "Looks":
        """The rows that `keep` marks or lists."""
        return Looks(self.age_days[keep], {n: each[keep] for n, each in self.counters.items()})

    def any_of(self, marks: list[Bools]) -> Bools:
        """The rows that any of the marks picks out: none, if the list is empty."""
        return np.asarray(np.any([np.zeros(self.size, bool), *marks], axis=0))


@dataclass(frozen=True, kw_only=True)
class Lessons:
    """A weighted sample of one component's past: some thousand rows, however large it is.

    Attributes:
        looks: Working units on past days.
        failures: Those that followed each look within the horizon. A failure follows several
            looks, so the weights are scaled to count it once in all.
        unit_days: The days at risk that followed, on the same scale.
        last_looks: For every failure of a unit that was read, its last look before that day.
    """

    looks: Looks
    failures: Floats
    unit_days: Floats
    last_looks: Looks

    @classmethod
    def sample(cls, looks: Looks, future: "FollowUp", last_looks: Looks) -> "Lessons":
        """Keep evenly spaced rows of each kind, so that the rare and telling kinds stay whole."""
        is_useful = looks.is_read & (future.days > 0)
        failed = future.failed & is_useful
        # The kinds are: about to fail, with a moving counter, with one above zero, and sound.
        kind = np.select([failed, looks.is_moving, looks.is_nonzero], [0, 1, 2], 3)
        most = min(_FEWEST_SAMPLED + 2 * int(failed.sum()), _MOST_SAMPLED)
        weight = np.zeros(looks.size)
        for each in range(4):
            rows = np.flatnonzero(is_useful & (kind == each))
            if size := min(rows.size, most):
                # Multiples of the golden ratio spread evenly, and in step with no round of looks.
                turns = np.arange(rows.size) * (np.sqrt(5) - 1) / 2
                chosen = np.argpartition(turns - np.floor(turns), size - 1)[:size]
                weight[rows[chosen]] = rows.size / size
        if failed.any():
            weight *= np.unique(future.failure[failed]).size / failed.sum()
        kept = weight > 0
        return cls(
            looks=looks.select(kept),
            failures=(weight * failed)[kept],
            unit_days=(weight * future.days)[kept],
            last_looks=last_looks.select(last_looks.is_read),
        )


@dataclass(frozen=True, kw_only=True)
class FollowUp:
    """What came of units within the horizon after a day. Arrays have shape (n,).

    Attributes:
        days: The days at risk, up to the first failure.
        failure: That failure's spell; -1 if there was none.
    """

    days: Ints
    failure: Ints

    @property
    def failed(self) -> Bools:
        """Whether each failed."""
        return np.asarray(self.failure >= 0)

    @classmethod
    def of(cls, exposure: Exposure, unit: Ints, day: Ints) -> "FollowUp":
        """After the end of each `day`, which counts from 1970. There must be a spell."""
        starts = exposure.unit * _UNIT_STRIDE + exposure.first_date.astype(np.int64)
        days_before = np.cumsum(exposure.days) - exposure.days

        def days_by(keys: Ints) -> Ints:
            """The days at risk up to and with each key, those of earlier units included."""
            spell = np.maximum(np.searchsorted(starts, keys, side="right") - 1, 0)
            within = np.clip(keys - starts[spell] + 1, 0, exposure.days[spell])
            return np.asarray(days_before[spell] + within)

        now = unit * _UNIT_STRIDE + day
        failures = np.append(np.flatnonzero(exposure.failed), -1)
        fatal = np.append((starts + exposure.days - 1)[exposure.failed], np.iinfo(np.int64).max)
        following = np.searchsorted(fatal, now, side="right")
        end = np.minimum(now + HORIZON_DAYS, fatal[following])
        return cls(
            days=days_by(end) - days_by(now),
            failure=np.where(end == fatal[following], failures[following], -1),
        )


def past_rounds(first_day: int, last_day: int) -> Ints:
    """The days that part the past into rounds, in order. A unit is looked at once in each round.

    They go back three years at most.
    """
    even_days = np.ceil((last_day - first_day) / _MOST_ROUNDS)
    step = int(np.clip(even_days, _SHORTEST_ROUND_DAYS, HORIZON_DAYS))
    rounds = min(math.ceil((last_day - first_day) / step), _MOST_ROUNDS)
    return last_day - step * np.arange(rounds, -1, -1)
