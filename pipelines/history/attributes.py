"""Attributes as facts: each unit had a value from a day on."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from pipelines.facts.attributes import attribute_value
from pipelines.facts.names import name_key, tidy_name
from pipelines.history.ages import AgeBasis
from pipelines.history.history import History
from pipelines.history.spell_log import Notebook, SpellLog, key_of
from reliability_core.fleet.counts import PeriodCounts
from reliability_core.units import HOURS_PER_DAY, Ints

UNKNOWN = -1


@dataclass(frozen=True)
class Attribute:
    """The values of one attribute, as indices into `levels`, by rising keys of unit and day."""

    name: str
    levels: list[str]
    keys: Ints
    values: Ints

    @classmethod
    def of(cls, name: str, log: SpellLog, attribute_sets: list[str | None]) -> "Attribute":
        """Values that differ only in case or spacing are one, under their commonest spelling."""
        used, place = np.unique(log.attributes, return_inverse=True)
        texts = [attribute_value(attribute_sets[number], name) for number in used]
        days: Counter[str] = Counter()
        for text, count in zip(texts, np.bincount(place, log.days), strict=True):
            if text is not None:
                days[tidy_name(text)] += int(count)
        spelling = {name_key(text): text for text in sorted(days, key=lambda t: (days[t], t))}
        numbers = {key: number for number, key in enumerate(sorted(spelling))}
        values = np.array([UNKNOWN if t is None else numbers[name_key(t)] for t in texts])[place]
        known = values != UNKNOWN
        keys = key_of(log.unit, log.start)[known]
        order = np.lexsort((values[known], keys))
        return cls(name, [spelling[key] for key in numbers], keys[order], values[known][order])

    def on(self, unit: Ints, day: Ints) -> Ints:
        """The value that each unit had on each day; UNKNOWN before its first.

        A value is never carried backwards. Only units that lived to be given one would have it.
        """
        if not self.keys.size:
            return np.full(unit.size, UNKNOWN)
        latest = np.searchsorted(self.keys, key_of(unit, day), side="right") - 1
        is_own = (latest >= 0) & (self.keys[latest] >> 32 == unit)
        return np.where(is_own, self.values[latest], UNKNOWN)


def split_by(
    attribute: Attribute, whole: History, log: SpellLog, notebook: Notebook
) -> list[History]:
    """A history for each level. A unit that moves counts at each for the days that it spent there.

    `log` has the sighting or the record behind each spell of the exposure. Counts have no level.
    """
    values = attribute.on(log.unit, log.start)
    is_unknown = values == UNKNOWN
    notebook.add("attribute_unknown", log, whole.exposure.days * is_unknown, failures=is_unknown)
    histories = []
    for value in np.union1d(values, [UNKNOWN]):
        level = "(unknown)" if value == UNKNOWN else attribute.levels[value]
        part = replace(
            whole,
            component=f"{whole.component} [{attribute.name}={level}]",
            level=level,
            exposure=whole.exposure.select(values == value),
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
