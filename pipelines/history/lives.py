"""Which days and failures count: each day once, and after a failure only with a repair."""

from dataclasses import replace

import numpy as np

from pipelines.history.spell_log import Notebook, SpellLog, key_of, total_by
from pipelines.settings.fleet import Repair
from reliability_core.units import Bools, Ints

_NEVER = np.iinfo(np.int64).max
_SIGHTINGS_OF_A_JOINED_FLAG = 3
_UNITS_THAT_SHOW_REPAIR = 5


def distinct_spells(log: SpellLog, period_end: int, notebook: Notebook) -> SpellLog:
    """The spells with each day once, and each failure on its own day."""
    log = fail_at_last_sighting(log, period_end, notebook)
    return each_day_once(end_outdated_records(log, notebook), notebook)


def lives_of(log: SpellLog, repair: Repair | None, notebook: Notebook) -> SpellLog:
    """The spells at risk.

    With no `repair` given, records go on after a failure. Snapshots end at it, as a failed drive
    may linger in a log, unless they are plainly of units that get repaired.
    """
    goes_on = np.full(log.size, repair is not Repair.NONE)
    if repair is None and not _sightings_show_repairs(log):
        goes_on = log.from_record
    return without_lingering_flags(end_at_first_failure(log, goes_on, notebook), notebook)


def note_later_lives(log: SpellLog, repair: Repair | None, notebook: Notebook) -> Bools:
    """Count and mark the spells that come after a failure of their unit."""
    is_later_life = _failures_before(log) > 0
    notebook.add(
        "same_life" if repair is Repair.MINIMAL else "new_life",
        log,
        log.days * is_later_life,
        failures=is_later_life,
    )
    return is_later_life


def fail_at_last_sighting(log: SpellLog, period_end: int, notebook: Notebook) -> SpellLog:
    """Undo a flag that was joined on by serial, and so stands on every row of a unit that failed.

    That is taken to be so when it is true of most failed units, and their counters still run. A
    flagged unit that is there on the last day has not failed yet.
    """
    flagged = log.failed & ~log.from_record
    if np.count_nonzero(flagged) < _SIGHTINGS_OF_A_JOINED_FLAG:
        return log
    flags, sightings = total_by(log.unit, flagged), total_by(log.unit, log.days)
    hours = log.readings["last_hours"]
    stalls = total_by(log.unit, ~log.is_first & (hours == np.roll(hours, 1)))
    always = (flags == sightings) & (stalls < sightings / 2)
    telling = log.is_first & (flags > 0) & (sightings >= _SIGHTINGS_OF_A_JOINED_FLAG)
    if np.count_nonzero(telling & always) <= np.count_nonzero(telling) / 2:
        return log
    failed = np.where(always, log.is_last & (log.end < period_end), log.failed)
    log = replace(log, failed=failed)
    notebook.add("flag_on_every_row", log, always, failures=always)
    return log


def end_outdated_records(log: SpellLog, notebook: Notebook) -> SpellLog:
    """A record that runs on through a failure which only other files know of is an older view.

    It ends at that failure, and is not taken for a repaired unit's next life.
    """
    if not log.from_record.any() or log.source.min() == log.source.max():
        return log
    failures = np.unique(key_of(log.unit, log.end)[log.failed])
    ends = log.end.copy()
    for source in np.unique(log.source[log.from_record]):
        own = np.flatnonzero(log.source == source)
        unit, start, end = log.unit[own], log.start[own], log.end[own]
        unknown = np.append(np.setdiff1d(failures, key_of(unit, end)[log.failed[own]]), _NEVER)
        # A record that starts on the day of a failure is the next life.
        following = unknown[np.searchsorted(unknown, key_of(unit, start + 1), side="right")]
        ends[own] -= np.maximum(key_of(unit, end) - following, 0)
    notebook.add("after_failure", log, log.end - ends, failures=ends < log.end)
    return log.within(log.start, ends)


def each_day_once(log: SpellLog, notebook: Notebook) -> SpellLog:
    """Records may overlap each other or snapshots, and two spellings may both hold a unit's day.

    A sighting beats a record, as it has the day's readings. A failure counts if any of them has it.
    """
    starts, ends = key_of(log.unit, log.start), key_of(log.unit, log.end)
    overlaps = np.append(False, starts[1:] < np.maximum.accumulate(ends)[:-1])
    if not overlaps.any():
        return log
    is_tangled = np.isin(log.unit, log.unit[overlaps])
    pieces = log.split_at(np.union1d(starts[is_tangled], ends[is_tangled]))
    keys = key_of(pieces.unit, pieces.start)
    order = np.lexsort((pieces.from_record, keys))
    pieces, is_repeat = pieces.select(order), np.diff(keys[order], prepend=-1) == 0
    notebook.add("duplicate_row", pieces, pieces.days * is_repeat, "in two records or spellings")
    failed = total_by(np.cumsum(~is_repeat) - 1, pieces.failed) > 0
    return replace(pieces, failed=failed).select(~is_repeat)


def end_at_first_failure(log: SpellLog, goes_on: Bools, notebook: Notebook) -> SpellLog:
    """Set aside the spells after a unit's failure, but for those marked in `goes_on`."""
    is_after = (_failures_before(log) > 0) & ~goes_on
    notebook.add("failed_again", replace(log, start=log.end - 1), is_after & log.failed)
    notebook.add("after_failure", log, log.days * is_after, failures=is_after)
    return log.select(~is_after)


def without_lingering_flags(log: SpellLog, notebook: Notebook) -> SpellLog:
    """A unit that is flagged at one sighting after another has failed once, and is still down."""
    lingers = log.follows_failure & log.failed & (log.days == 1) & ~log.from_record
    notebook.add("still_failed", log, lingers, failures=lingers)
    return log.select(~lingers)


def _failures_before(log: SpellLog) -> Ints:
    """How often each spell's unit had failed when it began."""
    before: Ints = np.cumsum(log.failed) - log.failed
    return np.asarray(before - before[log.is_first][np.cumsum(log.is_first) - 1])


def _sightings_show_repairs(log: SpellLog) -> bool:
    """Whether most failures are followed by work, and several units then fail again."""
    failed = log.failed & ~log.from_record
    if np.count_nonzero(failed) < 2 * _UNITS_THAT_SHOW_REPAIR:
        return False
    is_fresh = failed & ~(log.follows_failure & (log.days == 1))
    works_again = log.follows_failure & ~log.from_record & (~log.failed | (log.days > 1))
    failed_again = np.unique(log.unit[is_fresh & (_failures_before(log) > 0)])
    return bool(
        failed_again.size >= _UNITS_THAT_SHOW_REPAIR and works_again.sum() > is_fresh.sum() / 2
    )
