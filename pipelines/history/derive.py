"""One component's past, cleaned and ready for the mathematics."""

from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np
import polars as pl

from pipelines.facts.attributes import attribute_name
from pipelines.facts.quality import Finding
from pipelines.facts.readings import TEMPERATURE
from pipelines.history.ages import AgeBasis, entry_ages
from pipelines.history.attributes import UNKNOWN, Attribute
from pipelines.history.cadence import learn_cadence
from pipelines.history.catalog import StoredComponent, exclusion
from pipelines.history.coverage import Coverage
from pipelines.history.lives import lives_of
from pipelines.history.sightings import days_at_risk, is_bridged
from pipelines.history.spell_log import MONTHLY_RECORDS, Notebook, SpellLog, day_number
from pipelines.history.stored import StoredFacts
from pipelines.history.timeline import Period
from pipelines.settings import Settings
from pipelines.settings.fleet import Repair
from reliability_core.fleet.exposure import Exposure
from reliability_core.units import HOURS_PER_DAY, Ints


@dataclass(frozen=True, kw_only=True)
class History:
    """A component, or its part at one level of an attribute, as known at the end of `as_of`.

    Attributes:
        component: Its name in the results.
        whole_component: The same, without the level. Ratings go by this name.
        level: None unless components are split by an attribute.
        unit_ids: The serial of each unit number in `exposure`.
    """

    component: str
    whole_component: str
    level: str | None
    as_of: date
    exposure: Exposure
    unit_ids: pl.Series
    age_basis: AgeBasis
    capacity_bytes: int | None


@dataclass(frozen=True)
class ComponentPast:
    """`histories` is empty, and `coverage` None, for a component with no day that counts."""

    findings: list[Finding]
    histories: list[History] = field(default_factory=list)
    coverage: Coverage | None = None


def derive_past(
    component: StoredComponent, facts: StoredFacts, period: Period, settings: Settings
) -> ComponentPast:
    """Apply the rules that join a component's facts.

    Later days are cut off before any rule sees them, which is what keeps a back-test honest.
    """
    notebook = Notebook(facts.unit_ids)
    known = _within_period(facts.log, period, settings.as_of, notebook)
    if not known.size:
        return ComponentPast(notebook.findings)
    capacity = _capacity(known)
    if setting := exclusion(component, capacity, settings):
        notebook.findings.append(
            Finding("component_excluded", int(known.days.sum()), f"by {setting}")
        )
        return ComponentPast(notebook.findings)
    _note_names(component, known, capacity, notebook)

    repair = next(
        (Repair(rule) for each, rule in settings.repair.items() if component.fits(each)), None
    )
    log = lives_of(known, repair, period.end, notebook)
    _note_early_windows(log, period, notebook)
    cadence = learn_cadence(log, period.log_days, settings.cadence_days)
    ages = entry_ages(log, is_bridged(log, cadence), repair, settings.max_age_hours, notebook)
    at_risk = days_at_risk(log, cadence, ages.entry_hours, period, notebook)
    temp_c, temp_sd_c = TEMPERATURE.mean_and_sd(log.readings)
    exposure = Exposure(
        unit=log.unit,
        first_date=at_risk.start.astype("datetime64[D]"),
        days=at_risk.end - at_risk.start,
        entry_hours=np.maximum(ages.entry_hours - HOURS_PER_DAY * (log.start - at_risk.start), 0),
        failed=log.failed,
        found_after_days=at_risk.found_after_days,
        unwatched_days=at_risk.unwatched_days,
        is_in_service=at_risk.is_in_service,
        temp_c=temp_c,
        temp_sd_c=temp_sd_c,
    )
    whole = History(
        component=component.name,
        whole_component=component.name,
        level=None,
        as_of=period.as_of,
        exposure=exposure,
        unit_ids=facts.unit_ids,
        age_basis=ages.basis,
        capacity_bytes=capacity,
    )
    histories = [whole]
    if settings.by:
        name = attribute_name(settings.by)
        attribute = Attribute.of(name, known, facts.attribute_sets)
        levels = attribute.on(log.unit, log.start)
        notebook.add(
            "attribute_unknown",
            log,
            exposure.days * (levels == UNKNOWN),
            failures=levels == UNKNOWN,
        )
        histories = _split(whole, name, attribute.levels, levels)
    return ComponentPast(notebook.findings, histories, Coverage.of(log, at_risk, cadence, period))


def _within_period(
    log: SpellLog, period: Period, as_of: date | None, notebook: Notebook
) -> SpellLog:
    """The sightings outside the period are counted for the whole fleet, and the records here."""
    is_record = log.source > MONTHLY_RECORDS
    later = np.clip(log.end - day_number(as_of or date.max) - 1, 0, log.days) * is_record
    notebook.add("after_as_of", log, later)
    notebook.add("stray_date", log, np.clip(log.end - period.end, 0, log.days) * is_record - later)
    return log.within(period.start, period.end)


def _capacity(log: SpellLog) -> int | None:
    capacities = log.readings["capacity_bytes"]
    capacities = capacities[~np.isnan(capacities)]
    return int(np.quantile(capacities, 0.5, method="lower")) if capacities.size else None


def _note_names(
    component: StoredComponent, log: SpellLog, capacity: int | None, notebook: Notebook
) -> None:
    name = component.name
    for spelling, days in zip(
        component.spellings, np.bincount(log.spelling, log.days), strict=False
    ):
        if spelling != name and days:
            notebook.findings.append(Finding("spelling_merged", int(days), f'"{spelling}"'))
    if name[0].isdigit() and (capacity is not None or name.startswith("00")):
        notebook.findings.append(Finding("name_suspect", int(log.days.sum()), f'"{name}"'))
    rounded = notebook.unit_ids.str.contains(r"^\d[.,]\d+E\+\d+$").to_numpy()
    notebook.add("unit_id_suspect", log, log.days * rounded[log.unit])


def _note_early_windows(log: SpellLog, period: Period, notebook: Notebook) -> None:
    """Count the units that were still in service when their records stopped being kept."""
    was_in_service = log.is_last & ~log.failed & (log.end == log.window_end)
    was_in_service &= log.source > MONTHLY_RECORDS
    last_day = replace(log, start=log.end - 1)
    notebook.add("window_ends_early", last_day, was_in_service & (log.end < period.end))


def _split(whole: History, attribute: str, names: list[str], levels: Ints) -> list[History]:
    """A unit that moves counts at each level for the days that it spent there."""
    histories = []
    for number in np.unique(levels):
        level = "(unknown)" if number == UNKNOWN else names[number]
        part = replace(
            whole,
            component=f"{whole.component} [{attribute}={level}]",
            level=level,
            exposure=whole.exposure.select(levels == number),
        )
        histories.append(
            _from_first_sight(part) if np.isnan(part.exposure.entry_hours).all() else part
        )
    return histories


def _from_first_sight(history: History) -> History:
    """For a level at which no unit has hours, as for a whole component."""
    exposure = history.exposure
    first_seen = exposure.first_date[np.searchsorted(exposure.unit, exposure.unit)]
    hours = HOURS_PER_DAY * (exposure.first_date - first_seen).astype(np.int64)
    return replace(
        history, exposure=replace(exposure, entry_hours=hours), age_basis=AgeBasis.FIRST_SIGHT
    )
