"""Rates from counts of unit-days and failures, as they are or added up under labels."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from typing import TypeVar

import numpy as np

from pipelines.results.rates import Rate, RateAndMtbf
from reliability_core.estimate import Estimate
from reliability_core.fleet.rates import annual_failure_rate, field_mtbf, poisson_rates
from reliability_core.units import DAYS_PER_AFR_YEAR, HOURS_PER_DAY

# Counts are labelled with a quarter's name, a month, or the two ends of an age bin.
Label = TypeVar("Label", str, date, tuple[float, float])


@dataclass(frozen=True, kw_only=True)
class _DispersedRate(RateAndMtbf):
    """A rate that remembers how much its bounds were widened, so that sums of it can be too."""

    dispersion: float


def rate_and_mtbf(*, unit_days: int, failures: int, dispersion: float = 1.0) -> RateAndMtbf:
    """Give the counts with their AFR and their field MTBF.

    A count with `dispersion` times a Poisson variance tells as much as one so many times smaller.
    """
    afr = annual_failure_rate(failures / dispersion, unit_days / dispersion)
    mtbf = field_mtbf(failures / dispersion, unit_days * HOURS_PER_DAY / dispersion)
    if dispersion == 1:
        return RateAndMtbf(unit_days=unit_days, failures=failures, afr=afr, mtbf_hours=mtbf)
    return _DispersedRate(
        unit_days=unit_days, failures=failures, afr=afr, mtbf_hours=mtbf, dispersion=dispersion
    )


def widened(rate: Rate, dispersion: float) -> Rate:
    """Give the same counts, with bounds for this dispersion."""
    if dispersion == 1:
        return rate
    return rate_and_mtbf(unit_days=rate.unit_days, failures=rate.failures, dispersion=dispersion)


def pooled_dispersion(rates: list[Rate]) -> float:
    """Give the dispersion of the sum of independent counts."""
    excess = sum(r.failures * (r.dispersion - 1) for r in rates if isinstance(r, _DispersedRate))
    return 1 + excess / max(sum(rate.failures for rate in rates), 1)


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
    groups: dict[Label, list[Rate]] = defaultdict(list)
    for label, part in parts:
        groups[label].append(part)
    sums = labelled_rates(
        unit_days={label: sum(r.unit_days for r in rates) for label, rates in groups.items()},
        failures={label: sum(r.failures for r in rates) for label, rates in groups.items()},
    )
    return {label: widened(rate, pooled_dispersion(groups[label])) for label, rate in sums.items()}
