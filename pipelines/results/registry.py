"""The results that an analysis stores. Listing one here gives it its table and its view."""

from pipelines.results import alerts, events, factors, fits, forecasts, handbook, quality, rates
from pipelines.results.rows import TypedRow

RUN_RESULTS: tuple[type[TypedRow], ...] = (
    rates.FleetSummaryRow,
    rates.ComponentSummaryRow,
    rates.UnitLifetimeRow,
    rates.AgeRateRow,
    rates.PeriodRateRow,
    rates.MonthRateRow,
    fits.AgeingRow,
    fits.WeibullRow,
    fits.WeibayesRow,
    fits.BathtubRow,
    fits.FitCheckRow,
    handbook.HandbookRow,
    handbook.MtbfUpdateRow,
    handbook.TemperatureEffectRow,
    alerts.AlertRow,
    forecasts.ForecastRow,
    forecasts.ForecastMonthRow,
    forecasts.SparesRow,
    forecasts.ReplacementPolicyRow,
    forecasts.ReplacementUnitRow,
    fits.LifeCurveRow,
    rates.ExposureCellRow,
    fits.LifeModelRow,
    quality.DataQualityRow,
    quality.CadenceRow,
    events.EventRow,
    factors.FactorEffectRow,
    factors.FactorCheckRow,
)
