"""A simulated fleet whose truth is known, drawn with numpy alone.

The log is daily, with no gaps and no counter breaks. It runs 30 days past AS_OF, and in those days
one component's rate jumps. So the fleet is steady as of AS_OF, and eventful as of LAST_DAY.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

FIRST_DAY = pd.Timestamp("2023-01-01")
AS_OF = pd.Timestamp("2023-09-20")
LAST_DAY = pd.Timestamp("2023-10-20")
BOLTZMANN_EV_PER_K = 8.617333262e-5
SEED = 1

# None is at its default, so that a setting which is ignored shows.
SETTINGS = {
    "activation_energy_ev": 0.55,
    "age_bins_hours": [2400.0],
    "horizons_days": [30, 90, 300],
    "lead_time_days": 45,
    "service_level": 0.98,
    "planned_cost": 100.0,
    "unplanned_cost": 700.0,
    "prior_weight": 3.0,
    "weibayes_shape": 1.5,
}
BACKTEST_DAYS = 30
GENERIC_DISK_MTBF_HOURS = 2e6
ASSUMED_REFERENCE_C = 40.0

# Flaws that are added to the file, and that must change no answer.
DUPLICATE_ROWS, BAD_ROWS, ROWS_AFTER_FAILURE = 7, 3, 4


@dataclass(frozen=True)
class Truth:
    """A component. `hazards` holds the (shape, scale in hours) of each phase of its life."""

    units: int
    hazards: dict
    oldest_entry_days: int
    capacity_tb: int
    share_new: float = 0.2
    burn_in_days: int = 0
    temp_c: float | None = 35.0
    true_ev: float = 0.0
    jump_after_as_of: float = 1.0
    units_without_hours: int = 0
    retired_on_day: int | None = None
    rated_mtbf_hours: float | None = None
    rated_temp_c: float | None = None
    rated_ev: float | None = None


TRUTH = {
    "SIM-BATHTUB": Truth(
        units=2000,
        hazards={"early": (0.15, 10_000), "constant": (1, 12_000), "wearout": (8, 32_000)},
        oldest_entry_days=1300,
        capacity_tb=4,
        share_new=0.5,
        burn_in_days=1,
    ),
    "SIM-FEW": Truth(
        units=60,
        hazards={"constant": (1, 6e4)},
        oldest_entry_days=300,
        capacity_tb=6,
        rated_mtbf_hours=1.2e5,
    ),
    "SIM-HOT": Truth(
        units=700,
        hazards={"constant": (1, 16_000)},
        oldest_entry_days=500,
        capacity_tb=8,
        temp_c=45.0,
        true_ev=0.8,
        rated_mtbf_hours=42_000,
        rated_temp_c=35.0,
        rated_ev=0.8,
    ),
    "SIM-INFANT": Truth(
        units=700,
        hazards={"early": (0.55, 30_000)},
        oldest_entry_days=40,
        capacity_tb=10,
        temp_c=30.0,
        true_ev=-0.4,
        rated_mtbf_hours=5000,
        rated_temp_c=25.0,
    ),
    "SIM-RETIRED": Truth(
        units=40, hazards={}, oldest_entry_days=200, capacity_tb=2, retired_on_day=160
    ),
    "SIM-STEADY": Truth(
        units=600,
        hazards={"constant": (1, 35_000)},
        oldest_entry_days=800,
        capacity_tb=12,
        temp_c=None,
        jump_after_as_of=5.0,
        units_without_hours=25,
    ),
    "SIM-WEAROUT": Truth(
        units=800,
        hazards={"wearout": (3, 12_000)},
        oldest_entry_days=250,
        capacity_tb=14,
        rated_mtbf_hours=2e5,
        rated_temp_c=40.0,
        rated_ev=0.6,
    ),
}


def arrhenius(from_c, to_c, energy_ev):
    return np.exp(energy_ev / BOLTZMANN_EV_PER_K * (1 / (from_c + 273.15) - 1 / (to_c + 273.15)))


def cumulative_hazard(hazards, hours):
    return sum((hours / scale) ** shape for shape, scale in hazards)


def hazard(hazards, hours):
    return sum(shape / scale * (hours / scale) ** (shape - 1) for shape, scale in hazards)


def _simulate(name, truth, rng):
    """Arrays have shape (units, days). `hours` is the age at which the day begins."""
    day = np.arange((LAST_DAY - FIRST_DAY).days + 1)
    size = (truth.units, 1)
    is_new = rng.random(size) < truth.share_new
    arrives = np.where(is_new, rng.integers(0, 150, size), 0)
    entry_days = np.where(
        is_new, truth.burn_in_days, rng.integers(1, truth.oldest_entry_days, size)
    )
    leaves = np.where(rng.random(size) < 0.08, arrives + rng.integers(5, 250, size), day[-1])
    leaves = np.minimum(leaves, truth.retired_on_day or day[-1])
    hours = 24.0 * np.maximum(entry_days + day - arrives, 0)

    # Each unit has its own temperature, which moves from month to month and from day to day.
    month = (FIRST_DAY + pd.to_timedelta(day, "D")).month.to_numpy()
    warmth = rng.normal(0, 5, size) + rng.normal(0, 1, (truth.units, 13))[:, month]
    usual_c = truth.temp_c or 0
    temp_c = np.round(usual_c + warmth + rng.normal(0, 1.5, hours.shape))

    phases = truth.hazards.values()
    risk = cumulative_hazard(phases, hours + 24) - cumulative_hazard(phases, hours)
    risk = risk * arrhenius(usual_c, usual_c + warmth, truth.true_ev)
    risk = risk * np.where(day > (AS_OF - FIRST_DAY).days, truth.jump_after_as_of, 1)
    present = (day >= arrives) & (day <= leaves)
    fails = present & (rng.random(hours.shape) < 1 - np.exp(-risk))
    present &= np.cumsum(fails, axis=1) - fails == 0
    # A dying unit runs hot. That is a symptom, and must not be taken for a cause.
    temp_c[fails] += 20
    hours[: truth.units_without_hours] = np.nan

    unit, when = np.nonzero(present)
    serials = np.array([f"{name}-{number:04}" for number in range(truth.units)], dtype=object)
    return pd.DataFrame(
        {
            "date": FIRST_DAY + pd.to_timedelta(when, "D"),
            "unit_id": serials[unit],
            "component": name,
            "failed": fails[present].astype(int),
            "hours": hours[present],
            "temp_c": temp_c[present] if truth.temp_c else np.nan,
            "capacity_bytes": truth.capacity_tb * 10**12,
        }
    )


@cache
def whole_log():
    """A row for each unit and day, sorted by unit and then by date."""
    parts = [
        _simulate(name, truth, np.random.default_rng([SEED, *name.encode()]))
        for name, truth in TRUTH.items()
    ]
    return pd.concat(parts, ignore_index=True)


@cache
def days_of(component=None, until=AS_OF):
    """The rows of one component, or of the fleet. Callers must not change them."""
    log = whole_log()
    if component is None:
        return log[log.date <= until]
    if until == LAST_DAY:
        return log[log.component == component]
    own = days_of(component, LAST_DAY)
    return own[own.date <= until]


def write_log(path, components=tuple(TRUTH)):
    """The log of these components, with its flaws, as Parquet."""
    log = whole_log()[whole_log().component.isin(components)]
    failure = log[(log.failed == 1) & (log.date < "2023-06-01")].iloc[0]
    lingering = [
        {**failure, "date": failure.date + pd.Timedelta(days=n), "hours": failure.hours + 24 * n}
        for n in range(1, ROWS_AFTER_FAILURE + 1)
    ]
    flaws = [
        log.head(DUPLICATE_ROWS),
        log.head(BAD_ROWS).assign(unit_id=""),
        pd.DataFrame(lingering).assign(failed=0),
    ]
    rows = pd.concat([log, *flaws]).assign(simulated=1)
    rows.to_parquet(path, index=False)
    return path


def write_ratings(path):
    rows = [
        (name, truth.rated_mtbf_hours, truth.rated_temp_c, truth.rated_ev, "invented", "simulated")
        for name, truth in TRUTH.items()
        if truth.rated_mtbf_hours
    ]
    header = "model_pattern,mtbf_hours,reference_temp_c,activation_energy_ev,basis,source"
    pd.DataFrame(rows, columns=header.split(",")).to_csv(path, index=False)
    return path
