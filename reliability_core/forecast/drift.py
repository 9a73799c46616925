"""Drift of the log failure rate over calendar time, and how much of it a fleet shows.

Drift is an Ornstein-Uhlenbeck process: it wanders with a standard deviation, and forgets over a
time. Neither is fixed. Both range over a wide grid, weighted by the fleet's own past.
"""

from itertools import product

import numpy as np
from scipy import special

from reliability_core.units import Floats

# The first stands for no drift; it is above zero only so that its covariance can be inverted.
DRIFT_SDS = np.array([1e-3, 0.15, 0.3, 0.6, 1.2])
MEMORIES_DAYS = np.array([20.0, 90.0, 400.0])

# Each kind of drift as (index into DRIFT_SDS, index into MEMORIES_DAYS).
DRIFTS = [(0, 0), *product(range(1, DRIFT_SDS.size), range(MEMORIES_DAYS.size))]

_PRIOR_NO_DRIFT = 0.5


def drift_correlation(starts: Floats, ends: Floats, memory_days: float) -> Floats:
    """The covariance, at unit variance, of the drift's means over the periods [start, end)."""

    def twice_integrated(first: Floats, second: Floats) -> Floats:
        lag = np.abs(first[:, None] - second) / memory_days
        return np.asarray(memory_days**2 * (np.expm1(-lag) + lag))

    cross = twice_integrated(ends, starts)
    total = cross + cross.T - twice_integrated(starts, starts) - twice_integrated(ends, ends)
    return total / np.outer(ends - starts, ends - starts)


def _log_drift_given_fleet() -> Floats:
    """Shape (fleet kinds, component kinds). A fleet has a typical size of drift and one memory.

    Its components may drift less or more, each step on the grid being a third as likely.
    """
    size, memory = np.array(DRIFTS).T
    chance = (1 / 3) ** np.abs(size[:, None] - size) * ((memory[:, None] == memory) | (size == 0))
    chance[0] = size == 0
    return np.asarray(np.log(np.maximum(chance / chance.sum(axis=1, keepdims=True), 1e-300)))


def weigh_drifts(log_evidence: Floats) -> Floats:
    """The posterior over DRIFTS for each component, from evidence of shape (components, kinds)."""
    prior = np.full(len(DRIFTS), (1 - _PRIOR_NO_DRIFT) / (len(DRIFTS) - 1))
    prior[0] = _PRIOR_NO_DRIFT
    joint = log_evidence[:, None, :] + _log_drift_given_fleet()
    fleet = special.softmax(np.log(prior) + special.logsumexp(joint, axis=2).sum(axis=0))
    return np.asarray(np.einsum("f,cfk->ck", fleet, special.softmax(joint, axis=2)))
