"""Life distributions. Each is its cumulative hazard and its log hazard; the rest is shared.

Parameters may be arrays that broadcast against the ages, which is how one object stands for many
alternative fits at once.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import reduce

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from reliability_core.checks import require_positive
from reliability_core.units import Floats, Numbers

# Overflow to infinity and log(0) are the right answers in the far tails.
quietly = np.errstate(all="ignore")
_TINY = np.finfo(float).tiny
# So many rounds of a search leave a piece on which log H is a straight line, to rounding error.
_ROUNDS_TO_STRAIGHTEN = 7


def as_floats(values: ArrayLike) -> Floats:
    """An array of floats, or one float for one number."""
    return np.asarray(values, dtype=float)[()]


class Distribution(ABC):
    """The life of one unit. Ages are in the unit of the data, and never negative."""

    @abstractmethod
    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        """H(age), which is -log survival."""

    @abstractmethod
    def log_hazard(self, age: ArrayLike) -> Floats:
        """The logarithm of the failure rate among units that have reached `age`."""

    @quietly
    def hazard(self, age: ArrayLike) -> Floats:
        """The failure rate among units that have reached `age`."""
        return np.exp(self.log_hazard(age))

    def survival(self, age: ArrayLike) -> Floats:
        """R(age): the chance of still working."""
        return np.exp(-self.cumulative_hazard(age))

    def unreliability(self, age: ArrayLike) -> Floats:
        """1 - R(age), to full precision however small it is."""
        return -np.expm1(-self.cumulative_hazard(age))

    def quantile(self, fraction: ArrayLike) -> Floats:
        """The age by which `fraction` of the units fail; infinite if so many never do."""
        return self.age_at_hazard(-np.log1p(-as_floats(fraction)))

    @quietly
    def age_at_hazard(self, hazard: ArrayLike, rounds: int = 15) -> Floats:
        """The inverse of H. Each round narrows the search in log age sixteen-fold."""
        hazard = as_floats(hazard)
        shape = np.broadcast(hazard, self.cumulative_hazard(1.0)).shape
        # Log ages from -512 to 512 are cut at 15 marks, and the piece that holds the answer again.
        marks = np.arange(1.0, 16.0).reshape(-1, *(1,) * len(shape))
        log_age, step = np.full(shape, -512.0), 1024.0
        for _ in range(min(rounds, _ROUNDS_TO_STRAIGHTEN)):
            step /= 16
            below = self.cumulative_hazard(np.exp(log_age + step * marks)) < hazard
            log_age += step * below.sum(axis=0)
        if rounds > _ROUNDS_TO_STRAIGHTEN:
            low, high = (self.cumulative_hazard(np.exp(log_age + end)) for end in (0, step))
            share = np.log(hazard / low) / np.log(high / low)
            log_age += step * np.where((share > 0) & (share <= 1), share, 0)
        return as_floats(np.where(log_age > 511, np.inf, np.exp(log_age)))

    def mean(self) -> Floats:
        """The mean life (MTTF), by adaptive quadrature."""
        return as_floats(self.restricted_mean(np.inf))

    @quietly
    def restricted_mean(self, limit: float) -> float:
        """The mean time worked before failing or reaching the age `limit`."""
        from scipy.integrate import tanhsinh

        # Cutting at fixed depths of the hazard keeps the integrand gentle within every piece.
        depths = np.array([1e-6, 1e-3, 0.05, 0.3, 1, 3, 8, 20, 45])
        edges = np.minimum(self.age_at_hazard(depths, rounds=6), limit)
        if np.isinf(edges[-1]):
            return np.inf
        edges = np.append(0.0, edges)
        pieces = tanhsinh(
            self.survival,
            edges[:-1],
            edges[1:],
            rtol=1e-8,
            atol=1e-10 * edges[5],
            minlevel=3,
            maxlevel=7,
        )
        return float(pieces.integral[np.diff(edges) > 0].sum())


@dataclass(frozen=True)
class Exponential(Distribution):
    """A constant failure rate of 1 / `mttf`."""

    mttf: Numbers

    def __post_init__(self) -> None:
        require_positive(mttf=self.mttf)

    @quietly
    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        return as_floats(age) / self.mttf

    def log_hazard(self, age: ArrayLike) -> Floats:
        return np.zeros_like(as_floats(age)) - np.log(self.mttf)

    @quietly
    def quantile(self, fraction: ArrayLike) -> Floats:
        return -np.log1p(-as_floats(fraction)) * self.mttf

    def mean(self) -> Floats:
        return as_floats(self.mttf)


@dataclass(frozen=True)
class Weibull(Distribution):
    """H(age) = (age / scale) ** shape.

    >>> round(float(Weibull(shape=1.8, scale=1e6).survival(43_800)), 6)
    0.99642
    """

    shape: Numbers
    scale: Numbers

    def __post_init__(self) -> None:
        require_positive(shape=self.shape, scale=self.scale)

    @quietly
    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        return as_floats(np.exp(self.shape * (np.log(as_floats(age)) - np.log(self.scale))))

    @quietly
    def log_hazard(self, age: ArrayLike) -> Floats:
        log_age = np.log(np.maximum(as_floats(age), _TINY))
        level = np.log(self.shape) - self.shape * np.log(self.scale)
        return as_floats(level + (self.shape - 1) * log_age)

    @quietly
    def quantile(self, fraction: ArrayLike) -> Floats:
        return self.scale * (-np.log1p(-as_floats(fraction))) ** (1 / self.shape)

    @quietly
    def mean(self) -> Floats:
        return as_floats(np.exp(np.log(self.scale) + special.gammaln(1 + 1 / self.shape)))


@dataclass(frozen=True)
class Lognormal(Distribution):
    """The logarithm of life is normal, with mean `mu` and standard deviation `sigma`."""

    mu: Numbers
    sigma: Numbers

    def __post_init__(self) -> None:
        require_positive(sigma=self.sigma)

    @quietly
    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        return as_floats(-special.log_ndtr((self.mu - np.log(as_floats(age))) / self.sigma))

    @quietly
    def log_hazard(self, age: ArrayLike) -> Floats:
        log_age = np.log(np.maximum(as_floats(age), _TINY))
        score = (log_age - self.mu) / self.sigma
        log_density = -(score**2) / 2 - log_age - np.log(self.sigma * np.sqrt(2 * np.pi))
        return as_floats(log_density - special.log_ndtr(-score))

    @quietly
    def quantile(self, fraction: ArrayLike) -> Floats:
        return as_floats(np.exp(self.mu + self.sigma * special.ndtri(fraction)))

    @quietly
    def mean(self) -> Floats:
        return as_floats(np.exp(self.mu + self.sigma**2 / 2))


@dataclass(frozen=True)
class LimitedPopulation(Distribution):
    """Only a `fraction` of the units are defective and can fail, with the life `defective`."""

    fraction: Numbers
    defective: Weibull

    def __post_init__(self) -> None:
        if not np.all((self.fraction > 0) & (self.fraction <= 1)):
            raise ValueError(f"fraction must be above 0 and at most 1, not {self.fraction}")

    @quietly
    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        return -np.log1p(-self.fraction * self.defective.unreliability(age))

    @quietly
    def log_hazard(self, age: ArrayLike) -> Floats:
        log_density = self.defective.log_hazard(age) - self.defective.cumulative_hazard(age)
        return as_floats(np.log(self.fraction) + log_density + self.cumulative_hazard(age))

    def quantile(self, fraction: ArrayLike) -> Floats:
        return self.defective.quantile(np.minimum(as_floats(fraction) / self.fraction, 1))


@dataclass(frozen=True)
class CompetingRisks(Distribution):
    """Independent causes, of which the first to strike ends the life: their hazards add."""

    causes: tuple[Distribution, ...]

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        return reduce(np.add, (cause.cumulative_hazard(age) for cause in self.causes))

    @quietly
    def log_hazard(self, age: ArrayLike) -> Floats:
        logs = [cause.log_hazard(age) for cause in self.causes]
        if len(logs) == 1:
            return logs[0]
        top = np.maximum(reduce(np.maximum, logs), -1e300)
        return as_floats(top + np.log(sum(np.exp(each - top) for each in logs)))


@dataclass(frozen=True)
class Bathtub(Distribution):
    """The sum of a falling, a constant and a rising hazard, any of which may be absent."""

    early: Weibull | None = None
    constant: Exponential | None = None
    wearout: Weibull | None = None

    def __post_init__(self) -> None:
        if not self.phases:
            raise ValueError("a bathtub needs at least one of early, constant and wearout")
        if self.early and (np.asarray(self.early.shape) >= 1).any():
            raise ValueError(f"the early shape must be below 1, not {self.early.shape}")
        if self.wearout and (np.asarray(self.wearout.shape) <= 1).any():
            raise ValueError(f"the wearout shape must be above 1, not {self.wearout.shape}")

    @property
    def phases(self) -> dict[str, Distribution]:
        """The phases that are present, by name."""
        return {name: phase for name, phase in vars(self).items() if phase is not None}

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        return CompetingRisks(tuple(self.phases.values())).cumulative_hazard(age)

    def log_hazard(self, age: ArrayLike) -> Floats:
        return CompetingRisks(tuple(self.phases.values())).log_hazard(age)

    def useful_life_from(self) -> Floats:
        """The age at which the early hazard stops being the largest: 0 or infinite at the edges."""
        if self.early is None:
            return as_floats(0.0)
        later = [_crossing(self.early, phase) for phase in (self.constant, self.wearout) if phase]
        return reduce(np.minimum, later, as_floats(np.inf))

    def wearout_from(self) -> Floats:
        """The age from which the wear-out hazard is the largest: 0 or infinite at the edges."""
        if self.wearout is None:
            return as_floats(np.inf)
        before = [_crossing(phase, self.wearout) for phase in (self.early, self.constant) if phase]
        return reduce(np.maximum, before, as_floats(0.0))


@quietly
def _crossing(first: Distribution, second: Distribution) -> Floats:
    """The age at which two hazards meet, each being a straight line on log-log axes."""
    gap = first.log_hazard(1.0) - second.log_hazard(1.0)
    return np.exp(gap / (gap - first.log_hazard(np.e) + second.log_hazard(np.e)))
