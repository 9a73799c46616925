"""The forecasts and spares of each component with units in service, and of the fleet."""

from datetime import date, timedelta

from pipelines.facts.names import name_key
from pipelines.results.forecasts import ForecastMonthRow, ForecastRow, SparesRow
from pipelines.results.rows import TypedRow
from pipelines.results.shared_columns import Prediction
from pipelines.settings.forecast import ForecastSettings
from reliability_core.forecast.counts import FailureCount
from reliability_core.forecast.evidence import Evidence
from reliability_core.forecast.outlook import Outlook, fleet_total, forecast_fleet

# A back-test needs this much history before its first cutoff.
MIN_HISTORY_DAYS = 30
_STEP_DAYS = 30
_MAX_STEPS = 12


def outlooks_of(fleet: dict[str, Evidence], horizon_days: int) -> dict[str, Outlook]:
    """Forecast each component that has units in service.

    Random draws follow a name's key, so a later spelling cannot change them.
    """
    outlooks = forecast_fleet({name_key(name): each for name, each in fleet.items()}, horizon_days)
    return {name: outlooks[name_key(name)] for name in fleet if name_key(name) in outlooks}


def forecast_rows(
    outlooks: dict[str, Outlook],
    first_dates: dict[str, date],
    as_of: date,
    settings: ForecastSettings,
) -> list[TypedRow]:
    """Make the rows of forecasts, forecast_months and spares, by name and with the fleet last."""
    horizons = sorted(set(settings.horizons_days))
    if not outlooks:
        return []
    history_days = {name: (as_of - first).days + 1 for name, first in first_dates.items()}
    rows: list[ForecastRow | ForecastMonthRow | SparesRow] = []
    for horizon_days in horizons:
        rows += _horizon_rows(outlooks, horizon_days, history_days, settings.service_level)
    for step in range(min(horizons[-1] // _STEP_DAYS, _MAX_STEPS)):
        rows += _step_rows(outlooks, as_of, after_days=step * _STEP_DAYS)
    rows += _spares_rows(outlooks, settings.lead_time_days, settings.service_level)
    rows.sort(key=lambda row: (row.component is None, row.component))
    return list(rows)


def _horizon_rows(
    outlooks: dict[str, Outlook],
    horizon_days: int,
    history_days: dict[str, int],
    service_level: float,
) -> list[ForecastRow]:
    counts = {name: each.failures(horizon_days=horizon_days) for name, each in outlooks.items()}
    rows = [
        ForecastRow(
            component=name,
            horizon_days=horizon_days,
            prediction=_prediction(counts[name]),
            spares=outlook.demand(lead_time_days=horizon_days).quantile(service_level),
            units_in_service=outlook.evidence.units_in_service,
            standing=_standing(history_days[name], horizon_days),
            drift_sd=outlook.drift_sd,
        )
        for name, outlook in outlooks.items()
    ]
    whole_fleet = ForecastRow(
        component=None,
        horizon_days=horizon_days,
        prediction=_prediction(fleet_total(list(counts.values()))),
        spares=sum(row.spares for row in rows),
        units_in_service=sum(row.units_in_service for row in rows),
        standing=_standing(max(history_days.values()), horizon_days),
        drift_sd=None,
    )
    return [*rows, whole_fleet]


def _step_rows(
    outlooks: dict[str, Outlook], as_of: date, after_days: int
) -> list[ForecastMonthRow]:
    end_days = after_days + _STEP_DAYS
    counts: dict[str | None, FailureCount] = {
        name: outlook.failures(horizon_days=end_days, after_days=after_days)
        for name, outlook in outlooks.items()
    }
    counts[None] = fleet_total(list(counts.values()))
    return [
        ForecastMonthRow(
            component=name,
            first_date=as_of + timedelta(after_days + 1),
            last_date=as_of + timedelta(end_days),
            prediction=_prediction(count),
        )
        for name, count in counts.items()
    ]


def _spares_rows(
    outlooks: dict[str, Outlook], lead_time_days: int, service_level: float
) -> list[SparesRow]:
    demands = {name: each.demand(lead_time_days=lead_time_days) for name, each in outlooks.items()}
    rows = [
        SparesRow(
            component=name,
            units_in_service=outlooks[name].evidence.units_in_service,
            lead_time_days=lead_time_days,
            service_level=service_level,
            expected_demand=demand.expected,
            spares=demand.quantile(service_level),
        )
        for name, demand in demands.items()
    ]
    whole_fleet = SparesRow(
        component=None,
        units_in_service=sum(row.units_in_service for row in rows),
        lead_time_days=lead_time_days,
        service_level=service_level,
        expected_demand=fleet_total(list(demands.values())).expected,
        spares=sum(row.spares for row in rows),
    )
    return [*rows, whole_fleet]


def _prediction(count: FailureCount) -> Prediction:
    lower, upper = count.interval()
    return Prediction(expected=count.expected, lower=lower, upper=upper)


def _standing(history_days: int, horizon_days: int) -> str:
    if history_days < 2 * MIN_HISTORY_DAYS:
        return "untested"
    return "testable" if history_days >= MIN_HISTORY_DAYS + horizon_days else "longer_than_history"
