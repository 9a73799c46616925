"""From sightings to days at risk: between them, just beyond them, and up to a failure."""

from dataclasses import dataclass

import numpy as np

from pipelines.history.cadence import Cadence
from pipelines.history.log_days import STEPS_ON_TIME
from pipelines.history.spell_log import Notebook, SpellLog, key_of
from pipelines.history.timeline import Period
from reliability_core.units import HOURS_PER_DAY, Bools, Floats, Ints

_ON_TIME_FROM_STEPS = 0.8
_SHARE_OF_FAILURES_OFF_THE_ROUND = 0.25
_DAILY_PATIENCE_DAYS = 6
_FULL_SHARE = 0.9
_DUE_FROM_STEPS = 0.9


@dataclass(frozen=True, kw_only=True)
class AtRisk:
    """The days at risk that each spell stands for. The other fields are those of Exposure."""

    start: Ints
    end: Ints
    found_after_days: Ints
    unwatched_days: Ints
    is_in_service: Bools


def is_bridged(log: SpellLog, cadence: Cadence) -> Bools:
    """Whether the unit was at risk on the days between its previous sighting and each spell."""
    gap = log.days_absent + 1
    return np.asarray((gap > 1) & (gap <= cadence.reach_days) & ~np.roll(log.from_record, 1))


def days_at_risk(
    log: SpellLog, cadence: Cadence, ages: Floats, period: Period, notebook: Notebook
) -> AtRisk:
    """A unit is at risk only while its failure would have been recorded."""
    bridged = is_bridged(log, cadence)
    _note_gaps(log, cadence, bridged, notebook)
    start = log.start - np.where(bridged, log.days_absent, 0)
    is_lone_failure = log.failed & (log.days == 1)
    opens_stretch = (cadence.step_days > 1) & ~bridged & (log.is_first | (log.days_absent > 0))
    is_unwatched = is_lone_failure & opens_stretch
    notebook.add("failed_unwatched", log, is_unwatched, failures=is_unwatched)
    is_in_service = in_service(log, start, cadence, period)

    if _failures_have_own_dates(log, cadence, bridged, period):
        before = np.where(opens_stretch, _days_before(log, cadence, ages, period), 0)
        after = _days_after(log, cadence, bridged, is_in_service, period)
        notebook.add("beyond_sightings", log, before + after)
        return AtRisk(
            start=start - before,
            end=log.end + after,
            found_after_days=np.zeros(log.size, dtype=np.int64),
            unwatched_days=before + opens_stretch,
            is_in_service=is_in_service,
        )
    is_found_late = is_lone_failure & bridged
    return AtRisk(
        start=start,
        end=_spread_failures(start, log.end, is_found_late),
        found_after_days=np.where(is_found_late, log.end - start, 0),
        unwatched_days=opens_stretch.astype(np.int64),
        is_in_service=is_in_service,
    )


def in_service(log: SpellLog, start: Ints, cadence: Cadence, period: Period) -> Bools:
    """Mark the last spell of each unit that is working at the end of the period.

    A record must reach that day. A sighted unit must have been seen since the last full snapshot,
    or not be due again yet. So a late or partial file does not retire its units.
    """
    unseen_days = period.end - log.end
    is_present = unseen_days == 0
    is_slower = (cadence.step_days > 1) & (log.days < cadence.step_days)
    daily = ~log.from_record & ~is_slower
    is_present |= daily & (
        unseen_days <= _days_since_full(start[daily], log.end[daily], period, _DAILY_PATIENCE_DAYS)
    )

    may_be_there = is_slower & log.is_last & (unseen_days < cadence.reach_days)
    if may_be_there.any():
        step = cadence.step_days
        # One snapshot may be missed. An irregular round has no time at which a unit is due.
        patience = np.where(cadence.is_regular, (1 + _DUE_FROM_STEPS) * step, cadence.reach_days)
        longest = int(patience[may_be_there].max())
        since_full = _days_since_full(start[is_slower], log.end[is_slower], period, longest)
        due_after = np.where(cadence.is_regular, _DUE_FROM_STEPS * step, cadence.reach_days)
        takes_turns = period.log_days.spacing_around(log.end) < _ON_TIME_FROM_STEPS * step
        is_waiting = (takes_turns & (unseen_days < due_after)) | (
            unseen_days <= np.minimum(since_full, patience)
        )
        is_present |= may_be_there & is_waiting
    return np.asarray(is_present & log.is_last & ~log.failed)


