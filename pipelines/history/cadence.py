"""Learn how often each unit is sighted.

Sites differ and schedules change, so the cadence is learnt around each absence of each unit: from
its own neighbouring absences where they are evidence enough, then from the units seen with it, and
then from the log as a whole. In a daily log a flaky unit is never taken for one on a slower round.
"""

from dataclasses import dataclass, replace

import numpy as np

from pipelines.history.log_days import STEPS_BRIDGED, STEPS_ON_TIME, LogDays
from pipelines.history.spell_log import SpellLog, total_by
from reliability_core.units import Bools, Floats, Ints

_DAILY_RUN_DAYS = 4
_WINDOW = 9
_ON_TIME_WITHIN = 0.15
_SHARE_ON_TIME_IF_REGULAR = 0.75
# The evidence of a slower round: where the log is not daily anyway, and where it is.
_MIN_GAPS, _MIN_DAYS_PER_SIGHTING = 3, 1.8
_MIN_REGULAR_DAYS_MISSED = 18
_MIN_IRREGULAR_GAPS, _MIN_IRREGULAR_DAYS_PER_SIGHTING = 8, 3.0
# An irregular round has no snapshots to miss, so its reach goes by its longer gaps.
_IRREGULAR_REACH_FACTOR, _IRREGULAR_REACH_QUANTILE = 2.5, 0.9
_MIN_WEEKENDS_OFF = 4
_LONG_WEEKEND_DAYS = 5.0
_MONDAY = 4  # The number of 5 January 1970.


@dataclass(frozen=True, kw_only=True)
class Cadence:
    """How the unit was being sighted as it came to each spell. Every array has shape (n,).

    Attributes:
        step_days: The usual days from one sighting to the next; 1 for daily logs and for records.
        reach_days: The longest such gap across which the unit is at risk.
        is_regular: Whether the gaps are whole steps.
        is_given: Whether the step is the user's, and not learnt.
    """

    step_days: Floats
    reach_days: Floats
    is_regular: Bools
    is_given: Bools

    @classmethod
    def daily(cls, size: int) -> "Cadence":
        """Every day is a snapshot, and no absence is exposure."""
        return cls(
            step_days=np.ones(size),
            reach_days=np.ones(size),
            is_regular=np.ones(size, dtype=bool),
            is_given=np.zeros(size, dtype=bool),
        )

    def select(self, keep: Ints) -> "Cadence":
        """That of the listed places."""
        return Cadence(**{name: values[keep] for name, values in vars(self).items()})

    def where(self, marked: Bools, other: "Cadence") -> "Cadence":
        """With the other's values at the marked places."""
        theirs = vars(other)
        return Cadence(**{n: np.where(marked, theirs[n], own) for n, own in vars(self).items()})

    def every(self, step_days: Floats, *, is_given: bool = False) -> "Cadence":
        """A regular round of these steps."""
        return replace(
            self,
            step_days=step_days,
            reach_days=np.where(step_days > 1, STEPS_BRIDGED * step_days, 1),
            is_regular=np.ones(step_days.size, dtype=bool),
            is_given=np.full(step_days.size, is_given),
        )


@dataclass(frozen=True, kw_only=True)
class _Runs:
    """Runs of consecutive sightings. `gap` is the days since the unit's last; 0 at its first."""

    start: Ints
    days: Ints
    gap: Ints
    ends_in_failure: Bools

    @property
    def is_daily(self) -> Bools:
        return np.asarray(self.days >= _DAILY_RUN_DAYS)

    @property
    def follows_daily(self) -> Bools:
        return np.asarray(np.roll(self.is_daily, 1) & (self.gap > 0))

    @property
    def streak(self) -> Ints:
        """A number that gaps share until the unit is seen daily again."""
        return np.asarray(np.cumsum((self.gap == 0) | self.follows_daily) - 1)

    @property
    def is_evidence(self) -> Bools:
        """A failure may be logged on any day, so the gap before it says nothing of the round."""
        return np.asarray((self.gap > 0) & ~(self.ends_in_failure & (self.days == 1)))


