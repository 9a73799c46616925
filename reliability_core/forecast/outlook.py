"""Forecasts for a fleet: chance, doubt about the fit, and drift of the rate."""

import zlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy import special

from reliability_core.fleet.bayes import RateBelief
from reliability_core.fleet.empirical_prior import fleet_priors
from reliability_core.forecast.counts import FailureCount
from reliability_core.forecast.drift import DRIFT_SDS, DRIFTS, weigh_drifts
from reliability_core.forecast.evidence import Evidence, RateCells, future_edges
from reliability_core.forecast.rate_model import RateDraws, RateModel
from reliability_core.forecast.repairs import renewals_by, with_unit_mix
from reliability_core.units import HOURS_PER_DAY, Floats, Ints
from reliability_core.watch import HORIZON_DAYS

_DRAWS = 2000
_MIDDLE_OF_FIRST_STEP_DAYS = 5
_AGES_DAYS = np.geomspace(1, 40_000, 60) - 1
RECENT_DAYS = 30


@dataclass(frozen=True)
class Outlook:
    """One component's future, up to the last of `edges_days`.

    `drift_sd` is the posterior mean of the drift's standard deviation, in log rate.
    """

    evidence: Evidence
    edges_days: Ints
    rates: RateDraws
    drift_sd: float

    def failures(self, horizon_days: int, after_days: int = 0) -> FailureCount:
        """The failures of the units now in service, after `after_days` and by the horizon."""
        failed = self._failed_by(horizon_days) - self._failed_by(after_days)
        at_most = None if self.evidence.is_repaired else self.evidence.units_in_service
        return FailureCount(np.maximum(failed, 0), at_most)

    def demand(self, lead_time_days: int) -> FailureCount:
        """The spares used, if each replacement fails at today's mean rate in its turn."""
        if self.evidence.is_repaired:
            return self.failures(lead_time_days)
        edges = np.append(self.edges_days[self.edges_days < lead_time_days], lead_time_days)
        failed = np.column_stack([self._failed_by(day) for day in edges])
        replacement_days = np.trapezoid(failed, edges, axis=1)
        units = self.evidence.cohort_units
        rate = self.rates.per_day(0, self.evidence.cohort_age_days + _MIDDLE_OF_FIRST_STEP_DAYS)
        return FailureCount(failed[:, -1] + replacement_days * (rate @ units) / units.sum())

    def failures_on(self, observed: RateCells) -> FailureCount:
        """The failures to expect on exactly these days, as a back-test scores them."""
        return FailureCount(
            self.rates.per_day(observed.period, observed.age_days) @ observed.unit_days
        )

    def log_rate_at(self, age_days: Floats) -> Floats:
        """The log of the mean rate per day over HORIZON_DAYS, for units of each age now.

        An unknown age is NaN, and is taken to be typical.
        """
        *by_age, typical = self._log_rates
        known = np.interp(np.log1p(age_days), np.log1p(_AGES_DAYS), by_age)
        return np.asarray(np.where(np.isnan(age_days), typical, known))

    @cached_property
    def _log_rates(self) -> Floats:
        """Half-way through those days, at each of _AGES_DAYS and then at an unknown age."""
        ages = np.append(_AGES_DAYS + HORIZON_DAYS / 2, np.nan)
        return np.asarray(np.log(self.rates.per_day(0, ages).mean(axis=0)))

    @cached_property
    def _failed(self) -> Floats:
        """The mean number failed by each edge, of shape (draws, edges)."""
        ages, units = self.evidence.cohort_age_days, self.evidence.cohort_units
        if self.evidence.is_renewed:
            return renewals_by(self.rates, self.edges_days, ages, units)
        hazard = np.zeros((_DRAWS, ages.size))
        failed = np.zeros((_DRAWS, self.edges_days.size))
        for step, (start, end) in enumerate(pairwise(self.edges_days)):
            middle = ages + (start + end) / 2
            hazard += (end - start) * self.rates.per_day(step, middle)
            each = hazard if self.evidence.is_repaired else -np.expm1(-hazard)
            failed[:, step + 1] = each @ units
        return failed

    def _failed_by(self, day: int) -> Floats:
        if not 0 <= day <= self.edges_days[-1]:
            raise ValueError(f"day {day} is outside the {self.edges_days[-1]} days forecast")
        step = max(int(np.searchsorted(self.edges_days, day)), 1)
        start, end = self.edges_days[step - 1 : step + 1]
        share = float((day - start) / (end - start))
        return (1 - share) * self._failed[:, step - 1] + share * self._failed[:, step]


