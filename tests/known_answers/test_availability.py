"""The plant's availability and failure modes, against sums over its work orders."""

import numpy as np
import pandas as pd
from scipy import optimize, stats

from tests.known_answers import plant
from tests.known_answers.checking import assert_close, assert_rows, checks, row_of

HOUR = pd.Timedelta(hours=1)
DAYS = (plant.END - plant.START).days + 1
WATCHED_HOURS = plant.PUMPS * DAYS * 24


def orders():
    listed = plant.work_orders()
    return listed.assign(
        down=(listed.restored - listed.started) / HOUR,
        repair=(listed.restored - listed.repair_started) / HOUR,
    )


@checks(
    "field_availability",
    "failures outages_ended watched_hours downtime_hours availability nines mean_uptime_hours",
    "downtime_hours_per_year mean_downtime_hours median_downtime_hours p90_downtime_hours",
    "longest_downtime_hours outages_split mean_delay_hours mean_repair_hours inherent_availability",
)
def test_availability_is_the_share_of_hours_up(views):
    down, repair = orders().down, orders().repair
    share, up = down.sum() / WATCHED_HOURS, WATCHED_HOURS - down.sum()
    expected = dict.fromkeys(("failures", "outages_ended", "outages_split"), down.size) | {
        "component": "SIM-PUMP",
        "watched_hours": WATCHED_HOURS,
        "downtime_hours": down.sum(),
        "availability": 1 - share,
        "nines": -np.log10(share),
        "downtime_hours_per_year": 8766 * share,
        "mean_uptime_hours": up / down.size,
        "mean_downtime_hours": down.mean(),
        "median_downtime_hours": down.median(),
        "p90_downtime_hours": np.quantile(down, 0.9, method="averaged_inverted_cdf"),
        "longest_downtime_hours": down.max(),
        "mean_delay_hours": (down - repair).mean(),
        "mean_repair_hours": repair.mean(),
        "inherent_availability": up / (up + repair.sum()),
    }
    assert_rows(views["field_availability"], [expected], keys="component", partial=True)


@checks("field_availability", "outages_open")
def test_the_outage_that_is_open_in_the_yard(views):
    assert row_of(views["field_availability"], "SIM-FAN").outages_open == 1


@checks("field_availability", "lower upper")
def test_the_bounds_are_those_of_a_bootstrap_of_days(views):
    by_day = np.bincount((orders().started - plant.START).dt.days, orders().down, DAYS)
    totals = np.random.default_rng(0).choice(by_day, (4000, DAYS)).sum(axis=1)
    row = row_of(views["field_availability"], "SIM-PUMP")
    expected = np.quantile(totals, [0.975, 0.025]) / WATCHED_HOURS
    assert_close([1 - row.lower, 1 - row.upper], expected, "share down", rel=0.03)


@checks("downtime_curves", "hours still_down")
def test_the_curve_is_the_share_of_longer_outages(views):
    down = orders().down
    expected = [
        {"component": "SIM-PUMP", "hours": hours, "still_down": (down > hours).mean()}
        for hours in down.unique()
    ]
    assert_rows(views["downtime_curves"], expected, "component hours", margin=1e-12, partial=True)


def days_at_risk():
    lost = orders().restored.dt.normalize() - orders().started.dt.normalize()
    return plant.PUMPS * DAYS - lost.dt.days.sum()


@checks(
    "failure_modes",
    "failures afr afr_lower afr_upper downtime_hours cost faults_costed",
    "failure_share downtime_share cost_share",
)
def test_the_modes_share_out_the_work_orders(views):
    every, years = orders(), days_at_risk() / 365
    expected = [
        {
            "component": "SIM-PUMP",
            "mode": mode,
            "failures": len(own),
            "afr": len(own) / years,
            "afr_lower": stats.chi2.ppf(0.025, 2 * len(own)) / 2 / years,
            "afr_upper": stats.chi2.ppf(0.975, 2 * len(own) + 2) / 2 / years,
            "downtime_hours": own.down.sum(),
            "cost": own.cost.sum(),
            "faults_costed": len(own),
            "failure_share": len(own) / len(every),
            "downtime_share": own.down.sum() / every.down.sum(),
            "cost_share": own.cost.sum() / every.cost.sum(),
        }
        for mode, own in every.groupby("mode")
    ]
    assert_rows(views["failure_modes"], expected, keys="component mode", partial=True)


@checks("failure_modes", "further_faults")
def test_a_fault_during_an_outage_is_no_second_failure(views):
    row = row_of(views["failure_modes"], "SIM-FAN", mode="belt")
    assert (row.failures, row.further_faults) == (0, 1)


@checks("failure_modes", "shape shape_lower shape_upper scale_hours scale_lower scale_upper")
def test_each_mode_has_the_weibull_of_its_own_failures(views):
    every = orders()
    began = every.groupby("unit").restored.shift().fillna(plant.START)
    last_runs = plant.END + 24 * HOUR - every.groupby("unit").restored.max()
    ages = np.append((every.started - began) / HOUR, last_runs / HOUR)
    for mode in ("seal", "bearing"):
        failed = np.append(every["mode"] == mode, np.zeros(last_runs.size, bool))

        def loss(shape, scale, failed=failed):
            hazards = shape / scale * (ages[failed] / scale) ** (shape - 1)
            return ((ages / scale) ** shape).sum() - np.log(hazards).sum()

        best = optimize.minimize(lambda x: loss(*np.exp(x)), [0.5, 9], method="Nelder-Mead")
        row = row_of(views["failure_modes"], "SIM-PUMP", mode=mode)
        # The product's ages are in whole days.
        assert_close([row["shape"], row.scale_hours], np.exp(best.x), mode, rel=0.01)
        for side in ("lower", "upper"):
            shape, scale = row[f"shape_{side}"], row[f"scale_{side}"]
            profiles = [
                optimize.minimize_scalar(lambda x, k=shape: loss(k, x), bounds=(1e3, 1e5)).fun,
                optimize.minimize_scalar(lambda x, s=scale: loss(x, s), bounds=(0.5, 5)).fun,
            ]
            assert_close(np.sqrt(2 * (np.array(profiles) - best.fun)), 1.96, side, margin=0.15)
