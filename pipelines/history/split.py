"""Split a component's history by the levels of an attribute."""

from dataclasses import replace

import numpy as np
import polars as pl

from pipelines.history.ages import AgeBasis
from pipelines.history.attributes import UNKNOWN, Attribute
from pipelines.history.history import History
from pipelines.history.spell_log import Notebook, SpellLog
from reliability_core.fleet.counts import PeriodCounts
from reliability_core.units import HOURS_PER_DAY


def split_by(
    attribute: Attribute, whole: History, log: SpellLog, notebook: Notebook
) -> list[History]:
    """A history for each level. A unit that moves counts at each for the days that it spent there.

    `log` has the sighting or the record behind each spell of the exposure. Counts have no level.
    """
    values = attribute.on(log.unit, log.start)
    is_unknown = values == UNKNOWN
    notebook.add("attribute_unknown", log, whole.exposure.days * is_unknown, failures=is_unknown)
    of_events = attribute.on(
        whole.events["unit"].to_numpy(), whole.events["started"].cast(pl.Int64).to_numpy()
    )
    histories = []
    for value in np.union1d(values, [UNKNOWN]):
        level = "(unknown)" if value == UNKNOWN else attribute.levels[value]
        part = replace(
            whole,
            component=f"{whole.component} [{attribute.name}={level}]",
            level=level,
            exposure=whole.exposure.select(values == value),
            log=log.select(values == value),
            repairs=whole.repairs.select(values == value) if whole.repairs else None,
            events=whole.events.filter(of_events == value),
            counts=whole.counts if value == UNKNOWN else PeriodCounts.none(),
        )
        histories.append(_with_some_ages(part))
    return histories


def _with_some_ages(history: History) -> History:
    """At a level where no unit has hours, age counts from first sight, as for a whole component."""
    exposure = history.exposure
    if not exposure.unit.size:
        return replace(history, age_basis=AgeBasis.NONE)
    if not np.isnan(exposure.entry_hours).all():
        return history
    first_seen = exposure.first_date[np.searchsorted(exposure.unit, exposure.unit)]
    hours = HOURS_PER_DAY * (exposure.first_date - first_seen).astype(np.int64)
    return replace(
        history, exposure=replace(exposure, entry_hours=hours), age_basis=AgeBasis.FIRST_SIGHT
    )