def units_by_day(start: Ints, end: Ints, first_day: int, days: int) -> Ints:
    """How many of the spans [start, end) hold each of the `days` from `first_day`."""
    arrive, leave = (
        np.bincount(np.clip(each - first_day, 0, days), minlength=days + 1) for each in (start, end)
    )
    return np.cumsum(arrive - leave)[:days]


def _days_since_full(start: Ints, end: Ints, period: Period, patience_days: int) -> int:
    """A full day has nine tenths of the highest count within the patience."""
    counts = units_by_day(start, end, period.end - patience_days - 1, patience_days + 1)
    return int(np.argmax(counts[::-1] >= _FULL_SHARE * counts.max()))


def _note_gaps(log: SpellLog, cadence: Cadence, bridged: Bools, notebook: Notebook) -> None:
    absent = np.where(log.from_record, 0, log.days_absent)
    detail = "back after {days:,} days"
    notebook.add("unit_gap", log, absent * ~bridged, detail, days=absent)
    notebook.add("between_sightings", log, absent * bridged)
    is_late = (
        cadence.is_regular
        & (cadence.step_days > 1)
        & (absent + 1 > STEPS_ON_TIME * cadence.step_days)
    )
    missed_days = absent + 1 - np.round(cadence.step_days).astype(np.int64)
    notebook.add("missed_snapshots", log, missed_days * (bridged & is_late), detail, days=absent)


def _failures_have_own_dates(
    log: SpellLog, cadence: Cadence, bridged: Bools, period: Period
) -> bool:
    """They do if they come from events, on days with no snapshot, or before the unit was due."""
    if period.needs_events or period.log_days.failures_have_own_dates:
        return True
    on_a_round = log.failed & bridged & cadence.is_regular & (cadence.step_days > 1)
    is_early = on_a_round & (log.days_absent + 1 < _ON_TIME_FROM_STEPS * cadence.step_days)
    return bool(is_early.sum() > _SHARE_OF_FAILURES_OFF_THE_ROUND * on_a_round.sum())


def _days_before(log: SpellLog, cadence: Cadence, ages: Floats, period: Period) -> Ints:
    """A unit came half a step before it was seen, on average, unless it or the log is younger."""
    known = np.fmin(log.start - period.start, ages // HOURS_PER_DAY)
    days = np.where(known < cadence.step_days, known, (cadence.step_days - 1) // 2)
    return np.where(log.is_first, days, np.minimum(days, log.days_absent // 2)).astype(np.int64)


def _days_after(
    log: SpellLog, cadence: Cadence, bridged: Bools, is_in_service: Bools, period: Period
) -> Ints:
    """A unit stayed half a step after it was last seen, on average, unless it is still there."""
    room = np.where(log.is_last, period.end - log.end, np.roll(log.days_absent, -1) // 2)
    unseen = np.where(is_in_service, np.ceil(cadence.step_days), (cadence.step_days - 1) // 2)
    is_open = (log.days < cadence.step_days) & ~log.failed & ~np.roll(bridged, -1)
    return np.where(is_open, np.minimum(unseen, room), 0).astype(np.int64)


def _spread_failures(start: Ints, end: Ints, is_found_late: Bools) -> Ints:
    """New ends, which spread the failures found on one day evenly over the days before it.

    Left on that day, they would look like a burst, and a month would get its neighbour's failures.
    """
    late = np.flatnonzero(is_found_late)
    late = late[np.argsort(key_of(end[late], start[late]), kind="stable")]
    keys = key_of(end[late], start[late])
    first, after = np.searchsorted(keys, keys), np.searchsorted(keys, keys, side="right")
    share = (np.arange(late.size) - first + 0.5) / (after - first)
    spread = end.copy()
    spread[late] = start[late] + 1 + (share * (end - start)[late]).astype(np.int64)
    return spread
