"""From readings to the terms of a regression. Every term is zero in a unit that looks sound."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from reliability_core.units import Bools, Floats
from reliability_core.watch.looks import Lessons, Looks, Readings

# Each counter has this many terms, and the counts together have three more.
TERMS_EACH, _SHARED_TERMS = 6, 3
# The place of the term which says that some count rose in 30 days.
ANY_RISE = -2
# asinh of 1.5 standard deviations.
_UNUSUAL = 1.2
_IQR_IN_SDS = 1.349


@dataclass(frozen=True)
class Norm:
    """Where a gauge and its change usually stand in one component. Both have shape (2,)."""

    centre: Floats
    spread: Floats

    @classmethod
    def of(cls, readings: Readings, weights: Floats) -> "Norm | None":
        """By the median and the quartiles. None if nothing was read."""
        is_read = ~np.isnan(readings[:, 0])
        if not is_read.any():
            return None
        values, weights = readings[is_read, :2].astype(float), weights[is_read]
        lower, centre, upper = np.quantile(
            values, [0.25, 0.5, 0.75], axis=0, weights=weights, method="inverted_cdf"
        )
        deviation = np.average(np.abs(values - centre), axis=0, weights=weights)
        spread = np.where(upper > lower, (upper - lower) / _IQR_IN_SDS, deviation)
        return cls(centre, np.where(spread > 0, spread, np.inf))


@dataclass(frozen=True)
class Signals:
    """A fleet's counters. A count is zero in a sound unit; a gauge, such as a pressure, is not."""

    counts: tuple[str, ...]
    gauges: tuple[str, ...]

    @classmethod
    def of(cls, fleet: Sequence[Lessons], is_count: Mapping[str, bool]) -> "Signals":
        """A counter that `is_count` does not list is a count if mostly zero, and never below."""
        names = sorted({name for each in fleet for name in each.looks.counters})
        counts = [
            name
            for name in names
            if (is_count[name] if name in is_count else _is_mostly_zero(name, fleet))
        ]
        return cls(tuple(counts), tuple(name for name in names if name not in counts))

    @property
    def names(self) -> tuple[str, ...]:
        """In the order of their terms."""
        return (*self.counts, *self.gauges)

    @property
    def size(self) -> int:
        """How many terms there are."""
        return TERMS_EACH * len(self.names) + _SHARED_TERMS

    def norms(self, lessons: Lessons) -> dict[str, Norm]:
        """The norm of each gauge that was read in one component."""
        read = lessons.looks.counters
        norms = {n: Norm.of(read[n], lessons.unit_days) for n in self.gauges if n in read}
        return {name: norm for name, norm in norms.items() if norm}

    def terms(self, looks: Looks, norms: dict[str, Norm]) -> Floats:
        """Of shape (n, size). The last terms say whether any count is above zero, or rose."""
        terms = np.zeros((looks.size, self.size))
        for place, name in enumerate(self.names):
            own = slice(place * TERMS_EACH, (place + 1) * TERMS_EACH)
            if name in self.counts and name in looks.counters:
                terms[:, own] = _count_terms(looks.counters[name])
                is_up = terms[:, own][:, :_SHARED_TERMS]
                terms[:, -_SHARED_TERMS:] = np.maximum(terms[:, -_SHARED_TERMS:], is_up)
            elif name in norms:
                terms[:, own] = _gauge_terms(looks.counters[name], norms[name])
        return terms

    def any_above_zero(self, looks: Looks) -> Bools:
        """The rule of thumb that the model is compared with: any count above zero is a warning."""
        marks = [looks.counters[name][:, 0] > 0 for name in self.counts if name in looks.counters]
        return looks.any_of(marks)


def _is_mostly_zero(name: str, fleet: Sequence[Lessons]) -> bool:
    having = [each for each in fleet if name in each.looks.counters]
    levels = np.concatenate([each.looks.counters[name][:, 0] for each in having])
    weights = np.concatenate([each.unit_days for each in having])
    return not (levels < 0).any() and bool(weights[levels == 0].sum() > weights[levels > 0].sum())


def _count_terms(readings: Readings) -> Floats:
    """Whether the level and each change is above zero, and by how many powers of ten."""
    amounts = np.fmax(readings, 0).astype(float)
    return np.hstack([amounts > 0, np.log10(1 + amounts)])


def _gauge_terms(readings: Readings, norm: Norm) -> Floats:
    """How far the level is above and below its norm; then how far level and change are unusual."""
    level, change = np.arcsinh(np.nan_to_num((readings[:, :2] - norm.centre) / norm.spread)).T
    beyond = [side * each - _UNUSUAL for each in (level, change) for side in (1, -1)]
    return np.asarray(np.maximum(np.column_stack([level, -level, *beyond]), 0))
