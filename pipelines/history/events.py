"""Join events to spells: which failures count, on which day, and when the units were down."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from pipelines.facts.events import EventKind
from pipelines.facts.readings import Array, no_readings
from pipelines.history.cadence import Cadence
from pipelines.history.event_list import Use
from pipelines.history.spell_log import Notebook, SpellLog, key_of, total_by
from reliability_core.units import HOURS_PER_DAY, Bools, Ints

# A ticket may be opened this long after a unit was last seen, or after a flag told of its failure.
TICKET_DELAY_DAYS = 30
# One site of several may go unlogged.
_MIN_UNITS_IN_A_HOLE, _SHARE_IN_A_HOLE = 3, 0.1
# A flag tells of the same failure as an event this many days before it, or after it.
_SAME_FAILURE_DAYS_BEFORE, _SAME_FAILURE_DAYS_AFTER = 7, 3
# In a well-kept list, a blank end of this age is still taken for an open outage.
_OPEN_FOR_DAYS = 92


@dataclass(frozen=True)
class Joined:
    """The spells with the events' failures, and without the days down.

    Attributes:
        events: With the `use` of each, and the `day` on which a failure counts.
        down_units: Those that are waiting for a repair at the end.
    """

    log: SpellLog
    events: pl.DataFrame
    down_units: Ints

    def uses_within(self, kept: SpellLog) -> pl.DataFrame:
        """The events, given that only these spells count, as a unit ends at its first failure."""
        if self.events.is_empty():
            return self.events
        ends = key_of(
            self.events["unit"].to_numpy(), self.events["day"].fill_null(0).to_numpy() + 1
        )
        is_kept = pl.Series(np.isin(ends, key_of(kept.unit, kept.end)[kept.failed]))
        is_lost = (pl.col("use") == Use.COUNTED) & ~is_kept
        return self.events.with_columns(
            use=pl.when(is_lost).then(pl.lit(Use.AFTER_FAILURE.value)).otherwise("use")
        )


def join_events(
    log: SpellLog, events: pl.DataFrame, cadence: Cadence, period_end: int, notebook: Notebook
) -> Joined:
    """No two spells of `log` overlap. `events` are its units', in order of unit and time."""
    events = _with_outages(events, period_end)
    failures = events.filter(pl.col("use") == Use.COUNTED)
    unit, started = failures["unit"].to_numpy(), failures["started"].cast(pl.Int64).to_numpy()
    ends = _ends_by_leaving(log, events.filter(kind=EventKind.LEFT))
    log = replace(log, end=ends, failed=log.failed & (ends == log.end))

    day, use = _failure_days(log, unit, started, cadence, period_end)
    placed = failures.select("event").with_columns(day=day, use=pl.Series(use, dtype=pl.String))
    events = events.with_columns(day=pl.lit(None, pl.Int64)).update(placed, on="event")
    events = _with_watch(events, log, period_end)
    is_counted = use == Use.COUNTED
    in_service = log.unit[log.from_record & (log.end == period_end) & ~log.failed]
    log = _with_failures(log, unit[is_counted], day[is_counted])
    log = _without_days_down(log, failures, notebook)
    is_down = log.is_last & np.isin(log.unit, in_service) & (log.failed | (log.end < period_end))
    return Joined(log=_with_ages_carried_on(log, unit), events=events, down_units=log.unit[is_down])


def _with_outages(events: pl.DataFrame, period_end: int) -> pl.DataFrame:
    """Give each event its `use` so far, and each failure that counts the day `down_until`.

    A failure that begins while its unit is down, or together with another, prolongs that outage.
    """
    is_failure = (pl.col("kind") == EventKind.FAILURE) & ~pl.col("is_repeat")
    restored_at = pl.when(is_failure).then("restored_at")
    known_end = pl.when(is_failure & pl.col("was_open")).then(np.inf).otherwise(restored_at)
    earlier_end = known_end.cum_max().forward_fill().shift().over("unit")
    earlier_start = pl.when(is_failure).then("started_at").forward_fill().shift().over("unit")
    is_during = (pl.col("started_at") < earlier_end) | (pl.col("started_at") == earlier_start)
    events = events.with_columns(
        use=pl.when("is_repeat").then(pl.lit(Use.REPEATED.value))
        .when(~is_failure).then(pl.lit(Use.NOT_A_FAILURE.value))
        .when(is_during).then(pl.lit(Use.DURING_OUTAGE.value))
        .otherwise(pl.lit(Use.COUNTED.value))
    )  # fmt: skip
    events = events.with_columns(outage=(pl.col("use") == Use.COUNTED).cum_sum().over("unit"))
    events = events.with_columns(is_open=_is_still_open(is_failure, period_end))
    restored = (
        pl.when("is_open").then(period_end).when(is_failure).then(pl.col("restored").cast(pl.Int64))
    )
    return events.with_columns(
        down_until=restored.max().over("unit", "outage"),
        down_until_at=restored_at.max().over("unit", "outage"),
        is_open=pl.col("is_open").any().over("unit", "outage"),
    )


