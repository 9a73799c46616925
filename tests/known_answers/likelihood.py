"""Life fits by brute force: a likelihood written out in full, and scipy's general optimisers.

A life is a list of (shape, scale) hazards that add up.
"""

from functools import cache

import numpy as np
from scipy import integrate, optimize, stats

from tests.known_answers.counting import units_of
from tests.known_answers.fleet import AS_OF, TRUTH, cumulative_hazard, hazard

DROP_95 = stats.chi2.ppf(0.95, 1) / 2
FITTED = [name for name in TRUTH if name not in ("SIM-FEW", "SIM-RETIRED")]


class Fit:
    """The maximum for units that enter late, and fail at the end of their last day.

    `start` is a life to climb from. With `has_constant`, a shape of 1 in it stays 1.
    """

    def __init__(self, units, start, has_constant):
        self.units = units.dropna(subset="entry_hours")
        self.youngest, self.oldest = self.units.entry_hours.min(), self.units.exit_hours.max()
        self._entries = np.unique(self.units.entry_hours, return_counts=True)
        self._exits = np.unique(self.units.exit_hours, return_counts=True)
        self._failures = self.units.exit_hours[self.units.failed == 1].to_numpy()
        self._start = np.log(start)
        self._free = (self._start != 0) | (not has_constant)
        self.parameters = int(self._free.sum())
        found = optimize.minimize(
            lambda point: -self.log_likelihood_of(self._life(point)),
            self._start[self._free],
            method="Nelder-Mead",
            options={"xatol": 1e-6, "fatol": 1e-9, "maxfev": 5000},
        )
        assert found.success, found.message
        self._best, self.life, self.log_likelihood = found.x, self._life(found.x), -found.fun
        self.aic = 2 * self.parameters - 2 * self.log_likelihood
        self._root = np.linalg.cholesky(np.linalg.inv(self._information()))
        self._bounds = {}

    def log_likelihood_of(self, life):
        met = cumulative_hazard(life, self._exits[0]) @ self._exits[1]
        met -= cumulative_hazard(life, self._entries[0]) @ self._entries[1]
        return np.log(hazard(life, self._failures)).sum() - met

    def estimate(self, quantity, *arguments):
        """A positive `quantity(life, *arguments)`, and its extremes in the 95% region."""
        key = (quantity, *arguments)
        if key not in self._bounds:
            self._bounds[key] = [self._extreme(quantity, arguments, side) for side in (-1, 1)]
        return quantity(self.life, *arguments), *self._bounds[key]

    def _extreme(self, quantity, arguments, side):
        def life(standardised):
            return self._life(self._best + self._root @ standardised)

        def room(standardised):
            return self.log_likelihood_of(life(standardised)) - self.log_likelihood + DROP_95

        def objective(standardised):
            return -side * np.log(quantity(life(standardised), *arguments))

        downhill = -optimize.approx_fprime(np.zeros(self.parameters), objective, 1e-5)
        steepness = np.linalg.norm(downhill)
        found = optimize.minimize(
            lambda standardised: objective(standardised) / steepness,
            downhill / steepness,
            method="SLSQP",
            bounds=[(-8, 8)] * self.parameters,
            constraints={"type": "ineq", "fun": room},
            options={"ftol": 1e-7, "eps": 1e-6, "maxiter": 200},
        )
        assert found.success, found.message
        return quantity(life(found.x), *arguments)

    def _life(self, point):
        logs = self._start.copy()
        logs[self._free] = point
        return np.exp(logs)

    def _information(self):
        def at(move):
            return self.log_likelihood_of(self._life(self._best + move))

        steps = 1e-3 * np.eye(self.parameters)
        bends = [[at(a + b) - at(a - b) - at(b - a) + at(-a - b) for a in steps] for b in steps]
        return -np.array(bends) / 4e-6


@cache
def weibull(component, until=AS_OF):
    return Fit(units_of(component, until), [(1.0, 20_000.0)], has_constant=False)


@cache
def bathtub(component):
    """With the phases that the simulation has, in the order of TRUTH's `hazards`."""
    return Fit(units_of(component), list(TRUTH[component].hazards.values()), has_constant=True)


def shape_of(life, phase=0):
    return life[phase][0]


def scale_of(life, phase=0):
    return life[phase][1]


def b10_of(life):
    ((shape, scale),) = life
    return scale * (-np.log(0.9)) ** (1 / shape)


def afr_at(life, hours):
    return 8760 * hazard(life, hours)


def crossing(life, first, second):
    """The age at which the hazards of two phases are equal."""
    (shape, scale), (other_shape, other_scale) = life[first], life[second]
    gap = np.log(other_shape / shape) + shape * np.log(scale) - other_shape * np.log(other_scale)
    return np.exp(gap / (shape - other_shape))


def hazard_met(life, hours, from_hours):
    return cumulative_hazard(life, hours) - cumulative_hazard(life, from_hours)


def survival(life, hours, from_hours=0.0):
    return np.exp(-hazard_met(life, hours, from_hours))


def hours_worked(life, until):
    """The mean of life, cut short at an age."""
    return integrate.quad(lambda hours: survival(life, hours), 0, until, limit=200)[0]


def wearout_from(component):
    """The age from which wear-out is the largest hazard; infinite if the truth has none."""
    phases = list(TRUTH[component].hazards)
    if "wearout" not in phases:
        return np.inf
    return 0.0 if phases == ["wearout"] else crossing(bathtub(component).life, 1, 2)


@cache
def replacement(component, planned_cost, unplanned_cost):
    """The age with the least cost per hour, that cost, and the cost of running to failure."""
    life = bathtub(component).life

    def cost_per_hour(age):
        lasts = survival(life, age)
        return (planned_cost * lasts + unplanned_cost * (1 - lasts)) / hours_worked(life, age)

    found = optimize.minimize_scalar(cost_per_hour, bounds=(1000, 40_000), method="bounded")
    return found.x, found.fun, unplanned_cost / hours_worked(life, 80_000)
