"""Simulated fleets whose true lives are known, and the logs that people would keep of them."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import polars as pl

START = date(2022, 1, 3)  # A Monday.


def on(day):
    return START + timedelta(int(day))


@dataclass(frozen=True)
class Fleet:
    """`units` has unit, first, last (days from START), failed and hours (the age on `first`)."""

    units: pl.DataFrame
    days: int

    @classmethod
    def draw(cls, size=400, days=400, shape=1.0, scale=40_000, oldest=20_000, seed=0, prefix="U"):
        """A third arrive new during the log, and a tenth leave without failing."""
        rng = np.random.default_rng(seed)
        arrives = rng.random(size) < 1 / 3
        first = np.where(arrives, rng.integers(0, days, size), 0)
        hours = np.where(arrives, 0, rng.integers(0, oldest + 1, size))
        fatal = scale * ((hours / scale) ** shape + rng.exponential(size=size)) ** (1 / shape)
        fails = first + np.minimum((fatal - hours) // 24, days).astype(int)
        leaves = np.where(rng.random(size) < 0.1, rng.integers(first, days), days - 1)
        units = {
            "unit": [f"{prefix}{number}" for number in range(size)],
            "first": first,
            "last": np.minimum(fails, leaves),
            "failed": fails <= leaves,
            "hours": hours,
        }
        return cls(pl.DataFrame(units), days)

    @property
    def unit_days(self):
        return int((self.units["last"] - self.units["first"] + 1).sum())

    @property
    def failures(self):
        return int(self.units["failed"].sum())

    @property
    def afr(self):
        return self.failures / self.unit_days * 365

    def working_on(self, day):
        alive = (pl.col("last") > day) | ((pl.col("last") == day) & ~pl.col("failed"))
        return self.units.filter(pl.col("first") <= day, alive).height

    def daily(self):
        """A row for each unit and day, with `day` and `number` to thin it by."""
        days = self.units.with_row_index("number").with_columns(
            day=pl.int_ranges("first", pl.col("last") + 1)
        )
        return days.explode("day").select(
            "number",
            "day",
            date=pl.lit(START) + pl.duration(days="day"),
            serial_number="unit",
            model=pl.lit("M"),
            failure=pl.col("failed") & (pl.col("day") == pl.col("last")),
            power_on_hours=pl.col("hours") + 24 * (pl.col("day") - pl.col("first")),
        )

    def thinned(self, is_snapshot):
        """Only the snapshots, and each failure on its own day."""
        return self.daily().filter(is_snapshot | pl.col("failure"))

    def inspected(self, is_snapshot):
        """Only the snapshots. A failure is flagged at the next one, if there is one."""
        to_the_end = self.units.with_columns(
            died=pl.when("failed").then("last"),
            last=pl.when("failed").then(self.days - 1).otherwise("last"),
        )
        rows = Fleet(to_the_end, self.days).daily().filter(is_snapshot)
        rows = rows.join(to_the_end.select("died", serial_number="unit"), on="serial_number")
        rows = rows.with_columns(failure=(pl.col("day") >= pl.col("died")).fill_null(False))
        found = pl.col("failure").cum_sum().over("serial_number", order_by="day")
        return rows.filter(found <= 1).drop("died")


def every(step, offset=0):
    return (pl.col("day") - offset) % step == 0


MONTHLY = pl.col("date").dt.day() == 3


def save(rows, path):
    path.parent.mkdir(parents=True, exist_ok=True)
    rows.drop("number", "day", strict=False).write_parquet(path)
    return path
