"""How a component's units looked on past days and look now, by age and by warning counters.

A look holds only what had been read by the end of its day, and is never taken on a day of failure.
"""

import numpy as np

from pipelines.history.history import History
from pipelines.history.spell_log import CounterLog, SpellLog, day_number
from reliability_core.units import HOURS_PER_DAY, Floats, Ints
from reliability_core.watch.looks import (
    CHANGE_DAYS,
    FollowUp,
    Lessons,
    Looks,
    Readings,
    past_rounds,
)


def looks_now(history: History) -> tuple[Ints, Looks]:
    """The units in service, and each at its last sighting. One that is down has no readings."""
    units, ages_hours = history.fully_aged.in_service(history.as_of)
    if history.log is None or not history.log.counters:
        return units, Looks(ages_hours / HOURS_PER_DAY, {})
    spells = np.flatnonzero(history.exposure.is_in_service)
    looks = _looks(history.log, units, history.log.end[spells] - 1, ages_hours / HOURS_PER_DAY)
    for readings in looks.counters.values():
        readings[history.log.failed[spells]] = np.nan
    return units, looks


def lessons_of(history: History) -> Lessons | None:
    """What followed past looks; None for a component with no counters."""
    log, exposure = history.log, history.exposure
    if log is None or not log.counters or not log.size:
        return None
    spell, day = _past_sightings(log, day_number(history.as_of))
    elapsed_days = day + 1 - exposure.first_date[spell].astype(np.int64)
    age_days = (exposure.entry_hours[spell] + HOURS_PER_DAY * elapsed_days) / HOURS_PER_DAY
    return Lessons.sample(
        _looks(log, log.unit[spell], day, age_days),
        FollowUp.of(exposure, log.unit[spell], day),
        _last_looks(history, log),
    )


def _past_sightings(log: SpellLog, today: int) -> tuple[Ints, Ints]:
    """The spell and day of each unit's first sighting at work in each round.

    Its last would not do, as a unit that is about to fail would always be looked at just before.
    """
    edges = past_rounds(int(log.start.min()), today)
    last_working = np.minimum(log.end - 1 - log.failed, today - 1)
    first_day = np.maximum(log.start, edges[0])
    sighted = np.flatnonzero(~log.from_record & (first_day <= last_working))
    first, last = (
        np.searchsorted(edges, d[sighted], "right") - 1 for d in (first_day, last_working)
    )
    counts = last - first + 1
    spell = np.repeat(sighted, counts)
    nth_round = np.arange(spell.size) - np.repeat(np.cumsum(counts) - counts - first, counts)
    is_first = np.diff(log.unit[spell] * edges.size + nth_round, prepend=-1) != 0
    return spell[is_first], np.maximum(log.start[spell], edges[nth_round])[is_first]


def _last_looks(history: History, log: SpellLog) -> Looks:
    """Each failed unit on the last day that it was seen working, if it ever was in that life."""
    was_seen = (log.days > 1) | ~(log.is_first | log.follows_failure)
    spell = np.flatnonzero(log.failed & ~log.from_record & was_seen)
    day = np.where(log.days[spell] > 1, log.end[spell] - 2, log.end[spell - 1] - 1)
    return _looks(log, log.unit[spell], day, history.exposure.exit_hours[spell] / HOURS_PER_DAY)


def _looks(log: SpellLog, unit: Ints, day: Ints, age_days: Floats) -> Looks:
    counters = {name: _readings(each, unit, day) for name, each in log.counters.items()}
    return Looks(age_days, counters)


def _readings(counter: CounterLog, unit: Ints, day: Ints) -> Readings:
    """Nearly all levels are zero, so the changes are looked up only for the others."""
    level = counter.on(unit, day)
    readings = np.repeat(level.astype(np.float32)[:, None], 1 + len(CHANGE_DAYS), axis=1)
    rows = np.flatnonzero(np.abs(level) > 0)
    for place, days in enumerate(CHANGE_DAYS, 1):
        readings[rows, place] = counter.change_by(unit[rows], day[rows], days)
    return readings
