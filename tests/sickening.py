"""A simulated fleet whose true risks are known, drawn with numpy alone.

A sound unit fails unannounced, or falls sick. A sick one reallocates sectors, and soon fails.
"""

from dataclasses import dataclass

import numpy as np
import polars as pl
from scipy.linalg import expm

from tests.fleets import START

# By the day.
SUDDEN, SICKENS, SICK_FAILS = 0.0008, 0.0015, 0.02
_RATES = np.array([[-SUDDEN - SICKENS, SICKENS], [0, -SICK_FAILS]])
SOUND_RISK, SICK_RISK = 1 - expm(30 * _RATES).sum(axis=1)


@dataclass(frozen=True)
class Sickening:
    """Days count from START. A unit that never falls sick has `sick_from` past the end."""

    sick_from: np.ndarray
    fails_on: np.ndarray
    days: int

    @classmethod
    def draw(cls, units, days, seed=0):
        """The fleet has long been running, so some are sick from the start."""
        rng = np.random.default_rng(seed)
        changes = rng.exponential(1 / (SUDDEN + SICKENS), units)
        changes[rng.random(units) < SICKENS / (SICK_FAILS - SUDDEN)] = -1
        sickens = (rng.random(units) < SICKENS / (SUDDEN + SICKENS)) | (changes < 0)
        fails = np.maximum(changes, 0) + sickens * rng.exponential(1 / SICK_FAILS, units)
        return cls(np.where(sickens, np.floor(changes), 10**6), fails.astype(int), days)

    def daily(self):
        """With `number` and `day` to thin it by. One unit in twenty is of the model SIM-RARE."""
        units = pl.DataFrame({"sick_from": self.sick_from, "fails_on": self.fails_on})
        last = pl.min_horizontal("fails_on", self.days - 1)
        rows = units.with_row_index("number").with_columns(day=pl.int_ranges(0, last + 1))
        day, number = pl.col("day"), pl.col("number")
        return rows.explode("day").select(
            "number",
            "day",
            date=pl.lit(START) + pl.duration(days="day"),
            serial_number=pl.format("U{}", number),
            model=pl.when(number % 20 == 0).then(pl.lit("SIM-RARE")).otherwise(pl.lit("SIM-MAIN")),
            failure=day == pl.col("fails_on"),
            power_on_hours=5000 + 7 * number + 24 * day,
            smart_5_raw=(day >= pl.col("sick_from")).cast(pl.Int64) * 8,
            simulated=1,
        )

    def working(self, day):
        return self.fails_on > day

    def sick(self, day):
        return self.working(day) & (self.sick_from <= day)

    def risks(self, day):
        """Of every unit, were it working at the end of that day."""
        return np.where(self.sick_from <= day, SICK_RISK, SOUND_RISK)


def numbers_of(unit_ids):
    return np.array([int(each[1:]) for each in unit_ids])
