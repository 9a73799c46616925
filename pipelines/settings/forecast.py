"""Settings of forecasts, spares and replacement."""

from pydantic import PositiveInt

from pipelines.settings.section import Section, Several


class ForecastSettings(Section):
    """What to forecast, and what to plan for."""

    horizons_days: Several[PositiveInt] = (30, 90, 365)
