"""Draw the lives of a simulated fleet."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from reliability_core.fleet.exposure import Exposure
from reliability_core.life.distributions import Bathtub, Distribution, Exponential, Weibull
from reliability_core.stress.acceleration import arrhenius_factor
from reliability_core.units import HOURS_PER_DAY, Bools, Floats, Ints


@dataclass(frozen=True)
class SimulatedModel:
    """An invented product. `life` holds at `mean_temp_c`, and heat multiplies its hazard.

    A share of the units is there from the first day, with ages up to `oldest_entry_hours`. The
    others arrive later, nearly new. Some leave without failing. At the last of `SITES`, units fail
    `bad_site_ratio` times as often as at the others, and `life` holds for all sites together.
    `share_warned` of the failures follow a rise in the warning counters.
    """

    name: str
    life: Distribution
    units: int
    oldest_entry_hours: float
    share_present: float = 0.8
    share_retired: float = 0.08
    mean_temp_c: float = 30.0
    temp_sd_c: float = 3.0
    activation_energy_ev: float = 0.0
    capacity_tb: int = 8
    bad_site_ratio: float = 1.0
    share_warned: float = 0.0


SITES = ("sim-north", "sim-east", "sim-west", "sim-south")
_DEMO_LIVES = (
    SimulatedModel("SIM-INFANT", Weibull(0.55, 330_000), 1800, 3000, share_present=0.3),
    SimulatedModel(
        "SIM-STEADY", Exponential(150_000), 1500, 30_000, capacity_tb=12, bad_site_ratio=3
    ),
    SimulatedModel("SIM-WEAROUT", Weibull(3.0, 52_000), 1200, 36_000, capacity_tb=4),
    SimulatedModel(
        "SIM-BATHTUB",
        Bathtub(Weibull(0.15, 5e8), Exponential(75_000), Weibull(8.0, 54_000)),
        5000,
        40_000,
        share_present=0.6,
    ),
    SimulatedModel(
        "SIM-HEAT",
        Exponential(90_000),
        1500,
        20_000,
        mean_temp_c=36,
        temp_sd_c=7,
        activation_energy_ev=0.5,
    ),
    SimulatedModel("SIM-FLAWLESS", Exponential(1e15), 150, 8000, capacity_tb=16),
)
DEMO_MODELS = tuple(replace(model, share_warned=0.6) for model in _DEMO_LIVES)


@dataclass(frozen=True)
class Population:
    """The units of one model. Days count from the first of the log. Arrays have shape (units,)."""

    model: SimulatedModel
    first_day: Ints
    last_day: Ints
    failed: Bools
    entry_hours: Floats
    temp_c: Floats

    @classmethod
    def draw(
        cls,
        model: SimulatedModel,
        days: int,
        rng: np.random.Generator,
    ) -> "Population":
        """Each unit is known to be working when first seen, as left truncation has it."""
        size = model.units
        present = rng.random(size) < model.share_present
        first_day = np.where(present, 0, rng.integers(0, max(int(0.8 * days), 1), size))
        burn_in = rng.uniform(24, 200, size)
        entry = np.floor(burn_in + present * rng.uniform(0, model.oldest_entry_hours, size))
        temp_c = np.clip(rng.normal(model.mean_temp_c, model.temp_sd_c, size), 10, 70)
        heat = arrhenius_factor(model.mean_temp_c, temp_c, model.activation_energy_ev)
        fatal = model.life.cumulative_hazard(entry) + rng.exponential(size=size) / heat
        life_days = (model.life.age_at_hazard(fatal, rounds=9) - entry) / HOURS_PER_DAY
        failure_day = first_day + np.clip(life_days, 0, days).astype(np.int64)
        retired = rng.random(size) < model.share_retired
        leaves = np.where(retired, rng.integers(first_day, days), days - 1)
        return cls(
            model=model,
            first_day=first_day,
            last_day=np.minimum(failure_day, leaves),
            failed=failure_day <= leaves,
            entry_hours=entry,
            temp_c=temp_c,
        )

    def draw_sites(self, rng: np.random.Generator) -> Ints:
        """Each unit's place in `SITES`, by Bayes' rule from its life, which so stays as drawn."""
        ratios = np.append(np.ones(len(SITES) - 1), self.model.bad_site_ratio)
        ratios /= ratios.mean()
        exit_hours = self.entry_hours + HOURS_PER_DAY * (self.last_day + 1 - self.first_day)
        hazard_by = self.model.life.cumulative_hazard
        hazard = hazard_by(exit_hours) - hazard_by(self.entry_hours)
        log_likelihood = np.outer(self.failed, np.log(ratios)) - np.outer(hazard, ratios)
        return np.asarray((log_likelihood + rng.gumbel(size=log_likelihood.shape)).argmax(axis=1))

    def exposure(self, start: date, days: int) -> Exposure:
        """The spells that a complete log of the first `days` days would give, without any files."""
        first = np.datetime64(start)
        months = np.arange(
            first.astype("datetime64[M]"), (first + days - 1).astype("datetime64[M]") + 2
        )
        edges = np.clip((months.astype("datetime64[D]") - first).astype(np.int64), 0, days)
        begin = np.maximum(self.first_day[:, None], edges[:-1])
        end = np.minimum(self.last_day[:, None] + 1, edges[1:])
        unit = np.nonzero(end > begin)[0]
        begin, end = begin[end > begin], end[end > begin]
        failed = self.failed[unit] & (end == self.last_day[unit] + 1)
        return Exposure(
            unit=unit,
            first_date=first + begin.astype("timedelta64[D]"),
            days=end - begin,
            entry_hours=self.entry_hours[unit] + HOURS_PER_DAY * (begin - self.first_day[unit]),
            failed=failed,
            found_after_days=np.zeros(unit.size, dtype=np.int64),
            unwatched_days=np.zeros(unit.size, dtype=np.int64),
            is_in_service=(end == days) & ~failed,
            temp_c=self.temp_c[unit],
            temp_sd_c=np.zeros(unit.size),
        )
