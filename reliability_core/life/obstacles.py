"""The reasons why data cannot support a fit."""

import numpy as np

from reliability_core.estimate import Status
from reliability_core.inference.surface import Surface
from reliability_core.life.terms import Terms

Obstacle = tuple[Status, str]


def obstacle_in_data(terms: Terms, min_failures: int, *, has_shape: bool = True) -> Obstacle | None:
    """What rules a fit out before it is tried."""
    if terms.failures < min_failures:
        return Status.TOO_FEW_FAILURES, (
            f"{terms.failures:g} failure{'' if terms.failures == 1 else 's'}; "
            f"this fit needs at least {min_failures}"
        )
    if not terms.net_ages.size:
        return Status.NO_FINITE_MAXIMUM, "no unit is known to have worked for any time"
    earliest_end = np.append(terms.failure_ages, terms.interval_upper).min()
    latest_alive = np.append(terms.failure_ages, terms.net_ages).max()
    if has_shape and earliest_end >= latest_alive:
        return Status.NO_FINITE_MAXIMUM, (
            "all the failures could share one age that no unit outlived, so the data do not "
            "show the spread of life"
        )
    return None


def obstacle_in_search(surface: Surface) -> Obstacle | None:
    """What rules out the maximum that a search found."""
    peak = surface.maximum
    if surface.box.touches(peak.point).any():
        return Status.NO_FINITE_MAXIMUM, "the likelihood keeps rising toward the edge of the model"
    if not peak.converged:
        return Status.NOT_CONVERGED, "the search for the maximum did not settle"
    scaled = np.diag(peak.covariance) / np.maximum(1.0, peak.point**2)
    if scaled.max() > 1e4:
        return Status.NO_FINITE_MAXIMUM, "the data cannot tell this model's parameters apart"
    return None
