"""The size of drift in a component that does not age, by Laplace's method on ten-day counts."""

from itertools import product

import numpy as np
from scipy import special

from tests.known_answers.fleet import days_of

SDS, MEMORIES_DAYS = (0.15, 0.3, 0.6, 1.2), (20, 90, 400)
_LEVEL_SD = 1.0


def _log_evidence(failures, expected, covariance):
    """Of Poisson counts whose log means lie about `expected` with this covariance."""
    precision, log_factor = np.linalg.inv(covariance), np.zeros(failures.size)
    for _ in range(50):
        means = expected * np.exp(log_factor)
        curvature = precision + np.diag(means)
        log_factor += np.linalg.solve(curvature, failures - means - precision @ log_factor)
    fit = failures @ log_factor - means.sum() - log_factor @ precision @ log_factor / 2
    return fit - np.linalg.slogdet(covariance @ curvature)[1] / 2


def drift_sd(component, until, odds_per_size):
    """The posterior mean, if each size is `odds_per_size` times as likely as the one below it."""
    days = days_of(component, until)
    counts = days.groupby((until - days.date).dt.days // 10).failed.agg(["sum", "size"])
    failures, expected = counts["sum"].to_numpy(), counts["size"].to_numpy() * days.failed.mean()
    day = np.arange(10 * len(counts))
    sds, log_weights = [], []
    for (step, sd), memory_days in product(enumerate(SDS), MEMORIES_DAYS):
        daily = np.exp(-np.abs(day[:, None] - day) / memory_days)
        correlation = daily.reshape(len(counts), 10, len(counts), 10).mean(axis=(1, 3))
        evidence = _log_evidence(failures, expected, _LEVEL_SD**2 + sd**2 * correlation)
        sds.append(sd)
        log_weights.append(evidence + step * np.log(odds_per_size))
    return special.softmax(log_weights) @ sds
