"""How many times likelier to fail its counters make a unit than another of its model and age.

    log rate = component's level + power * log(forecast's rate at that age) + terms @ weights

This is a Poisson regression on past looks, also called landmarks, with the levels
profiled out. The weights are fitted to the whole fleet, and then to each component with the fleet's
as their prior, so that a component with few failures keeps the fleet's. No weight is negative: a
warning never makes a unit safer. The power lets counters take over what they explain of ageing,
and one more term lets age matter less once a count is rising.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from scipy import optimize, special

from reliability_core.units import Bools, Floats, Ints
from reliability_core.watch.looks import Lessons, Looks
from reliability_core.watch.signals import ANY_RISE, TERMS_EACH, Norm, Signals

MIN_FAILURES = 20
# The chance that counters which say nothing are used is below this.
_FALSE_USE = 0.01
# The prior of the fleet's weights, and of the power of age.
_WEIGHT_SD, _POWER_SD = 1.0, 0.5
# How far a component's weights may lie from the fleet's: one by one, and as a share of them all.
_OWN_SD, _OWN_SCALE_SD = 0.25, 0.25
# A gauge is a warning where it multiplies the rate by this much.
_WARNING_RATIO = 2.0

# The log of a component's failure rate at each age in days, but for a constant.
AgeEffect = Callable[[Floats], Floats]


class Standing(StrEnum):
    """Whether counters are used, or why not."""

    OK = "ok"
    NO_READINGS = "no_readings"
    TOO_FEW_FAILURES = "too_few_failures"
    NO_SIGNAL = "no_signal"


@dataclass(frozen=True)
class Design:
    """How one component's looks become terms. `age_centre` is its usual age effect."""

    signals: Signals
    norms: dict[str, Norm]
    age_effect: AgeEffect
    age_centre: float

    @classmethod
    def of(cls, signals: Signals, lessons: Lessons, age_effect: AgeEffect | None) -> "Design":
        """With no age effect, all ages are alike."""
        effect = age_effect or np.zeros_like
        centre = 0.0
        if lessons.looks.size:
            centre = float(np.average(effect(lessons.looks.age_days), weights=lessons.unit_days))
        return cls(signals, signals.norms(lessons), effect, centre)

    def terms(self, looks: Looks) -> Floats:
        """Those of the signals, then the relief from age of a rising count, and last age."""
        terms = self.signals.terms(looks, self.norms)
        age = self.age_effect(looks.age_days) - self.age_centre
        return np.column_stack([terms, -age * terms[:, ANY_RISE], age])


@dataclass(frozen=True, kw_only=True)
class CounterEffect:
    """What counters say in one component. Unless they are used, all weights are zero."""

    design: Design
    weights: Floats
    age_power: float

    def log_ratio(self, looks: Looks) -> Floats:
        """The log of how many times likelier each is to fail than a unit that looks sound."""
        return self.design.terms(looks)[:, :-1] @ self.weights

    def warnings(self, looks: Looks) -> dict[str, Floats]:
        """Each counter's own part of the log ratio where it warns, and elsewhere NaN."""
        signals = self.design.signals
        parts = self.design.terms(looks)[:, :-1] * self.weights
        warnings = {}
        for place, name in enumerate(signals.names):
            if name in looks.counters:
                part = parts[:, place * TERMS_EACH : (place + 1) * TERMS_EACH].sum(axis=1)
                if name in signals.counts:
                    warns = looks.counters[name][:, 0] > 0
                else:
                    warns = part >= np.log(_WARNING_RATIO)
                warnings[name] = np.where(warns, part, np.nan)
        return warnings

    def has_warning(self, looks: Looks) -> Bools:
        """Whether any counter warns."""
        return looks.any_of([~np.isnan(each) for each in self.warnings(looks).values()])


