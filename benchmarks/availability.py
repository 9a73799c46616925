"""How often the intervals of availability and of warranty forecasts hold, on simulated data.

Run it with `python -m benchmarks.availability [REPEATS]`.
"""

import sys
from dataclasses import dataclass

import numpy as np

from reliability_core import (
    WarrantyData,
    fit_warranty,
    forecast_returns,
    observed_availability,
    worse_shipments,
)
from reliability_core.fleet.downtime import Grouping
from reliability_core.units import Floats, Ints

_DAYS, _HOURS, _MEAN_DOWNTIME_HOURS = 365, 8760.0, 40.0


@dataclass(frozen=True)
class Plant:
    """Units that alternate between up and down for a year.

    Attributes:
        failures: Of the average unit, in a year up.
        sigma: Of the lognormal downtime.
        rate_variance: Of the gamma factor by which units' rates differ; 0 for no bad actors.
    """

    units: int
    failures: float
    sigma: float
    rate_variance: float = 0.0

    def outages(self, rng: np.random.Generator, units: int) -> tuple[Ints, Floats, Floats]:
        """The unit, the start and the hours within the year of each."""
        rate = np.full(units, self.failures / _HOURS)
        if self.rate_variance:
            rate *= rng.gamma(1 / self.rate_variance, self.rate_variance, units)
        unit, clock, found = np.arange(units), np.zeros(units), []
        while unit.size:
            start = clock + rng.exponential(1 / rate[unit])
            unit, start = unit[start < _HOURS], start[start < _HOURS]
            spread = rng.lognormal(-(self.sigma**2) / 2, self.sigma, unit.size)
            clock = np.minimum(start + _MEAN_DOWNTIME_HOURS * spread, _HOURS)
            found.append((unit, start, clock - start))
        unit, start, hours = (np.concatenate(each) for each in zip(*found, strict=True))
        return unit, start, hours

    def coverage(self, repeats: int) -> float:
        """The share of the 95% intervals that hold the availability of a vast fleet."""
        rng, vast = np.random.default_rng(1), 300_000
        truth = 1 - self.outages(rng, vast)[2].sum() / (vast * _HOURS)
        held = []
        for _ in range(repeats):
            unit, start, hours = self.outages(rng, self.units)
            if hours.size:
                by_unit = Grouping(unit, np.full(self.units, _HOURS))
                by_day = Grouping((start // 24).astype(np.int64), np.full(_DAYS, 24.0 * self.units))
                found = observed_availability(hours, self.units * _HOURS, by_unit, by_day)
                held.append(found.lower <= truth <= found.upper)
        return float(np.mean(held))


PLANTS = (
    Plant(50, 2, 0.3), Plant(50, 2, 1), Plant(1, 30, 1), Plant(5, 1, 1), Plant(200, 5, 1, 2),
    Plant(400, 1.5, 1.5), Plant(400, 1.5, 2, 1.1), Plant(50, 2, 1.5, 1), Plant(50, 2, 2, 1),
    Plant(10, 2, 1.5, 1),
)  # fmt: skip


def warranty_scores(shipped: int, shape: float, scale: float, repeats: int) -> Floats:
    """For twelve monthly shipments, three shares.

    Of shapes in their 95% intervals, of six months' returns in their 90% intervals, and of tables
    in which a shipment is wrongly called worse.
    """
    rng, scores = np.random.default_rng(2), []
    for _ in range(repeats):
        months = (scale * rng.weibull(shape, (12, shipped))).astype(np.int64)
        counts = [np.bincount(each, minlength=18) for each in months]
        rows = [each[: 12 - row].tolist() for row, each in enumerate(counts)]
        actual = sum(each[12 - row : 18 - row].sum() for row, each in enumerate(counts))
        data = WarrantyData.from_rows([shipped] * 12, rows)
        fit = fit_warranty(data)
        if fit.shape and (forecast := forecast_returns(data, fit, horizon=6)):
            scores.append(
                (
                    fit.shape.lower <= shape <= fit.shape.upper,
                    forecast.total.lower <= actual <= forecast.total.upper,
                    bool(worse_shipments(data)),
                )
            )
    return np.asarray(np.mean(scores, axis=0))


def main(repeats: int) -> None:
    """Print a line for each kind of plant and of product."""
    for plant in PLANTS:
        print(f"{plant}: {plant.coverage(5 * repeats):.1%}")
    for product in ((1300, 1.5, 120.0), (100, 1.5, 120.0), (500, 0.7, 900.0), (300, 3.0, 20.0)):
        print(product, *(f"{each:.1%}" for each in warranty_scores(*product, repeats)))


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 400)
