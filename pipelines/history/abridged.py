"""A component's facts up to a day, with the uneventful months of each unit joined into one spell.

The back-test derives two histories at every month's end. From a spell for each unit and month, that
work would grow with the square of the log's length. No rule tells a unit's uneventful months from
one long spell, so the days at risk, ages and failures come out the same from far fewer spells. Only
the temperatures and the findings would not, and the back-test uses neither.
"""

from dataclasses import dataclass, replace

import numpy as np

from pipelines.facts.readings import TEMPERATURE
from pipelines.history.catalog import StoredComponent, exclusion
from pipelines.history.counters import SLACK_HOURS
from pipelines.history.derive import derive_past
from pipelines.history.history import History
from pipelines.history.spell_log import SpellLog
from pipelines.history.stored import StoredFacts
from pipelines.history.timeline import Period
from pipelines.settings import Settings
from reliability_core.units import HOURS_PER_DAY, Bools, Ints

_NEVER = np.iinfo(np.int64).max


@dataclass(frozen=True, kw_only=True)
class Abridged:
    """Gives a component's histories at any past day.

    Attributes:
        joins_from: For each spell, the first day by which it may be joined to the one before. A
            unit's latest spell tells whether it is in service, so that is when the next one starts.
    """

    component: StoredComponent
    facts: StoredFacts
    settings: Settings
    joins_from: Ints

    @classmethod
    def of(cls, component: StoredComponent, facts: StoredFacts, settings: Settings) -> "Abridged":
        """Find the spells that may be joined."""
        log = facts.log
        is_inner = _is_uneventful(log, settings) & ~np.isin(log.unit, _tangled_units(facts))
        if settings.cadence_days or _exclusion_may_vary(component, log, settings):
            is_inner[:] = False
        joins_from = np.where(is_inner & np.roll(is_inner, 1), log.end, _NEVER)
        return cls(component=component, facts=facts, settings=settings, joins_from=joins_from)

    def histories(self, period: Period) -> list[History]:
        """Those of `derive_past`, perhaps without temperatures."""
        is_joined = self.joins_from < period.end
        if is_joined.any():
            histories = self._derive(_joined(self.facts.log, is_joined, period.end), period)
            # The kind of repair is weighed spell by spell.
            if not any(each.repairs for each in histories):
                return histories
        return self._derive(self.facts.log, period)

    def _derive(self, log: SpellLog, period: Period) -> list[History]:
        facts = replace(self.facts, log=log)
        return derive_past(self.component, facts, period, self.settings).histories


def _is_uneventful(log: SpellLog, settings: Settings) -> Bools:
    """Mark the spells of daily sightings that go on from the last and into the next, unchanged."""
    first, last = log.readings["first_hours"], log.readings["last_hours"]
    gain, is_unread = first - np.roll(last, 1), np.isnan(first)
    counts_on = (gain >= 0) & (gain <= HOURS_PER_DAY + SLACK_HOURS)
    goes_on = ~log.is_first & (log.days_absent == 0) & ~log.follows_failure
    goes_on &= counts_on | (is_unread & np.roll(is_unread, 1))
    for values in (log.spelling, log.attributes, np.nan_to_num(log.readings["capacity_bytes"])):
        goes_on &= values == np.roll(values, 1)
    is_running = (first >= 0) & (first < last) & (first <= settings.max_age_hours)
    has_own_cadence = ~np.isnan(log.readings["cadence_days"])
    return np.asarray(goes_on & np.roll(goes_on, -1) & (is_running | is_unread) & ~has_own_cadence)


def _tangled_units(facts: StoredFacts) -> Ints:
    """Those whose spells get cut by a record, an event or each other, which moves their hours."""
    log = facts.log
    is_tangled = log.from_record | (log.days_absent < 0)
    return np.union1d(log.unit[is_tangled], facts.events["unit"].to_numpy())


def _exclusion_may_vary(component: StoredComponent, log: SpellLog, settings: Settings) -> bool:
    """A component's capacity is the median of its spells', which joining them may move."""
    capacities = log.readings["capacity_bytes"]
    capacities = capacities[~np.isnan(capacities)]
    extremes = (capacities.min(), capacities.max()) if capacities.size else ()
    return len({exclusion(component, int(each), settings) for each in extremes}) > 1


def _joined(log: SpellLog, is_joined: Bools, end: int) -> SpellLog:
    """The spells that start before `end`, with each one marked taken into the one before it."""
    has_begun = log.start < end
    first = np.flatnonzero(has_begun & ~is_joined)
    last = np.flatnonzero(has_begun & ~np.roll(is_joined, -1))
    opening = log.select(first)
    readings = opening.readings | {"last_hours": log.readings["last_hours"][last]}
    readings |= dict.fromkeys(TEMPERATURE.columns, np.zeros(first.size))
    return replace(opening, end=log.end[last], readings=readings, counters=log.counters_before(end))