@dataclass(frozen=True, kw_only=True)
class WarningModel:
    """`effects` has each component that was given. `failures` are those that it learnt from."""

    standing: Standing
    failures: int
    effects: dict[str, CounterEffect]

    @classmethod
    def fit(
        cls,
        fleet: Mapping[str, Lessons],
        age_effects: Mapping[str, AgeEffect],
        is_count: Mapping[str, bool],
    ) -> "WarningModel":
        """A component may lack an age effect. `is_count` is as in `Signals.of`."""
        signals = Signals.of(list(fleet.values()), is_count)
        designs = {n: Design.of(signals, each, age_effects.get(n)) for n, each in fleet.items()}
        tables = {
            name: _Table.of(each, designs[name])
            for name, each in fleet.items()
            if each.failures.any()
        }
        failures = round(sum(each.failures.sum() for each in tables.values()))
        # With these weights, counters say nothing and the rate is the forecast's at each age.
        by_age = np.append(np.zeros(signals.size + 1), 1.0)
        standing, shared = Standing.TOO_FEW_FAILURES, by_age
        if not signals.names:
            standing = Standing.NO_READINGS
        elif failures >= MIN_FAILURES:
            standing, shared = _fit_fleet(_Table.stacked(list(tables.values())), by_age)
        spread = _OWN_SD**2 * np.eye(shared.size)
        spread[:-1, :-1] += _OWN_SCALE_SD**2 * np.outer(shared[:-1], shared[:-1])
        effects = {}
        for name in fleet:
            own = shared
            if standing is Standing.OK and name in tables:
                own = tables[name].most_likely(shared, np.linalg.inv(spread))[0]
            effects[name] = CounterEffect(
                design=designs[name], weights=own[:-1], age_power=float(own[-1])
            )
        return cls(standing=standing, failures=failures, effects=effects)


@dataclass(frozen=True)
class _Table:
    """Rows of lessons, with age as the last term. `starts` has the first row of each component."""

    terms: Floats
    failures: Floats
    unit_days: Floats
    starts: Ints

    @classmethod
    def of(cls, lessons: Lessons, design: Design) -> "_Table":
        terms = design.terms(lessons.looks)
        return cls(terms, lessons.failures, lessons.unit_days, np.zeros(1, np.int64))

    @classmethod
    def stacked(cls, tables: list["_Table"]) -> "_Table":
        sizes = np.array([each.failures.size for each in tables])
        return cls(
            np.vstack([each.terms for each in tables]),
            np.concatenate([each.failures for each in tables]),
            np.concatenate([each.unit_days for each in tables]),
            np.cumsum(sizes) - sizes,
        )

    def most_likely(self, prior: Floats, precision: Floats) -> tuple[Floats, float]:
        """The mode under a normal prior, with no weight below zero, and its log density."""
        totals = np.add.reduceat(self.failures, self.starts)
        sizes = np.diff(self.starts, append=self.failures.size)
        observed = self.failures @ self.terms

        def cost(weights: Floats) -> tuple[float, Floats]:
            score = self.terms @ weights
            highest = np.maximum.reduceat(score, self.starts)
            risk = self.unit_days * np.exp(score - np.repeat(highest, sizes))
            sums = np.add.reduceat(risk, self.starts)
            pull = precision @ (weights - prior)
            value = totals @ (np.log(sums) + highest) - observed @ weights
            expected = (risk * np.repeat(totals / sums, sizes)) @ self.terms
            return float(value + pull @ (weights - prior) / 2), expected - observed + pull

        found = optimize.minimize(
            cost, prior, jac=True, method="L-BFGS-B", bounds=[(0, None)] * prior.size,
            options={"ftol": 1e-12, "maxcor": 30},
        )  # fmt: skip
        return found.x, -float(found.fun)


def _fit_fleet(table: _Table, by_age: Floats) -> tuple[Standing, Floats]:
    """Counters are used only if they beat age alone in a test of the likelihood ratio."""
    precision = np.diag(np.append(np.full(by_age.size - 1, _WEIGHT_SD), _POWER_SD) ** -2.0)
    weights, with_counters = table.most_likely(by_age, precision)
    ages = _Table(table.terms[:, -1:], table.failures, table.unit_days, table.starts)
    without = ages.most_likely(by_age[-1:], precision[-1:, -1:])[1]
    freedom = np.linalg.matrix_rank(table.terms[:, :-1].T @ table.terms[:, :-1])
    if freedom and special.chdtrc(freedom, max(2 * (with_counters - without), 0)) < _FALSE_USE:
        return Standing.OK, weights
    return Standing.NO_SIGNAL, by_age
