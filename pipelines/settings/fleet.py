"""Settings that decide which units make up each component, and as of when."""

from datetime import date
from enum import StrEnum

from pydantic import Field, NonNegativeFloat, PositiveFloat, field_validator

from pipelines.settings.reading import CadenceSettings
from pipelines.settings.section import Pairs, Several


class Repair(StrEnum):
    """What becomes of a unit that is seen again after a failure."""

    NONE = "none"
    RENEWAL = "renewal"
    MINIMAL = "minimal"


class FleetSettings(CadenceSettings):
    """Which part of the store is analysed."""

    as_of: date | None = Field(None, description="Use nothing after this day.")
    keep_stray_dates: bool = Field(
        False, description="Use the few rows whose dates lie far from the rest of the log."
    )
    by: str | None = Field(None, description="Split each component by this attribute.")
    repair: Pairs = Field(
        {},
        description="What a failure does, as PATTERN=RULE: none ends the unit, renewal starts a "
        "new life, and minimal leaves its age as it was.",
    )
    aliases: Pairs = Field({}, description="Components to rename or merge, as PATTERN=NAME.")
    include: Several[str] = Field((), description="Analyse only components that match a pattern.")
    exclude: Several[str] = Field((), description="Leave out components that match a pattern.")
    min_capacity_tb: NonNegativeFloat | None = Field(None, description="Leave out smaller drives.")
    max_capacity_tb: NonNegativeFloat | None = Field(None, description="Leave out larger drives.")
    max_age_hours: PositiveFloat = Field(
        175_200.0, description="A higher hour reading in snapshots is absurd."
    )

    @field_validator("repair")
    @classmethod
    def _are_rules(cls, repair: dict[str, str]) -> dict[str, str]:
        for rule in repair.values():
            if rule.lower() not in tuple(Repair):
                raise ValueError(f"{rule} is not one of {', '.join(Repair)}")
        return {pattern: rule.lower() for pattern, rule in repair.items()}
