"""The results of an analysis. Each table here is declared once, and shown by the view it names."""

from typing import Any

from sqlalchemy import Column

from pipelines.store.schema import bounded, count, day, flag, real, result_table, text


def _component(or_fleet: bool = False) -> Column[Any]:
    return text("component", "The component; null for the fleet." if or_fleet else "The component.")


def _status() -> tuple[Column[Any], ...]:
    return (
        text("status", "ok, too_few_failures, no_finite_maximum or not_converged."),
        text("reason", "Why there is no estimate, or a caution about it."),
    )


def _rate() -> tuple[Column[Any], ...]:
    return (
        count("unit_days", "Days observed."),
        count("failures", "Failures."),
        *bounded("afr", "Failures / unit-days × 365, as a fraction, with exact Poisson bounds."),
    )


def _totals() -> tuple[Column[Any], ...]:
    return (
        count("units", "Units ever observed."),
        *_rate(),
        *bounded("mtbf", "24 × unit-days / failures.", "_hours"),
        count("units_in_service", "Units working at the end."),
        day("first_date", "The first day observed."),
        day("last_date", "The last day observed."),
    )


def _age_basis() -> Column[Any]:
    return text("age_basis", "What ages count from: power_on_hours, installation or first_sight.")


def _goodness() -> tuple[Column[Any], ...]:
    return (
        real("log_likelihood", "At the maximum."),
        real("aic", "Lower is better."),
        text("goodness", "adequate, poor or untested, by observed against expected failures."),
        real("goodness_p_value", "Of that test."),
    )


def _predicted() -> tuple[Column[Any], ...]:
    return (
        real("expected", "The mean number of failures."),
        count("lower", "The lower end of the 90% interval."),
        count("upper", "Its upper end."),
    )


