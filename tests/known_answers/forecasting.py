"""Forecasts by another route: importance sampling, day by day, with no drift.

The rate follows docs/methods.md: log rate = level + a·log(age + 2 d) + b·log(age + 1 y), averaged
over three priors on (a, b). The product uses Laplace's approximation on coarse cells, and allows
for drift. The simulation has none, so the two should be close, with the product a little wider.
"""

from functools import cache

import numpy as np
import pandas as pd
from scipy import optimize, special, stats

from tests.known_answers.counting import components_in_service, in_service
from tests.known_answers.fleet import AS_OF, days_of
from tests.known_answers.ratings import fleet_prior

DRAWS = 1000


class Count:
    """An equal mixture of Poisson counts, or of binomial ones among so many `units`."""

    def __init__(self, means, units=None):
        self.means, self.units, self.mean = means, units, means.mean()
        chance = self.mean if units is None else np.mean(means * (1 - means / units))
        self.sd = np.sqrt(chance + means.var())
        self._quantiles = {}

    def quantile(self, probability):
        if probability not in self._quantiles:
            count = max(int(self.mean + stats.norm.ppf(probability) * self.sd), 0)
            while self.at_most(count) < probability:
                count += 1
            while count and self.at_most(count - 1) >= probability:
                count -= 1
            self._quantiles[probability] = count
        return self._quantiles[probability]

    def at_most(self, count):
        if self.units is None:
            return stats.poisson.cdf(count, self.means).mean()
        return stats.binom.cdf(count, self.units, self.means / self.units).mean()

    def log_score(self, actual):
        return -np.log(stats.poisson.pmf(actual, self.means).mean())


def _age_terms(age_days):
    return np.log(np.column_stack([age_days + 2.5, age_days + 365.5]))


class Rates:
    """Draws of a component's daily rate by age, from what was known at the end of `until`."""

    def __init__(self, component, until):
        days = days_of(component, until)
        self._centre = np.nanmean(_age_terms(days.hours / 24), axis=0)
        cells = days.groupby(days.hours / 24, dropna=False).failed.agg(["sum", "size"])
        self._design = self._design_of(cells.index.to_numpy())
        self._failures, self._days = cells["sum"].to_numpy(), cells["size"].to_numpy()

        worth, hours = fleet_prior(component, until.replace(day=1))
        variance = np.log1p(1 / worth)
        mean = np.array([np.log(24 * worth / hours) - variance / 2, 0, 0])
        weibull_sd = np.clip(cells.index.max() / 365, 0.4, 2)
        rng = np.random.default_rng(list(component.encode()))
        samples = [
            self._sample(mean, np.array([np.sqrt(variance), *slope_sds]), rng)
            for slope_sds in ((1e-3, 1e-3), (weibull_sd, 1e-3), (0.4, 2))
        ]
        points, log_weights = (np.concatenate(each) for each in zip(*samples, strict=True))
        reached = np.cumsum(special.softmax(log_weights))
        chosen = np.searchsorted(reached, (np.arange(DRAWS) + 0.5) / DRAWS)
        self._draws = rng.permutation(points[chosen])

    def per_day(self, age_days):
        """Shape (draws, ages). A unit of unknown age is typical."""
        return np.exp(self._draws @ self._design_of(age_days).T)

    def _design_of(self, age_days):
        terms = np.nan_to_num(_age_terms(age_days) - self._centre)
        return np.column_stack([np.ones(len(terms)), terms])

    def _sample(self, mean, sds, rng):
        """Points under one prior, and log weights that add up to its evidence."""

        def log_posterior(points):
            log_rates = points @ self._design.T
            fit = log_rates @ self._failures - np.exp(log_rates) @ self._days
            return fit - np.sum(((points - mean) / sds) ** 2 / 2 + np.log(sds), axis=-1)

        found = optimize.minimize(lambda z: -log_posterior(mean + sds * z / 10), np.zeros(3))
        mode = mean + sds * found.x / 10
        expected = np.exp(self._design @ mode) * self._days
        precision = (self._design.T * expected) @ self._design + np.diag(sds**-2)
        root = np.linalg.cholesky(np.linalg.inv(precision))
        noise = rng.standard_normal((DRAWS // 2, 3))
        noise = np.concatenate([noise, -noise])
        points = mode + noise @ root.T
        log_proposal = -np.sum(noise**2, axis=1) / 2 - np.log(np.diag(root)).sum()
        return points, log_posterior(points) - log_proposal


@cache
def rates(component, until=AS_OF):
    return Rates(component, until)


@cache
def _failed_by(component):
    """By day ahead, the mean number failed until then under each draw."""
    age_days = in_service(component).exit_hours.to_numpy() / 24
    ages, units = np.unique(age_days[~np.isnan(age_days)].astype(int), return_counts=True)
    daily = rates(component).per_day(np.arange(ages.max() + 300.0))
    met = np.column_stack([np.zeros(DRAWS), np.cumsum(daily, axis=1)])
    typical = rates(component).per_day(np.array([np.nan]))[:, 0]
    # Every fifth day is enough, as all horizons are multiples of five.
    return {
        day: -np.expm1(met[:, ages] - met[:, ages + day]) @ units
        - np.expm1(-typical * day) * np.isnan(age_days).sum()
        for day in range(0, 301, 5)
    }


@cache
def failures(component, horizon_days, after_days=0):
    """Among the units now in service, of a component or of the fleet."""
    names = [component] if component else components_in_service()
    means = sum(_failed_by(name)[horizon_days] - _failed_by(name)[after_days] for name in names)
    return Count(means, sum(len(in_service(name)) for name in names))


@cache
def demand(component, days):
    """Those failures, and the failures of their replacements at today's mean rate."""
    steps = np.arange(0, days + 1, 5)
    failed = np.column_stack([_failed_by(component)[day] for day in steps])
    today = rates(component).per_day(in_service(component).exit_hours.to_numpy() / 24).mean(axis=1)
    return Count(failed[:, -1] + today * np.trapezoid(failed, steps, axis=1))


@cache
def days_afterwards(component, cutoff, horizon_days):
    """The days after a cutoff on which the units then in service were observed."""
    days = days_of(component, cutoff + pd.Timedelta(days=horizon_days))
    days = days[days.date > cutoff]
    return days[days.unit_id.isin(in_service(component, cutoff).unit_id)]


@cache
def past_forecast(component, cutoff, horizon_days):
    ages = (days_afterwards(component, cutoff, horizon_days).hours / 24).value_counts(dropna=False)
    return Count(rates(component, cutoff).per_day(ages.index.to_numpy()) @ ages.to_numpy())
