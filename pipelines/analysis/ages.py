"""A unit's age on each day, from hour counters that may wrap, jump, stall, or be empty or absurd.

One trusted reading anchors the unit. From there its age advances 24 hours on each observed day.
Across a gap it advances with the calendar too, unless the counter shows that the unit was off.
"""

import numpy as np

from pipelines.analysis.spell_log import Notebook, SpellLog
from reliability_core.units import HOURS_PER_DAY, Bools, Floats, Ints

# Counters are read at varying times of day, so they differ from the calendar by up to this much.
_SLACK_HOURS = 48.0
_SLOW_AFTER_DAYS = 7
_STEP = "from {before:,.0f} h to {after:,.0f} h"


def entry_ages(log: SpellLog, max_age_hours: float, notebook: Notebook) -> Floats | None:
    """Each spell's age at its start: NaN for a unit with no usable reading, None if all are."""
    hours, days = log.first_hours, log.days
    empty = np.isnan(hours)
    absurd = (hours < 0) | ((hours > max_age_hours) & ~log.from_record)
    notebook.add("hours_absurd", log, days * absurd, "{hours:,.0f} h", hours=hours)
    read = ~(empty | absurd | _never_counts(log))
    if not read.any():
        return None
    notebook.add("hours_empty", log, days * empty)

    steps = log.select(read)
    before = np.roll(steps.last_hours, 1)
    gain = steps.first_hours - before
    elapsed = HOURS_PER_DAY * (steps.start - np.roll(steps.end, 1) + 1)
    follows = ~steps.is_first
    broken = follows & ((gain < 0) | (gain > elapsed + _SLACK_HOURS))
    restarted = broken & (gain < -_SLACK_HOURS) & (steps.first_hours <= elapsed + _SLACK_HOURS)
    # A later record of a unit starts at age 0 again when the file gives no ages.
    back_in_service = follows & steps.from_record & (gain < 0)
    values = {"before": before, "after": steps.first_hours}
    notebook.add("hours_wrapped", steps, restarted & ~back_in_service, _STEP, **values)
    notebook.add("hours_jumped", steps, broken & ~restarted & ~back_in_service, _STEP, **values)
    run = steps.last_hours - steps.first_hours
    slow = (steps.days >= _SLOW_AFTER_DAYS) & (run < HOURS_PER_DAY * (steps.days - 1) / 2)
    notebook.add(
        "hours_slow",
        steps,
        steps.days * slow,
        "{run:,.0f} h in {days:.0f} days",
        run=run,
        days=1.0 * steps.days,
    )

    adjacent = np.diff(np.flatnonzero(read), prepend=-2) == 1
    was_off = follows & adjacent & ~broken & (elapsed - gain > _SLACK_HOURS) & ~np.roll(slow, 1)
    off_hours = np.zeros(read.size)
    gap = elapsed - HOURS_PER_DAY
    off_hours[read] = np.where(back_in_service, gap, np.minimum(elapsed - gain, gap) * was_off)
    clock = _since_first_sight(log, HOURS_PER_DAY * log.start - np.cumsum(off_hours))

    origin = np.full(notebook.unit_ids.len(), np.nan)
    anchors = _anchors(steps, clock[read], broken)
    origin[steps.unit[anchors]] = np.maximum(steps.first_hours - clock[read], 0)[anchors]
    # A counter that breaks on most days, such as one that counts minutes, says nothing of age.
    breaks, observed = (np.bincount(steps.unit, each, origin.size) for each in (broken, steps.days))
    origin[(breaks >= 3) & (breaks > observed / 2)] = np.nan
    ages = origin[log.unit] + clock
    if np.isnan(ages).all():
        return None
    notebook.add("age_unknown", log, days * np.isnan(ages))
    return np.asarray(ages)


def ages_from_first_sight(log: SpellLog) -> Floats:
    """For a log with no hours."""
    return _since_first_sight(log, HOURS_PER_DAY * log.start)


def _since_first_sight(log: SpellLog, clock: Floats) -> Floats:
    is_first = log.is_first
    return np.asarray(clock - clock[is_first][np.cumsum(is_first) - 1])


def _never_counts(log: SpellLog) -> Bools:
    """The spells of units whose counter has read zero for a week and more, and nothing else."""
    size = int(log.unit[-1]) + 1
    counts = np.bincount(log.unit, log.last_hours > 0, size) > 0
    return np.asarray(
        (~counts & (np.bincount(log.unit, log.days, size) >= _SLOW_AFTER_DAYS))[log.unit]
    )


def _anchors(steps: SpellLog, clock: Floats, broken: Bools) -> Ints:
    """For each unit, the spell whose first reading is trusted.

    That is the first, unless it never moved and the first counter to run contradicts it. A
    counter that could have restarted from zero since first sight contradicts nothing.
    """
    first = np.flatnonzero(steps.is_first)
    running = np.where(steps.last_hours > steps.first_hours, np.arange(clock.size), clock.size)
    runner = np.minimum.reduceat(running, first)
    runner = np.where(runner < clock.size, runner, first)
    breaks = np.cumsum(broken)
    contradicts = breaks[runner] > breaks[first]
    could_be_restart = steps.first_hours[runner] <= clock[runner] + _SLACK_HOURS
    return np.where(contradicts & ~could_be_restart, runner, first)