def learn_cadence(log: SpellLog, log_days: LogDays, given_days: float | None) -> Cadence:
    """`given_days` beats a cadence that was stored with the files, which beats the learnt one."""
    cadence = Cadence.daily(log.size)
    sighted = np.flatnonzero(~log.from_record)
    if not sighted.size:
        return cadence
    seen = log.select(~log.from_record)
    opens_run = seen.is_first | (seen.days_absent > 0)
    run = np.cumsum(opens_run) - 1
    runs = _Runs(
        start=seen.start[opens_run],
        days=np.bincount(run, seen.days).astype(np.int64),
        gap=np.where(seen.is_first, 0, seen.days_absent + 1)[opens_run],
        ends_in_failure=seen.failed[np.append(opens_run[1:], True)],
    )
    of_runs = _wary_of_silence(_cadence_of_runs(runs, log_days), runs, log_days).select(run)
    # Once a unit is seen daily, only the absence before that belongs to the slower round.
    goes_on_daily = runs.is_daily[run] & ~opens_run & (of_runs.step_days > 1)
    learnt = of_runs.where(goes_on_daily, Cadence.daily(seen.size))
    cadence = cadence.where(~log.from_record, learnt.select(np.cumsum(~log.from_record) - 1))

    given = np.full(log.size, given_days) if given_days else log.readings["cadence_days"]
    return cadence.where(~np.isnan(given) & ~log.from_record, cadence.every(given, is_given=True))


def _cadence_of_runs(runs: _Runs, log_days: LogDays) -> Cadence:
    is_daily_log = log_days.is_daily_around(runs.start)
    cadence = _own_rhythm(runs)
    is_known = _is_convincing(runs, cadence, is_daily_log)

    is_weekday_round = ~is_known & _skips_weekends(runs, log_days)
    daily = Cadence.daily(runs.start.size)
    weekdays = replace(daily, reach_days=np.full(runs.start.size, _LONG_WEEKEND_DAYS))
    cadence = daily.where(is_known, cadence).where(is_weekday_round, weekdays)
    is_known |= is_weekday_round

    peer = _peer_seen_with(runs, is_known)
    cadence = cadence.where(~is_known & (peer >= 0), cadence.select(peer))
    is_known |= peer >= 0

    is_like_log = ~(is_known | is_daily_log | runs.is_daily | runs.follows_daily)
    cadence = cadence.where(
        is_like_log, cadence.every(_spacing_of_log(runs, log_days, is_like_log))
    )

    # A first sighting has no gap before it, and belongs to the round that follows.
    leads_on = (runs.gap == 0) & (np.roll(runs.gap, -1) > 0) & ~runs.is_daily
    return cadence.where(leads_on, cadence.select(np.roll(np.arange(runs.gap.size), -1)))


def _wary_of_silence(cadence: Cadence, runs: _Runs, log_days: LogDays) -> Cadence:
    """A missed snapshot is a hole after all, where failures went unrecorded."""
    before, by = (
        np.searchsorted(log_days.silent_days, day) for day in (runs.start - runs.gap, runs.start)
    )
    on_time = np.minimum(cadence.reach_days, STEPS_ON_TIME * cadence.step_days)
    is_silent = (by > before) & (cadence.step_days > 1)
    return replace(cadence, reach_days=np.where(is_silent, on_time, cadence.reach_days))


