"""Life data of every kind, in the one form that all fitters take."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reliability_core.checks import MISSING, for_each_row, refuse_rows, require_ages
from reliability_core.life.frames import read_frame
from reliability_core.life.terms import Terms
from reliability_core.units import Bools, Floats

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class LifeData:
    """Each row says that `count` units, watched from the age `entry`, failed in (lower, upper].

    lower == upper is an exact failure, an infinite upper a survivor, and lower == entry a unit
    found failed at its first inspection. Every array has shape (n,). Build one with `from_times`,
    `from_intervals` or `from_frame`; an impossible row raises a ValueError with its number.

    A failure at its entry age is kept, with no exposure. A failure at age zero, where most hazards
    are zero or infinite, is kept as having come by the age of the next failure.

    `stand_in` may give the same units with each failure at a likely age within its interval. It
    serves checks that need exact ages, where intervals overlap too much to be binned.
    """

    lower: Floats
    upper: Floats
    entry: Floats
    count: Floats
    mode: NDArray[np.object_] | None = None
    stand_in: "LifeData | None" = None

    def __post_init__(self) -> None:
        columns = (self.lower, self.upper, self.entry, self.count, self.mode)
        shapes = {column.shape for column in columns if column is not None}
        if self.lower.ndim != 1 or len(shapes) > 1:
            raise ValueError("every column must be one-dimensional, and all of one length")
        refuse_rows(~np.isfinite(self.lower), "the age is missing or infinite")
        refuse_rows(~np.isfinite(self.entry), "the entry age is missing or infinite")
        refuse_rows(self.lower < 0, "the age is negative")
        refuse_rows(self.entry < 0, "the entry age is negative")
        refuse_rows(self.lower < self.entry, "the exit age is before the entry age")
        refuse_rows(~(self.upper >= self.lower), "the upper age is below the lower age")
        refuse_rows(~np.isfinite(self.count) | (self.count < 0), "the count is missing or negative")

    @classmethod
    def from_times(
        cls,
        time: ArrayLike,
        failed: ArrayLike = True,
        entry: ArrayLike = 0.0,
        count: ArrayLike = 1.0,
        mode: ArrayLike | None = None,
    ) -> "LifeData":
        """Units that failed at `time`, or were still working then.

        >>> LifeData.from_times([5, 8, 9], failed=[1, 1, 0], count=[1, 2, 40]).failures
        3.0
        """
        require_ages(time=time, entry=entry)
        ages = np.array(time, dtype=float, ndmin=1)
        flags = for_each_row(failed, ages, "failed")
        refuse_rows((flags != 0) & (flags != 1), "failed must be 0 or 1")
        upper = np.where(flags == 1, ages, np.inf)
        entries, counts = for_each_row(entry, ages, "entry"), for_each_row(count, ages, "count")
        return cls(ages, upper, entries, counts, _labels(mode))

    @classmethod
    def from_intervals(
        cls,
        lower: ArrayLike,
        upper: ArrayLike,
        entry: ArrayLike = 0.0,
        count: ArrayLike = 1.0,
        mode: ArrayLike | None = None,
    ) -> "LifeData":
        """Inspection data. A lower of 0 or NaN is left censored, an upper of NaN a survivor."""
        require_ages(lower=lower, upper=upper, entry=entry)
        lows = np.array(lower, dtype=float, ndmin=1)
        highs, entries = for_each_row(upper, lows, "upper"), for_each_row(entry, lows, "entry")
        survived = np.isnan(highs) | (highs == np.inf)
        lows = np.where(~survived & (np.isnan(lows) | (lows == 0)), entries, lows)
        highs = np.where(survived, np.inf, highs)
        return cls(lows, highs, entries, for_each_row(count, lows, "count"), _labels(mode))

    @classmethod
    def from_frame(
        cls,
        frame: "pd.DataFrame",
        *,
        time: str | None = None,
        failed: str | None = None,
        lower: str | None = None,
        upper: str | None = None,
        entry: str | None = None,
        count: str | None = None,
        mode: str | None = None,
        censored: str | None = None,
        words: Mapping[str, str] | None = None,
        ignore: str | Sequence[str] = (),
    ) -> "LifeData":
        """From the columns `time` and `failed` or `censored`, or `lower` and `upper`.

        Headers and status words are read as `fleetlife fit` reads them: a role that is not named
        goes to a column with a usual header, unless that is in `ignore`. If nothing marks
        survivors, every row is a failure. An unused column that looks as if it would change the
        answer gives a warning. `words` maps other statuses to "failed", "working" or "ignored".
        """
        roles = {"time": time, "failed": failed, "censored": censored, "lower": lower}
        roles |= {"upper": upper, "entry": entry, "count": count, "mode": mode}
        named = {role: name for role, name in roles.items() if name is not None}
        ignored = [ignore] if isinstance(ignore, str) else ignore
        return cls(*read_frame(frame, named, words or {}, ignored))

    @property
    def failed(self) -> Bools:
        """Which rows are failures."""
        return self.upper < np.inf

    @property
    def failures(self) -> float:
        """How many units failed."""
        return float(self.count[self.failed].sum())

    @property
    def survivors(self) -> float:
        """How many units were still working when last seen."""
        return float(self.count[~self.failed].sum())

    @property
    def modes(self) -> list[str]:
        """The labels that failures carry, in order."""
        if self.mode is None:
            return []
        refuse_rows(self.failed & (self.mode == ""), "a failure has no mode")
        return sorted(set(self.mode[self.failed]))

    @property
    def most_exact(self) -> "LifeData":
        """The stand-in, if there is one, and else these data."""
        return self if self.stand_in is None else self.stand_in

    @cached_property
    def terms(self) -> Terms:
        """The data reduced to what a likelihood needs."""
        return Terms.gather(self.lower, self.upper, self.entry, self.count)

    def select(self, keep: Bools) -> "LifeData":
        """The rows where `keep` is true."""
        mode = None if self.mode is None else self.mode[keep]
        return LifeData(
            self.lower[keep], self.upper[keep], self.entry[keep], self.count[keep], mode
        )

    def for_mode(self, mode: str) -> "LifeData":
        """The data as one mode sees them: a failure of another mode is a survivor.

        One that is known only to an interval survives to the interval's middle.
        """
        if mode not in self.modes:
            raise ValueError(f"no failure has the mode {mode!r}")
        other = self.failed & (self.mode != mode)
        lower = np.where(other, (self.lower + self.upper) / 2, self.lower)
        return LifeData(lower, np.where(other, np.inf, self.upper), self.entry, self.count)


def has_intervals(data: LifeData) -> bool:
    """Whether any failure is known only to an interval."""
    return bool((data.failed & (data.upper > data.lower)).any())


def _labels(mode: ArrayLike | None) -> NDArray[np.object_] | None:
    if mode is None:
        return None
    texts = [str(label).strip() for label in np.asarray(mode, dtype=object)]
    return np.array(["" if t in MISSING else t for t in texts], dtype=object)
