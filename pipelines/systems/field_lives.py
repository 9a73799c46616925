"""A component's newest fit and its rating, as a block diagram uses them."""

import json
from dataclasses import dataclass

from sqlalchemy import Connection

from pipelines.facts.names import name_key
from pipelines.store.views import VIEWS
from pipelines.systems.system_spec import suggest
from reliability_core.life.distributions import CompetingRisks, Distribution, Weibull
from reliability_core.life.fit import EXTRAPOLATION_FACTOR


@dataclass(frozen=True)
class FieldLife:
    """`uptime_hours` replaces a mean life far beyond the data and above the field MTBF."""

    name: str
    life: Distribution
    alternatives: tuple[Distribution, ...]
    uptime_hours: float | None
    oldest_hours: float
    mean_temp_c: float | None
    rating_mtbf_hours: float | None
    rating_temp_c: float | None
    notes: tuple[str, ...]

    def notes_up_to(self, age_hours: float) -> list[str]:
        """What a reader must know of a mission that ends at this age."""
        is_far = age_hours > EXTRAPOLATION_FACTOR * self.oldest_hours
        far = f"The mission runs far past the {self.oldest_hours:,.0f} h observed of {self.name}."
        return [*self.notes, *[far] * is_far]


def load_field_life(connection: Connection, wanted: str, model: str | None = None) -> FieldLife:
    """The named fit; by default the Weibull, or a constant rate if there is no Weibull."""
    summaries = {
        name_key(row["component"]): row for row in VIEWS["component_summary"].read(connection)
    }
    if (summary := summaries.get(name_key(wanted))) is None:
        known = [row["component"] for row in summaries.values()]
        raise ValueError(f"the newest run has no component {wanted}; {suggest(wanted, known)}")
    name, notes = summary["component"], []
    fits = {row["model"]: row for row in VIEWS["life_models"].read(connection, name)}
    if not fits:
        bound = f"{summary['mtbf_lower']:,.0f}"
        raise ValueError(
            f"{name} has had no failures, so it has no fit; its MTBF is above {bound} h"
        )
    if model and model not in fits:
        raise ValueError(f"{name} has no {model} fit; it has {', '.join(fits)}")
    if not model and "weibull" not in fits:
        notes.append(f"{name} has no Weibull fit, so its constant field rate is used.")
    model = model or ("weibull" if "weibull" in fits else "exponential")
    life = _from_hazards(json.loads(fits[model]["parameters"]))
    if model != "exponential":
        if VIEWS[f"{model}_fits"].read(connection, name)[0]["goodness"] == "poor":
            notes.append(f"The {model} fit of {name} is poor.")
        if summary["age_basis"] == "first_sight":
            notes.append(f"The ages of {name} count from first sight, not from new.")

    uptime = None
    if model != "exponential" and life.mean() > EXTRAPOLATION_FACTOR * summary["oldest_hours"]:
        notes.append(
            f"The mean life of {name} is extrapolated, and so is any MTTF that rests on it."
        )
        if life.mean() > summary["mtbf_hours"]:
            uptime = summary["mtbf_hours"]
            notes.append(f"Availability uses the field MTBF of {name}, {uptime:,.0f} h, instead.")
    rated = VIEWS["handbook_comparison"].read(connection, name)[0]
    if rated["rating_assumed"]:
        notes.append(f"The handbook figure for {name} is that of an assumed generic disk.")
    if VIEWS["fleet_summary"].read(connection)[0]["data_origin"] != "field":
        notes.append("The store holds simulated data.")
    return FieldLife(
        name,
        life,
        tuple(map(_from_hazards, json.loads(fits[model]["draws"]))),
        uptime,
        summary["oldest_hours"],
        summary["mean_temp_c"],
        rated["handbook_mtbf_hours"],
        rated["reference_temp_c"],
        tuple(notes),
    )


def _from_hazards(hazards: list[list[float]]) -> Distribution:
    causes = tuple(Weibull(shape, scale) for shape, scale in hazards)
    return causes[0] if len(causes) == 1 else CompetingRisks(causes)
