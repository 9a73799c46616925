"""The plant's bays, which have no true effect, against plain counts and lifelines' Cox model."""

from functools import cache

import numpy as np
import pandas as pd
from lifelines import CoxPHFitter

from tests.known_answers import plant
from tests.known_answers.checking import assert_close, assert_rows, checks

YEARS = ((plant.END - plant.START).days + 1) / 365


@cache
def lives():
    """A pump is at risk up to the day of each failure, and again from the day after its repair."""
    orders, rows = plant.work_orders(), []
    for pump in range(plant.PUMPS):
        own = orders[orders.unit == f"SIM-P{pump}"]
        before = [plant.START - pd.Timedelta(days=1), *own.restored.dt.normalize()]
        ends = [*own.started.dt.normalize(), plant.END]
        rows += [
            {
                "level": f"bay {pump % 3}",
                "days": (end - day).days,
                "failed": life < len(own),
                "pump": pump,
            }
            for life, (day, end) in enumerate(zip(before, ends, strict=True))
        ]
    return pd.DataFrame(rows).query("days > 0")


@checks("factor_effects", "unit_days failures")
def test_the_totals_of_each_bay(views):
    totals = lives().groupby("level").agg(unit_days=("days", "sum"), failures=("failed", "sum"))
    assert_rows(views["factor_effects"], totals.reset_index(), keys="level")
    assert not views["factor_effects"].is_finding.any()


@checks("factor_effects", "hazard_ratio ratio_lower ratio_upper")
def test_the_ratios_are_near_cox(views):
    effects = views["factor_effects"].set_index("level")
    table = pd.get_dummies(lives(), columns=["level"], prefix="", prefix_sep="")
    table = table.drop(columns=effects.reference_level.iloc[0]).reset_index(drop=True)
    cox = CoxPHFitter().fit(table, "days", "failed", cluster_col="pump")
    expected = np.exp(cox.summary[["coef", "coef lower 95%", "coef upper 95%"]])
    found = effects.loc[expected.index, ["hazard_ratio", "ratio_lower", "ratio_upper"]]
    # Cox's model here leaves out the calendar, and its errors are robust ones by pump.
    assert_close(found, expected, "ratios", rel=0.08)


@checks("factor_effects", "excess_failures_per_year")
def test_the_excess_is_what_the_reference_rate_would_have_spared(views):
    effects = views["factor_effects"]
    spared = effects.failures - effects.failures / effects.hazard_ratio
    assert_close(effects.excess_failures_per_year, spared / YEARS, "excess", rel=0.02)
