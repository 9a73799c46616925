"""How each component fares against the rest of the fleet over the same days."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
from scipy import special

from pipelines.analysis.persistence import DailyTotals, Strength, stands
from pipelines.results.rates import PeriodRateRow
from pipelines.text.wording import counted, percent
from reliability_core.estimate import TWO_SIDED_95, Estimate
from reliability_core.fleet.rates import annual_failure_rate
from reliability_core.units import Ints

PEER_DAYS = 365

_FAR_WORSE = 2.0
_MIN_FAILURES = 5
_MIN_PEERS = 2


@dataclass(frozen=True, kw_only=True)
class PeerGap:
    """A component's standing in words, and the rate of all the others together."""

    message: str
    peer_afr: float


@dataclass(frozen=True, kw_only=True)
class PeerComparison:
    """A component's AFR over that of all the others together, in the periods in which it ran."""

    peer_afr: float
    ratio: Estimate

    @property
    def verdict(self) -> str:
        """Where the ratio's interval lies: worse, better or not_clear."""
        if self.ratio.lower > 1:
            return "worse"
        return "better" if self.ratio.upper < 1 else "not_clear"


def against_peers(
    periods: Sequence[PeriodRateRow], dispersions: Mapping[str, float]
) -> dict[str, PeerComparison]:
    """Compare each component whose peers had a failure. Bad actors make a count tell less."""
    rows = [row for row in periods if row.component is not None]
    names = np.array([row.component for row in rows], dtype=object)
    _, period = np.unique([row.period for row in rows], return_inverse=True)
    failures = np.array([row.rate.failures for row in rows])
    unit_days = np.array([row.rate.unit_days for row in rows])
    variances = failures * np.array([dispersions.get(name, 1.0) for name in names])
    found = {}
    for name in dict.fromkeys(names):
        own = names == name
        others = ~own & np.isin(period, period[own])
        if not (peer_failures := int(failures[others].sum())):
            continue
        peer_days, peer_dispersion = (
            unit_days[others].sum(),
            variances[others].sum() / peer_failures,
        )
        dispersion = dispersions.get(name, 1.0)
        found[name] = PeerComparison(
            peer_afr=annual_failure_rate(peer_failures, int(peer_days)).value,
            ratio=_rate_ratio(
                failures[own].sum() / dispersion,
                peer_failures / peer_dispersion,
                (unit_days[own].sum() / dispersion) / (peer_days / peer_dispersion),
            ),
        )
    return found


def _rate_ratio(failures: float, peer_failures: float, exposure_ratio: float) -> Estimate:
    """Given their sum, one count of two is binomial, and has Clopper and Pearson's exact bounds."""
    tail = TWO_SIDED_95.tail
    shares = (
        failures / (failures + peer_failures),
        special.betaincinv(failures, peer_failures + 1, tail) if failures else 0.0,
        special.betaincinv(failures + 1, peer_failures, 1 - tail),
    )
    odds = (share / (1 - share) if share < 1 else np.inf for share in shares)
    return Estimate(*(float(each / exposure_ratio) for each in odds))


def worse_than_peers(fleet: dict[str, DailyTotals]) -> dict[str, PeerGap]:
    """Find the components that clearly failed over twice as often as the others in the last year.

    Only totals are used, so no rating and no ages are needed.
    """

    @cache
    def totals(days_ago: int) -> Ints:
        return np.array([each.over(PEER_DAYS, days_ago) for each in fleet.values()]).T

    def strength(own: int, days_ago: int) -> Strength:
        return _strength(own, *totals(days_ago))

    return {
        name: _gap(own, *totals(0))
        for own, name in enumerate(fleet)
        if stands(partial(strength, own))
    }


def _strength(own: int, failures: Ints, unit_days: Ints) -> Strength:
    """The arrays hold every component, and `own` is the place of the one that is judged."""
    if failures[own] < _MIN_FAILURES or not _trails_most_peers(own, failures, unit_days):
        return Strength.ABSENT
    # At exactly twice the others' rate, its share of all the failures would be binomial.
    weighted = _FAR_WORSE * unit_days[own]
    share = weighted / (weighted + unit_days.sum() - unit_days[own])
    p_value = special.betainc(failures[own], failures.sum() - failures[own] + 1, share)
    return Strength.of_p_value(float(p_value))


def _trails_most_peers(own: int, failures: Ints, unit_days: Ints) -> bool:
    """Keep one large and excellent component from making all the ordinary ones look bad."""
    at_its_rate = np.delete(unit_days, own) * (failures[own] / unit_days[own])
    ran_enough = at_its_rate >= _MIN_FAILURES
    is_far_better = _FAR_WORSE * np.delete(failures, own) < at_its_rate
    return bool(ran_enough.sum() >= _MIN_PEERS and is_far_better[ran_enough].mean() > 0.5)


def _gap(own: int, failures: Ints, unit_days: Ints) -> PeerGap:
    afr = annual_failure_rate(int(failures[own]), int(unit_days[own]))
    peer_days = np.delete(unit_days, own)
    peer_afr = annual_failure_rate(int(failures.sum() - failures[own]), int(peer_days.sum())).value
    peers = counted(int(np.count_nonzero(peer_days)), "other component")
    if peer_afr:
        against = f"{afr.value / peer_afr:,.1f} times the {percent(peer_afr)} of the {peers}"
    else:
        against = f"while the {peers} had no failure"
    message = (
        f"Within the last year its AFR was {percent(afr.value)} ({percent(afr.lower)} to "
        f"{percent(afr.upper)}), {against}. If they do the same job, find out what sets it apart, "
        "and weigh phasing it out."
    )
    return PeerGap(message=message, peer_afr=peer_afr)
