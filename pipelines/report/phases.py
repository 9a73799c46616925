"""Where useful life begins on a fitted bathtub."""

import math

import numpy as np

from pipelines.report.figures.series import Trace
from pipelines.report.results import Subject
from pipelines.results.fits import BathtubRow

# Where an early hazard falls to a constant one, their sum is this many times the floor.
_SETTLED = 2.0


def settled_from(hazard: Trace, early_until: float) -> float:
    """The age from which the rate is within twice its floor, or `early_until` if that is sooner.

    A nearly flat early hazard can stay the largest for years, which are useful life all the same.
    """
    ages, rates = hazard.ages, hazard.band.value
    limit = _SETTLED * np.nanmin(rates)
    first = int(np.argmax(rates <= limit))
    if first == 0:
        return 0.0
    # An early hazard is nearly straight on log-log axes.
    either_side = [first, first - 1]
    crossing = np.interp(np.log(limit), np.log(rates[either_side]), np.log(ages[either_side]))
    return min(math.exp(crossing), early_until)


def useful_life_from(subject: Subject) -> float:
    """That age for a component's bathtub fit; 0 if it has no early phase at the ages observed."""
    tub = subject.row_of(BathtubRow).estimates
    hazard = Trace.stored("", subject["life_curves"], "bathtub_afr")
    if not (tub and hazard):
        return 0.0
    until = tub.useful_life_from_hours
    return settled_from(hazard, until.value if until else math.inf)
