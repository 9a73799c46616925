"""Apply, in order, the rules that join a component's facts."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial

import numpy as np
import polars as pl

from pipelines.facts.attributes import attribute_name
from pipelines.facts.events import EventKind
from pipelines.facts.quality import Finding
from pipelines.facts.readings import TEMPERATURE
from pipelines.history.ages import AgeBasis, Ages, entry_ages
from pipelines.history.attributes import Attribute, attributes_of
from pipelines.history.cadence import Cadence, learn_cadence
from pipelines.history.catalog import StoredComponent, exclusion
from pipelines.history.counts import period_counts
from pipelines.history.coverage import Coverage
from pipelines.history.event_list import Use, known_on
from pipelines.history.events import TICKET_DELAY_DAYS, Joined, join_events
from pipelines.history.history import History
from pipelines.history.lives import distinct_spells, lives_of
from pipelines.history.repairs import Aged, Repairs, settle_repairs
from pipelines.history.sightings import days_at_risk, is_bridged
from pipelines.history.spell_log import MONTHLY_RECORDS, Notebook, SpellLog, day_number
from pipelines.history.split import split_by
from pipelines.history.stored import StoredFacts
from pipelines.history.timeline import Period
from pipelines.settings import Settings
from pipelines.settings.fleet import Repair
from reliability_core.fleet.exposure import Exposure
from reliability_core.units import HOURS_PER_DAY, Bools, Floats, Ints


@dataclass(frozen=True, kw_only=True)
class ComponentPast:
    """What the facts of one component come to.

    Attributes:
        histories: Its own, or one for each level; none for a component with no day that counts.
        coverage: Works it out, which a back-test never asks. None unless it has spells that count.
        events: The `event` and `use` of each event of its units.
    """

    findings: list[Finding]
    histories: list[History] = field(default_factory=list)
    coverage: Callable[[], Coverage] | None = None
    events: pl.DataFrame


@dataclass(frozen=True, kw_only=True)
class _Units:
    """What is known unit by unit. `log` has the sighting or record behind each spell at risk."""

    log: SpellLog
    exposure: Exposure
    age_basis: AgeBasis
    repairs: Repairs | None
    coverage: Callable[[], Coverage]
    events: pl.DataFrame


def derive_past(
    component: StoredComponent, facts: StoredFacts, period: Period, settings: Settings
) -> ComponentPast:
    """Later days are cut off before any rule sees them, which is what keeps a back-test honest."""
    notebook = Notebook(facts.unit_ids)
    known = _within_period(facts.log, period, settings.as_of, notebook)
    events, counted = known_on(facts.events, period.known_to), facts.counts
    if events.height:
        # A unit that the log does not hold yet is unknown to it.
        events = events.filter(np.isin(events["unit"].to_numpy(), known.unit))
    if counted.height:
        counted = counted.filter(pl.col("last_date") <= period.as_of)
    capacity = _capacity(known, counted)
    if setting := exclusion(component, capacity, settings):
        days = int(known.days.sum() + counted["unit_days"].sum())
        notebook.findings.append(Finding("component_excluded", days, f"by {setting}"))
        return ComponentPast(findings=notebook.findings, events=_all_as(events, Use.EXCLUDED))

    units = None
    if known.size:
        _note_names(component, known, capacity, notebook)
        notebook.add("unit_id_suspect", known, known.days * facts.is_id_rounded[known.unit])
        rules = (Repair(rule) for each, rule in settings.repair.items() if component.fits(each))
        units = _unit_by_unit(known, events, next(rules, None), period, settings, notebook)
    whole = History(
        component=component.name,
        whole_component=component.name,
        level=None,
        as_of=period.as_of,
        exposure=units.exposure if units else Exposure.none(),
        unit_ids=facts.unit_ids,
        age_basis=units.age_basis if units else AgeBasis.NONE,
        capacity_bytes=capacity,
        log=units.log if units else None,
        repairs=units.repairs if units else None,
        attributes=attributes_of(known, facts.attribute_sets),
        events=units.events if units else _all_as(events, Use.OUTSIDE_SERVICE),
    )
    if facts.counts.height:
        start = whole.exposure.first_date.astype(np.int64)
        logged = (start, start + whole.exposure.days)
        whole = replace(
            whole, counts=period_counts(facts.counts, period, logged, notebook.findings)
        )
    histories = [whole]
    if settings.by and units:
        attribute = Attribute.of(attribute_name(settings.by), known, facts.attribute_sets)
        histories = split_by(attribute, whole, units.log, notebook)
    return ComponentPast(
        findings=notebook.findings,
        histories=[history for history in histories if history.unit_days],
        coverage=units.coverage if units else None,
        events=whole.events,
    )


def _unit_by_unit(
    log: SpellLog,
    events: pl.DataFrame,
    repair: Repair | None,
    period: Period,
    settings: Settings,
    notebook: Notebook,
) -> _Units:
    """Settle which days and failures count, then the ages, and last what a repair does to them."""
    log = distinct_spells(log, period.end, notebook)
    has_own_runs = bool((log.failed & log.from_record).any())
    joined = Joined(log=log, events=_all_as(events, Use.COUNTED), down_units=log.unit[:0])
    if events.height:
        cadence = learn_cadence(log, period.log_days, settings.cadence_days)
        joined = join_events(log, events, cadence, period.end, notebook)
    log = lives_of(joined.log, repair, notebook)
    _note_early_windows(log, period, notebook)

    cadence = learn_cadence(log, period.log_days, settings.cadence_days)
    bridged = is_bridged(log, cadence)

    def ages_under(rule: Repair | None) -> tuple[Ages, list[Finding]]:
        draft = Notebook(notebook.unit_ids)
        return entry_ages(log, bridged, rule, settings.max_age_hours, draft), draft.findings

    ages, about_ages = ages_under(None if repair is Repair.MINIMAL else repair)
    at_risk = days_at_risk(log, cadence, ages.entry_hours, period, notebook)

    def when_at_risk(ages: Ages) -> Floats:
        return np.maximum(ages.entry_hours - HOURS_PER_DAY * (log.start - at_risk.start), 0)

    is_in_service = at_risk.is_in_service
    if repair is not Repair.NONE:
        is_in_service = is_in_service | (log.is_last & np.isin(log.unit, joined.down_units))
    if period.needs_events:
        _note_vanished(log, is_in_service, events, cadence, notebook)
    temp_c, temp_sd_c = TEMPERATURE.mean_and_sd(log.readings)
    exposure = Exposure(
        unit=log.unit,
        first_date=at_risk.start.astype("datetime64[D]"),
        days=at_risk.end - at_risk.start,
        entry_hours=when_at_risk(ages),
        failed=log.failed,
        found_after_days=at_risk.found_after_days,
        unwatched_days=at_risk.unwatched_days,
        is_in_service=is_in_service,
        temp_c=temp_c,
        temp_sd_c=temp_sd_c,
    )
    aged = Aged(exposure=exposure, basis=ages.basis, findings=about_ages)

    def unreset() -> Aged:
        ages, findings = ages_under(Repair.MINIMAL)
        same_days = replace(exposure, entry_hours=when_at_risk(ages))
        return Aged(exposure=same_days, basis=ages.basis, findings=findings)

    aged, repairs = settle_repairs(log, aged, unreset, repair, has_own_runs, notebook)
    return _Units(
        log=log,
        exposure=aged.exposure,
        age_basis=aged.basis,
        repairs=repairs,
        coverage=partial(Coverage.of, log, at_risk, cadence, period),
        events=joined.uses_within(log),
    )


def _all_as(events: pl.DataFrame, use: Use) -> pl.DataFrame:
    return events.hstack([pl.Series("use", [use.value] * events.height, pl.String)])


def _within_period(
    log: SpellLog, period: Period, as_of: date | None, notebook: Notebook
) -> SpellLog:
    """The sightings outside the period are counted for the whole fleet, and the records here."""
    is_record = log.source > MONTHLY_RECORDS
    later = np.clip(log.end - day_number(as_of or date.max) - 1, 0, log.days) * is_record
    notebook.add("after_as_of", replace(log, start=log.end - later), later, failures=later > 0)
    notebook.add("stray_date", log, np.clip(log.end - period.end, 0, log.days) * is_record - later)
    return log.within(period.start, period.end)


def _capacity(log: SpellLog, counts: pl.DataFrame) -> int | None:
    capacities = np.append(log.readings["capacity_bytes"], counts["capacity_bytes"].to_numpy())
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


def _note_vanished(
    log: SpellLog, is_in_service: Bools, events: pl.DataFrame, cadence: Cadence, notebook: Notebook
) -> None:
    """Count the sighted units that are gone with no event to say whether they failed or left."""
    has_gone = log.is_last & ~log.from_record & ~log.failed & ~is_in_service
    left = events.filter(kind=EventKind.LEFT.value)["unit"].to_numpy()
    explained = np.append(left, _taken_out_by_service(log, events, cadence))
    last_day = replace(log, start=log.end - 1)
    notebook.add("vanished", last_day, has_gone & ~np.isin(log.unit, explained))


def _taken_out_by_service(log: SpellLog, events: pl.DataFrame, cadence: Cadence) -> Ints:
    """The units that were not seen again after planned work, such as an upgrade."""
    work = events.filter(kind=EventKind.SERVICE.value)
    unit, started = work["unit"].to_numpy(), work["started"].cast(pl.Int64).to_numpy()
    ended = work["restored"].fill_null(work["started"]).cast(pl.Int64).to_numpy()
    last = np.searchsorted(log.unit, unit, side="right") - 1
    last_seen = log.end[last] - 1
    is_soon = started - last_seen <= np.maximum(TICKET_DELAY_DAYS, cadence.reach_days[last])
    return np.asarray(unit[(ended >= last_seen) & is_soon])


def _note_early_windows(log: SpellLog, period: Period, notebook: Notebook) -> None:
    """Count the units that were still in service when their records stopped being kept."""
    was_in_service = log.is_last & ~log.failed & (log.end == log.window_end)
    was_in_service &= log.source > MONTHLY_RECORDS
    last_day = replace(log, start=log.end - 1)
    notebook.add("window_ends_early", last_day, was_in_service & (log.end < period.end))
