"""Settings of the fits and the handbook comparison."""

from itertools import pairwise
from pathlib import Path
from typing import Annotated

from pydantic import Field, NonNegativeFloat, PositiveFloat, field_validator

from pipelines.settings.section import Section, Several


class AnalysisSettings(Section):
    """How components are fitted and compared with their ratings."""

    handbook: Path | None = Field(None, description="Your ratings, which beat the built-in ones.")
    generic_rating: bool = Field(
        True, description="Compare unrated components of snapshots with a generic disk."
    )
    activation_energy_ev: Annotated[float, Field(ge=0, le=5)] = Field(
        0.7, description="Used where a rating gives none."
    )
    age_bins_hours: Several[NonNegativeFloat] = Field(
        (2190.0,), description="One number is the width of the age bins; several are their edges."
    )
    min_failures: Annotated[int, Field(ge=2)] = Field(
        5, description="With fewer failures, a component gets no Weibull fit."
    )
    weibayes_shape: Annotated[float, Field(ge=0.1, le=20)] = Field(
        1.0, description="The shape assumed for a component with no Weibull fit."
    )
    prior_weight: PositiveFloat = Field(
        2.0, description="How many failures of field data a rating is worth."
    )

    @field_validator("age_bins_hours")
    @classmethod
    def _are_rising(cls, bins: tuple[float, ...]) -> tuple[float, ...]:
        edges = bins if bins and bins[0] == 0 else (0.0, *bins)
        if len(edges) < 2 or any(after - before < 24 for before, after in pairwise(edges)):
            raise ValueError("age bins must rise, and be at least 24 hours wide")
        return bins
