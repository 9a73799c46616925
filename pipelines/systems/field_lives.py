"""A component's newest fit and its rating, as a block diagram uses them."""

import json
import math
from dataclasses import dataclass

from sqlalchemy import Connection

from pipelines.facts.names import name_key
from pipelines.results.fits import AgeingRow, BathtubRow, LifeModelRow, WeibullRow
from pipelines.results.handbook import HandbookRow
from pipelines.results.rates import ComponentSummaryRow, FleetSummaryRow
from pipelines.store.views import read_typed
from pipelines.systems.field_times import FieldTimes, load_field_times
from pipelines.systems.system_spec import suggest
from reliability_core.life.distributions import CompetingRisks, Distribution, Weibull
from reliability_core.life.fit import EXTRAPOLATION_FACTOR


@dataclass(frozen=True, kw_only=True)
class FieldLife:
    """A life fitted to the fleet's own data.

    Attributes:
        alternatives: Other plausible lives, from which a band is drawn.
        uptime_hours: The field MTBF, where it has to replace a mean life that is both longer and
            far beyond the data, or the observed mean uptime where `times` are known; else None.
        times: Its measured times to repair, if it has any.
        notes: What a reader must know of the fit, whatever the mission.
    """

    name: str
    life: Distribution
    alternatives: tuple[Distribution, ...]
    uptime_hours: float | None
    times: FieldTimes | None
    oldest_hours: float
    mean_temp_c: float | None
    rating_mtbf_hours: float | None
    rating_temp_c: float | None
    notes: tuple[str, ...]

    def notes_up_to(self, age_hours: float) -> list[str]:
        """List what a reader must know of a mission that ends at this age."""
        notes = list(self.notes)
        if age_hours > EXTRAPOLATION_FACTOR * self.oldest_hours:
            notes.append(
                f"The mission runs far past the {self.oldest_hours:,.0f} h observed of {self.name}."
            )
        return notes


def load_field_life(connection: Connection, wanted: str, model: str | None = None) -> FieldLife:
    """Load the named fit: by default the one that the analysis prefers."""
    summary = _find_component(connection, wanted)
    name = summary.component
    (ageing,) = read_typed(connection, AgeingRow, name)
    fit = _choose_fit(connection, summary, model or ageing.life_model)
    life = _from_hazards(json.loads(fit.parameters))

    # Counts by period have no ages, so no mission runs past them.
    oldest_hours = math.inf if summary.oldest_hours is None else summary.oldest_hours
    notes = []
    uptime_hours = None
    if times := load_field_times(connection, name):
        uptime_hours = times.uptime_hours
        notes.append(times.uptime_note(float(life.mean())))
    if fit.model == "exponential":
        if not model:
            lacks = "no established trend with age" if ageing.verdict else "no Weibull fit"
            notes.append(f"{name} has {lacks}, so its constant field rate is used.")
    else:
        if _is_poor(connection, fit):
            notes.append(f"The {fit.model} fit of {name} is poor, so do not lean on these results.")
        if summary.age_basis == "first_sight":
            notes.append(f"The ages of {name} count from first sight, not from new.")
        if life.mean() > EXTRAPOLATION_FACTOR * oldest_hours:
            notes.append(
                f"The mean life of {name} is extrapolated, and so is any MTTF that rests on it."
            )
            mtbf_hours = summary.totals.rate.mtbf_hours.value
            if life.mean() > mtbf_hours and times is None:
                uptime_hours = mtbf_hours
                notes.append(
                    f"Availability uses the field MTBF of {name}, {mtbf_hours:,.0f} h, instead."
                )
    (rated,) = read_typed(connection, HandbookRow, name)
    if rated.rating_assumed:
        notes.append(f"The handbook figure for {name} is that of an assumed generic disk.")
    (fleet,) = read_typed(connection, FleetSummaryRow)
    if fleet.data_origin != "field":
        notes.append("The store holds simulated data.")
    return FieldLife(
        name=name,
        life=life,
        alternatives=tuple(_from_hazards(draw) for draw in json.loads(fit.draws)),
        uptime_hours=uptime_hours,
        times=times,
        oldest_hours=oldest_hours,
        mean_temp_c=summary.mean_temp_c,
        rating_mtbf_hours=rated.handbook_mtbf_hours,
        rating_temp_c=rated.reference_temp_c,
        notes=tuple(notes),
    )


def _find_component(connection: Connection, wanted: str) -> ComponentSummaryRow:
    summaries = read_typed(connection, ComponentSummaryRow)
    for summary in summaries:
        if name_key(summary.component) == name_key(wanted):
            return summary
    known = [summary.component for summary in summaries]
    raise ValueError(f"the newest run has no component {wanted}; {suggest(wanted, known)}")


def _choose_fit(
    connection: Connection, summary: ComponentSummaryRow, model: str | None
) -> LifeModelRow:
    name = summary.component
    fits = {row.model: row for row in read_typed(connection, LifeModelRow, name)}
    if not fits:
        bound = summary.totals.rate.mtbf_hours.lower
        raise ValueError(
            f"{name} has had no failures, so it has no fit; its MTBF is above {bound:,.0f} h"
        )
    if model is None or model not in fits:
        raise ValueError(f"{name} has no {model} fit; it has {', '.join(fits)}")
    return fits[model]


def _is_poor(connection: Connection, fit: LifeModelRow) -> bool:
    if fit.model == "weibull":
        quality = read_typed(connection, WeibullRow, fit.component)[0].quality
    else:
        quality = read_typed(connection, BathtubRow, fit.component)[0].quality
    return quality.goodness == "poor"


def _from_hazards(hazards: list[list[float]]) -> Distribution:
    causes = tuple(Weibull(shape, scale) for shape, scale in hazards)
    return causes[0] if len(causes) == 1 else CompetingRisks(causes)
