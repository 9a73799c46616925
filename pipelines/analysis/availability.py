"""A component's observed availability, and the distribution of its downtime."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import polars as pl

from pipelines.analysis.failure_modes import mode_rows
from pipelines.history.event_list import Use
from pipelines.history.history import History
from pipelines.history.outages import Outages, outages_of, watched_spans
from pipelines.history.sightings import units_by_day
from pipelines.results.availability import (
    DowntimeCurveRow,
    DowntimeSplit,
    FieldAvailabilityRow,
    ObservedAvailability,
)
from pipelines.results.rows import TypedRow
from pipelines.text.wording import counted, nines
from reliability_core.fleet.downtime import (
    Downtimes,
    Grouping,
    fit_downtimes,
    observed_availability,
)
from reliability_core.system.availability import Availability
from reliability_core.units import HOURS_PER_DAY, Floats

_MAX_STEPS = 200
_FEW_OUTAGES = 20
# Dates with no time of day cannot say how a shorter outage was spent.
_DATES_SPLIT_FROM_HOURS = 48


@dataclass(frozen=True)
class _Tally:
    """The outages by what is known of their length. `untold` counts failures with no event."""

    ended: pl.DataFrame
    still_open: pl.DataFrame
    blank: pl.DataFrame
    untold: int

    @classmethod
    def of(cls, history: History, outages: Outages) -> "_Tally":
        # Long outages are the likelier to reach into the window, so those say nothing of length.
        own = outages.table.filter(~pl.col("is_carried_in"))
        return cls(
            ended=own.filter(pl.col("hours").is_not_null(), ~pl.col("is_open")),
            still_open=own.filter("is_open"),
            blank=own.filter(pl.col("hours").is_null()),
            untold=history.exposure.failures - outages.faults["spell"].count(),
        )

    @property
    def unknown(self) -> int:
        return self.blank.height + self.untold


def outage_rows(history: History, min_failures: int) -> list[TypedRow]:
    """Its rows of field_availability, downtime_curves and failure_modes; none with no outages."""
    outages = outages_of(history)
    if outages is None:
        return []
    tally = _Tally.of(history, outages)
    if tally.ended.is_empty():
        return list(mode_rows(history, outages, None, min_failures))
    known = pl.concat([tally.ended, tally.still_open])
    downtimes = fit_downtimes(known["hours"].to_numpy(), known["is_open"].to_numpy())
    row = _availability_row(history, outages, tally, downtimes)
    if row.observed is None:
        return [row, *mode_rows(history, outages, None, min_failures)]
    return [
        row,
        *_curve_rows(history.component, downtimes),
        *mode_rows(history, outages, row.observed, min_failures),
    ]


def _availability_row(
    history: History, outages: Outages, tally: _Tally, downtimes: Downtimes
) -> FieldAvailabilityRow:
    spans = watched_spans(history, outages)
    watched_hours = HOURS_PER_DAY * float((spans["end"] - spans["start"]).sum())
    down = _hours_down(history, outages, downtimes.mean_hours)
    observed, split = None, None
    status, reason = _obstacle(tally, float(down["hours"].sum()), watched_hours)
    if reason is None:
        observed = _observed(down, spans, watched_hours, downtimes, history.exposure.failures)
        split = _split(tally.ended, observed, watched_hours)
        reason = " ".join(_cautions(history, outages, tally, observed, watched_hours)) or None
    return FieldAvailabilityRow(
        component=history.component,
        basis=outages.basis,
        status=status,
        reason=reason,
        failures=history.exposure.failures,
        outages_ended=tally.ended.height,
        outages_open=tally.still_open.height,
        watched_hours=watched_hours,
        observed=observed,
        split=split,
    )


def _hours_down(history: History, outages: Outages, mean_hours: float) -> pl.DataFrame:
    """The `unit`, `day` and watched `hours` of each outage. One of unknown length gets the mean."""
    room = pl.col("watched_until") * HOURS_PER_DAY - pl.col("from_at")
    told = outages.table.select(
        "unit",
        day=(pl.col("from_at") // HOURS_PER_DAY).cast(pl.Int64),
        hours=pl.when(pl.col("hours").is_null())
        .then(room.clip(0, mean_hours))
        .otherwise(pl.col("to_at") - pl.col("from_at")),
    )
    exposure = history.exposure
    spells = np.setdiff1d(np.flatnonzero(exposure.failed), outages.faults["spell"].drop_nulls())
    untold = {
        "unit": exposure.unit[spells],
        "day": exposure.last_date[spells].astype(np.int64),
        "hours": np.full(spells.size, mean_hours),
    }
    return pl.concat([told, pl.DataFrame(untold)])


def _obstacle(tally: _Tally, down_hours: float, watched_hours: float) -> tuple[str, str | None]:
    """The status, and why there can be no estimate."""
    ended = tally.ended
    if tally.unknown > ended.height + tally.still_open.height or down_hours >= watched_hours:
        return "too_few_ends", (
            f"Only {counted(ended.height, 'outage')} had an end, and {tally.unknown:,} had none."
        )
    brief = ended.filter("is_vague", "is_within_a_day").height
    if brief > ended.height / 2:
        return "too_short_to_tell", (
            f"{brief:,} of {counted(ended.height, 'outage')} ended within a day, and dates cannot "
            "measure those. It takes a list of events with times of day."
        )
    if not (down_hours > 0 and (ended["hours"] > 0).any()):
        return "too_short_to_tell", "Every outage ended at the moment at which it began."
    return "ok", None


def _observed(
    down: pl.DataFrame,
    spans: pl.DataFrame,
    watched_hours: float,
    downtimes: Downtimes,
    failures: int,
) -> ObservedAvailability:
    hours = down["hours"].to_numpy()
    share_up = observed_availability(hours, watched_hours, *_groupings(down, spans))
    availability = Availability(float(hours.sum()) / watched_hours)
    return ObservedAvailability(
        downtime_hours=float(hours.sum()),
        availability=share_up.value,
        lower=share_up.lower,
        upper=share_up.upper,
        nines=availability.nines,
        downtime_hours_per_year=availability.downtime_hours_per_year,
        mean_uptime_hours=watched_hours * share_up.value / max(failures, 1),
        mean_downtime_hours=downtimes.mean_hours,
        median_downtime_hours=downtimes.quantile(0.5),
        p90_downtime_hours=downtimes.quantile(0.9),
        longest_downtime_hours=downtimes.longest_hours,
    )


def _groupings(down: pl.DataFrame, spans: pl.DataFrame) -> tuple[Grouping, Grouping]:
    """By unit, for bad actors, and by the day of the start, for causes that units share."""
    unit, start, end = (spans[name].to_numpy() for name in ("unit", "start", "end"))
    of_unit = down["unit"].to_numpy()
    by_unit: Floats = np.bincount(unit, end - start, minlength=of_unit.max() + 1) * HOURS_PER_DAY
    first, days = int(start.min()), int(end.max() - start.min())
    of_day = np.clip(down["day"].to_numpy() - first, 0, days - 1)
    by_day = units_by_day(start, end, first, days) * HOURS_PER_DAY
    return Grouping(of_unit, by_unit), Grouping(of_day, by_day)


def _split(
    ended: pl.DataFrame, observed: ObservedAvailability, watched_hours: float
) -> DowntimeSplit | None:
    """All downtime is shared out as that of the outages which say when their repair began."""
    told = ended.drop_nulls("repair_hours")
    hours = float(told["hours"].sum())
    too_brief = told.filter("is_split_vague", pl.col("hours") < _DATES_SPLIT_FROM_HOURS).height
    if told.height < ended.height / 2 or too_brief > told.height / 2 or not hours:
        return None
    repair_share = min(float(told["repair_hours"].sum()) / hours, 1.0)
    up_hours = watched_hours - observed.downtime_hours
    return DowntimeSplit(
        outages_split=told.height,
        mean_delay_hours=observed.mean_downtime_hours * (1 - repair_share),
        mean_repair_hours=observed.mean_downtime_hours * repair_share,
        inherent_availability=up_hours / (up_hours + observed.downtime_hours * repair_share),
    )


def _cautions(
    history: History,
    outages: Outages,
    tally: _Tally,
    observed: ObservedAvailability,
    watched_hours: float,
) -> Iterator[str]:
    if outages.basis == "service_records":
        yield (
            "Time down is the days from a failure to the unit's next record, "
            "even if a spare stood in for it."
        )
    elif tally.ended["is_vague"].any():
        yield "Dates with no time of day are taken at midday, so lengths are good to about a day."
    if tally.unknown:
        yield f"{counted(tally.unknown, 'failure')} with no end counted at the mean downtime."
    beyond = (pl.col("hours_since") - observed.mean_downtime_hours).clip(0).sum()
    if more_hours := tally.blank.select(beyond).item():
        worst = min((observed.downtime_hours + more_hours) / watched_hours, 1)
        yield f"If the units that have not failed since are still down, it is {nines(worst)}."
    if (tally.still_open["hours"] >= observed.longest_downtime_hours).any():
        yield "The longest outage is still open, so the mean downtime is a lower limit."
    if outages.basis == "events" and (later := history.events.filter(use=Use.AFTER_FAILURE).height):
        yield (
            f"This leaves out {counted(later, 'later failure')}, as a unit ends at its first; "
            "give --repair if units are repaired."
        )
    if tally.ended.height < _FEW_OUTAGES:
        yield "With so few outages, a rare long one may not have been seen yet."


def _curve_rows(component: str, downtimes: Downtimes) -> list[DowntimeCurveRow]:
    steps = downtimes.steps
    shown = np.unique(np.linspace(0, steps.ages.size - 1, _MAX_STEPS).round().astype(int))
    return [
        DowntimeCurveRow(component=component, hours=round(hours, 8), still_down=share)
        for hours, share in np.column_stack([steps.ages, steps.survival.value])[shown].tolist()
    ]
