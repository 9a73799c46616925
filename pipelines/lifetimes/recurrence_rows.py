"""What `fleetlife recurrence` prints."""

import numpy as np

from pipelines.results.rows import Row
from reliability_core.estimate import Estimate
from reliability_core.recurrence.data import RecurrenceData
from reliability_core.recurrence.mean_cumulative import MeanCumulative, mean_cumulative
from reliability_core.recurrence.power_law import PowerLawFit, laplace_test
from reliability_core.recurrence.repair_kind import trend_of_lives, weigh_repairs
from reliability_core.units import Floats

_UNITS_NAMED = 10


def printed_recurrence(fit: PowerLawFit, at: float | None) -> Row:
    """Make one record. Ages and MTBFs are in the table's own unit of time."""
    data, laplace = fit.data, laplace_test(fit.data)
    record = {
        "units": data.units,
        "failures": data.failures,
        "exposure": data.exposure,
        "status": fit.status.value,
        "reason": fit.reason,
        **_bounded("shape", fit.shape),
        **_bounded("scale", fit.scale),
        "trend": fit.trend.value if fit.trend else None,
        "trend_p_value": fit.test.p_value if fit.test else None,
        "laplace_z": laplace.z if laplace else None,
        **_bounded("cumulative_mtbf", fit.cumulative_mtbf),
        **_bounded("present_mtbf", fit.present_mtbf()),
        **_repair(fit),
        **_bad_actors(fit),
    }
    if at is not None:
        point = printed_curve(data, np.array([at]))[0]
        record |= {"at": point.pop("age")} | point
    return record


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
        repair = "renewal" if evidence.favours_renewal else "minimal"
        repair = repair if evidence.is_clear else "unclear"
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
        **_bounded("shape_if_alike", fit.shape_if_alike if differ else None),
        "bad_actors": worst,
    }


def _bounded(name: str, estimate: Estimate | None) -> Row:
    values = (estimate.value, estimate.lower, estimate.upper) if estimate else (None, None, None)
    return dict(zip((name, f"{name}_lower", f"{name}_upper"), values, strict=True))
