"""What `fleetlife recurrence` prints."""

import numpy as np

from pipelines.lifetimes.age_units import AgeUnit
from pipelines.lifetimes.fit_rows import with_bounds
from pipelines.lifetimes.verdicts import life_phrase
from pipelines.results.rows import Row
from pipelines.text.wording import listed
from reliability_core.recurrence.data import RecurrenceData
from reliability_core.recurrence.mean_cumulative import MeanCumulative, mean_cumulative
from reliability_core.recurrence.power_law import PowerLawFit, laplace_test
from reliability_core.recurrence.repair_kind import trend_of_lives, weigh_repairs
from reliability_core.units import Floats

_UNITS_NAMED = 10
_TRENDS = {
    "worsening": "Failures grow more frequent with age.",
    "improving": "Failures grow rarer with age.",
    "no_trend_shown": "Failures are not shown to grow more or less frequent with age.",
}
_TRENDS_OF_LIVES = {
    "worsening": "later lives are shorter",
    "improving": "later lives are longer",
    "no_trend_shown": "later lives are not shown to be shorter or longer",
}


def printed_recurrence(fit: PowerLawFit, at: float | None) -> Row:
    """Make one record. Ages and MTBFs are in the table's own unit of time."""
    data, laplace = fit.data, laplace_test(fit.data)
    record = {
        "units": data.units,
        "failures": data.failures,
        "exposure": data.exposure,
        "status": fit.status.value,
        "reason": fit.reason,
        **with_bounds("shape", fit.shape),
        **with_bounds("scale", fit.scale),
        "trend": fit.trend.value if fit.trend else None,
        "trend_p_value": fit.test.p_value if fit.test else None,
        "laplace_z": laplace.z if laplace else None,
        **with_bounds("cumulative_mtbf", fit.cumulative_mtbf),
        **with_bounds("present_mtbf", fit.present_mtbf()),
        **_repair(fit),
        **_bad_actors(fit),
    }
    if at is not None:
        point = printed_curve(data, np.array([at]))[0]
        record |= {"at": point.pop("age")} | point
    return record


def recurrence_verdict(record: Row, unit: AgeUnit) -> str:
    """Say what the record of `printed_recurrence` comes to."""
    if record["trend"] is None:
        return f"No trend can be fitted: {record['reason']}."
    words, mtbf = _TRENDS[record["trend"]], "present_mtbf"
    if lives := record["trend_of_lives"]:
        words = f"Repairs look as good as new, and {_TRENDS_OF_LIVES[lives]}."
    if (lives or record["trend"]) == "no_trend_shown" or lives not in (None, record["trend"]):
        mtbf = "cumulative_mtbf"
    when = "now" if mtbf == "present_mtbf" else "so far"
    words += f" A unit's MTBF {when} is {life_phrase(mtbf, record, unit)}."
    if record["bad_actors"]:
        words += f" Failing clearly more than the others: {listed(list(record['bad_actors']))}."
    return f"{words} Caution: {record['reason']}." if record["reason"] else words


def printed_curve(data: RecurrenceData, ages: Floats | None = None) -> list[Row]:
    """Make a row of the mean cumulative function at these ages, or else at each failure's."""
    curves = {"mcf": mean_cumulative(data)}
    if data.cost is not None:
        curves["cost"] = mean_cumulative(data, of_cost=True)
    columns: Row = {"age": curves["mcf"].ages if ages is None else ages}
    if ages is None:
        columns["at_risk"] = curves["mcf"].at_risk
    for name, curve in curves.items():
        columns |= _curve_columns(name, curve.at(columns["age"]))
    values = zip(*(column.tolist() for column in columns.values()), strict=True)
    return [dict(zip(columns, each, strict=True)) for each in values]


def _curve_columns(name: str, curve: MeanCumulative) -> Row:
    band = curve.band
    return {
        name: band.value,
        f"{name}_lower": band.lower,
        f"{name}_upper": band.upper,
        f"{name}_se": curve.standard_error,
    }


def _repair(fit: PowerLawFit) -> Row:
    data = fit.data
    since_repair = data.since_failure()
    evidence = weigh_repairs(data, since_repair)
    repair = lives = None
    if evidence:
        favoured = "renewal" if evidence.favours_renewal else "minimal"
        repair = favoured if evidence.is_clear else "unclear"
    if repair == "renewal":
        lives = trend_of_lives(fit, since_repair)
    return {
        "repair": repair,
        "renewal_log_ratio": evidence.log_ratio if evidence else None,
        "trend_of_lives": lives.trend.value if lives else None,
    }


def _bad_actors(fit: PowerLawFit) -> Row:
    data = fit.data
    differ = data.failures > 0 and fit.spread.is_shown
    worst = None
    if differ and data.names is not None:
        band, names = fit.spread.multipliers, data.names[data.unit[data.is_first]]
        places = [each for each in np.argsort(-band.value, kind="stable") if band.lower[each] > 1]
        worst = {str(names[each]): float(band.value[each]) for each in places[:_UNITS_NAMED]}
    return {
        "units_differ": differ,
        "unit_variance": fit.spread.variance if differ else None,
        **with_bounds("shape_if_alike", fit.shape_if_alike if differ else None),
        "bad_actors": worst,
    }
