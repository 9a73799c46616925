"""Ages from hour counters, which may wrap, jump, stall, or be empty or absurd.

One trusted reading anchors the unit. From there its age advances 24 hours on each day at risk.
Across a hole it advances with the calendar too, unless the counter shows that the unit was off.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pipelines.history.spell_log import Notebook, SpellLog, earliest_where, latest_where, total_by
from reliability_core.units import HOURS_PER_DAY, Bools, Floats, Ints

# Counters are read at varying times of day, so they differ from the calendar by up to this much.
SLACK_HOURS = 48.0
_SLOW_AFTER_DAYS = 7
_BREAKS_OF_A_USELESS_COUNTER = 3


@dataclass(frozen=True)
class CounterSteps:
    """The spells that have a usable reading, and how the counter moved from each to the next.

    `is_next` marks those that follow a usable one directly, and `is_bridged` those whose unit was
    at risk on the days between.
    """

    log: SpellLog
    is_next: Bools
    is_bridged: Bools

    @property
    def opening(self) -> Floats:
        """The first reading of each spell."""
        return self.log.readings["first_hours"]

    @cached_property
    def previous(self) -> Floats:
        """The reading before that one; NaN at a unit's first."""
        return np.where(self.log.is_first, np.nan, np.roll(self.log.readings["last_hours"], 1))

    @cached_property
    def gain(self) -> Floats:
        """The hours between those two readings, by the counter."""
        return self.opening - self.previous

    @cached_property
    def elapsed(self) -> Floats:
        """The same by the calendar."""
        return HOURS_PER_DAY * (self.log.days_absent + 1)

    @cached_property
    def is_broken(self) -> Bools:
        """The counter fell, or gained more than the time that passed."""
        return (self.gain < 0) | (self.gain > self.elapsed + SLACK_HOURS)

    @property
    def has_wrapped(self) -> Bools:
        """It fell to what it could have counted from zero since."""
        return (self.gain < -SLACK_HOURS) & (self.opening <= self.elapsed + SLACK_HOURS)

    @cached_property
    def days_timed(self) -> Ints:
        """The days at risk that the counter's movement can be judged on."""
        return self.log.days + np.where(self._is_timed_gap, self.log.days_absent + 1, 0)

    @cached_property
    def hours_run(self) -> Floats:
        """How far the counter moved over those days."""
        within = self.log.readings["last_hours"] - self.opening
        return np.asarray(within + np.where(self._is_timed_gap, self.gain, 0))

    @cached_property
    def is_slow(self) -> Bools:
        """It moved at under half the pace of the calendar, for a week or more."""
        half_pace = HOURS_PER_DAY * (self.days_timed - 1) / 2
        return (self.days_timed >= _SLOW_AFTER_DAYS) & (self.hours_run < half_pace)

    @property
    def hours_off(self) -> Floats:
        """The hours of a hole that a sound counter did not count."""
        missing = self.elapsed - self.gain
        is_sound = self.is_next & ~self.is_broken & ~np.roll(self.is_slow, 1)
        was_off = is_sound & ~self.is_bridged & (missing > SLACK_HOURS)
        return np.where(was_off, np.minimum(missing, self.elapsed - HOURS_PER_DAY), 0)

    @property
    def is_useless(self) -> Bools:
        """The unit's counter breaks at most sightings, as one that counts minutes does."""
        breaks, sightings = (
            total_by(self.log.unit, each) for each in (self.is_broken, self.log.days)
        )
        return np.asarray((breaks >= _BREAKS_OF_A_USELESS_COUNTER) & (breaks > sightings / 2))

    def anchors(self, clock: Floats) -> Ints:
        """For each unit, the spell whose first reading is trusted.

        That is the first, unless it never moved and the first counter to run contradicts it. A
        counter that could have restarted from zero since first sight contradicts nothing.
        """
        runs_on = np.roll(self._is_timed_gap & (self.gain > 0), -1)
        is_running = runs_on | (self.log.readings["last_hours"] > self.opening)
        first, last = np.flatnonzero(self.log.is_first), np.flatnonzero(self.log.is_last)
        runner = earliest_where(is_running)[first]
        runner = np.where(runner <= last, runner, first)
        breaks = np.cumsum(self.is_broken)
        contradicts = breaks[runner] > breaks[first]
        could_be_restart = self.opening[runner] <= clock[runner] + SLACK_HOURS
        return np.where(contradicts & ~could_be_restart, runner, first)

    @cached_property
    def _is_timed_gap(self) -> Bools:
        return self.is_bridged & self.is_next & ~self.is_broken


def ages_by_counter(
    log: SpellLog, bridged: Bools, max_age_hours: float, notebook: Notebook
) -> Floats:
    """Each spell's age at its start; NaN for a unit with no usable reading."""
    usable = _usable_readings(log, bridged, max_age_hours, notebook)
    if not usable.any():
        return np.full(log.size, np.nan)
    is_next = np.roll(usable, 1) & ~log.is_first
    steps = CounterSteps(log.select(usable), is_next[usable], bridged[usable])
    _note_faults(steps, notebook)

    hours_off = np.zeros(log.size)
    hours_off[usable] = steps.hours_off
    clock = HOURS_PER_DAY * log.start - np.cumsum(hours_off)
    clock -= clock[latest_where(log.is_first)]

    anchors = steps.anchors(clock[usable])
    anchors = anchors[~steps.is_useless[anchors]]
    at_first_sight = np.full(int(log.unit[-1]) + 1, np.nan)
    at_first_sight[steps.log.unit[anchors]] = np.maximum(steps.opening - clock[usable], 0)[anchors]
    return np.asarray(at_first_sight[log.unit] + clock)


def _usable_readings(
    log: SpellLog, bridged: Bools, max_age_hours: float, notebook: Notebook
) -> Bools:
    """Not empty, not absurd, and not from a counter that has read zero for a week and more."""
    hours = log.readings["first_hours"]
    is_absurd = (hours < 0) | ((hours > max_age_hours) & ~log.from_record)
    notebook.add("hours_absurd", log, log.days * is_absurd, "{hours:,.0f} h", hours=hours)
    days_at_risk = total_by(log.unit, log.days + bridged * log.days_absent)
    has_counted = total_by(log.unit, log.readings["last_hours"] > 0) > 0
    usable = ~np.isnan(hours) & ~is_absurd & (has_counted | (days_at_risk < _SLOW_AFTER_DAYS))
    has_other_readings = total_by(log.unit, usable) > 0
    notebook.add("hours_empty", log, log.days * (np.isnan(hours) & has_other_readings))
    return np.asarray(usable)


def _note_faults(steps: CounterSteps, notebook: Notebook) -> None:
    change = "from {before:,.0f} h to {after:,.0f} h"
    for reason, is_so in (
        ("hours_wrapped", steps.has_wrapped),
        ("hours_jumped", steps.is_broken & ~steps.has_wrapped),
    ):
        notebook.add(reason, steps.log, is_so, change, before=steps.previous, after=steps.opening)
    days = steps.log.days + steps.is_bridged * steps.log.days_absent
    pace = "{run:,.0f} h in {days} days"
    notebook.add(
        "hours_slow", steps.log, days * steps.is_slow, pace, run=steps.hours_run, days=days
    )
