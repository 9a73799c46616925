"""Warning counters for a simulated fleet. They are drawn after its lives, and so change none."""

import numpy as np
import polars as pl

from pipelines.simulation.population import Population
from reliability_core.units import HOURS_PER_DAY

_MEAN_WARNING_DAYS = 30
# Units that came with a few reallocated sectors, and bouts of new ones that come to nothing.
_SHARE_SCARRED = 0.04
_DAYS_BETWEEN_FALSE_ALARMS, _FALSE_ALARM_DAYS = 15_000, 20
_SECTORS_A_DAY = 2.0


def draw_symptoms(population: Population, rng: np.random.Generator) -> pl.DataFrame:
    """For each unit, what `counters_on` needs."""
    model, size = population.model, population.failed.size
    # A unit that outlives the log must warn of its failure too, so that is drawn here.
    days_seen = population.last_day + 1 - population.first_day
    exit_hours = population.entry_hours + HOURS_PER_DAY * days_seen
    fatal = model.life.cumulative_hazard(exit_hours) + rng.exponential(size=size)
    days_left = (model.life.age_at_hazard(fatal, rounds=9) - exit_hours) / HOURS_PER_DAY
    failure_day = population.last_day + np.where(population.failed, 0, 1 + days_left)
    warns = rng.random(size) < model.share_warned
    sick_from = failure_day - 1 - rng.exponential(_MEAN_WARNING_DAYS, size)
    return pl.DataFrame(
        {
            "scars": (rng.random(size) < _SHARE_SCARRED) * rng.geometric(0.1, size),
            "sick_from": np.where(warns, sick_from, np.inf),
            "alarm_from": population.first_day + rng.exponential(_DAYS_BETWEEN_FALSE_ALARMS, size),
            "pace": _SECTORS_A_DAY * rng.lognormal(size=size),
        }
    )


def counters_on(day: int) -> dict[str, pl.Expr]:
    """The five SMART counters of disks, of which reallocated and pending sectors move."""
    sick_days = (day - pl.col("sick_from")).clip(0)
    alarm_days = (day - pl.col("alarm_from")).clip(0, _FALSE_ALARM_DAYS)
    reallocated = pl.col("scars") + (pl.col("pace") * (sick_days + alarm_days)).ceil()
    pending = 8 * (pl.col("pace") * sick_days / 40).floor()
    return {
        "smart_5_raw": reallocated.cast(pl.Int64),
        "smart_197_raw": pending.cast(pl.Int64),
        **{f"smart_{number}_raw": pl.lit(0, pl.Int8) for number in (187, 188, 198)},
    }
