"""The units that keep failing."""

import numpy as np
import polars as pl

from pipelines.history.history import History
from pipelines.results.repairs import BadActorRow
from pipelines.text.wording import counted, number
from reliability_core.estimate import Estimate
from reliability_core.units import HOURS_PER_AFR_YEAR, Floats


def unit_multipliers(history: History) -> pl.DataFrame:
    """Give each `unit` of the exposure, in order, its `multiplier` and a `reason`.

    The multiplier is the unit's rate over that of an average unit of its age. It is 1 unless units
    are repaired and shown to differ. The reason is null unless the unit has clearly
    failed more than its share.
    """
    units = history.exposure.unit[history.exposure.is_last]
    multipliers: Floats = np.ones(units.size)
    reasons = pl.Series([None], dtype=pl.String).new_from_index(0, units.size)
    if history.repeats:
        spread = history.repeats.spread
        multipliers = history.repeats.lasting.multipliers.value
        places = np.flatnonzero(spread.multipliers.lower > 1)
        sentences = [
            f"keeps failing: {counted(int(spread.failures[place]), 'failure')} where an "
            f"average unit has {number(spread.expected[place])}"
            for place in places
        ]
        reasons.scatter(places, pl.Series(sentences, dtype=pl.String))
    return pl.DataFrame({"unit": units, "multiplier": multipliers, "reason": reasons})


def bad_actor_rows(history: History, average_per_hour: float | None) -> list[BadActorRow]:
    """List those that failed clearly more. The average rate goes by age unless it is given."""
    exposure, repeats = history.exposure, history.repeats
    if repeats is None:
        return []
    spread, last = repeats.spread, exposure.select(exposure.is_last)
    band = repeats.lasting.multipliers
    rates = band.value * (average_per_hour or repeats.present_rates(exposure))
    places = np.flatnonzero(spread.multipliers.lower > 1)
    return [
        BadActorRow(
            component=history.component,
            unit_id=history.unit_ids[int(last.unit[place])],
            in_service=bool(last.is_in_service[place]),
            failures=int(spread.failures[place]),
            expected_failures=float(spread.expected[place]),
            multiplier=Estimate(*(float(each[place]) for each in vars(band).values())),
            expected_afr=float(rates[place] * HOURS_PER_AFR_YEAR),
        )
        for place in places[np.argsort(-band.value[places], kind="stable")]
    ]