def _is_still_open(is_failure: pl.Expr, period_end: int) -> pl.Expr:
    """A blank end is an outage still open, or a ticket that nobody closed.

    It is open if it is its unit's last, and no older than the longest that ended. A list in which
    no unit fails again after a blank end is well kept, and is believed for longer.
    """
    has_end = is_failure & pl.col("restored").is_not_null()
    is_blank = is_failure & ~has_end & ~pl.col("was_open")
    is_last = pl.col("outage") == pl.col("outage").max().over("unit")
    longest_hours = pl.when(has_end).then(pl.col("restored_at") - pl.col("started_at")).max()
    patience_hours = (
        pl.when((is_blank & ~is_last).any())
        .then(longest_hours)
        .otherwise(pl.max_horizontal(2 * longest_hours, _OPEN_FOR_DAYS * HOURS_PER_DAY))
    )
    is_recent = period_end * HOURS_PER_DAY - pl.col("started_at") <= patience_hours
    seems_open = is_blank & is_last & is_recent & (has_end.sum() >= is_blank.sum())
    return (seems_open | (is_failure & pl.col("was_open"))).fill_null(False)


def _with_watch(events: pl.DataFrame, log: SpellLog, period_end: int) -> pl.DataFrame:
    """Add the days from `watched_from` to before `watched_until`, in which an outage would count.

    That is from the start of the next spell for an event outside service. It is up to the end of
    the period, unless a record takes the unit out of service without a failure.
    """
    unit, started = events["unit"].to_numpy(), events["started"].cast(pl.Int64).to_numpy()
    last = np.searchsorted(log.unit, unit, side="right") - 1
    until = np.where(log.from_record[last] & ~log.failed[last], log.end[last], period_end)
    following = _spell_of(log, unit, started)[0] + 1
    next_start = np.where(following <= last, log.start[np.minimum(following, last)], until)
    is_outside = (events["use"] == Use.OUTSIDE_SERVICE).to_numpy()
    return events.with_columns(
        watched_from=np.where(is_outside, next_start, started), watched_until=until
    )


def _ends_by_leaving(log: SpellLog, leavings: pl.DataFrame) -> Ints:
    """A unit that leaves ends the record that it was in. Snapshots show its leaving themselves."""
    unit, day = leavings["unit"].to_numpy(), leavings["started"].cast(pl.Int64).to_numpy()
    spell, is_inside = _spell_of(log, unit, day)
    is_inside &= log.from_record[spell]
    ends = log.end.copy()
    np.minimum.at(ends, spell[is_inside], day[is_inside] + 1)
    return ends


def _spell_of(log: SpellLog, unit: Ints, day: Ints) -> tuple[Ints, Bools]:
    """The last spell to start by each unit and day, and whether that day lies within it."""
    spell = np.searchsorted(key_of(log.unit, log.start), key_of(unit, day), side="right") - 1
    return spell, (spell >= 0) & (log.unit[spell] == unit) & (day < log.end[spell])


def _failure_days(
    log: SpellLog, unit: Ints, started: Ints, cadence: Cadence, period_end: int
) -> tuple[Ints, Array]:
    """The day on which each failure counts, and its use.

    A ticket for a unit that has vanished counts by the day on which the unit was next due. One
    from within a hole does not, since the other units' days there are not exposure either.
    """
    spell, is_inside = _spell_of(log, unit, started)
    last_seen, step = log.end[spell] - 1, cadence.step_days[spell]
    follows_sighting = (
        (spell >= 0) & (log.unit[spell] == unit) & ~log.from_record[spell] & ~is_inside
    )
    was_missed = (started < period_end) | (last_seen + step < period_end)
    is_soon = started - last_seen <= np.maximum(TICKET_DELAY_DAYS, cadence.reach_days[spell])
    following = np.minimum(spell + 1, log.size - 1)
    is_between = ~log.is_last[spell] & (
        log.start[following] - last_seen <= cadence.reach_days[following]
    )
    due = last_seen + np.where(step > 1, step, 0).astype(np.int64)
    day = np.where(is_inside | is_between, started, np.minimum(started, due))

    is_in_hole = (started > due) & np.isin(last_seen, _days_before_holes(log, cadence))

    use = np.full(unit.size, Use.OUTSIDE_SERVICE.value, dtype=object)
    use[is_inside | (follows_sighting & was_missed & is_soon & ~is_in_hole)] = Use.COUNTED.value
    use[_is_flagged_too(log, unit, started, step, is_inside)] = Use.ALREADY_FLAGGED.value

    # A spell ends in one failure at most, so a record's second on a day moves to the next.
    in_record = np.flatnonzero((use == Use.COUNTED) & log.from_record[spell])
    rank, origin = np.arange(in_record.size), key_of(unit[in_record], np.zeros_like(in_record))
    free_day = np.maximum.accumulate(origin + day[in_record] - rank) + rank - origin
    day[in_record] = np.minimum(free_day, last_seen[in_record])
    counted = np.flatnonzero(use == Use.COUNTED)
    use[counted[np.diff(key_of(unit, day)[counted], prepend=-1) == 0]] = Use.REPEATED.value
    return day, use


