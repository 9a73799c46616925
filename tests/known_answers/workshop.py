"""A simulated workshop: presses that worsen and differ, and saws that each repair renews."""

from functools import cache

import numpy as np
import pandas as pd

VIEWS = ("repair_trends", "mean_cumulative_failures", "bad_actors")
PRESS, SAW = "SIM-PRESS", "SIM-SAW"
START, DAYS, UNITS = pd.Timestamp("2021-01-01"), 1000, 25
WINDOW = {
    "recorded_from": START.date(),
    "recorded_to": (START + pd.Timedelta(DAYS - 1, "D")).date(),
}


@cache
def work_orders():
    """All are new on the first day. `day` counts from 1, and a repair takes no time."""
    rng, orders = np.random.default_rng(2), []
    for unit in range(UNITS):
        hazards = np.cumsum(rng.exponential(size=60)) / (4 if unit < 3 else rng.gamma(2, 0.3))
        ages = {PRESS: 400 * hazards ** (1 / 1.6), SAW: np.cumsum(120 * rng.weibull(2, 60))}
        orders += [
            {"component": name, "unit": f"{name}-{unit}", "day": day, "cost": rng.integers(50, 500)}
            for name, each in ages.items()
            for day in np.unique(np.ceil(each[each < DAYS]).astype(int))
        ]
    return pd.DataFrame(orders)


def units_of(component):
    return [f"{component}-{unit}" for unit in range(UNITS)]


def write(folder):
    folder.mkdir()
    register = [(unit, name, START.date(), 1) for name in (PRESS, SAW) for unit in units_of(name)]
    columns = ["unit", "component", "installed", "simulated"]
    pd.DataFrame(register, columns=columns).to_csv(folder / "register.csv", index=False)
    orders = work_orders().assign(started=START + pd.to_timedelta(work_orders().day - 1, "D"))
    orders[["unit", "started", "cost"]].to_csv(folder / "work_orders.csv", index=False)
    return folder
