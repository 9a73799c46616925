"""Repeated failures, against the closed forms for units that are all watched for equally long."""

from functools import cache

import numpy as np
import pandas as pd
from scipy import optimize, special, stats

from tests.known_answers import workshop
from tests.known_answers.checking import assert_close, assert_rows, checks, row_of, rows_of
from tests.known_answers.workshop import PRESS, SAW, UNITS

HOURS = 24.0 * workshop.DAYS
DROP = stats.chi2.ppf(0.95, 1) / 2


def orders_of(component):
    orders = workshop.work_orders()
    return orders[orders.component == component].assign(hours=lambda each: 24.0 * each.day)


def counts_of(component):
    counts = orders_of(component).unit.value_counts()
    return counts.reindex(workshop.units_of(component), fill_value=0)


def crow(component):
    """The number of failures, the sum of log(end / age), and the best shape."""
    logs = np.log(HOURS / orders_of(component).hours)
    return len(logs), logs.sum(), len(logs) / logs.sum()


def profile_bounds(log_likelihood, best):
    def slack(value):
        return log_likelihood(value) - log_likelihood(best) + DROP

    return [best, optimize.brentq(slack, best / 3, best), optimize.brentq(slack, best, best * 3)]


def bounded(row, name, unit=""):
    return [row[name + unit], row[f"{name}_lower"], row[f"{name}_upper"]]


@cache
def saw_power_law():
    n, logs, shape = crow(SAW)

    def log_likelihood(shape, mean):
        return n * np.log(mean * shape) - shape * logs - UNITS * mean

    def over_shapes(mean_of):
        return lambda value: -optimize.minimize_scalar(
            lambda b: -log_likelihood(b, mean_of(value, b)), bounds=(0.3, 4), method="bounded"
        ).fun  # fmt: skip

    scale = HOURS / (n / UNITS) ** (1 / shape)
    return (
        profile_bounds(lambda b: log_likelihood(b, n / UNITS), shape),
        profile_bounds(over_shapes(lambda scale, b: (HOURS / scale) ** b), scale),
    )


@checks("repair_trends", "shape shape_lower shape_upper scale_hours scale_lower scale_upper")
def test_the_power_law(views):
    saw, press = (row_of(views["repair_trends"], name) for name in (SAW, PRESS))
    assert_close(bounded(saw, "shape"), saw_power_law()[0], "shape", rel=1e-5)
    assert_close(bounded(saw, "scale", "_hours"), saw_power_law()[1], "scale", rel=1e-4)
    assert_close(press["shape"], crow(PRESS)[2], "shape", rel=1e-6)
    assert (press.repair, press.trend) == ("minimal", "worsening")
    assert (saw.repair, saw.trend, saw.repair_basis) == ("renewal", "no_trend_shown", "evidence")


@checks("repair_trends", "trend_p_value")
def test_the_trend_of_the_presses(views):
    n, logs, shape = crow(PRESS)
    scores = (1 - shape * np.log(HOURS / orders_of(PRESS).hours)).groupby(orders_of(PRESS).unit)
    widening = max((scores.sum() ** 2).sum() / n, 1)
    p_value = stats.chi2.sf(2 * (n * np.log(shape) - (shape - 1) * logs) / widening, 1)
    assert_close(row_of(views["repair_trends"], PRESS).trend_p_value, p_value, "p", rel=1e-2)


def garwood(failures, hours):
    halves = stats.chi2.ppf([0.975, 0.025], [2 * failures + 2, 2 * failures]) / 2
    return hours / np.append(failures, halves)


@cache
def unit_variance():
    counts = counts_of(PRESS)

    def loss(variance):
        return -stats.nbinom.logpmf(counts, 1 / variance, 1 / (1 + variance * counts.mean())).sum()

    return optimize.minimize_scalar(loss, bounds=(0.01, 10), method="bounded").x


@checks("repair_trends", "cumulative_mtbf_hours cumulative_mtbf_lower cumulative_mtbf_upper")
@checks("repair_trends", "unit_variance dispersion")
def test_bad_actors_widen_the_bounds(views):
    press, counts = row_of(views["repair_trends"], PRESS), counts_of(PRESS)
    student = (stats.t.ppf(0.975, UNITS - 1) / stats.norm.ppf(0.975)) ** 2
    dispersion = max(student * counts.var() / counts.mean(), 1 + unit_variance() * counts.mean())
    assert_close([press.unit_variance, press.dispersion], [unit_variance(), dispersion], "", 1e-4)
    expected = garwood(counts.sum() / dispersion, UNITS * HOURS / dispersion)
    assert_close(bounded(press, "cumulative_mtbf", "_hours"), expected, "MTBF", rel=1e-4)
    assert row_of(views["repair_trends"], SAW).dispersion == 1


