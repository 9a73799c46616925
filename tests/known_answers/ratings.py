"""Each component against its rating, and the priors of its MTBF."""

from functools import cache

import numpy as np
from scipy import optimize, special, stats

from tests.known_answers import fleet
from tests.known_answers.counting import by_month, garwood, readings, summary
from tests.known_answers.fleet import SETTINGS, TRUTH, arrhenius


def rated_mtbf_hours(component):
    return TRUTH[component].rated_mtbf_hours or fleet.GENERIC_DISK_MTBF_HOURS


def _ratio(name, observed, expected):
    lower, upper = garwood(observed)
    return {
        name: observed / expected,
        f"{name}_lower": lower / expected,
        f"{name}_upper": upper / expected,
    }


@cache
def comparison(component):
    """A row of handbook_comparison. Its Arrhenius factor is the mean over single readings."""
    truth, field, mtbf_hours = TRUTH[component], summary(component), rated_mtbf_hours(component)
    reference_c = truth.rated_temp_c or fleet.ASSUMED_REFERENCE_C
    energy_ev = truth.rated_ev or SETTINGS["activation_energy_ev"]
    expected = 24 * field["unit_days"] / mtbf_hours
    factor = arrhenius(reference_c, readings(component).temp_c, energy_ev).mean()
    row = {
        "component": component,
        "rating_assumed": truth.rated_mtbf_hours is None,
        "handbook_mtbf_hours": mtbf_hours,
        "handbook_afr": 8760 / mtbf_hours,
        "field_afr": field["afr"],
        "field_afr_lower": field["afr_lower"],
        "field_afr_upper": field["afr_upper"],
        "reference_temp_c": reference_c,
        "activation_energy_ev": energy_ev,
        "observed_failures": field["failures"],
        "expected_failures": expected,
        **_ratio("ratio", field["failures"], expected),
        "arrhenius_afr": factor * 8760 / mtbf_hours,
        "arrhenius_expected_failures": factor * expected,
        **_ratio("arrhenius_ratio", field["failures"], factor * expected),
    }
    if row["ratio_lower"] > 1:
        return row | {"verdict": "worse_than_rating"}
    if row["ratio_upper"] < 1:
        return row | {"verdict": "better_than_rating"}
    return row | {"verdict": "consistent_with_rating"}


@cache
def record_until(component, month):
    """Failures and hours, up to the end of a month."""
    months = by_month(component)
    months = months[months.month <= month]
    return months.failures.sum(), 24.0 * months.unit_days.sum()


@cache
def fleet_prior(component, month):
    """The gamma, as (failures, hours), that the other components predict for a new one.

    Rates are gamma across components. The log of their mean has a flat prior, and the log of
    their shape a standard normal one about log 1.5. The gamma given has the predicted mean and
    variance of the log rate.
    """
    shape, mean = np.meshgrid(np.geomspace(0.15, 40, 60), np.geomspace(1e-6, 1e-2, 120))
    log_weight = stats.norm.logpdf(np.log(shape / 1.5))
    for other in TRUTH.keys() - {component}:
        failures, hours = record_until(other, month)
        log_weight += stats.nbinom.logpmf(failures, shape, shape / (shape + mean * hours))
    weight = special.softmax(log_weight)
    centres = special.digamma(shape) + np.log(mean / shape)
    centre = np.sum(weight * centres)
    variance = np.sum(weight * (special.polygamma(1, shape) + (centres - centre) ** 2))
    worth = optimize.brentq(lambda each: special.polygamma(1, each) - variance, 0.01, 1000)
    return worth, np.exp(special.digamma(worth) - centre)


def update(component, month, prior):
    """Columns of mtbf_updates, from a gamma prior of (failures, hours)."""
    failures, hours = record_until(component, month)
    rate = stats.gamma(prior[0] + failures, scale=1 / (prior[1] + hours))
    count = stats.nbinom(prior[0], prior[1] / (prior[1] + hours))
    return {
        "mtbf_hours": 1 / rate.mean(),
        "mtbf_lower": 1 / rate.ppf(0.975),
        "mtbf_upper": 1 / rate.ppf(0.025),
        "prior_mtbf_hours": prior[1] / prior[0],
        "prior_weight": prior[0],
        "prior_contradicted": min(count.cdf(failures), count.sf(failures - 1)) < 0.025,
        "probability_meets_rating": rate.cdf(1 / rated_mtbf_hours(component)),
    }
