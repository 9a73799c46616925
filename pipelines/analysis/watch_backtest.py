"""Score the watch list that would have been made at a past month's end."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

import numpy as np

from pipelines.analysis.watch import Watched, effect_in_use, fit_warnings
from pipelines.history.history import History
from pipelines.history.spell_log import day_number
from pipelines.results.watch import Catch, WatchCaseRow
from reliability_core.forecast.outlook import Outlook
from reliability_core.units import Floats, Ints
from reliability_core.watch import HORIZON_DAYS
from reliability_core.watch.looks import FollowUp, Lessons, Looks
from reliability_core.watch.risks import share_pulled, unit_risks

_SHARE_FLAGGED = 0.01
_FEWEST_UNITS = 100
# Units with nothing to tell them apart but age go together, in bins this wide in log age.
_AGE_BIN = 0.02


@dataclass(frozen=True, kw_only=True)
class WatchCase:
    """A component at a cutoff. Each look stands for so many `units`, which keeps this small.

    Attributes:
        failures: Those of them that failed within the horizon.
        watched: The units again, with one that left or went unlogged counting in part.
    """

    lessons: Lessons | None
    looks: Looks
    multipliers: Floats
    units: Floats
    failures: Floats
    watched: Floats

    @classmethod
    def of(cls, known: History, later: History | None, horizon_days: int) -> "WatchCase | None":
        """None at any horizon but the watch list's own."""
        if horizon_days != HORIZON_DAYS:
            return None
        now = Watched.of(known)
        failed, days = np.zeros(now.units.size, bool), np.zeros(now.units.size, np.int64)
        if later and later.exposure.unit.size:
            cutoff = np.full(now.units.size, day_number(known.as_of))
            future = FollowUp.of(later.exposure, now.units, cutoff)
            failed, days = future.failed, future.days
        watched = np.where(failed, 1, days / HORIZON_DAYS)
        first, group = _alike(now)
        return cls(
            lessons=now.lessons,
            looks=now.looks.select(first),
            multipliers=now.multipliers[first],
            units=1.0 * np.bincount(group),
            failures=1.0 * np.bincount(group, failed),
            watched=1.0 * np.bincount(group, watched),
        )


def score_watch_list(
    fleet: Mapping[str, WatchCase | None], outlooks: Mapping[str, Outlook], cutoff: date
) -> list[WatchCaseRow]:
    """A row for each method. Without counters there is only ours, which then goes by age."""
    cases = {name: case for name, case in fleet.items() if case}
    working = {name: case for name, case in cases.items() if case.looks.size}
    if sum(case.units[case.watched > 0].sum() for case in working.values()) < _FEWEST_UNITS:
        return []
    model = fit_warnings({name: case.lessons for name, case in cases.items()}, outlooks)
    ours, by_age, by_rule = [], [], []
    for name, case in working.items():
        looks, outlook, effect = case.looks, outlooks[name], effect_in_use(model, name)
        risks = unit_risks(looks, outlook, effect, units=case.units, multipliers=case.multipliers)
        ours.append(risks.probability)
        by_age.append(unit_risks(looks, outlook, None, units=case.units).probability)
        own = model.effects.get(name)
        by_rule.append(
            own.design.signals.any_above_zero(looks) if own else np.zeros(looks.size, bool)
        )
    units, failures, watched = (
        np.concatenate([getattr(case, field) for case in working.values()])
        for field in ("units", "failures", "watched")
    )

    def catch(flagged: Floats, risks: Floats | None) -> Catch:
        return Catch(
            units=int(units.sum()),
            failures=int(failures.sum()),
            units_flagged=float(flagged @ units),
            failures_caught=float(flagged @ failures),
            failures_predicted=None if risks is None else float(flagged @ (risks * watched)),
        )

    def riskiest(risks: Floats) -> Catch:
        return catch(share_pulled(risks, units, _SHARE_FLAGGED * units.sum()), risks)

    catches = {"fleetlife": riskiest(np.concatenate(ours))}
    if model.effects:
        catches["age_alone"] = riskiest(np.concatenate(by_age))
    if any(each.design.signals.counts for each in model.effects.values()):
        catches["any_counter"] = catch(1.0 * np.concatenate(by_rule), None)
    return [
        WatchCaseRow(cutoff=cutoff, horizon_days=HORIZON_DAYS, method=method, catch=each)
        for method, each in catches.items()
    ]


def _alike(now: Watched) -> tuple[Ints, Ints]:
    """The first row of each group of like units, and the group of each row."""
    looks = now.looks
    age_bin = np.nan_to_num(np.log1p(looks.age_days) // _AGE_BIN, nan=-1).astype(np.int64)
    stands_out = looks.is_nonzero | (now.multipliers != 1)
    # A unit that stands out gets a key of its own, below the -2 and -1 of those of unknown age.
    key = np.where(stands_out, -3 - np.arange(looks.size), 2 * age_bin + looks.is_read)
    _, first, group = np.unique(key, return_index=True, return_inverse=True)
    return first, group
