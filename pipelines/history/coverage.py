"""How well the log covers a component: its units day by day, and the cadences that were learnt."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from pipelines.history.cadence import Cadence
from pipelines.history.sightings import AtRisk, units_by_day
from pipelines.history.spell_log import SpellLog, day_date
from pipelines.history.timeline import Period
from reliability_core.units import Ints

_NAMED_STEPS = {"weekly": (6, 8), "monthly": (26, 35), "quarterly": (84, 98), "yearly": (350, 380)}


@dataclass(frozen=True, kw_only=True)
class Round:
    """The spells of a component that were sighted at one cadence."""

    cadence: str
    step_days: float
    is_given: bool
    units: int
    unit_days: int
    first_date: date
    last_date: date


@dataclass(frozen=True, kw_only=True)
class Coverage:
    """The arrays count the units of the snapshots on each day of the period.

    Attributes:
        present: Those at risk.
        expected: Those seen both on or before that day and on or after it.
        failures: Those that failed.
        in_service: How many of them are in service at the end.
    """

    present: Ints
    expected: Ints
    failures: Ints
    in_service: int
    rounds: list[Round]

    @classmethod
    def of(cls, log: SpellLog, at_risk: AtRisk, cadence: Cadence, period: Period) -> "Coverage":
        """A unit between two service records, or down after a failure, is not missing."""
        days, sighted = period.end - period.start, ~log.from_record
        is_missed = sighted & np.roll(sighted, 1) & ~log.is_first & ~log.follows_failure
        since = np.where(is_missed, np.roll(at_risk.end, 1), at_risk.start)
        failed_by = at_risk.end[sighted & log.failed]
        return cls(
            present=units_by_day(at_risk.start[sighted], at_risk.end[sighted], period.start, days),
            expected=units_by_day(since[sighted], at_risk.end[sighted], period.start, days),
            failures=units_by_day(failed_by - 1, failed_by, period.start, days),
            in_service=int((at_risk.is_in_service & sighted).sum()),
            rounds=_rounds(log, at_risk, cadence),
        )


def _rounds(log: SpellLog, at_risk: AtRisk, cadence: Cadence) -> list[Round]:
    sighted = np.flatnonzero(~log.from_record)
    names, name_of_spell = _cadence_names(cadence.select(sighted))
    group = 2 * name_of_spell + cadence.is_given[sighted]
    rounds = []
    for each in np.flatnonzero(np.bincount(group)):
        own = sighted[group == each]
        start, end = at_risk.start[own], at_risk.end[own]
        rounds.append(
            Round(
                cadence=names[each // 2],
                step_days=float(np.median(cadence.step_days[own])),
                is_given=bool(each % 2),
                units=int(np.count_nonzero(np.diff(log.unit[own]))) + 1,
                unit_days=int((end - start).sum()),
                first_date=day_date(start.min()),
                last_date=day_date(end.max() - 1),
            )
        )
    return sorted(rounds, key=lambda each: (each.first_date, each.cadence, each.is_given))


def _cadence_names(cadence: Cadence) -> tuple[list[str], Ints]:
    """Some names, and the place among them of each spell's cadence."""
    step = cadence.step_days
    named = {
        "irregular": ~cadence.is_regular,
        "on weekdays": (step == 1) & (cadence.reach_days > 1),
        "daily": step == 1,
    }
    for word, (least, most) in _NAMED_STEPS.items():
        named[word] = (step >= least) & (step <= most)
    whole_days = np.round(step).astype(np.int64)
    others = [f"every {days} days" for days in range(whole_days.max(initial=0) + 1)]
    places = np.select(list(named.values()), list(range(len(named))), len(named) + whole_days)
    return [*named, *others], places
