"""Settings of forecasts, spares and replacement."""

from typing import Annotated, Self

from pydantic import Field, PositiveFloat, model_validator

from pipelines.settings.section import Section, Several

_Days = Annotated[int, Field(ge=1, le=3660)]


class ForecastSettings(Section):
    """What to forecast, and what to plan for."""

    horizons_days: Several[_Days] = Field(
        (30, 90, 365), min_length=1, description="The horizons of the forecasts."
    )
    backtest_horizon_days: _Days = Field(30, description="The horizon of the back-test.")
    lead_time_days: _Days = Field(30, description="How long spares take to arrive.")
    service_level: Annotated[float, Field(gt=0, lt=1)] = Field(
        0.95, description="The chance that the spares last through the lead time."
    )
    planned_cost: PositiveFloat | None = Field(None, description="Of a planned replacement.")
    unplanned_cost: PositiveFloat | None = Field(None, description="Of a replacement at failure.")

    @model_validator(mode="after")
    def _has_both_costs(self) -> Self:
        if (self.planned_cost is None) != (self.unplanned_cost is None):
            raise ValueError("give both planned_cost and unplanned_cost, or neither")
        return self
