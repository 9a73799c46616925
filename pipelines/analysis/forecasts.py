"""Tables of forecasts and spares."""

from collections.abc import Callable
from datetime import date, timedelta
from functools import partial

from pipelines.analysis.rows import Row, Tables
from pipelines.facts.names import name_key
from pipelines.settings.forecast import ForecastSettings
from reliability_core.forecast.counts import FailureCount
from reliability_core.forecast.evidence import Evidence
from reliability_core.forecast.outlook import Outlook, fleet_total, forecast_fleet

# A back-test needs this much history before its first cutoff.
MIN_HISTORY_DAYS = 30
_STEP_DAYS = 30
_MAX_STEPS = 12


def outlooks_of(fleet: dict[str, Evidence], horizon_days: int) -> dict[str, Outlook]:
    """By component. Random draws follow a name's key, so a later spelling cannot change them."""
    outlooks = forecast_fleet({name_key(name): each for name, each in fleet.items()}, horizon_days)
    return {name: outlooks[name_key(name)] for name in fleet if name_key(name) in outlooks}


def predicted(count: FailureCount) -> Row:
    """The columns of a prediction."""
    lower, upper = count.interval()
    return {"expected": count.expected, "lower": lower, "upper": upper}


def forecast_tables(
    fleet: dict[str, Evidence],
    first_dates: dict[str, date],
    as_of: date,
    settings: ForecastSettings,
) -> Tables:
    """For each component with units in service, and for the fleet."""
    horizons, lead_time = sorted(set(settings.horizons_days)), settings.lead_time_days
    outlooks = outlooks_of(fleet, max(*horizons, lead_time))
    tables: Tables = {"forecasts": [], "forecast_months": [], "spares": []}
    if not outlooks:
        return tables
    names: list[str | None] = [*outlooks, None]

    def with_total(count: Callable[[Outlook], FailureCount]) -> list[FailureCount]:
        counts = [count(outlook) for outlook in outlooks.values()]
        return [*counts, fleet_total(counts)]

    def stock(days: int) -> tuple[list[FailureCount], list[int]]:
        demands = with_total(partial(Outlook.demand, lead_time_days=days))
        spares = [demand.quantile(settings.service_level) for demand in demands[:-1]]
        return demands, [*spares, sum(spares)]

    units = [outlook.evidence.units_in_service for outlook in outlooks.values()]
    units.append(sum(units))
    starts = [*(first_dates[name] for name in outlooks), min(first_dates.values())]
    drifts = [*(outlook.drift_sd for outlook in outlooks.values()), None]
    for horizon in horizons:
        counts, spares = (
            with_total(partial(Outlook.failures, horizon_days=horizon)),
            stock(horizon)[1],
        )
        tables["forecasts"] += [
            {
                "component": name,
                "horizon_days": horizon,
                **predicted(counts[i]),
                "spares": spares[i],
                "units_in_service": units[i],
                "standing": _standing((as_of - starts[i]).days + 1, horizon),
                "drift_sd": drifts[i],
            }
            for i, name in enumerate(names)
        ]
    for start in range(0, horizons[-1] - _STEP_DAYS + 1, _STEP_DAYS)[:_MAX_STEPS]:
        end = start + _STEP_DAYS
        dates = {"first_date": as_of + timedelta(start + 1), "last_date": as_of + timedelta(end)}
        counts = with_total(partial(Outlook.failures, horizon_days=end, after_days=start))
        tables["forecast_months"] += [
            {"component": name, **dates, **predicted(count)}
            for name, count in zip(names, counts, strict=True)
        ]
    terms = {"lead_time_days": lead_time, "service_level": settings.service_level}
    tables["spares"] = [
        {
            "component": name,
            "units_in_service": n,
            **terms,
            "expected_demand": demand.expected,
            "spares": spares,
        }
        for name, n, demand, spares in zip(names, units, *stock(lead_time), strict=True)
    ]
    for rows in tables.values():
        rows.sort(key=lambda row: (row["component"] is None, row["component"]))
    return tables


def _standing(history_days: int, horizon_days: int) -> str:
    if history_days < 2 * MIN_HISTORY_DAYS:
        return "untested"
    return "testable" if history_days >= MIN_HISTORY_DAYS + horizon_days else "longer_than_history"
