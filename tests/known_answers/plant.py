"""A simulated plant of repaired pumps, for the views that a fleet of drives leaves empty."""

from functools import cache

import numpy as np
import pandas as pd

VIEWS = ("event_uses", "factor_effects", "field_availability", "downtime_curves", "failure_modes")
START, END = pd.Timestamp("2021-01-01"), pd.Timestamp("2023-12-31")
WINDOW = {"recorded_from": START.date(), "recorded_to": END.date()}
PUMPS = 40
SHAPE, SCALE_HOURS, MEAN_DOWNTIME_HOURS = 1.8, 6000, 40
# One fan has what the pumps lack: a fault during an outage, and an outage that is still open.
FAN_ORDERS = """unit,started,restored,mode
SIM-F1,2022-03-01 08:00,2022-03-04 08:00,motor
SIM-F1,2022-03-02 08:00,2022-03-05 08:00,belt
SIM-F1,2023-12-30 08:00,,motor
"""


@cache
def work_orders():
    """Each repair makes its pump as good as new."""
    rng, orders = np.random.default_rng(5), []
    for pump in range(PUMPS):
        restored, hours = START, 0
        while True:
            life = round(SCALE_HOURS * rng.weibull(SHAPE))
            started, hours = restored + pd.Timedelta(hours=life), hours + life
            delay, repair = (1 + round(rng.exponential(MEAN_DOWNTIME_HOURS / 2)) for _ in range(2))
            restored = started + pd.Timedelta(hours=delay + repair)
            if restored > END:
                break
            orders.append(
                {
                    "unit": f"SIM-P{pump}",
                    "started": started,
                    "repair_started": started + pd.Timedelta(hours=delay),
                    "restored": restored,
                    "mode": rng.choice(["seal", "bearing"], p=[0.7, 0.3]),
                    "cost": round(rng.uniform(100, 900), 2),
                    "hours": hours,
                }
            )
    return pd.DataFrame(orders)


def write(folder):
    folder.mkdir()
    units = [f"SIM-P{pump}" for pump in range(PUMPS)]
    register = {"unit": units, "component": "SIM-PUMP", "installed": START.date(), "simulated": 1}
    register["bay"] = [f"bay {pump % 3}" for pump in range(PUMPS)]
    pd.DataFrame(register).to_csv(folder / "register.csv", index=False)
    work_orders().to_csv(folder / "work_orders.csv", index=False)
    fan = register | {"unit": ["SIM-F1"], "component": "SIM-FAN", "bay": "bay 0"}
    pd.DataFrame(fan).to_csv(folder / "fan.csv", index=False)
    (folder / "fan_orders.csv").write_text(FAN_ORDERS)
    return folder
