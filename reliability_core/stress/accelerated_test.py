"""Fit accelerated-test data: log life is linear in the transformed stresses, with one shape."""

from collections.abc import Mapping
from dataclasses import astuple, dataclass, field
from enum import StrEnum
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from reliability_core.checks import refuse_rows, require_fraction, require_non_negative
from reliability_core.estimate import TWO_SIDED_95, Band, Confidence, Estimate, Status
from reliability_core.life.data import LifeData
from reliability_core.life.distributions import Distribution
from reliability_core.life.obstacles import obstacle_in_data, obstacle_in_search
from reliability_core.life.ranking import FITTERS
from reliability_core.life.region import ProfileRegion
from reliability_core.stress.acceleration import inverse_thermal_energy
from reliability_core.stress.regression import MODELS, LifeRegression
from reliability_core.units import ZERO_CELSIUS_K, Floats

_MAX_LEVELS_TESTED = 30


class Relation(StrEnum):
    """How life depends on a stress, and so what its coefficient means."""

    ARRHENIUS = "arrhenius"  # exp(c / kT) for a stress in °C: c is the activation energy in eV
    POWER = "power"  # stress ** c
    LINEAR = "linear"  # exp(c * stress)

    def transform(self, stress: ArrayLike) -> Floats:
        """The scale on which log life is a straight line."""
        values = np.array(stress, dtype=float, ndmin=1)
        refuse_rows(~np.isfinite(values), "a stress is missing")
        if self is Relation.ARRHENIUS:
            refuse_rows(values <= -ZERO_CELSIUS_K, "a temperature is not above absolute zero")
            return np.asarray(inverse_thermal_energy(values))
        if self is Relation.POWER:
            refuse_rows(values <= 0, "a stress under a power law must be above 0")
            return np.asarray(np.log(values))
        return values


@dataclass(frozen=True)
class Level:
    """The units that were tested at one combination of stresses."""

    stresses: dict[str, float]
    data: LifeData


@dataclass(frozen=True, eq=False)
class AcceleratedFit:
    """Unless `status` is ok there are no estimates. Bounds are profile-likelihood bounds."""

    model: str
    relations: dict[str, Relation]
    levels: list[Level]
    status: Status
    reason: str | None = None
    _regression: LifeRegression | None = None
    confidence: Confidence = field(default=TWO_SIDED_95, kw_only=True)

    @property
    def log_likelihood(self) -> float | None:
        """On the time scale, as R's survreg reports it."""
        return self._regression.surface.maximum.value if self._regression else None

    @cached_property
    def shape(self) -> Estimate | None:
        """The Weibull's shape, or the lognormal's sigma. An exponential has neither."""
        if self._regression is None or self.model == "exponential":
            return None
        # The last parameter is the shape, or 1 / sigma.
        sign = -1 if self.model == "lognormal" else 1
        return self._regression.surface.estimate(lambda p: sign * np.log(p[:, -1])).exp()

    @cached_property
    def coefficients(self) -> dict[str, Estimate]:
        """By stress, with the meaning that its Relation gives."""
        if self._regression is None:
            return {}
        spreads = _transformed(self.relations, self.levels).std(axis=0)
        found = {}
        for name, spread, step in zip(self.relations, spreads, np.eye(spreads.size), strict=True):
            scaled = self._regression.log_life_ratio(step)
            found[name] = Estimate(*(float(each / spread) for each in astuple(scaled)))
        return found

    def distribution_at(self, stresses: Mapping[str, float]) -> Distribution | None:
        """The life at these stresses, such as those of use."""
        region = self._region_at(stresses)
        return region.best if region else None

    def quantile_at(self, stresses: Mapping[str, float], fraction: float) -> Estimate | None:
        """The age by which `fraction` of the units fail at these stresses."""
        require_fraction(fraction=fraction)
        region = self._region_at(stresses)
        return region.estimate(lambda life: life.quantile(fraction)) if region else None

    def mean_at(self, stresses: Mapping[str, float]) -> Estimate | None:
        """The mean life at these stresses."""
        region = self._region_at(stresses)
        return region.estimate(lambda life: life.mean()) if region else None

    def survival_at(self, stresses: Mapping[str, float], ages: ArrayLike) -> Band | None:
        """R at each of `ages` at these stresses."""
        require_non_negative(ages=ages)
        if self._regression is None:
            return None
        return self._regression.survival(self._row(stresses), np.array(ages, dtype=float, ndmin=1))

    def acceleration_factor(
        self, use: Mapping[str, float], test: Mapping[str, float]
    ) -> Estimate | None:
        """How many times longer units live at the stresses of `use` than at those of `test`."""
        if self._regression is None:
            return None
        return self._regression.log_life_ratio(self._row(use) - self._row(test)).exp()

    @cached_property
    def common_shape_p_value(self) -> float | None:
        """A likelihood-ratio test of one shape for all levels; a small value speaks against it.

        It uses the levels that can be fitted alone, and is None with fewer than two of them.
        """
        if self._regression is None or self.model == "exponential":
            return None
        alone = [(level, FITTERS[self.model](level.data).log_likelihood) for level in self.levels]
        usable = [level.data for level, value in alone if value is not None]
        if not 2 <= len(usable) <= _MAX_LEVELS_TESTED:
            return None
        a_scale_for_each = np.eye(len(usable))[:, 1:]
        shared = LifeRegression.climb(self.model, usable, a_scale_for_each).surface.maximum
        if not shared.converged:
            return None
        gain = sum(value for _, value in alone if value is not None) - shared.value
        return float(special.chdtrc(len(usable) - 1, max(2 * gain, 0)))

    @cached_property
    def constant_rate_p_value(self) -> float | None:
        """A likelihood-ratio test of the exponential against the Weibull; None for other models."""
        if self._regression is None or self.model != "exponential":
            return None
        design = _design(self.relations, self.levels)
        weibull = LifeRegression.climb("weibull", [lv.data for lv in self.levels], design)
        gain = weibull.surface.maximum.value - self._regression.surface.maximum.value
        return float(special.chdtrc(1, max(2 * gain, 0)))

    def _row(self, stresses: Mapping[str, float]) -> Floats:
        """The row that these stresses would have in the design."""
        if set(stresses) != set(self.relations):
            raise ValueError(f"give a value for each of {', '.join(self.relations)}, and no other")
        tested = _transformed(self.relations, self.levels)
        row = np.concatenate([rule.transform(stresses[n]) for n, rule in self.relations.items()])
        return np.asarray((row - tested.mean(axis=0)) / tested.std(axis=0))

    def _region_at(self, stresses: Mapping[str, float]) -> ProfileRegion[Distribution] | None:
        return self._regression.region_at(self._row(stresses)) if self._regression else None


