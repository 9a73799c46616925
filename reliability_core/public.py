"""The public names, which `reliability_core` hands out."""

from reliability_core.estimate import Confidence, Estimate, Status
from reliability_core.fleet.bayes import update_mtbf
from reliability_core.fleet.downtime import fit_downtimes, observed_availability
from reliability_core.fleet.rates import annual_failure_rate, field_mtbf
from reliability_core.forecast.counts import spares_needed
from reliability_core.forecast.replacement import best_replacement_age
from reliability_core.forecast.survivors import forecast_survivors
from reliability_core.life.bathtub import fit_bathtub
from reliability_core.life.data import LifeData
from reliability_core.life.defects import fit_defect_wearout, fit_limited
from reliability_core.life.distributions import (
    Bathtub,
    Distribution,
    Exponential,
    Lognormal,
    Weibull,
)
from reliability_core.life.fit import Fit
from reliability_core.life.mixture import Mixture, fit_mixture
from reliability_core.life.modes import fit_modes
from reliability_core.life.nonparametric import kaplan_meier
from reliability_core.life.rank_regression import fit_rank_regression
from reliability_core.life.ranking import rank_models
from reliability_core.life.simple_fits import fit_exponential, fit_lognormal
from reliability_core.life.weibayes import fit_weibayes
from reliability_core.life.weibull import fit_weibull
from reliability_core.life.weibull3 import Weibull3, fit_weibull3
from reliability_core.recurrence.data import RecurrenceData
from reliability_core.recurrence.mean_cumulative import mean_cumulative
from reliability_core.recurrence.power_law import fit_power_law
from reliability_core.stress.accelerated_test import fit_accelerated_test
from reliability_core.stress.acceleration import (
    arrhenius_factor,
    coffin_manson_factor,
    eyring_factor,
    norris_landzberg_factor,
    peck_factor,
    ten_degree_factor,
)
from reliability_core.stress.mechanisms import mix_mechanisms
from reliability_core.stress.parts_count import PartLine, count_parts
from reliability_core.stress.planning import (
    demonstration_hours,
    demonstration_lives,
    demonstration_units,
    field_hours_for,
    field_years_for,
    stress_hours_for,
    stress_temp_for,
    zero_failure_sample_size,
)
from reliability_core.system.assessment import SystemModel
from reliability_core.system.availability import Availability, Repairable
from reliability_core.system.blocks import k_of_n, parallel, series, standby
from reliability_core.system.common_cause import common_cause
from reliability_core.system.component import Component, FixedReliability
from reliability_core.warranty.analysis import fit_warranty, forecast_returns, worse_shipments
from reliability_core.warranty.data import WarrantyData

__all__ = [
    "Availability",
    "Bathtub",
    "Component",
    "Confidence",
    "Distribution",
    "Estimate",
    "Exponential",
    "Fit",
    "FixedReliability",
    "LifeData",
    "Lognormal",
    "Mixture",
    "PartLine",
    "RecurrenceData",
    "Repairable",
    "Status",
    "SystemModel",
    "WarrantyData",
    "Weibull",
    "Weibull3",
    "annual_failure_rate",
    "arrhenius_factor",
    "best_replacement_age",
    "coffin_manson_factor",
    "common_cause",
    "count_parts",
    "demonstration_hours",
    "demonstration_lives",
    "demonstration_units",
    "eyring_factor",
    "field_hours_for",
    "field_mtbf",
    "field_years_for",
    "fit_accelerated_test",
    "fit_bathtub",
    "fit_defect_wearout",
    "fit_downtimes",
    "fit_exponential",
    "fit_limited",
    "fit_lognormal",
    "fit_mixture",
    "fit_modes",
    "fit_power_law",
    "fit_rank_regression",
    "fit_warranty",
    "fit_weibayes",
    "fit_weibull",
    "fit_weibull3",
    "forecast_returns",
    "forecast_survivors",
    "k_of_n",
    "kaplan_meier",
    "mean_cumulative",
    "mix_mechanisms",
    "norris_landzberg_factor",
    "observed_availability",
    "parallel",
    "peck_factor",
    "rank_models",
    "series",
    "spares_needed",
    "standby",
    "stress_hours_for",
    "stress_temp_for",
    "ten_degree_factor",
    "update_mtbf",
    "worse_shipments",
    "zero_failure_sample_size",
]