def _days_before_holes(log: SpellLog, cadence: Cadence) -> Ints:
    """The days after which many of the units then seen went missing, and came back later."""
    is_after_hole = ~log.from_record & (log.days_absent + 1 > cadence.reach_days)
    days, missing = np.unique(log.end[np.flatnonzero(is_after_hole) - 1] - 1, return_counts=True)
    seen = np.searchsorted(np.sort(log.start), days, side="right")
    seen -= np.searchsorted(np.sort(log.end), days, side="right")
    return np.asarray(days[(missing >= _MIN_UNITS_IN_A_HOLE) & (missing > _SHARE_IN_A_HOLE * seen)])


def _is_flagged_too(
    log: SpellLog, unit: Ints, started: Ints, step: Array, is_inside: Bools
) -> Bools:
    """Whether the log itself tells of a failure of the unit at about that time."""
    flagged = key_of(log.unit, log.end - 1)[log.failed]
    earliest = started - np.where(is_inside, _SAME_FAILURE_DAYS_AFTER, TICKET_DELAY_DAYS)
    latest = started + np.maximum(_SAME_FAILURE_DAYS_BEFORE, step).astype(np.int64)
    by_latest = np.searchsorted(flagged, key_of(unit, latest), side="right")
    return np.asarray(by_latest > np.searchsorted(flagged, key_of(unit, earliest)))


def _with_failures(log: SpellLog, unit: Ints, day: Ints) -> SpellLog:
    """A failure on a day when its unit was not sighted gets a spell of that day."""
    spell, is_inside = _spell_of(log, unit, day)
    cadence_days = {"cadence_days": log.readings["cadence_days"][spell[~is_inside]]}
    added = replace(
        log.select(spell[~is_inside]),
        start=day[~is_inside],
        end=day[~is_inside] + 1,
        readings=no_readings(int((~is_inside).sum())) | cadence_days,
    )
    ends = np.unique(key_of(unit, day + 1))
    log = log.split_at(ends).plus(added)
    return replace(log, failed=log.failed | np.isin(key_of(log.unit, log.end), ends))


def _without_days_down(log: SpellLog, failures: pl.DataFrame, notebook: Notebook) -> SpellLog:
    """Take the days after a failure, up to that of its repair, out of the unit's record.

    On average they are as long as the outage. A day on which the unit failed again stays.
    """
    outages = failures.filter(pl.col("down_until") > pl.col("started").cast(pl.Int64))
    if outages.is_empty():
        return log
    unit = outages["unit"].to_numpy()
    down = key_of(unit, outages["started"].cast(pl.Int64).to_numpy() + 1)
    up = key_of(unit, outages["down_until"].to_numpy() + 1)
    failure_days = key_of(log.unit, log.end - 1)[log.failed & log.from_record]
    log = log.split_at(np.unique(np.concatenate([down, up, failure_days])))
    first_day = key_of(log.unit, log.start)
    begun, ended = (np.searchsorted(np.sort(each), first_day, side="right") for each in (down, up))
    is_down = (begun > ended) & log.from_record & ~log.failed
    notebook.add("time_down", log, log.days * is_down)
    return log.select(~is_down)


def _with_ages_carried_on(log: SpellLog, failed_units: Ints) -> SpellLog:
    """A record states the age at its start. After an event, the kind of repair decides it."""
    hours = log.readings["first_hours"]
    born = log.start - hours / HOURS_PER_DAY
    is_same_record = ~log.is_first & np.isclose(born, np.roll(born, 1), rtol=0)
    is_only_recorded = total_by(log.unit, ~log.from_record) == 0
    goes_on = is_same_record & is_only_recorded & np.isin(log.unit, failed_units)
    return replace(log, readings=log.readings | {"first_hours": np.where(goes_on, 0, hours)})
