"""The bathtub fit: early, constant and wear-out hazards, with the causes of failure unknown."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from reliability_core.estimate import Confidence, Estimate, Status
from reliability_core.inference.maximize import Box
from reliability_core.life.data import LifeData
from reliability_core.life.distributions import Bathtub, Exponential
from reliability_core.life.fit import Fit
from reliability_core.life.obstacles import obstacle_in_data
from reliability_core.life.region import ProfileRegion
from reliability_core.life.terms import Terms
from reliability_core.life.weibull import LEVEL_RANGE, level_for, weibull_through
from reliability_core.units import Floats

EARLY_SHAPES = (0.05, 0.999)
# Without a cap the likelihood is unbounded: wear-out collapses into a spike on the last failure.
WEAROUT_SHAPES = (1.001, 20.0)
_MIN_PHASE_FAILURES = 3.0
# BIC's price for a parameter, but never less than a test at about 2% would charge.
_MIN_PENALTY = 4.5

_FULL = ("early", "constant", "wearout")
_CANDIDATES = (
    ("constant",),
    ("early",),
    ("wearout",),
    ("early", "constant"),
    ("constant", "wearout"),
    ("early", "wearout"),
    _FULL,
)
# Early shape, wear-out shape, and the weight of wear-out among the phases.
_STARTS = ((0.5, 2.5, 1.0), (0.2, 5.0, 1.0), (0.7, 14.0, 0.2))


@dataclass(frozen=True, eq=False, repr=False)
class BathtubFit(Fit[Bathtub]):
    """A bathtub with only the phases that the data support."""

    _with_all_phases: ProfileRegion[Bathtub] | None = None

    @property
    def phases(self) -> tuple[str, ...]:
        """Those of "early", "constant" and "wearout" that were kept."""
        return tuple(self.distribution.phases) if self.distribution else ()

    @cached_property
    def useful_life_from(self) -> Estimate | None:
        """The age at which early failures stop dominating; None if they never do."""
        return self._change(Bathtub.useful_life_from)

    @cached_property
    def wearout_from(self) -> Estimate | None:
        """The age from which wear-out dominates; None without a wear-out phase."""
        return self._change(Bathtub.wearout_from)

    def _change(self, age: Callable[[Bathtub], Floats]) -> Estimate | None:
        if self.region is None or np.isinf(age(self.region.best)):
            return None
        if age(self.region.best) == 0:
            return Estimate(0.0, 0.0, 0.0)
        found = self.region.estimate(age)
        if self.phases != ("early", "wearout") or self._with_all_phases is None:
            return found
        # A constant phase too faint to keep would move both changes, so the bounds allow for it.
        wider = self._with_all_phases.estimate(age)
        return Estimate(found.value, min(found.lower, wider.lower), max(found.upper, wider.upper))


def fit_bathtub(
    data: LifeData, *, min_failures: int = 10, confidence: float | Confidence = 0.95
) -> BathtubFit:
    """Fit every combination of the three phases, and keep the one with the best BIC.

    A phase must also account for three failures. Bounds on parameters and curves take the chosen
    phases as given.
    """
    confidence = Confidence.of(confidence)
    result = partial(BathtubFit, "bathtub", data, confidence=confidence)
    terms = data.terms
    if obstacle := obstacle_in_data(terms, max(min_failures, 3)):
        return result(*obstacle)
    penalty = max(np.log(terms.failures), _MIN_PENALTY) / 2
    full = _climb(terms, _FULL, confidence)
    # No combination fits better than all three phases, which spares most of the searches.
    ceiling = full.surface.maximum.value + 0.5 if full.surface.maximum.converged else np.inf
    chosen, best_score = None, -np.inf
    for phases in _CANDIDATES:
        price = penalty * sum(1 if phase == "constant" else 2 for phase in phases)
        if ceiling - price < best_score:
            continue
        region = full if phases == _FULL else _climb(terms, phases, confidence)
        score = region.surface.maximum.value - price
        if score > best_score and _is_supported(region, terms):
            chosen, best_score = region, score
    if chosen is None:
        return result(Status.NOT_CONVERGED, "no set of phases could be fitted")
    return result(
        reason=_caution(chosen.best),
        region=chosen,
        estimators=_estimators(chosen),
        _with_all_phases=full,
    )


def _climb(terms: Terms, phases: tuple[str, ...], confidence: Confidence) -> ProfileRegion[Bathtub]:
    pivots = {
        phase: terms.failure_age(fraction if len(phases) > 1 else 0.5)
        for phase, fraction in zip(_FULL, (0.15, 0.5, 0.85), strict=True)
    }

    def build(theta: Floats) -> Bathtub:
        """Each phase in turn has its level, and then its shape unless it is the constant one."""
        parameters = iter(theta)
        early = constant = wearout = None
        if "early" in phases:
            early = weibull_through(pivots["early"], next(parameters), next(parameters))
        if "constant" in phases:
            constant = Exponential(pivots["constant"] * np.exp(-next(parameters)))
        if "wearout" in phases:
            wearout = weibull_through(pivots["wearout"], next(parameters), next(parameters))
        return Bathtub(early, constant, wearout)

    def start(early_shape: float, wearout_shape: float, wearout_weight: float) -> list[float]:
        shapes = {"early": early_shape, "constant": 1.0, "wearout": wearout_shape}
        weights = {phase: wearout_weight if phase == "wearout" else 1.0 for phase in phases}
        point = []
        for phase in phases:
            share = weights[phase] / sum(weights.values())
            point.append(level_for(terms, pivots[phase], shapes[phase], share))
            if phase != "constant":
                point.append(shapes[phase])
        return point

    shape_ranges = {"early": [EARLY_SHAPES], "constant": [], "wearout": [WEAROUT_SHAPES]}
    box = Box.of(*(each for phase in phases for each in (LEVEL_RANGE, *shape_ranges[phase])))
    starts = [start(*each) for each in (_STARTS if len(phases) > 1 else _STARTS[:1])]
    return ProfileRegion.climb(terms, build, box, starts, confidence)


def _is_supported(region: ProfileRegion[Bathtub], terms: Terms) -> bool:
    if not region.surface.maximum.converged:
        return False
    phases = region.best.phases.values()
    explained = [terms.condensed.expected_failures(phase) for phase in phases]
    return len(phases) == 1 or min(explained) >= _MIN_PHASE_FAILURES


def _caution(bathtub: Bathtub) -> str | None:
    cautions = []
    if bathtub.early and bathtub.early.shape <= EARLY_SHAPES[0]:
        cautions.append(f"the early shape is held at its limit of {EARLY_SHAPES[0]:g}")
    if bathtub.wearout and bathtub.wearout.shape >= WEAROUT_SHAPES[1]:
        cautions.append(f"the wear-out shape is held at its limit of {WEAROUT_SHAPES[1]:g}")
    return f"{'; '.join(cautions)}, and may be steeper" if cautions else None


def _estimators(region: ProfileRegion[Bathtub]) -> dict[str, Callable[[], Estimate]]:
    def estimate(phase: str, name: str) -> Estimate:
        found = region.estimate(lambda model: getattr(model.phases[phase], name))
        if name != "shape":
            return found
        return found.within(0, 1) if phase == "early" else found.within(1, np.inf)

    return {
        f"{phase}_{name}": partial(estimate, phase, name)
        for phase, distribution in region.best.phases.items()
        for name in vars(distribution)
    }
