"""Fit accelerated-test data: log life is linear in the transformed stresses, with one shape."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from reliability_core.checks import refuse_rows, require_fraction
from reliability_core.estimate import Estimate, Status
from reliability_core.inference.maximize import Box
from reliability_core.inference.surface import Surface
from reliability_core.life.data import LifeData
from reliability_core.life.distributions import Distribution, Lognormal, Weibull, quietly
from reliability_core.life.obstacles import obstacle_in_data, obstacle_in_search
from reliability_core.life.ranking import FITTERS
from reliability_core.life.terms import Terms
from reliability_core.stress.acceleration import inverse_thermal_energy
from reliability_core.units import ZERO_CELSIUS_K, Floats, Numbers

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


@dataclass(frozen=True)
class _Regression:
    """Parameters are (level, a slope for each column of the design, 1 / sigma).

    In these the likelihood is concave, so one start is enough.
    """

    model: str
    log_pivot: float
    surface: Surface

    @classmethod
    def climb(cls, model: str, levels: list[Level], design: Floats) -> "_Regression":
        terms = Terms.stack([level.data.terms.condensed for level in levels])
        log_pivot = float(np.mean([np.log(lv.data.terms.oldest or 1.0) for lv in levels]))

        def log_likelihood(points: Floats) -> Floats:
            location = _location(points, design, log_pivot)[..., None]
            life = _life(model, location, points[:, -1, None, None])
            return np.asarray(terms.log_likelihood(life).sum(axis=1))

        size = design.shape[1] + 1
        box = Box.of(*[(-300.0, 300.0)] * size, (0.02, 1e3))
        return cls(model, log_pivot, Surface.climb(log_likelihood, box, [np.eye(size + 1)[-1]]))


def _location(points: Floats, design: Floats, log_pivot: float) -> Floats:
    """The log scale (or log median) of shape (points, rows of the design)."""
    return log_pivot - (points[:, :1] + points[:, 1:-1] @ design.T) / points[:, -1:]


def _life(model: str, location: Numbers, slope: Numbers) -> Distribution:
    if model == "lognormal":
        return Lognormal(location, 1 / slope)
    return Weibull(slope, np.exp(np.clip(location, -700, 700)))


@dataclass(frozen=True, eq=False)
class AcceleratedFit:
    """Unless `status` is ok there are no estimates. Bounds are 95% profile-likelihood bounds."""

    model: str
    relations: dict[str, Relation]
    levels: list[Level]
    status: Status
    reason: str | None = None
    _regression: _Regression | None = None

    @property
    def log_likelihood(self) -> float | None:
        """On the time scale, as R's survreg reports it."""
        return self._regression.surface.maximum.value if self._regression else None

    @cached_property
    def shape(self) -> Estimate | None:
        """The Weibull's shape, or the lognormal's sigma."""
        if self._regression is None:
            return None
        sign = -1 if self.model == "lognormal" else 1
        return self._regression.surface.estimate(lambda p: sign * np.log(p[:, -1])).exp()

    @cached_property
    def coefficients(self) -> dict[str, Estimate]:
        """By stress, with the meaning that its Relation gives."""
        if self._regression is None:
            return {}
        spreads = _transformed(self.relations, self.levels).std(axis=0)
        found = {}
        for index, (name, spread) in enumerate(zip(self.relations, spreads, strict=True), 1):
            scaled = self._regression.surface.estimate(lambda p, i=index: -p[:, i] / p[:, -1])  # type: ignore[misc]
            found[name] = Estimate(*(float(each / spread) for each in vars(scaled).values()))
        return found

    def distribution_at(self, stresses: Mapping[str, float]) -> Distribution | None:
        """The life at these stresses, such as those of use."""
        if self._regression is None:
            return None
        return self._batch_at(self._regression.surface.maximum.point, stresses)

    @quietly
    def quantile_at(self, stresses: Mapping[str, float], fraction: float) -> Estimate | None:
        """The age by which `fraction` of the units fail at these stresses."""
        require_fraction(fraction=fraction)
        if self._regression is None:
            return None
        surface = self._regression.surface
        return surface.estimate(
            lambda p: np.log(self._batch_at(p, stresses).quantile(fraction))
        ).exp()

    @cached_property
    def common_shape_p_value(self) -> float | None:
        """A likelihood-ratio test of one shape for all levels; a small value speaks against it.

        It uses the levels that can be fitted alone, and is None with fewer than two of them.
        """
        if self._regression is None:
            return None
        alone = [(level, FITTERS[self.model](level.data).log_likelihood) for level in self.levels]
        usable = [level for level, value in alone if value is not None]
        if not 2 <= len(usable) <= _MAX_LEVELS_TESTED:
            return None
        shared = _Regression.climb(self.model, usable, np.eye(len(usable))[:, 1:]).surface.maximum
        gain = sum(value for _, value in alone if value is not None) - shared.value
        return (
            float(special.chdtrc(len(usable) - 1, max(2 * gain, 0))) if shared.converged else None
        )

    def _batch_at(self, points: Floats, stresses: Mapping[str, float]) -> Distribution:
        assert self._regression is not None
        if set(stresses) != set(self.relations):
            raise ValueError(f"give a value for each of {', '.join(self.relations)}, and no other")
        tested = _transformed(self.relations, self.levels)
        row = np.concatenate([rule.transform(stresses[n]) for n, rule in self.relations.items()])
        design = (row[None] - tested.mean(axis=0)) / tested.std(axis=0)
        location = _location(np.atleast_2d(points), design, self._regression.log_pivot)
        return _life(self.model, location.reshape(points.shape[:-1])[()], points[..., -1][()])


def fit_accelerated_test(
    data: LifeData, stresses: Mapping[str, tuple[ArrayLike, str]], model: str = "weibull"
) -> AcceleratedFit:
    """Fit a "weibull" or "lognormal" life. `stresses` maps a name to (row values, relation)."""
    if model not in ("weibull", "lognormal"):
        raise ValueError(f"the model must be weibull or lognormal, not {model!r}")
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
    if obstacle := obstacle_in_data(data.terms, len(relations) + 2, has_shape=False):
        return AcceleratedFit(model, relations, levels, *obstacle)
    tested = _transformed(relations, levels)
    design = (tested - tested.mean(axis=0)) / np.maximum(tested.std(axis=0), 1e-300)
    failing = design[[level.data.failures > 0 for level in levels]]
    if np.linalg.matrix_rank(failing - failing[0], tol=1e-8) < len(relations):
        reason = "failures came at too few different levels to tell each stress's effect"
        return AcceleratedFit(model, relations, levels, Status.NO_FINITE_MAXIMUM, reason)
    regression = _Regression.climb(model, levels, design)
    if obstacle := obstacle_in_search(regression.surface):
        return AcceleratedFit(model, relations, levels, *obstacle)
    return AcceleratedFit(model, relations, levels, Status.OK, None, regression)


def _transformed(relations: Mapping[str, Relation], levels: list[Level]) -> Floats:
    """Shape (levels, stresses)."""
    return np.column_stack(
        [rule.transform([lv.stresses[name] for lv in levels]) for name, rule in relations.items()]
    )
