"""Attributes as facts: each unit had a value from a day on."""

from collections import Counter
from dataclasses import dataclass
from itertools import compress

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
        numbers: dict[str | None, int] = {None: 0}
        is_used = np.bincount(log.attributes, minlength=len(attribute_sets)) > 0
        text_of_set = np.zeros(is_used.size, np.int64)
        text_of_set[is_used] = [
            numbers.setdefault(each.get(name), len(numbers))
            for each in compress(attribute_sets, is_used.tolist())
        ]
        text_of_spell = text_of_set[log.attributes]
        texts = [tidy_name(text) for text in numbers if text is not None]
        days: Counter[str] = Counter()
        for text, count in zip(texts, np.bincount(text_of_spell, log.days)[1:], strict=True):
            days[text] += int(count)
        key_of_text = {text: name_key(text) for text in days}
        spelling = {key_of_text[text]: text for text in sorted(days, key=lambda t: (days[t], t))}
        places = {key: place for place, key in enumerate(sorted(spelling))}
        values = np.array([UNKNOWN, *(places[key_of_text[text]] for text in texts)])[text_of_spell]
        known = values != UNKNOWN
        keys, values = key_of(log.unit, log.start)[known], values[known]
        if (np.diff(keys) <= 0).any():
            order = np.lexsort((values, keys))
            keys, values = keys[order], values[order]
        # A value that stays the same from spell to spell is kept once.
        is_new = (np.diff(keys >> 32, prepend=-1) != 0) | (np.diff(values, prepend=UNKNOWN) != 0)
        return cls(name, [spelling[key] for key in places], keys[is_new], values[is_new])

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
