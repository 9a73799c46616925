"""The watch list: each component hands in a digest, and the fleet's are fitted together."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import polars as pl

from pipelines.analysis.bad_actors import unit_multipliers
from pipelines.analysis.watch_reasons import (
    GROUNDS,
    ages_in_words,
    as_openings,
    reasons_for,
    why_by_age,
)
from pipelines.facts.readings import WARNING_COUNTERS
from pipelines.history.ages import AgeBasis
from pipelines.history.history import History
from pipelines.history.looks import lessons_of, looks_now
from pipelines.results.frames import RowFrame
from pipelines.results.rows import TypedRow
from pipelines.results.watch import PullRow, UnitRiskRow, WatchSummaryRow
from pipelines.store.runs import RunWriter
from reliability_core.forecast.outlook import Outlook
from reliability_core.units import HOURS_PER_DAY, Floats, Ints
from reliability_core.watch import HORIZON_DAYS
from reliability_core.watch.looks import Lessons, Looks
from reliability_core.watch.model import CounterEffect, Standing, WarningModel
from reliability_core.watch.risks import unit_risks

_PULLS = (1, 3, 10, 30, 100, 300, 1000, 3000, 10_000)
_LARGEST_SHARE_PULLED = 0.1


@dataclass(frozen=True, kw_only=True)
class Watched:
    """What the watch list needs of a component: its units in service, and a sample of its past.

    Attributes:
        known_age_days: NaN where the look has only a likely age.
        multipliers: On each unit's rate, for its own past failures. They move risk between the
            units, and leave the sum alone.
        multiplier_reasons: Null where there is nothing to say.
    """

    units: Ints
    unit_ids: pl.Series
    looks: Looks
    known_age_days: Floats
    age_basis: AgeBasis
    lessons: Lessons | None
    multipliers: Floats
    multiplier_reasons: pl.Series

    @classmethod
    def of(cls, history: History) -> "Watched":
        """The analysis and the back-test both start here."""
        exposure = history.exposure
        units, looks = looks_now(history)
        own, in_service = unit_multipliers(history), exposure.is_in_service[exposure.is_last]
        return cls(
            units=units,
            unit_ids=history.unit_ids.gather(units),
            looks=looks,
            known_age_days=exposure.in_service(history.as_of)[1] / HOURS_PER_DAY,
            age_basis=history.age_basis,
            lessons=lessons_of(history),
            multipliers=own["multiplier"].to_numpy()[in_service],
            multiplier_reasons=own["reason"].filter(pl.Series(in_service)),
        )


def fit_warnings(
    fleet: Mapping[str, Lessons | None], outlooks: Mapping[str, Outlook]
) -> WarningModel:
    """Retired components teach too, though with no effect of age."""
    lessons = {name: each for name, each in fleet.items() if each}
    ages = {name: outlooks[name].log_rate_at for name in lessons if name in outlooks}
    is_count = {role: counter.counts_faults for role, counter in WARNING_COUNTERS.items()}
    return WarningModel.fit(lessons, ages, is_count)


def effect_in_use(model: WarningModel, component: str) -> CounterEffect | None:
    """None where the risks go by age alone."""
    return model.effects.get(component) if model.standing is Standing.OK else None


def write_watch_list(
    writer: RunWriter, fleet: Mapping[str, Watched], outlooks: Mapping[str, Outlook]
) -> None:
    """Add the rows of unit_risks, watch_pulls and watch_summary. Outlooks must reach 30 days."""
    model = fit_warnings({name: each.lessons for name, each in fleet.items()}, outlooks)
    summaries = [_summary(name, each, model) for name, each in sorted(fleet.items())]
    frames = {
        name: _risk_frame(name, each, outlooks[name], model)
        for name, each in sorted(fleet.items())
        if each.units.size
    }
    if not frames:
        return
    risks = pl.concat(frames.values()).sort("probability", descending=True, maintain_order=True)
    rows: list[TypedRow] = [*summaries, _fleet_summary(summaries, model)]
    for name, frame in [*frames.items(), (None, risks)]:
        rows += _pull_rows(name, frame["probability"].to_numpy())
    writer.add(rows)
    writer.add_frame(RowFrame(UnitRiskRow, risks))


def _risk_frame(name: str, watched: Watched, outlook: Outlook, model: WarningModel) -> pl.DataFrame:
    looks, effect = watched.looks, effect_in_use(model, name)
    risks = unit_risks(looks, outlook, effect, multipliers=watched.multipliers)
    uses_counters = looks.is_read & (effect is not None)
    own = model.effects.get(name)
    fallback = "age" if (watched.multipliers == 1).all() else "age_and_past_failures"
    reasons = (
        as_openings(watched.multiplier_reasons)
        + reasons_for(looks, model, name, GROUNDS[fallback])
        + ages_in_words(
            watched.known_age_days, watched.age_basis, is_renewed=outlook.evidence.is_renewed
        )
    )
    return pl.DataFrame(
        {
            "component": name,
            "unit_id": watched.unit_ids,
            "horizon_days": HORIZON_DAYS,
            "probability": risks.probability,
            "expected_failures": risks.expected_failures,
            "basis": pl.Series([fallback, "counters"]).gather(uses_counters.astype(np.int64)),
            "has_warning": own.has_warning(looks) if own else False,
            "reasons": reasons,
        }
    )


def _summary(name: str, watched: Watched, model: WarningModel) -> WatchSummaryRow:
    standing, warning, warned = Standing.NO_READINGS, 0, np.zeros(0, bool)
    if watched.lessons and (watched.lessons.looks.size or watched.looks.is_read.any()):
        effect = model.effects[name]
        standing, warning = model.standing, int(effect.has_warning(watched.looks).sum())
        warned = effect.has_warning(watched.lessons.last_looks)
    return WatchSummaryRow(
        component=name,
        status=standing.value,
        reason=why_by_age(standing, model.failures),
        units=watched.units.size,
        units_warning=warning,
        failures_read=warned.size,
        failures_unwarned=int((~warned).sum()),
    )


def _fleet_summary(parts: list[WatchSummaryRow], model: WarningModel) -> WatchSummaryRow:
    return WatchSummaryRow(
        component=None,
        status=model.standing.value,
        reason=why_by_age(model.standing, model.failures),
        units=sum(each.units for each in parts),
        units_warning=sum(each.units_warning for each in parts),
        failures_read=sum(each.failures_read for each in parts),
        failures_unwarned=sum(each.failures_unwarned for each in parts),
    )


def _pull_rows(component: str | None, probabilities: Floats) -> list[PullRow]:
    """A few round numbers, up to a tenth of the units."""
    caught = np.cumsum(np.sort(probabilities)[::-1])
    sizes = [size for size in _PULLS if size <= max(_LARGEST_SHARE_PULLED * caught.size, 1)]
    return [
        PullRow(
            component=component,
            units_pulled=size,
            failures_caught=float(caught[size - 1]),
            share_caught=float(caught[size - 1] / caught[-1]),
            good_units_pulled=size - float(caught[size - 1]),
        )
        for size in sizes
        if caught[-1] > 0
    ]
