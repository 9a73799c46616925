"""Constants and array types shared by every subject."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Dates = NDArray[np.datetime64]

HOURS_PER_DAY = 24.0
# Backblaze and drive makers annualise over 365 days; downtime budgets use the calendar's mean year.
DAYS_PER_AFR_YEAR = 365.0
HOURS_PER_AFR_YEAR = DAYS_PER_AFR_YEAR * HOURS_PER_DAY
HOURS_PER_CALENDAR_YEAR = 8766.0

BOLTZMANN_EV_PER_K = 8.617333262e-5
ZERO_CELSIUS_K = 273.15

# A number, or an array of them that broadcasts against the other arguments.
Numbers = float | Floats
