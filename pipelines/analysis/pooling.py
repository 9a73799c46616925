"""Rates from counts of unit-days and failures, as they are or added up under labels."""

from collections import Counter
from collections.abc import Iterable, Mapping
from datetime import date
from typing import TypeVar

import numpy as np

from pipelines.results.rates import Rate, RateAndMtbf
from reliability_core.estimate import Estimate
from reliability_core.fleet.rates import annual_failure_rate, field_mtbf, poisson_rates
from reliability_core.units import DAYS_PER_AFR_YEAR, HOURS_PER_DAY

# Counts are labelled with a quarter's name, a month, or the two ends of an age bin.
Label = TypeVar("Label", str, date, tuple[float, float])


def rate_and_mtbf(*, unit_days: int, failures: int) -> RateAndMtbf:
    """Give the counts with their AFR and their field MTBF."""
    return RateAndMtbf(
        unit_days=unit_days,
        failures=failures,
        afr=annual_failure_rate(failures, unit_days),
        mtbf_hours=field_mtbf(failures, unit_days * HOURS_PER_DAY),
    )


def labelled_rates(
    *, unit_days: Mapping[Label, int], failures: Mapping[Label, int]
) -> dict[Label, Rate]:
    """Give each label's counts and AFR in the labels' order, leaving out those with no exposure."""
    labels = sorted(label for label, days in unit_days.items() if days)
    unit_years = np.array([unit_days[label] for label in labels]) / DAYS_PER_AFR_YEAR
    afr = poisson_rates([failures[label] for label in labels], unit_years)
    estimates = map(Estimate, afr.value.tolist(), afr.lower.tolist(), afr.upper.tolist())
    return {
        label: Rate(unit_days=unit_days[label], failures=failures[label], afr=estimate)
        for label, estimate in zip(labels, estimates, strict=True)
    }


def pooled_rates(parts: Iterable[tuple[Label, Rate]]) -> dict[Label, Rate]:
    """Add up the parts that share a label, and give the rate of each sum in the labels' order."""
    unit_days: Counter[Label] = Counter()
    failures: Counter[Label] = Counter()
    for label, part in parts:
        unit_days[label] += part.unit_days
        failures[label] += part.failures
    return labelled_rates(unit_days=unit_days, failures=failures)
