"""How well the log covers a component: its units day by day, and the cadences that were learnt."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import polars as pl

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
    step = pl.col("step_days")
    irregular = pl.when(~pl.col("is_regular")).then(pl.lit("irregular"))
    name = irregular.when(step == 1, pl.col("reach_days") > 1).then(pl.lit("on weekdays"))
    name = name.when(step == 1).then(pl.lit("daily"))
    for word, (least, most) in _NAMED_STEPS.items():
        name = name.when(step.is_between(least, most)).then(pl.lit(word))
    spells = pl.DataFrame(
        {"unit": log.unit, "start": at_risk.start, "end": at_risk.end, **vars(cadence)}
    )
    spells = spells.filter(~log.from_record).with_columns(
        cadence=name.otherwise(pl.format("every {} days", step.round().cast(pl.Int64)))
    )
    rounds = spells.group_by("cadence", "is_given").agg(
        step.median(),
        units=pl.col("unit").n_unique(),
        unit_days=(pl.col("end") - pl.col("start")).sum(),
        first=pl.col("start").min(),
        last=pl.col("end").max() - 1,
    )
    return [
        Round(first_date=day_date(row.pop("first")), last_date=day_date(row.pop("last")), **row)
        for row in rounds.sort("first", "cadence", "is_given").iter_rows(named=True)
    ]
