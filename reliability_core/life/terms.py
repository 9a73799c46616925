"""The one likelihood, for exact, censored and truncated data with counts.

    log L = sum over exact failures of log h(age)
          - sum over all units of H(last age known alive) - H(entry)
          + sum over interval failures of log(1 - exp(H(lower) - H(upper)))

Meeker and Escobar, Statistical Methods for Reliability Data (1998), chapters 7 and 11.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from reliability_core.life.condense import condense
from reliability_core.life.distributions import Distribution, quietly
from reliability_core.units import Floats


@dataclass(frozen=True, eq=False)
class Terms:
    """Sorted, distinct ages with weights.

    `net_counts` is the units that leave at each of `net_ages` less those that enter, so touching
    spells cancel. Entries at age zero, where H is zero, are left out.
    """

    failure_ages: Floats
    failure_counts: Floats
    net_ages: Floats
    net_counts: Floats
    interval_lower: Floats
    interval_upper: Floats
    interval_counts: Floats

    @classmethod
    def gather(cls, lower: Floats, upper: Floats, entry: Floats, count: Floats) -> "Terms":
        """From the rows of a LifeData."""
        net_ages, net_counts = _exits_less_entries(lower, entry, count)
        failed = (upper < np.inf) & (count > 0)
        lower, upper, count = lower[failed], upper[failed], count[failed]
        if (upper == 0).any():
            # A failure at age zero came by the next failure, or else by the first age seen.
            later = upper[upper > 0] if upper.max() > 0 else net_ages
            upper = np.where(upper == 0, later.min() if later.size else 1.0, upper)
        exact = lower == upper
        failure_ages, failure_counts = _merge(lower[exact], count[exact])
        # As complex numbers, pairs of ages sort much faster than as rows.
        intervals, place = np.unique(lower[~exact] + 1j * upper[~exact], return_inverse=True)
        return cls(
            failure_ages=failure_ages,
            failure_counts=failure_counts,
            net_ages=net_ages,
            net_counts=net_counts,
            interval_lower=intervals.real,
            interval_upper=intervals.imag,
            interval_counts=np.bincount(place, count[~exact], intervals.size).astype(float),
        )

    @classmethod
    def stack(cls, groups: Sequence["Terms"]) -> "Terms":
        """Several groups as rows of shape (groups, n), padded with weightless copies of an age."""
        stacked = {}
        for field in fields(cls):
            rows = [getattr(group, field.name) for group in groups]
            table = np.zeros((len(rows), max(row.size for row in rows)))
            for target, row, group in zip(table, rows, groups, strict=True):
                if not field.name.endswith("counts"):
                    target[:] = group.oldest * (0.5 if field.name == "interval_lower" else 1)
                target[: row.size] = row
            stacked[field.name] = table
        return cls(**stacked)

    @cached_property
    def failures(self) -> float:
        """How many units failed."""
        return float(self.failure_counts.sum() + self.interval_counts.sum())

    @cached_property
    def oldest(self) -> float:
        """The greatest age in the data."""
        ages = (self.failure_ages, self.net_ages, self.interval_upper)
        return float(max(each.max(initial=0) for each in ages))

    @property
    def youngest(self) -> float:
        """The least age at which a unit was watched: above zero only if all entered late."""
        if self.net_counts.sum() > 1e-9 or not self.net_ages.size:
            return 0.0
        return float(min(self.net_ages[0], self.interval_lower.min(initial=np.inf)))

    def failure_age(self, fraction: float) -> float:
        """A quantile of the ages at failure, taking an interval at its middle."""
        ages, counts = self._failures_in_order
        return float(ages[np.searchsorted(np.cumsum(counts), fraction * counts.sum() * (1 - 1e-9))])

    @cached_property
    def _failures_in_order(self) -> tuple[Floats, Floats]:
        ages = np.append(self.failure_ages, (self.interval_lower + self.interval_upper) / 2)
        return _merge(ages, np.append(self.failure_counts, self.interval_counts))

    def at_risk(self) -> Floats:
        """How many units were known to be working just before each of `net_ages`."""
        return np.cumsum(self.net_counts[::-1])[::-1]

    def risk_table(self) -> tuple[Floats, Floats, Floats]:
        """Each age where something happens, the units known at risk, and the exact failures."""
        ages = np.unique(np.concatenate([self.net_ages, self.failure_ages, self.interval_upper]))
        at_risk = np.append(self.at_risk(), 0)[np.searchsorted(self.net_ages, ages)]
        failures = np.zeros(ages.size)
        failures[np.searchsorted(ages, self.failure_ages)] = self.failure_counts
        return ages, at_risk, failures

    @cached_property
    def condensed(self) -> "Terms":
        """Terms with the same likelihood and a few hundred ages, however many the data have."""
        return self.shortened(condense)

    def shortened(self, shorten: Callable[[Floats, Floats], tuple[Floats, Floats]]) -> "Terms":
        """With `shorten` applied to the ages and counts of exact failures, and to the net ones."""
        failure_ages, failure_counts = shorten(self.failure_ages, self.failure_counts)
        net_ages, net_counts = shorten(self.net_ages, self.net_counts)
        return replace(
            self,
            failure_ages=failure_ages,
            failure_counts=failure_counts,
            net_ages=net_ages,
            net_counts=net_counts,
        )

    @quietly
    def log_likelihood(self, distribution: Distribution) -> Floats:
        """The log-likelihood, summed over the last axis of the distribution's parameters."""
        total = np.vecdot(distribution.log_hazard(self.failure_ages), self.failure_counts)
        total = total - np.vecdot(distribution.cumulative_hazard(self.net_ages), self.net_counts)
        if self.interval_counts.size:
            chance = -np.expm1(-self.interval_hazard(distribution))
            total = total + np.vecdot(np.log(np.maximum(chance, 1e-300)), self.interval_counts)
        return np.asarray(total)

    def interval_hazard(self, distribution: Distribution) -> Floats:
        """The hazard that accumulates within each interval."""
        at_upper = distribution.cumulative_hazard(self.interval_upper)
        return at_upper - distribution.cumulative_hazard(self.interval_lower)

    @quietly
    def expected_failures(self, distribution: Distribution) -> float:
        """Roughly the hazard met by all units together; a start for the rate of a model."""
        alive = distribution.cumulative_hazard(self.net_ages) @ self.net_counts
        return float(alive + self.interval_hazard(distribution) @ self.interval_counts / 2)


def _exits_less_entries(exits: Floats, entries: Floats, count: Floats) -> tuple[Floats, Floats]:
    """The distinct ages above zero, and how many more units leave than enter at each."""
    is_late = entries > 0
    entries, signed_counts = entries[is_late], np.append(count, -count[is_late])
    if (count == count[:1]).all():
        # With equal counts, exits and entries can be sorted apart, which is several times faster.
        exits, entries = np.sort(exits), np.sort(entries)
    ages, net_counts = _merge(np.append(exits, entries), signed_counts)
    return ages[ages > 0], net_counts[ages > 0]


def _merge(ages: Floats, counts: Floats) -> tuple[Floats, Floats]:
    """Add up the counts of equal ages, and drop those that cancel."""
    if not ages.size:
        return ages, counts
    order = np.argsort(ages, kind="stable")
    ages = ages[order]
    starts = np.flatnonzero(np.append(True, ages[1:] != ages[:-1]))
    totals = np.add.reduceat(counts[order], starts)
    kept = np.abs(totals) > 1e-12 * np.abs(counts).max()
    return ages[starts[kept]], totals[kept]
