"""The result of fitting a life distribution."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Generic

import numpy as np
from numpy.typing import ArrayLike

from reliability_core.checks import require_fraction, require_non_negative
from reliability_core.estimate import TWO_SIDED_95, Band, Confidence, Estimate, Status
from reliability_core.life.data import LifeData
from reliability_core.life.distributions import Distribution, quietly
from reliability_core.life.goodness import Goodness, check_fit
from reliability_core.life.region import D, Region
from reliability_core.units import Floats

# An age is "far beyond" the data from this multiple of the oldest observed age.
EXTRAPOLATION_FACTOR = 1.5


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Generic[D]):
    """A fitted model, or the reason why there is none.

    Unless `status` is ok, every estimate is None and `reason` says why. With status ok, `reason`
    may hold a caution. Bounds are profile-likelihood bounds at `confidence`, worked out when
    first asked for.
    """

    model: str
    data: LifeData
    status: Status = Status.OK
    reason: str | None = None
    region: Region[D] | None = None
    estimators: Mapping[str, Callable[[], Estimate]] = field(default_factory=dict)
    confidence: Confidence = field(default=TWO_SIDED_95, kw_only=True)

    def __repr__(self) -> str:
        return f"<{self.model} fit, {self.status}: {self.distribution or self.reason}>"

    @cached_property
    def distribution(self) -> D | None:
        """The fitted distribution, ready for forecasts, plots and block diagrams."""
        return None if self.region is None else self.region.best

    @cached_property
    def parameters(self) -> dict[str, Estimate]:
        """Each parameter by name; empty without a fit."""
        return {name: estimator() for name, estimator in self.estimators.items()}

    @cached_property
    def log_likelihood(self) -> float | None:
        """On the time scale, as R's survreg reports it."""
        if self.distribution is None:
            return None
        return float(self.data.terms.log_likelihood(self.distribution))

    @property
    def aic(self) -> float | None:
        """Akaike's criterion: of models fitted to the same data, the lowest is best."""
        if self.log_likelihood is None:
            return None
        return 2 * len(self.estimators) - 2 * self.log_likelihood

    @cached_property
    def goodness(self) -> Goodness | None:
        """Observed against expected failures by age."""
        if self.distribution is None:
            return None
        return check_fit(self.data.most_exact.terms, self.distribution, len(self.estimators))

    @cached_property
    def b10(self) -> Estimate | None:
        """The age by which a tenth of the units fail."""
        return self.quantile(0.1)

    def quantile(self, fraction: float) -> Estimate | None:
        """The age by which `fraction` of the units fail; None too if so many never do."""
        require_fraction(fraction=fraction)
        if self.region is None or np.isinf(self.region.best.quantile(fraction)):
            return None
        return self.region.estimate(lambda model: model.quantile(fraction))

    @quietly
    def survival(self, ages: ArrayLike, given_age: float = 0.0) -> Band | None:
        """R at each of `ages`, of units that reached `given_age`. Bounds stay within [0, 1]."""

        def hazard(model: Distribution, at: Floats) -> Floats:
            return np.maximum(model.cumulative_hazard(at) - model.cumulative_hazard(given_age), 0)

        band = self._band(hazard, ages)
        if band is None:
            return None
        return Band(np.exp(-band.value), np.exp(-band.upper), np.exp(-band.lower))

    def hazard(self, ages: ArrayLike) -> Band | None:
        """The failure rate at each of `ages`, with bounds."""
        return self._band(lambda model, at: model.hazard(at), ages)

    def is_extrapolated(self, age: float) -> bool:
        """Whether `age` is far beyond the oldest age observed, or before the youngest."""
        terms = self.data.terms
        return not terms.youngest <= age <= EXTRAPOLATION_FACTOR * terms.oldest

    def draws(self, count: int = 200, seed: int = 0) -> D | None:
        """Plausible distributions, as one whose parameters have shape (count, 1)."""
        if self.region is None:
            return None
        return self.region.draws(count, np.random.default_rng(seed))

    def _band(self, curve: Callable[[D, Floats], Floats], ages: ArrayLike) -> Band | None:
        require_non_negative(ages=ages)
        if self.region is None:
            return None
        return self.region.band(curve, np.array(ages, dtype=float, ndmin=1))