def forecast_fleet(fleet: Mapping[str, Evidence], horizon_days: int) -> dict[str, Outlook]:
    """The outlook of each component with units in service. The same input gives the same numbers.

    All components, retired ones too, inform the prior on the rate and the size of the drift.
    """
    names = sorted(fleet)
    pasts = [fleet[name].past for name in names]
    priors = fleet_priors(
        [past.failures.sum() for past in pasts],
        [past.unit_days.sum() * HOURS_PER_DAY for past in pasts],
    )
    models = [
        RateModel.fit(past, *level_prior(past, prior))
        for past, prior in zip(pasts, priors, strict=True)
    ]
    log_evidence = np.array([special.logsumexp(model.log_evidence, axis=1) for model in models])
    edges, sds = future_edges(horizon_days), DRIFT_SDS[[size for size, _ in DRIFTS]]
    outlooks = {}
    for name, model, weights in zip(names, models, weigh_drifts(log_evidence), strict=True):
        if fleet[name].units_in_service:
            rates = model.draw(weights, edges, _DRAWS, _rng(name))
            outlooks[name] = Outlook(
                evidence=fleet[name],
                edges_days=edges,
                rates=with_unit_mix(rates, fleet[name].unit_mix, _rng(f"units of {name}")),
                drift_sd=float(weights @ sds),
            )
    return outlooks


def fleet_total(counts: Iterable[FailureCount]) -> FailureCount:
    """The sum of components' failures, taking them to drift independently of each other."""
    parts = list(counts)
    units = None if any(p.units is None for p in parts) else sum(p.units or 0 for p in parts)
    return FailureCount(np.sum([part.means for part in parts], axis=0), units)


def constant_afr_forecast(past: RateCells, observed: RateCells) -> FailureCount:
    """Today's practice: a Poisson count at the lifetime rate, (failures + ½) / exposure."""
    rate = (past.failures.sum() + 0.5) / past.unit_days.sum()
    return FailureCount.poisson(rate * observed.unit_days.sum())


def recent_failures(past: RateCells) -> tuple[int, int, FailureCount] | None:
    """The recent days, their failures, and what a fit by age to the earlier days predicts.

    Recent is the last 30 days, or a longer period of counts. None unless both have exposure.
    """
    is_recent = past.end_day > -RECENT_DAYS
    if is_recent.all() or not is_recent.any():
        return None
    earlier, recent = past.select(~is_recent), past.select(is_recent)
    model = RateModel.fit(earlier, *level_prior(earlier, None), kinds=1)
    rates = model.draw(np.ones(1), np.array([0, RECENT_DAYS]), _DRAWS, _rng("recent"))
    means = rates.per_day(0, recent.age_days) @ recent.unit_days
    days = max(RECENT_DAYS, int(-recent.start_day.min()))
    return days, int(recent.failures.sum()), FailureCount(means)


def level_prior(past: RateCells, belief: RateBelief | None) -> tuple[float, float]:
    """The mean and standard deviation of the log rate per day."""
    if belief is None:
        # With nothing to borrow, only keep the rate within sight of the component's own.
        return float(np.log((past.failures.sum() + 0.5) / past.unit_days.sum())), 1.5
    variance = np.log1p(1 / belief.failures)
    mean = np.log(belief.rate_per_hour * HOURS_PER_DAY) - variance / 2
    return float(mean), float(np.sqrt(variance))


def _rng(name: str) -> np.random.Generator:
    return np.random.default_rng(zlib.crc32(name.encode()))
