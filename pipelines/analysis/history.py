"""One component's past, cleaned and ready for the mathematics."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

from reliability_core.fleet.exposure import Exposure


class AgeBasis(StrEnum):
    """What a component's ages count from."""

    POWER_ON_HOURS = "power_on_hours"
    INSTALLATION = "installation"
    FIRST_SIGHT = "first_sight"


@dataclass(frozen=True)
class History:
    """A component as it was known at the end of `as_of`, with nothing from a later day.

    Attributes:
        as_of: The last day of the analysis, the same for the whole fleet. The component may have
            been absent for a long time by then.
        exposure: At least one spell.
        unit_ids: The serial number of each unit number in `exposure`.
    """

    component: str
    as_of: date
    exposure: Exposure
    unit_ids: NDArray[np.object_]
    age_basis: AgeBasis
    capacity_bytes: int | None
