"""The effect of heat, as a Poisson regression with a free rate for each component and age."""

from functools import cache

import numpy as np
import pandas as pd
from scipy import optimize

from tests.known_answers.counting import readings
from tests.known_answers.fleet import TRUTH, arrhenius
from tests.known_answers.likelihood import DROP_95

# The first week and month, and then quarters of a year.
AGE_EDGES_HOURS = [168, 720, *range(2190, 60_000, 2190)]


@cache
def _cells(component):
    """Each day counts at its unit's mean of the month before, or of its own if it is the first."""
    days = readings(component)
    days = days.assign(
        temp_c=days.earlier_temp_c.fillna(days.month_temp_c),
        age=np.searchsorted(AGE_EDGES_HOURS, days.month_entry_hours),
    )
    groups = days.groupby(["component", "age", "temp_c"], as_index=False)
    return groups.agg(days=("failed", "size"), failures=("failed", "sum"))


@cache
def heat_effect(component):
    """Columns of temperature_effects. Under 20 failures there is only their count."""
    each = [_cells(name) for name in ([component] if component else TRUTH)]
    cells = pd.concat([frame for frame in each if len(frame)] or each)
    failures = int(cells.failures.sum())
    if failures < 20:
        return {"status": "too_few_failures", "failures": failures}
    stratum = cells.groupby(["component", "age"]).ngroup().to_numpy()
    temp_c, days, failed = (cells[name].to_numpy() for name in ("temp_c", "days", "failures"))

    def total(values):
        """For each cell, the sum over its stratum."""
        return np.bincount(stratum, values)[stratum]

    def log_likelihood(energy_ev):
        factor = arrhenius(35, temp_c, energy_ev)
        return failed @ np.log(factor / total(days * factor))

    best = optimize.minimize_scalar(lambda energy_ev: -log_likelihood(energy_ev), (0, 1)).x
    lower, upper = (
        optimize.brentq(lambda ev: log_likelihood(best) - log_likelihood(ev) - DROP_95, best, edge)
        for edge in (-5, 5)
    )
    mean_c = np.average(temp_c, weights=days)
    offset_c = temp_c - total(days * temp_c) / total(days)
    variance = total(days * offset_c**2) / total(days)
    return {
        "status": "ok",
        "failures": failures,
        "activation_energy_ev": best,
        "ea_lower": lower,
        "ea_upper": upper,
        "mean_temp_c": mean_c,
        "temp_spread_c": np.sqrt(np.average(variance, weights=failed)),
        "factor_per_10_c": arrhenius(mean_c, mean_c + 10, best),
        "ten_degree_rule_ev": np.log(2) / np.log(arrhenius(mean_c, mean_c + 10, 1.0)),
    }
