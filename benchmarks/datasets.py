"""The simulated fleets that speed is measured on.

Usage: python -m benchmarks.datasets FOLDER DRIVES MODELS DAYS csv|parquet
"""

import sys
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

import numpy as np

from pipelines.simulation.logs import Simulation
from pipelines.simulation.population import Population, SimulatedModel
from reliability_core import Weibull

# Early failures, a constant rate and wear-out, which the models take in turn.
_LIVES = (Weibull(0.7, 900_000), Weibull(1.0, 500_000), Weibull(2.5, 110_000))
_FIRST_DAY = date(2014, 1, 1)


@dataclass(frozen=True, kw_only=True)
class Fleet:
    """Models of very unequal size, as in a real fleet, with warning counters.

    `drives` are in service on an average day, so over years there are more of them in all.
    """

    drives: int
    models: int
    days: int

    def simulation(self, *, wide: bool) -> Simulation:
        """With `wide`, the logs have all of Backblaze's 197 columns."""
        shares = 1 / np.arange(1, self.models + 1)
        models = [
            self._model(number, in_service)
            for number, in_service in enumerate(shares / shares.sum() * self.drives)
        ]
        return Simulation(models, self.days, _FIRST_DAY, hole=False, wide=wide)

    def _model(self, number: int, in_service: float) -> SimulatedModel:
        trial = SimulatedModel(
            name=f"SIM-MODEL-{number:03d}",
            life=_LIVES[number % len(_LIVES)],
            units=10_000,
            oldest_entry_hours=40_000,
            share_warned=0.6,
        )
        drawn = Population.draw(trial, self.days, np.random.default_rng(number))
        share_of_days = np.mean(drawn.last_day + 1 - drawn.first_day) / self.days
        return replace(trial, units=max(round(in_service / share_of_days), 1))


def main() -> None:
    """Write a file for each day: CSV at full width, or narrow Parquet."""
    folder, drives, models, days, kind = sys.argv[1:]
    fleet = Fleet(drives=int(drives), models=int(models), days=int(days))
    simulation = fleet.simulation(wide=kind == "csv")
    list(simulation.write(Path(folder), "csv" if kind == "csv" else "parquet"))


if __name__ == "__main__":
    main()