@checks("repair_trends", "present_mtbf_hours present_mtbf_lower present_mtbf_upper")
def test_the_present_mtbf(views):
    saw, press = (row_of(views["repair_trends"], name) for name in (SAW, PRESS))
    later = garwood((orders_of(SAW).hours > HOURS / 2).sum(), UNITS * HOURS / 2)
    assert_close(bounded(saw, "present_mtbf", "_hours"), later, "saws", rel=1e-6)
    n, _, shape = crow(PRESS)
    assert_close(press.present_mtbf_hours, UNITS * HOURS / n / shape, "presses", rel=1e-6)


@cache
def saw_lives():
    """The bounded Weibull shape of the lives, and the greatest log-likelihood."""
    ends = [np.append(each, HOURS) for _, each in orders_of(SAW).groupby("unit").hours]
    lives = [np.diff(each, prepend=0) for each in ends]
    failed = np.concatenate([each[:-1] for each in lives])
    counts = np.array([each.size - 1 for each in lives])

    def log_likelihood(shape):
        """With a gamma multiplier, a unit's count is negative binomial given its lives."""
        exposed = np.array([(each**shape).sum() for each in lives])

        def loss(logs):
            means, size = np.exp(logs[0]) * exposed / exposed.mean(), 1 / (logs[1] ** 2 + 1e-6)
            return -stats.nbinom.logpmf(counts, size, size / (size + means)).sum()

        of_counts = -optimize.minimize(loss, [2, 0.2], method="Nelder-Mead").fun
        orders = special.gammaln(counts + 1).sum() - counts @ np.log(exposed)
        return of_counts + orders + np.log(shape * failed ** (shape - 1)).sum()

    best = optimize.minimize_scalar(lambda b: -log_likelihood(b), bounds=(1, 4), method="bounded")
    return profile_bounds(log_likelihood, best.x), -best.fun


@checks("repair_trends", "life_shape life_shape_lower life_shape_upper renewal_log_ratio")
def test_the_kind_of_repair(views):
    saw = row_of(views["repair_trends"], SAW)
    assert_close(bounded(saw, "life_shape"), saw_lives()[0], "shape", rel=1e-3)
    n, logs, shape = crow(SAW)
    minimal = special.xlogy(n, n / UNITS * shape / HOURS) - (shape - 1) * logs - n
    assert_close(saw.renewal_log_ratio, saw_lives()[1] - minimal, "ratio", margin=0.01)


@checks("mean_cumulative_failures", "age_hours mcf lower upper cost cost_lower cost_upper")
def test_the_mean_cumulative_function_is_a_mean_over_units(views):
    orders, found = orders_of(PRESS), rows_of(views["mean_cumulative_failures"], PRESS)
    ages = np.unique([*orders.hours, HOURS])
    assert_close(found.age_hours, [0, *ages], "ages")
    for amount, names in ((1, "mcf lower upper"), (orders.cost, "cost cost_lower cost_upper")):
        table = orders.assign(amount=amount).pivot(index="hours", columns="unit", values="amount")
        totals = table.reindex(index=ages, columns=workshop.units_of(PRESS)).fillna(0).cumsum()
        mean = totals.mean(axis=1)
        factor = np.exp(stats.t.ppf(0.975, UNITS - 1) * totals.sem(axis=1) / mean)
        expected = np.column_stack([mean, mean / factor, mean * factor])
        assert_close(found[names.split()][1:], expected, names, rel=1e-7)


@checks("bad_actors", "failures expected_failures expected_afr")
@checks("bad_actors", "multiplier multiplier_lower multiplier_upper")
def test_the_units_that_keep_failing(views):
    counts, prior = counts_of(PRESS), 1 / unit_variance()
    belief = stats.gamma(prior + counts, scale=1 / (prior + counts.mean()))
    expected = pd.DataFrame(
        {
            "unit_id": counts.index,
            "failures": counts.to_numpy(),
            "expected_failures": counts.mean(),
            "multiplier": belief.mean(),
            "multiplier_lower": belief.ppf(0.025),
            "multiplier_upper": belief.ppf(0.975),
            "expected_afr": belief.mean() * counts.mean() * crow(PRESS)[2] * 8760 / HOURS,
        }
    )
    assert_rows(views["bad_actors"], expected[expected.multiplier_lower > 1], "unit_id", rel=1e-4)
