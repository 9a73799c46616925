"""Models in which only some of the units carry a defect.

Meeker (1987) for the limited failure population; Chan and Meeker (1999) for it with wear-out.
"""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import TypeVar

import numpy as np
from scipy import special

from reliability_core.estimate import Confidence, Estimate, Status
from reliability_core.inference.maximize import Box
from reliability_core.life.bathtub import WEAROUT_SHAPES
from reliability_core.life.data import LifeData
from reliability_core.life.distributions import (
    CompetingRisks,
    Distribution,
    LimitedPopulation,
    Weibull,
)
from reliability_core.life.fit import Fit
from reliability_core.life.obstacles import obstacle_in_data, obstacle_in_search
from reliability_core.life.region import ProfileRegion
from reliability_core.life.terms import Terms
from reliability_core.life.weibull import LEVEL_RANGE, fit_weibull, level_for, weibull_through
from reliability_core.units import Floats

D = TypeVar("D", bound=Distribution)

_LOGIT_RANGE = (-25.0, 12.0)
# A richer model must beat one Weibull by this much log-likelihood to differ from it at all.
NO_GAIN = 1e-3


def fit_limited(data: LifeData, *, confidence: float | Confidence = 0.95) -> Fit[LimitedPopulation]:
    """Fit a limited failure population: a `fraction` fails by a Weibull, and the rest never."""
    confidence = Confidence.of(confidence)
    result = partial(Fit[LimitedPopulation], "limited", data, confidence=confidence)
    terms = data.terms
    if obstacle := obstacle_in_data(terms, 3):
        return result(*obstacle)
    pivot = terms.failure_age(0.5)
    region = ProfileRegion.climb(
        terms,
        lambda theta: _defects(pivot, theta),
        Box.of(_LOGIT_RANGE, LEVEL_RANGE, (0.05, 1e3)),
        [
            (_logit_failed(terms, share), np.log(0.7 * shape / share), shape)
            for shape, share in product((0.5, 1.5, 5.0), (1.0, 4.0))
        ],
        confidence,
    )
    estimators = _defect_estimators(region, lambda model: model, "")
    reason = "failures do not level off, so the data show no limited population; use weibull"
    return _if_supported(result(region=region, estimators=estimators), region, reason)


def fit_defect_wearout(
    data: LifeData, *, confidence: float | Confidence = 0.95
) -> Fit[CompetingRisks]:
    """Fit a defective `fraction` that fails early, in a population that all wears out."""
    confidence = Confidence.of(confidence)
    result = partial(Fit[CompetingRisks], "defect-wearout", data, confidence=confidence)
    terms = data.terms
    if obstacle := obstacle_in_data(terms, 10):
        return result(*obstacle)
    early, late = terms.failure_age(0.1), terms.failure_age(0.75)

    def build(theta: Floats) -> CompetingRisks:
        return CompetingRisks((_defects(early, theta), weibull_through(late, theta[3], theta[4])))

    starts = [
        (
            *(_logit_failed(terms, share), np.log(defect * 0.15 / share), defect),
            *(level_for(terms, late, wear, 1 - share), wear),
        )
        for defect, wear, share in product((0.6, 1.5), (2.0, 5.0, 12.0), (0.1, 0.4))
    ]
    # The cap on both shapes keeps either cause from collapsing into a spike on one failure.
    box = Box.of(_LOGIT_RANGE, LEVEL_RANGE, (0.05, WEAROUT_SHAPES[1]), LEVEL_RANGE, WEAROUT_SHAPES)
    region = ProfileRegion.climb(terms, build, box, starts, confidence)

    def wearout(model: CompetingRisks) -> Weibull:
        assert isinstance(model.causes[1], Weibull)
        return model.causes[1]

    estimators = {
        **_defect_estimators(region, lambda model: model.causes[0], "defect_"),
        "wearout_shape": lambda: region.estimate(lambda m: wearout(m).shape).within(1, np.inf),
        "wearout_scale": lambda: region.estimate(lambda model: wearout(model).scale),
    }
    fit = result(region=region, estimators=estimators)
    reason = "one Weibull explains the data as well; no defective fraction shows"
    return _if_supported(fit, region, reason)


def _defects(pivot: float, theta: Floats) -> LimitedPopulation:
    """From the logit of the fraction, and the level and shape of the defective units' life."""
    return LimitedPopulation(special.expit(theta[0]), weibull_through(pivot, theta[1], theta[2]))


def _logit_failed(terms: Terms, share: float) -> float:
    """The logit of about `share` of the fraction that failed."""
    units = terms.at_risk().max() + terms.interval_counts[terms.interval_lower == 0].sum()
    return float(special.logit(np.clip(share * terms.failures / max(units, 1), 1e-9, 0.9)))


def _defect_estimators(
    region: ProfileRegion[D], part: Callable[[D], Distribution], prefix: str
) -> dict[str, Callable[[], Estimate]]:
    def defects(model: D) -> LimitedPopulation:
        found = part(model)
        assert isinstance(found, LimitedPopulation)
        return found

    return {
        "fraction": lambda: region.estimate(lambda m: defects(m).fraction).within(0, 1),
        f"{prefix}shape": lambda: region.estimate(lambda m: defects(m).defective.shape),
        f"{prefix}scale": lambda: region.estimate(lambda m: defects(m).defective.scale),
    }


def _if_supported(fit: Fit[D], region: ProfileRegion[D], no_gain: str) -> Fit[D]:
    """The fit, or the reason against it: `no_gain` if one Weibull does as well."""
    single = fit_weibull(fit.data).log_likelihood
    if single is not None and region.surface.maximum.value < single + NO_GAIN:
        return Fit(
            fit.model, fit.data, Status.NO_FINITE_MAXIMUM, no_gain, confidence=fit.confidence
        )
    obstacle = obstacle_in_search(region.surface)
    return Fit(fit.model, fit.data, *obstacle, confidence=fit.confidence) if obstacle else fit
