"""Settings that decide which units make up each component, and as of when."""

from datetime import date

from pydantic import Field, NonNegativeFloat, PositiveFloat

from pipelines.settings.section import Pairs, Section, Several


class FleetSettings(Section):
    """Which part of the store is analysed."""

    as_of: date | None = Field(None, description="Use nothing after this day.")
    aliases: Pairs = Field({}, description="Components to rename or merge, as PATTERN=NAME.")
    include: Several[str] = Field((), description="Analyse only components that match a pattern.")
    exclude: Several[str] = Field((), description="Leave out components that match a pattern.")
    min_capacity_tb: NonNegativeFloat | None = Field(None, description="Leave out smaller drives.")
    max_capacity_tb: NonNegativeFloat | None = Field(None, description="Leave out larger drives.")
    max_age_hours: PositiveFloat = Field(
        175_200.0, description="A higher hour reading in a daily log is absurd."
    )