result_table(
    "fleet_summary",
    "The whole fleet, in one row.",
    count("components", "Components analysed."),
    *_totals(),
    day("as_of", "The date of the analysis."),
    text("data_origin", "field, simulated or partly_simulated."),
)
result_table(
    "component_summary",
    "Each component's exposure and rate.",
    _component(),
    *_totals(),
    real("mean_temp_c", "Over the days observed."),
    count("capacity_bytes", "The median of its units."),
    _age_basis(),
    real("youngest_hours", "The least age observed."),
    real("oldest_hours", "The greatest age observed."),
    count("unit_days_of_unknown_age", "Left out of everything by age."),
)
result_table(
    "unit_lifetimes",
    "Each unit, from first sight to its first failure or last sight.",
    text("unit_id", "The serial number."),
    _component(),
    day("first_date", "The first day observed."),
    day("last_date", "The last day that counts."),
    day("failure_date", "Null if it did not fail."),
    count("unit_days", "Days observed."),
    real("entry_hours", "Its age at first sight."),
    real("exit_hours", "Its age at the end of the last day."),
    _age_basis(),
    keep_old_runs=False,
)
result_table(
    "afr_by_age",
    "AFR in age bins. The fleet's rows pool different populations.",
    _component(or_fleet=True),
    real("age_from_hours", "The start of the bin."),
    real("age_to_hours", "Its end, not included."),
    *_rate(),
    _age_basis(),
)
result_table(
    "afr_by_period",
    "AFR by calendar quarter.",
    _component(or_fleet=True),
    text("period", "Such as 2013Q4."),
    *_rate(),
)
result_table(
    "failures_by_month",
    "Exposure and failures by calendar month.",
    _component(or_fleet=True),
    day("month", "Its first day."),
    *_rate(),
)
result_table(
    "weibull_fits",
    "A Weibull for each component, with profile-likelihood bounds.",
    _component(),
    *_status(),
    *bounded("shape", "Below 1 the rate falls with age; above 1 it rises."),
    *bounded("scale", "The age by which 63.2% fail.", "_hours"),
    *bounded("b10", "The age by which 10% fail.", "_hours"),
    text("phase", "infant_mortality, wear_out or constant_not_rejected, by the shape's interval."),
    real("mean_life_hours", "The mean of the fitted life."),
    flag("b10_extrapolated", "Whether B10 lies far outside the ages observed."),
    flag("scale_extrapolated", "The same for the scale."),
    flag("mean_life_extrapolated", "The same for the mean life."),
    *_goodness(),
    _age_basis(),
)
result_table(
    "weibayes_fits",
    "For components with no Weibull fit: life under an assumed shape.",
    _component(),
    *_status(),
    real("assumed_shape", "The setting weibayes_shape."),
    real("b10_hours", "The age by which 10% fail."),
    real("b10_lower_one_sided", "Its one-sided 95% lower bound, which holds with no failures too."),
    flag("b10_extrapolated", "Whether either lies far beyond the ages observed."),
    _age_basis(),
)
result_table(
    "bathtub_fits",
    "The phases of the hazard that the data support.",
    _component(),
    *_status(),
    text("phases", "Those kept of early, constant and wearout, joined by +."),
    *bounded("early_shape", "Of the early phase."),
    real("early_scale_hours", "Its scale."),
    real("constant_afr", "The rate of the constant phase."),
    *bounded("wearout_shape", "Of the wear-out phase."),
    real("wearout_scale_hours", "Its scale."),
    *bounded("useful_life_from", "Where early failures stop dominating; null if never.", "_hours"),
    *bounded("wearout_from", "Where wear-out starts to dominate; null if never.", "_hours"),
    *_goodness(),
    _age_basis(),
)
result_table(
    "fit_checks",
    "Observed against expected failures by age, for each fit.",
    _component(),
    text("model", "weibull or bathtub."),
    real("age_from_hours", "The start of the bin."),
    real("age_to_hours", "Its end."),
    real("observed", "Failures."),
    real("expected", "Failures that the fit expects."),
)
result_table(
    "handbook_comparison",
    "The field against each component's rating.",
    _component(),
    text(
        "rating_basis", "What the rating rests on; it starts with `assumed` for the generic disk."
    ),
    text("rating_source", "Where it was found."),
    flag("rating_assumed", "Whether it is the generic disk."),
    real("handbook_mtbf_hours", "The rating."),
    real("handbook_afr", "8,760 / the rating."),
    real("arrhenius_afr", "The rating's AFR at the temperatures observed."),
    *bounded("field_afr", "The AFR observed."),
    text("verdict", "worse_than_rating, consistent_with_rating, better_than_rating or unrated."),
    real("reference_temp_c", "The temperature at which the rating holds."),
    flag("reference_temp_assumed", "Whether it was unknown, and taken as 40 °C."),
    real("activation_energy_ev", "Used for the adjustment."),
    count("observed_failures", "Failures."),
    real("expected_failures", "At the handbook's rate."),
    *bounded("ratio", "Observed / expected, which decides the verdict."),
    real("arrhenius_expected_failures", "At the adjusted rate."),
    *bounded("arrhenius_ratio", "Observed / those."),
)
result_table(
    "mtbf_updates",
    "The posterior MTBF at each month's end, from the data until then.",
    _component(),
    text("prior", "handbook, or fleet for the prior learnt from the other components."),
    day("as_of", "The month's end, or the date of the analysis."),
    *bounded("mtbf", "One over the posterior mean rate, with a credible interval.", "_hours"),
    real("prior_mtbf_hours", "The prior's MTBF."),
    real("prior_weight", "How many failures it is worth."),
    flag("prior_contradicted", "Whether the data are too unlikely under it (p < 0.05)."),
    real("probability_meets_rating", "That the true MTBF is at least the rating."),
    flag("rating_assumed", "Whether the rating is the generic disk."),
)
result_table(
    "temperature_effects",
    "The association of heat with failure, within component and age.",
    _component(or_fleet=True),
    *_status(),
    real("activation_energy_ev", "The estimate."),
    real("ea_lower", "Its lower bound."),
    real("ea_upper", "Its upper bound."),
    count("failures", "Failures with a temperature."),
    real("mean_temp_c", "Over the days observed."),
    real("temp_spread_c", "The standard deviation among units of one component and age."),
    real("factor_per_10_c", "What 10 °C more multiplies the rate by, at the estimate."),
    real("assumed_ev", "The activation energy that the handbook comparison assumes."),
    real("ten_degree_rule_ev", "The one at which 10 °C would double the rate."),
)
result_table(
    "alerts",
    "What needs attention.",
    _component(),
    text("kind", "rate_jump, wear_out or above_rating."),
    text("message", "What was found, and what to do."),
    flag("is_new", "Whether the run before this one lacked it."),
)
result_table(
    "forecasts",
    "Failures to come among the units now in service.",
    _component(or_fleet=True),
    count("horizon_days", "Days after the date of the analysis."),
    *_predicted(),
    count("spares", "The stock that lasts this long at the service level, replacements included."),
    count("units_in_service", "The units that it is about."),
    text("standing", "testable, longer_than_history, or untested with under 60 days of history."),
    real("drift_sd", "How far the log rate is estimated to wander over calendar time."),
)
result_table(
    "forecast_months",
    "The forecast in steps of 30 days.",
    _component(or_fleet=True),
    day("first_date", "The step's first day."),
    day("last_date", "Its last day."),
    *_predicted(),
)
result_table(
    "spares",
    "The stock to hold. The fleet's row is the sum, as components do not share spares.",
    _component(or_fleet=True),
    count("units_in_service", "Units working now."),
    count("lead_time_days", "How long an order takes."),
    real("service_level", "The chance that each component's stock lasts that long."),
    real("expected_demand", "The mean number used."),
    count("spares", "The stock."),
)
result_table(
    "replacement_policies",
    "Whether replacing units early pays. Empty unless both costs are set.",
    _component(),
    text("advice", "The conclusion, in a sentence."),
    real("replacement_age_hours", "The best age; null where it does not pay or cannot be said."),
    flag("extrapolated", "Whether that age or the mean life lies beyond the ages observed."),
    real("saving", "The share of the run-to-failure cost that is saved."),
    real("saving_per_unit_year", "The same in the costs' currency."),
    count("units_past_age", "Units in service that are older."),
)
result_table(
    "replacement_units",
    "Units in service that are past the best replacement age or in the wear-out phase.",
    _component(),
    text("unit_id", "The serial number."),
    real("age_hours", "Its age now."),
    flag("past_replacement_age", "Whether it is past that age."),
    flag("in_wearout", "Whether wear-out dominates at its age."),
    keep_old_runs=False,
)
result_table(
    "life_curves",
    "The curves behind the figures.",
    _component(),
    text("curve", "weibull_afr, bathtub_afr, weibull_survival or kaplan_meier."),
    real("age_hours", "The age."),
    real("value", "The curve there."),
    real("lower", "Its lower bound."),
    real("upper", "Its upper bound."),
    flag("bridged", "For Kaplan-Meier: whether too few units were watched, so the fit stands in."),
    keep_old_runs=False,
)
result_table(
    "exposure_cells",
    "Exposure by calendar month and by age in steps of 730 hours, to be added up as you like.",
    _component(),
    day("month", "Its first day."),
    real("age_from_hours", "The start of the step; null for units of unknown age."),
    count("unit_days", "Days observed."),
    count("failures", "Failures."),
    keep_old_runs=False,
)
result_table(
    "life_models",
    "The fits as block diagrams use them.",
    _component(),
    text("model", "weibull, bathtub or exponential."),
    text("parameters", "JSON: the shape and scale_hours of each hazard that adds up to the fit."),
    text("draws", "JSON: the same for 200 plausible alternatives."),
    keep_old_runs=False,
)
result_table(
    "data_quality",
    "Every row that was set aside or repaired, and every remark on the logs.",
    text("source", "The file, month or component concerned; `fleet` for all."),
    text("reason", "What happened, as a code."),
    count("row_count", "Rows concerned. For holes and gaps, the unit-days that are missing."),
    text("example", "One case."),
    text("effect", "set_aside, repaired or noted."),
)