def _own_rhythm(runs: _Runs) -> Cadence:
    """The median of the nearest gaps of the same streak, which keeps a change of round sharp."""
    cadence = Cadence.daily(runs.start.size)
    evidence = np.flatnonzero(runs.is_evidence)
    if not evidence.size:
        return cadence
    gaps, streak = runs.gap[evidence], runs.streak[evidence]
    first, after = np.searchsorted(streak, streak), np.searchsorted(streak, streak, side="right")
    width = np.minimum(after - first, _WINDOW)
    opening = np.clip(np.arange(gaps.size) - _WINDOW // 2, first, after - width)
    padded = np.append(gaps, np.zeros(_WINDOW)).astype(np.int32)
    windows = np.lib.stride_tricks.sliding_window_view(padded, _WINDOW)[opening]
    windows[np.arange(_WINDOW) >= width[:, None]] = np.iinfo(np.int32).max
    step = np.sort(windows, axis=1)[np.arange(gaps.size), (width - 1) // 2].astype(float)

    is_on_time = np.abs(gaps / step - np.maximum(np.round(gaps / step), 1)) <= _ON_TIME_WITHIN
    is_regular = total_by(streak, is_on_time) >= _SHARE_ON_TIME_IF_REGULAR * (after - first)
    reach = STEPS_BRIDGED * step
    if not is_regular.all():
        longer = np.quantile(gaps[~is_regular], _IRREGULAR_REACH_QUANTILE, method="lower")
        reach = np.where(is_regular, reach, np.maximum(reach, _IRREGULAR_REACH_FACTOR * longer))
    found = Cadence(
        step_days=step, reach_days=reach, is_regular=is_regular, is_given=np.zeros_like(is_regular)
    )
    return found.select(np.maximum(np.cumsum(runs.is_evidence) - 1, 0))


def _is_convincing(runs: _Runs, rhythm: Cadence, is_daily_log: Bools) -> Bools:
    """Whether a streak is too long, or too even, to be a daily unit that missed some days."""
    streak, is_evidence = runs.streak, runs.is_evidence
    gaps = total_by(streak, is_evidence)
    # Holes count for no more than a step, so that one of them cannot make a round.
    missed = total_by(streak, is_evidence * (np.minimum(runs.gap, rhythm.step_days) - 1))
    sightings = total_by(streak, is_evidence * np.where(runs.is_daily, 1, runs.days))
    days_per_sighting = 1 + missed / np.maximum(sightings, 1)
    is_steady = rhythm.is_regular & (sightings == gaps) & (missed >= _MIN_REGULAR_DAYS_MISSED)
    is_long = (gaps >= _MIN_IRREGULAR_GAPS) & (
        days_per_sighting >= _MIN_IRREGULAR_DAYS_PER_SIGHTING
    )
    is_usual_here = ~is_daily_log & (days_per_sighting >= _MIN_DAYS_PER_SIGHTING)
    return np.asarray((runs.gap > 0) & (gaps >= _MIN_GAPS) & (is_steady | is_long | is_usual_here))


def _skips_weekends(runs: _Runs, log_days: LogDays) -> Bools:
    """Whether the unit, for weeks on end, or the whole log is seen from Monday to Friday only."""
    weekday = (runs.start - _MONDAY) % 7
    is_after_weekend: Bools = (runs.gap == 3) & (weekday == 0)
    if not is_after_weekend.any():
        return is_after_weekend
    works_weekend = weekday + runs.days - runs.ends_in_failure > 5
    stretch = np.cumsum((runs.gap == 0) | works_weekend)
    own = total_by(stretch, is_after_weekend) >= _MIN_WEEKENDS_OFF
    snapshots = log_days.snapshots
    has_no_weekend = ((snapshots - _MONDAY) % 7 < 5).all()
    whole_log = has_no_weekend and np.count_nonzero(np.diff(snapshots) == 3) >= 2
    return np.asarray((own & ~works_weekend) | (whole_log & log_days.is_daily_around(runs.start)))


def _peer_seen_with(runs: _Runs, is_known: Bools) -> Ints:
    """For each run, one of known cadence that was sighted on the same days; -1 if there is none.

    The day on which the absence began must match, and for a unit seen daily its end must too.
    """
    known = np.flatnonzero(is_known & runs.is_evidence)
    if not known.size:
        return np.full(runs.start.size, -1)

    def match(theirs: Ints, own: Ints) -> Ints:
        keys, first = np.unique(theirs[known], return_index=True)
        place = np.minimum(np.searchsorted(keys, own), keys.size - 1)
        return np.where(keys[place] == own, known[first[place]], -1)

    last_seen, both_days = runs.start - runs.gap, (runs.start << 32) + runs.gap
    same_gap, same_last = match(both_days, both_days), match(last_seen, last_seen)
    loose = np.where(same_last >= 0, same_last, match(runs.start, last_seen))
    return np.where((same_gap >= 0) | runs.is_daily | runs.follows_daily, same_gap, loose)


def _spacing_of_log(runs: _Runs, log_days: LogDays, wanted: Bools) -> Floats:
    """Where units take turns the log has rows every day, and the units' gaps are all to go by."""
    spacing, gaps = log_days.spacing_around(runs.start), runs.gap[wanted & runs.is_evidence]
    if not gaps.size:
        return spacing
    return np.where(spacing > 1, spacing, np.quantile(gaps, 0.5, method="lower"))
