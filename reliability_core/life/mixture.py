"""A mixture of two Weibulls: each unit belongs to one of two populations, and none says which.

The likelihood has many maxima, and grows without end as one population narrows onto a single
failure. The fit is the highest maximum, of those reached from many starts, that is no such spike.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from reliability_core.estimate import Confidence, Estimate, Status
from reliability_core.inference.maximize import Box, Maximum, maximize
from reliability_core.inference.surface import Surface
from reliability_core.life.data import LifeData
from reliability_core.life.defects import NO_GAIN, fit_limited
from reliability_core.life.distributions import Distribution, Weibull, as_floats, quietly
from reliability_core.life.fit import Fit
from reliability_core.life.obstacles import obstacle_in_data, obstacle_in_search
from reliability_core.life.region import ProfileRegion, likelihood_of
from reliability_core.life.terms import Terms
from reliability_core.life.weibull import fit_weibull
from reliability_core.units import Floats, Numbers

_MIN_FAILURES = 10
# The failures that a population must explain. A steep one needs more, as a few failures often
# fall close together by chance.
_FAILURES_OF_EACH, _FAILURES_IF_STEEP = 3, 10
_MIN_SHAPE = 0.05
# Each start gives one population the failures between two of their quantiles.
_WINDOWS = (
    *((0.0, end) for end in (0.04, 0.12, 0.25, 0.45, 0.7)),
    *((begin, 1.0) for begin in (0.3, 0.55, 0.75, 0.9)),
    *((begin, begin + 0.2) for begin in (0.05, 0.2, 0.35, 0.5, 0.65)),
    *((begin, begin + 0.06) for begin in (0.02, 0.12, 0.25, 0.4, 0.6, 0.8)),
    (0.2, 0.8),
)
_MAX_OUTPOSTS = 3

_NO_SECOND = "no second population shows, unless as a spike on a few failures; use weibull"
_NEVER_FAILS = "a second population that never fails explains the data as well; use limited"
_FAINT = "one Weibull explains the data nearly as well, so the two populations may be chance"


@dataclass(frozen=True)
class Mixture(Distribution):
    """A `fraction` of the units have the life `first`, and the rest the life `second`."""

    fraction: Numbers
    first: Weibull
    second: Weibull

    def __post_init__(self) -> None:
        if not np.all((self.fraction > 0) & (self.fraction < 1)):
            raise ValueError(f"fraction must be between 0 and 1, not {self.fraction}")

    @quietly
    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        one, other = self.first.cumulative_hazard(age), self.second.cumulative_hazard(age)
        failed = -self.fraction * np.expm1(-one) - (1 - self.fraction) * np.expm1(-other)
        log_survival = np.logaddexp(np.log(self.fraction) - one, np.log1p(-self.fraction) - other)
        # Each form keeps its precision in one tail.
        return as_floats(np.where(failed < 0.5, -np.log1p(-failed), -log_survival))

    @quietly
    def log_hazard(self, age: ArrayLike) -> Floats:
        one, other = (
            np.minimum(life.cumulative_hazard(age), 1e300) for life in (self.first, self.second)
        )
        # The log odds that a survivor of this age belongs to the first population.
        odds = special.logit(self.fraction) + (other - one)
        return as_floats(
            np.logaddexp(
                special.log_expit(odds) + self.first.log_hazard(age),
                special.log_expit(-odds) + self.second.log_hazard(age),
            )
        )

    def mean(self) -> Floats:
        return self.fraction * self.first.mean() + (1 - self.fraction) * self.second.mean()


@quietly
def fit_mixture(data: LifeData, *, confidence: float | Confidence = 0.95) -> Fit[Mixture]:
    """Fit two Weibull populations. The first, of this `fraction`, has the smaller scale."""
    confidence = Confidence.of(confidence)
    result = partial(Fit[Mixture], "mixture", data, confidence=confidence)
    terms = data.terms
    if obstacle := obstacle_in_data(terms, _MIN_FAILURES):
        return result(*obstacle)
    single = fit_weibull(data)
    if single.distribution is None or single.log_likelihood is None:
        return result(single.status, single.reason)
    search = _Search(terms, single.distribution)
    peaks = search.peaks()
    highest = peaks[0].value if peaks else -np.inf
    limited = fit_limited(data).log_likelihood
    if limited is not None and highest < limited + NO_GAIN:
        return result(Status.NO_FINITE_MAXIMUM, _NEVER_FAILS)
    if highest < single.log_likelihood + NO_GAIN:
        return result(Status.NO_FINITE_MAXIMUM, _NO_SECOND)
    surface = search.surface(peaks, confidence)
    if obstacle := obstacle_in_search(surface):
        return result(*obstacle)
    region = ProfileRegion(surface, search.build)
    gain = surface.maximum.value - single.log_likelihood

    def estimate(parameter: Callable[[Mixture], Numbers]) -> Estimate:
        # While one Weibull is not ruled out, either population may be empty and have any life.
        if gain < confidence.drop:
            return Estimate(float(parameter(region.best)), 0.0, np.inf)
        return region.estimate(parameter)

    estimators = {
        "fraction": lambda: estimate(lambda model: model.fraction).within(0.0, 1.0),
        "first_shape": lambda: estimate(lambda model: model.first.shape),
        "first_scale": lambda: estimate(lambda model: model.first.scale),
        "second_shape": lambda: estimate(lambda model: model.second.shape),
        "second_scale": lambda: estimate(lambda model: model.second.scale),
    }
    # BIC's price for three more parameters, but never less than chance alone often gains.
    price = max(1.5 * np.log(terms.failures), 6.0)
    return result(Status.OK, _FAINT if gain < price else None, region, estimators)


class _Search:
    """The hunt for maxima.

    The parameters are the logit of the fraction, the first log scale, the step from it to the
    second, and the two log shapes. Scales count from the median failure, in units of the spread
    that one Weibull would have, so that neither the unit of age nor its range matters.
    """

    def __init__(self, terms: Terms, single: Weibull) -> None:
        self._terms, self._single = terms, single
        self._pivot = terms.failure_age(0.5)
        self._unit = 1 / max(float(single.shape), 1.0)
        self._steep = max(20.0, 5 * float(single.shape))
        log_shapes = np.log(_MIN_SHAPE), np.log(25 * self._steep)
        self._box = Box.of((-25, 25), (-100, 100), (-100, 100), log_shapes, log_shapes)

    def build(self, theta: Floats) -> Mixture:
        """The mixture of these parameters."""
        first, second = (
            Weibull(np.exp(log_shape), self._pivot * np.exp(self._unit * log_scale))
            for log_scale, log_shape in ((theta[1], theta[3]), (theta[1] + theta[2], theta[4]))
        )
        return Mixture(special.expit(theta[0]), first, second)

    def peaks(self) -> list[Maximum]:
        """The distinct maxima that are no spike, the highest first."""
        objective, box = likelihood_of(self._terms.condensed, self.build), self._box
        found = [maximize(objective, start, box, tolerance=1e-5) for start in self._starts()]
        peaks: list[Maximum] = []
        for peak in sorted(found, key=lambda each: -each.value):
            is_new = not peaks or peak.value < peaks[-1].value - NO_GAIN
            if is_new and np.isfinite(peak.value) and not self._is_spike(peak.point):
                peaks.append(peak)
        return peaks

    def surface(self, peaks: list[Maximum], confidence: Confidence) -> Surface:
        """The likelihood around the best peak, with its populations in order of scale."""
        best = _in_order(peaks[0].point)
        objective = likelihood_of(self._terms, self.build)
        # Condensed sums can miss the detail of a very steep population.
        if abs(objective(best[None])[0] - peaks[0].value) < NO_GAIN:
            objective = likelihood_of(self._terms.condensed, self.build)
        box = self._box
        rivals = [peak for peak in peaks[1:] if peak.value > peaks[0].value - confidence.drop]
        outposts = tuple(box.clip(_in_order(peak.point)) for peak in rivals[:_MAX_OUTPOSTS])
        return Surface(objective, box, maximize(objective, best, box), confidence, outposts)

    def _starts(self) -> Iterator[Floats]:
        for begin, end in _WINDOWS:
            width = end - begin
            first = self._matched(begin + width / 4, end - width / 4)
            ages = [self._terms.failure_age(begin) if begin else 0.0, self._terms.failure_age(end)]
            fraction = np.clip(np.diff(self._single.unreliability(ages))[0], 1e-8, 0.9)
            others = [self._single]
            if begin == 0:
                others.append(self._matched(end + (1 - end) / 4, 1 - (1 - end) / 4))
            for second in others:
                scales = np.log(np.array([first.scale, second.scale]) / self._pivot) / self._unit
                shapes = np.log([float(first.shape), float(second.shape)])
                yield np.array([special.logit(fraction), scales[0], scales[1] - scales[0], *shapes])

    def _matched(self, low: float, high: float) -> Weibull:
        """A Weibull whose quartiles are these two quantiles of the failures."""
        young, old = self._terms.failure_age(low), self._terms.failure_age(high)
        hazards = -np.log([0.75, 0.25])
        shape = np.log(hazards[1] / hazards[0]) / np.log(old / young)
        shape = float(np.clip(shape, 0.2, self._steep))
        return Weibull(shape, old / hazards[1] ** (1 / shape))

    def _is_spike(self, point: Floats) -> bool:
        """Whether a population is as steep as allowed, or explains too few of the failures."""
        mixture, terms = self.build(point), self._terms
        if (point[3:] >= self._box.upper[3:]).any():
            return True
        log_densities = [
            life.log_hazard(terms.failure_ages) - life.cumulative_hazard(terms.failure_ages)
            for life in (mixture.first, mixture.second)
        ]
        log_chances = [
            np.log(life.survival(terms.interval_lower) - life.survival(terms.interval_upper))
            for life in (mixture.first, mixture.second)
        ]
        odds = point[0] + np.append(np.subtract(*log_densities), np.subtract(*log_chances))
        counts = np.append(terms.failure_counts, terms.interval_counts)
        of_first = float(special.expit(np.nan_to_num(odds)) @ counts)
        needed_by_first, needed_by_second = (
            _FAILURES_IF_STEEP if life.shape > self._steep else _FAILURES_OF_EACH
            for life in (mixture.first, mixture.second)
        )
        of_second = terms.failures - of_first
        return round(of_first) < needed_by_first or round(of_second) < needed_by_second


def _in_order(point: Floats) -> Floats:
    """The same mixture, with the population of the smaller scale first."""
    logit, scale, step, first_shape, second_shape = point
    if step >= 0:
        return point
    return np.array([-logit, scale + step, -step, second_shape, first_shape])