def fit_accelerated_test(
    data: LifeData,
    stresses: Mapping[str, tuple[ArrayLike, str]],
    model: str = "weibull",
    *,
    confidence: float | Confidence = 0.95,
) -> AcceleratedFit:
    """Fit a "weibull", "lognormal" or "exponential" life.

    `stresses` maps a name to (row values, relation).
    """
    if model not in MODELS:
        raise ValueError(f"the model must be weibull, lognormal or exponential, not {model!r}")
    confidence = Confidence.of(confidence)
    if not stresses:
        raise ValueError("name at least one stress")
    relations = {name: Relation(relation) for name, (_, relation) in stresses.items()}
    for name, (values, _) in stresses.items():
        if relations[name].transform(values).shape != data.lower.shape:
            raise ValueError(f"the stress {name} needs one value for each row")
    table = np.column_stack([np.asarray(values, dtype=float) for values, _ in stresses.values()])
    distinct, index = np.unique(table, axis=0, return_inverse=True)
    levels = [
        Level(dict(zip(relations, row.tolist(), strict=True)), data.select(index == number))
        for number, row in enumerate(distinct)
    ]
    levels = [level for level in levels if level.data.terms.oldest > 0]
    result = partial(AcceleratedFit, model, relations, levels, confidence=confidence)
    parameters = len(relations) + (1 if model == "exponential" else 2)
    if obstacle := obstacle_in_data(data.terms, parameters, has_shape=False):
        return result(*obstacle)
    design = _design(relations, levels)
    failing = design[[level.data.failures > 0 for level in levels]]
    if np.linalg.matrix_rank(failing - failing[0], tol=1e-8) < len(relations):
        reason = "failures came at too few different levels to tell each stress's effect"
        return result(Status.NO_FINITE_MAXIMUM, reason)
    regression = LifeRegression.climb(model, [level.data for level in levels], design, confidence)
    if obstacle := obstacle_in_search(regression.surface):
        return result(*obstacle)
    return result(Status.OK, None, regression)


def _design(relations: Mapping[str, Relation], levels: list[Level]) -> Floats:
    """The transformed stresses, each standardised."""
    tested = _transformed(relations, levels)
    return np.asarray((tested - tested.mean(axis=0)) / np.maximum(tested.std(axis=0), 1e-300))


def _transformed(relations: Mapping[str, Relation], levels: list[Level]) -> Floats:
    """The stresses on the scales of their relations, of shape (levels, stresses)."""
    return np.column_stack(
        [rule.transform([lv.stresses[name] for lv in levels]) for name, rule in relations.items()]
    )
