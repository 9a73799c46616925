"""Attributes as facts: each unit had a value from a day on."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from pipelines.facts.names import name_key, tidy_name
from pipelines.history.spell_log import SpellLog, key_of
from reliability_core.units import Ints

UNKNOWN = -1


@dataclass(frozen=True)
class Attribute:
    """The values of one attribute, as indices into `levels`, by rising keys of unit and day."""

    name: str
    levels: list[str]
    keys: Ints
    values: Ints

    @classmethod
    def of(
        cls, name: str, log: SpellLog, attribute_sets: list[dict[str, str | None]]
    ) -> "Attribute":
        """Values that differ only in case or spacing are one, under their commonest spelling."""
        used, place = np.unique(log.attributes, return_inverse=True)
        texts = [attribute_sets[number].get(name) for number in used]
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


def attributes_of(
    log: SpellLog, attribute_sets: list[dict[str, str | None]]
) -> tuple[Attribute, ...]:
    """Every attribute to which these spells give a value."""
    if len(attribute_sets) == 1:
        return ()
    used = (attribute_sets[number] for number in np.unique(log.attributes))
    names = {name for values in used for name, value in values.items() if value is not None}
    return tuple(Attribute.of(name, log, attribute_sets) for name in sorted(names))
