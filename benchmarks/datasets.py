"""The simulated fleets that speed is measured on.

Usage: python -m benchmarks.datasets FOLDER UNITS DAYS csv|parquet
"""

import sys
from pathlib import Path

import numpy as np

from pipelines.simulation.logs import Simulation
from pipelines.simulation.population import SimulatedModel
from reliability_core import Weibull

COMPONENTS = 100


def write_fleet(folder: Path, units: int, days: int, wide: bool) -> None:
    """A hundred models of very unequal size, as in a real fleet. Wide is CSV, narrow Parquet."""
    shares = 1 / np.arange(1, COMPONENTS + 1)
    lives = [Weibull(0.7, 900_000), Weibull(1.0, 500_000), Weibull(2.5, 110_000)]
    models = [
        SimulatedModel(f"SIM-MODEL-{n:03d}", lives[n % 3], round(size), 40_000, 0.98, 0.02)
        for n, size in enumerate(shares / shares.sum() * units)
    ]
    list(
        Simulation(models, days, hole=False, wide=wide).write(folder, "csv" if wide else "parquet")
    )


if __name__ == "__main__":
    write_fleet(Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]), sys.argv[4] == "csv")
