"""What fleetlife is measured against. Each peer runs as a process of its own.

Usage: python -m benchmarks.peers floor|usual|weibull PATH
"""

import importlib
import json
import sys
import time
from collections.abc import Callable
from pathlib import Path

COLUMNS = ["date", "serial_number", "model", "failure", "smart_9_raw", "smart_194_raw"]


def floor(folder: Path) -> None:
    """A Polars scan of the six needed columns, and nothing else."""
    import polars as pl

    numbers = dict.fromkeys(COLUMNS[-2:], pl.Int64)
    pl.scan_csv(sorted(folder.glob("*.csv")), schema_overrides=numbers).select(COLUMNS).collect()


def usual(folder: Path) -> None:
    """pandas, a group-by per drive, and a lifelines Weibull for each model with 20 failures."""
    import pandas as pd
    from lifelines import WeibullFitter

    days = pd.concat(pd.read_csv(file, usecols=COLUMNS) for file in sorted(folder.glob("*.csv")))
    drives = days.groupby("serial_number").agg(
        model=("model", "first"),
        failed=("failure", "max"),
        entry=("smart_9_raw", "min"),
        exit=("smart_9_raw", "max"),
        temp_c=("smart_194_raw", "mean"),
    )
    for _, group in drives.dropna().groupby("model"):
        if group["failed"].sum() >= 20:
            WeibullFitter().fit(group["exit"] + 24, group["failed"], entry=group["entry"])


def weibull(result: Path) -> None:
    """The best of three times, in one process, to fit 300,000 truncated units with bounds."""
    import numpy as np
    from lifelines import WeibullFitter

    from reliability_core import LifeData, fit_weibull

    peer = importlib.import_module("surpyval")
    rng, size = np.random.default_rng(0), 300_000
    entry = rng.uniform(0, 30_000, size)
    life = 90_000 * ((entry / 90_000) ** 2 + rng.exponential(size=size)) ** 0.5
    end = entry + rng.uniform(1000, 9000, size)
    age, failed = np.minimum(life, end), life < end

    def ours() -> float:
        fit = fit_weibull(LifeData.from_times(age, failed, entry))
        assert fit.shape and fit.scale and fit.b10
        return fit.shape.value

    def by_surpyval() -> float:
        model = peer.Weibull.fit(age, c=1 - failed, tl=entry)
        model.param_cb("beta")
        return float(model.params[1])

    fitters: dict[str, Callable[[], float]] = {
        "fleetlife": ours,
        "lifelines": lambda: float(WeibullFitter().fit(age, failed, entry=entry).rho_),
        "SurPyval": by_surpyval,
    }
    seconds: dict[str, float] = {}
    for name, fitter in list(fitters.items()) * 3:
        start = time.perf_counter()
        shape = fitter()
        seconds[name] = min(seconds.get(name, np.inf), time.perf_counter() - start)
        if abs(shape / ours() - 1) > 1e-3:
            raise SystemExit(f"{name} found another shape, so the times cannot be compared")
    result.write_text(json.dumps(seconds))


if __name__ == "__main__":
    {"floor": floor, "usual": usual, "weibull": weibull}[sys.argv[1]](Path(sys.argv[2]))
