"""The studies of alerts in simulated fleets whose failure rate drifts with the calendar."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import partial
from itertools import pairwise

import numpy as np
import polars as pl

from pipelines.analysis.ageing import STRONG_PROBABILITY, Ageing, is_rising, judge_ageing
from pipelines.analysis.alerts import Signs, find_signs
from pipelines.analysis.comparison import RatingCheck
from pipelines.analysis.fits import LifeFits
from pipelines.analysis.peers import PEER_DAYS, worse_than_peers
from pipelines.analysis.persistence import HOLD_DAYS, DailyTotals, Hindsight
from pipelines.history.ages import AgeBasis
from pipelines.history.history import History
from pipelines.settings import Settings
from pipelines.simulation.population import Population, SimulatedModel
from reliability_core import Weibull
from reliability_core.fleet.exposure import Exposure
from reliability_core.units import HOURS_PER_DAY, Floats

START = date(2021, 1, 1)
YEAR = 365
_MEMORY_DAYS = 90
_NIGHTS = 30

Outcome = dict[str, float]


@dataclass(frozen=True, kw_only=True)
class DriftingFleet:
    """Units that are all there on the first day, with ages spread evenly between two limits.

    The hazard is a Weibull's, times a factor whose log wanders with a memory of 90 days. Its scale
    is set to give about `failures` a year without drift.
    """

    shape: float
    drift_sd: float
    entry_days: tuple[int, int]
    failures: int = 100
    units: int = 2000

    def draw(self, rng: np.random.Generator, days: int = YEAR) -> Population:
        """Simulate it day by day."""
        entry = rng.integers(*self.entry_days, size=self.units, endpoint=True)
        yearly = np.mean((entry + YEAR) ** self.shape - entry**self.shape)
        scale_days = (yearly / -np.log1p(-self.failures / self.units)) ** (1 / self.shape)
        by_age = np.diff((np.arange(entry.max() + days + 1) / scale_days) ** self.shape)
        hazard = by_age[entry[:, None] + np.arange(days)] * self._drift(rng, days)
        days_survived = (hazard.cumsum(axis=1) < rng.exponential(size=(self.units, 1))).sum(axis=1)
        life = Weibull(self.shape, scale_days * HOURS_PER_DAY)
        return Population(
            model=SimulatedModel("simulated", life, self.units, entry.max() * HOURS_PER_DAY),
            first_day=np.zeros(self.units, dtype=np.int64),
            last_day=np.minimum(days_survived, days - 1),
            failed=days_survived < days,
            entry_hours=entry * HOURS_PER_DAY,
            temp_c=np.full(self.units, np.nan),
        )

    def _drift(self, rng: np.random.Generator, days: int) -> Floats:
        kept = np.exp(-1 / _MEMORY_DAYS)
        walk = rng.standard_normal(days)
        for day in range(1, days):
            walk[day] = kept * walk[day - 1] + np.sqrt(1 - kept**2) * walk[day]
        return np.exp(self.drift_sd * walk - self.drift_sd**2 / 2)


def history_of(exposure: Exposure, as_of: date) -> History:
    """Wrap simulated spells as the analysis wants them."""
    return History(
        component="simulated",
        whole_component="simulated",
        level=None,
        as_of=as_of,
        exposure=exposure,
        unit_ids=pl.Series(),
        age_basis=AgeBasis.POWER_ON_HOURS,
        capacity_bytes=None,
    )


def history_after(population: Population, days: int) -> History:
    """What a log of its first days would hold."""
    return history_of(population.exposure(START, days), START + timedelta(days - 1))


def examine(history: History, check: RatingCheck | None = None) -> tuple[Ageing, Signs]:
    """Judge one component as an analysis with the default settings does."""
    hindsight = Hindsight(history)
    ageing = judge_ageing(hindsight, LifeFits.of(history, Settings.model_validate({}).min_failures))
    return ageing, find_signs(hindsight, ageing, check)


def wear_out_alerts(fleet: DriftingFleet, seed: int) -> Outcome:
    """Whether the alert is raised, and whether a fit by age alone would show wear-out."""
    history = history_after(fleet.draw(np.random.default_rng(seed)), YEAR)
    ageing, signs = examine(history)
    fits = ageing.fits
    return {
        "failures": history.failures,
        "wear-out alert": float(any(alert.kind == "wear_out" for alert in signs.alerts)),
        "by age alone": float(fits.weibull.phase == "wear_out" or "wearout" in fits.bathtub.phases),
    }


def peer_alerts(drift_sd: float, seed: int) -> Outcome:
    """Five like components that drift independently, without and with one four times as bad."""
    rng = np.random.default_rng(seed)
    like = DriftingFleet(shape=1.0, drift_sd=drift_sd, entry_days=SPREAD, failures=50, units=1000)

    def totals(fleet: DriftingFleet) -> DailyTotals:
        return DailyTotals.of(history_after(fleet.draw(rng), YEAR), PEER_DAYS + HOLD_DAYS)

    healthy = {str(number): totals(like) for number in range(5)}
    mixed = healthy | {"bad": totals(replace(like, failures=185))}
    return {
        "a like component alerted": len(worse_than_peers(healthy)) / len(healthy),
        "the bad one alerted": float("bad" in worse_than_peers(mixed)),
    }


def nightly_flicker(fleet: DriftingFleet, seed: int) -> Outcome:
    """How often a wear-out that is just on the edge of showing is raised, and then withdrawn."""
    population = fleet.draw(np.random.default_rng(seed), YEAR + _NIGHTS)
    nights = [Hindsight(history_after(population, YEAR + night)) for night in range(_NIGHTS)]
    trends = (night.trend(0) for night in nights)
    is_strong = [bool(each and each.probability_rising >= STRONG_PROBABILITY) for each in trends]
    return {
        "withdrawals": _withdrawals([is_rising(night) for night in nights]),
        "with one threshold": _withdrawals(is_strong),
    }


def _withdrawals(is_raised: list[bool]) -> int:
    return sum(before and not after for before, after in pairwise(is_raised))


ONE_AGE, NEW, SPREAD = (700, 700), (1, 1), (1, 1250)
_FLEETS = {
    "never ages, one age": DriftingFleet(shape=1.0, drift_sd=0.5, entry_days=ONE_AGE),
    "never ages, all new": DriftingFleet(shape=1.0, drift_sd=0.5, entry_days=NEW),
    "never ages, spread of ages": DriftingFleet(shape=1.0, drift_sd=0.5, entry_days=SPREAD),
    "never ages, one age, 500 failures": DriftingFleet(
        shape=1.0, drift_sd=0.5, entry_days=ONE_AGE, failures=500, units=5000
    ),
    "shape 2.5, spread of ages": DriftingFleet(shape=2.5, drift_sd=0.5, entry_days=SPREAD),
    "shape 2.5, one age": DriftingFleet(shape=2.5, drift_sd=0.5, entry_days=ONE_AGE),
}
STUDIES: dict[str, Callable[[int], Outcome]] = {
    **{f"Drift 0.5, {name}": partial(wear_out_alerts, each) for name, each in _FLEETS.items()},
    **{
        f"Drift 0, {name}": partial(wear_out_alerts, replace(each, drift_sd=0.0))
        for name, each in _FLEETS.items()
    },
    "Drift 0.5, peers": partial(peer_alerts, 0.5),
    "Drift 0, peers": partial(peer_alerts, 0.0),
    "Nightly, shape 1.45": partial(
        nightly_flicker, DriftingFleet(shape=1.45, drift_sd=0.5, entry_days=SPREAD)
    ),
    **{
        f"Drift {sd}, shape 2.5, all new": partial(
            wear_out_alerts, DriftingFleet(shape=2.5, drift_sd=sd, entry_days=NEW)
        )
        for sd in (0.5, 0)
    },
}
