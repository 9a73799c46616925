from collections import Counter
from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from pipelines.simulation.population import Population, SimulatedModel
from reliability_core import (
    Exponential,
    Weibull,
    annual_failure_rate,
    arrhenius_factor,
    field_mtbf,
    update_mtbf,
)
from reliability_core.fleet.bayes import RateBelief
from reliability_core.fleet.empirical_prior import fleet_priors
from reliability_core.fleet.handbook import Comparison, mean_arrhenius_factor
from reliability_core.fleet.tabulate import tabulate
from reliability_core.fleet.temperature import HeatCells, fit_activation_energy

START = date(2022, 1, 1)


def simulated(life, units, seed, days=365, **more):
    model = SimulatedModel("simulated", life, units, 20_000, **more)
    return Population.draw(model, days, np.random.default_rng(seed)).exposure(START, days)


def test_poisson_bounds_leave_exactly_the_stated_tails():
    afr = annual_failure_rate(7, 365 * 100)
    assert stats.poisson.sf(6, afr.lower * 100) == approx(0.025)
    assert stats.poisson.cdf(7, afr.upper * 100) == approx(0.025)
    assert vars(field_mtbf(0, 1e6)) == {
        "value": np.inf,
        "lower": approx(1e6 / -np.log(0.025)),
        "upper": np.inf,
    }


@pytest.mark.parametrize(
    ("observed", "verdict"),
    [(30, "worse_than_rating"), (13, "consistent_with_rating"), (2, "better_than_rating")],
)
def test_the_verdict_follows_the_interval(observed, verdict):
    assert Comparison(observed, 10.0).verdict == verdict


def test_tabulating_equals_counting_day_by_day():
    exposure = simulated(Exponential(4000), 60, seed=1, days=100)
    exposure = replace(
        exposure, entry_hours=np.where(exposure.unit % 7, exposure.entry_hours, np.nan)
    )
    edges = np.datetime64(START) + np.array([5, 9, 10, 50, 90])
    days, failures = Counter(), Counter()
    for first, length, hours, failed in zip(
        exposure.first_date, exposure.days, exposure.entry_hours, exposure.failed, strict=True
    ):
        for day in range(length):
            if edges[0] <= first + day < edges[-1]:
                cell = (
                    (edges <= first + day).sum() - 1,
                    -1 if np.isnan(hours) else int(hours // 24) + day,
                )
                days[cell] += 1
                failures[cell] += failed and day == length - 1
    tally = tabulate(exposure, edges)
    for table, counted in ((tally.unit_days, days), (tally.failures, failures)):
        assert table.sum() == counted.total() > 0
        assert all(table[cell] == count for cell, count in counted.items())


def test_the_arrhenius_factor_is_averaged_and_not_taken_at_the_mean():
    exposure = simulated(Exponential(1e12), 2, seed=3, days=10, share_present=1, share_retired=0)
    truth = (arrhenius_factor(40, 20, 0.7) + arrhenius_factor(40, 60, 0.7)) / 2
    across = replace(exposure, temp_c=np.array([20.0, 60.0]))
    within = replace(exposure, temp_c=np.full(2, 40.0), temp_sd_c=np.full(2, 20.0))
    assert [mean_arrhenius_factor(each, 40, 0.7) for each in (across, within)] == approx(
        [truth] * 2
    )


def test_the_gamma_poisson_update():
    update = update_mtbf(2e6, 3, 1e6, prior_weight=2)
    assert update.posterior.rate_per_hour == approx(1e-6)
    assert [round(v) for v in vars(update.posterior.mtbf_hours).values()] == [
        1_000_000,
        488_206,
        3_079_792,
    ]
    assert update.posterior == update.prior.update(1, 4e5).update(0, 1e5).update(2, 5e5)
    assert update.posterior.probability_mtbf_at_least(2e6) == approx(
        stats.gamma.cdf(5e-7, 5, scale=1 / 5e6)
    )
    assert update.conflict_p_value == approx(2 * stats.nbinom.sf(2, 2, 0.8))
    assert not update.prior_contradicted
    assert update_mtbf(2e6, 30, 1e6).prior_contradicted
    assert RateBelief(20, 2e6).surprise(0, 2e6) < 1e-5


def test_the_fleet_prior_is_learnt_from_the_others():
    rng = np.random.default_rng(4)
    hours = np.full(300, 2e7)
    failures = rng.poisson(rng.gamma(4, 1e-6, 300) * hours)
    prior = fleet_priors([*failures, 2], [*hours, 2e4])[-1]
    assert (prior.failures, prior.rate_per_hour) == approx((4, 4e-6), rel=0.15)
    assert 150_000 < prior.update(2, 2e4).mtbf_hours.value < 250_000
    assert fleet_priors([3, 0], [1e5, 1e5])[0] is None


def test_a_planted_activation_energy_is_recovered_despite_a_confounding_model():
    heat = {"temp_sd_c": 6, "activation_energy_ev": 0.5}
    hot_but_good = simulated(Exponential(150_000), 5000, 5, mean_temp_c=45, **heat)
    cool_but_bad = simulated(Weibull(2, 40_000), 3000, 6, mean_temp_c=25, **heat)
    energy = fit_activation_energy(
        [HeatCells.of(hot_but_good), HeatCells.of(cool_but_bad)]
    ).activation_energy_ev
    assert 0.35 < energy.lower < 0.5 < energy.upper < 0.65


def test_units_that_heat_up_as_they_die_do_not_bias_it():
    exposure = simulated(Exponential(60_000), 5000, 7, temp_sd_c=5)
    has_past = np.diff(exposure.unit, prepend=-1) == 0
    feverish = replace(exposure, temp_c=exposure.temp_c + 20 * (exposure.failed & has_past))
    energy = fit_activation_energy([HeatCells.of(feverish)]).activation_energy_ev
    assert energy.lower < 0 < energy.upper


def test_no_spread_of_temperature_gives_a_status():
    effect = fit_activation_energy(
        [HeatCells.of(simulated(Exponential(30_000), 500, 8, temp_sd_c=0))]
    )
    assert (effect.status, effect.activation_energy_ev) == ("no_finite_maximum", None)
