"""The results of a component whose units are repaired."""

from dataclasses import replace

import numpy as np
import polars as pl

from pipelines.analysis.bad_actors import bad_actor_rows
from pipelines.history.event_list import Use
from pipelines.history.history import History
from pipelines.history.repairs import Repairs
from pipelines.history.repeats import Repeats
from pipelines.history.spell_log import key_of
from pipelines.results.repairs import MeanCumulativeRow, RepairTrendRow
from pipelines.results.rows import TypedRow
from reliability_core.estimate import Estimate
from reliability_core.fleet.exposure import Exposure
from reliability_core.fleet.rates import field_mtbf
from reliability_core.recurrence.mean_cumulative import mean_cumulative
from reliability_core.recurrence.power_law import Trend
from reliability_core.recurrence.repair_kind import shape_within_units, trend_of_lives
from reliability_core.units import HOURS_PER_DAY, Floats

_MAX_AGES = 400
_SHARE_WITH_COST = 0.8


def repair_rows(history: History) -> list[TypedRow]:
    """Make the rows of repair_trends, mean_cumulative_failures and bad_actors, if it has any."""
    if history.repairs is None or history.repeats is None:
        return []
    trend = trend_row(history, history.repairs, history.repeats)
    steady_rate = None
    if history.repairs.is_renewal and trend.trend == Trend.NONE_SHOWN:
        steady_rate = history.failures / (HOURS_PER_DAY * history.unit_days)
    return [trend, *_curve_rows(history, history.repeats), *bad_actor_rows(history, steady_rate)]


def trend_row(history: History, repairs: Repairs, repeats: Repeats) -> RepairTrendRow:
    """Make the component's row of repair_trends."""
    exposure, fit = history.exposure, repeats.fit
    is_aged = ~np.isnan(repeats.total_hours)
    ages_now = fit.data.exit[exposure.is_in_service[is_aged]]
    present = fit.present_mtbf(ages_now) if ages_now.size else None
    test, life_shape = fit.test, None
    if repairs.is_renewal:
        since_repair = exposure.entry_hours[is_aged]
        life_shape = shape_within_units(fit.data, since_repair)
        test = trend_of_lives(fit, since_repair)
        if test and test.trend is Trend.NONE_SHOWN:
            present = _later_mtbf(exposure, repeats)
    dispersion = history.dispersion
    return RepairTrendRow(
        component=history.component,
        status=fit.status.value,
        reason=fit.reason,
        shape=fit.shape,
        scale_hours=fit.scale,
        trend=test.trend.value if test else None,
        trend_p_value=test.p_value if test else None,
        cumulative_mtbf_hours=field_mtbf(
            history.failures / dispersion, HOURS_PER_DAY * history.unit_days / dispersion
        ),
        present_mtbf_hours=present,
        repair=repairs.kind.value,
        repair_basis=repairs.basis.value,
        renewal_log_ratio=repairs.evidence.log_ratio if repairs.evidence else None,
        life_shape=life_shape,
        unit_variance=repeats.spread.variance,
        dispersion=dispersion,
    )


def _later_mtbf(exposure: Exposure, repeats: Repeats) -> Estimate:
    """Over the latest dates that hold half of the days at risk."""
    end = (exposure.last_date - exposure.first_date.min()).astype(np.int64) + 1
    begun, ended = (
        np.bincount(each, minlength=end.max() + 1) for each in (end - exposure.days, end)
    )
    days_by = np.cumsum(np.cumsum(begun - ended))
    days = np.clip(
        end - np.searchsorted(days_by, exposure.unit_days / 2, "right"), 0, exposure.days
    )
    failures = int(exposure.failed[days > 0].sum())
    dispersion = repeats.dispersion(failures, days.astype(float))
    return field_mtbf(failures / dispersion, HOURS_PER_DAY * days.sum() / dispersion)


def _curve_rows(history: History, repeats: Repeats) -> list[MeanCumulativeRow]:
    data, costs = repeats.fit.data, _costs(history)
    curve = mean_cumulative(data)
    shown = np.linspace(0, curve.ages.size - 1, min(curve.ages.size, _MAX_AGES - 2)).astype(int)
    ages = np.unique([curve.from_age, *curve.ages[shown], curve.to_age])
    band = curve.at(ages).band
    spent: list[Estimate | None] = [None] * ages.size
    if costs is not None and data.units > 1:
        with_costs = replace(data, cost=costs[~np.isnan(repeats.total_hours)])
        paid = mean_cumulative(with_costs, of_cost=True).at(ages).band
        spent = list(map(Estimate, paid.value.tolist(), paid.lower.tolist(), paid.upper.tolist()))
    points = np.column_stack([ages, band.value, band.lower, band.upper]).tolist()
    return [
        MeanCumulativeRow(
            component=history.component,
            age_hours=age,
            mcf=mcf,
            lower=lower if data.units > 1 else None,
            upper=upper if data.units > 1 else None,
            cost=cost,
        )
        for (age, mcf, lower, upper), cost in zip(points, spent, strict=True)
    ]


def _costs(history: History) -> Floats | None:
    """The cost of each spell's failure, with that of any others during its outage."""
    if "outage" not in history.events.columns:
        return None
    outages = (
        history.events.filter(pl.col("use").is_in([Use.COUNTED.value, Use.DURING_OUTAGE.value]))
        .group_by("unit", "outage")
        .agg(pl.col("day").min(), pl.col("cost").sum(), is_costed=pl.col("cost").count() > 0)
        .filter("is_costed", pl.col("day").is_not_null())
    )
    keys = key_of(outages["unit"].to_numpy(), outages["day"].to_numpy())
    known = dict(zip(keys.tolist(), outages["cost"], strict=True))
    exposure = history.exposure
    failures = key_of(exposure.unit, exposure.last_date.astype(np.int64))[exposure.failed]
    found = np.array([known.get(key, np.nan) for key in failures.tolist()])
    if np.mean(~np.isnan(found)) < _SHARE_WITH_COST:
        return None
    costs = np.zeros(exposure.unit.size)
    costs[exposure.failed] = np.nan_to_num(found, nan=np.nanmean(found))
    return costs
