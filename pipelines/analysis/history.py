"""One component's past, cleaned and ready for the mathematics."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum

import numpy as np
import polars as pl

from pipelines.analysis.ages import ages_from_first_sight, entry_ages
from pipelines.analysis.catalog import Entry, exclusion
from pipelines.analysis.spell_log import EPOCH, Notebook, SpellLog, days_at_risk
from pipelines.facts.quality import Finding
from pipelines.settings import Settings
from reliability_core.fleet.exposure import Exposure


class AgeBasis(StrEnum):
    """What a component's ages count from."""

    POWER_ON_HOURS = "power_on_hours"
    INSTALLATION = "installation"
    FIRST_SIGHT = "first_sight"


@dataclass(frozen=True)
class History:
    """A component as it was known at the end of `as_of`, which is the same for the whole fleet.

    `unit_ids` gives the serial of each unit number in `exposure`.
    """

    component: str
    as_of: date
    exposure: Exposure
    unit_ids: pl.Series
    age_basis: AgeBasis
    capacity_bytes: int | None


def derive_history(
    entry: Entry, stored: SpellLog, unit_ids: pl.Series, as_of: date, settings: Settings
) -> tuple[History | None, list[Finding]]:
    """Apply the rules that cross months. No history means no day that counts.

    Later days are cut off before any rule sees them, which is what keeps a back-test honest.
    """
    notebook = Notebook(unit_ids)
    end = (as_of - EPOCH).days + 1
    notebook.add("after_as_of", stored, np.clip(stored.end - end, 0, stored.days))
    log = stored.ending_by(end)
    if not log.unit.size:
        return None, notebook.findings
    capacities = log.capacity_bytes[~np.isnan(log.capacity_bytes)]
    capacity = int(np.quantile(capacities, 0.5, method="lower")) if capacities.size else None
    if setting := exclusion(entry, capacity, settings):
        notebook.findings.append(
            Finding("component_excluded", int(log.days.sum()), f"by {setting}")
        )
        return None, notebook.findings
    _note_names(entry, log, capacity, notebook)

    log = days_at_risk(log, notebook)
    absent = np.where(log.is_first | log.from_record, 0, log.start - np.roll(log.end, 1))
    notebook.add("unit_gap", log, absent, "back after {days:.0f} days", days=1.0 * absent)
    ages = entry_ages(log, settings.max_age_hours, notebook)
    basis = AgeBasis.INSTALLATION if log.from_record.all() else AgeBasis.POWER_ON_HOURS
    if ages is None:
        ages, basis = ages_from_first_sight(log), AgeBasis.FIRST_SIGHT
        notebook.add("age_from_first_sight", log, log.days)
    first_date = log.start.astype("datetime64[D]")
    exposure = Exposure(log.unit, first_date, log.days, ages, log.failed, log.temp_c, log.temp_sd_c)
    return History(entry.name, as_of, exposure, unit_ids, basis, capacity), notebook.findings


def _note_names(entry: Entry, log: SpellLog, capacity: int | None, notebook: Notebook) -> None:
    for spelling, days in zip(entry.spellings, np.bincount(log.spelling, log.days), strict=False):
        if spelling != entry.name and days:
            notebook.findings.append(Finding("spelling_merged", int(days), f'"{spelling}"'))
    if entry.name[0].isdigit() and (capacity is not None or entry.name.startswith("00")):
        notebook.findings.append(Finding("name_suspect", int(log.days.sum()), f'"{entry.name}"'))
    rounded = notebook.unit_ids.str.contains(r"^\d[.,]\d+E\+\d+$").to_numpy()
    notebook.add("unit_id_suspect", log, log.days * rounded[log.unit])
