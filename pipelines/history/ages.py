"""A unit's age at the start of each spell, from its records or from its hour counter."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from pipelines.history.counters import ages_by_counter
from pipelines.history.spell_log import Notebook, SpellLog, latest_where, total_by
from pipelines.settings.fleet import Repair
from reliability_core.units import HOURS_PER_DAY, Bools, Floats


class AgeBasis(StrEnum):
    """What a component's ages count from."""

    POWER_ON_HOURS = "power_on_hours"
    INSTALLATION = "installation"
    FIRST_SIGHT = "first_sight"
    NONE = "none"


@dataclass(frozen=True)
class Ages:
    """`entry_hours` has shape (n,), and is NaN for a unit of unknown age."""

    entry_hours: Floats
    basis: AgeBasis


def entry_ages(
    log: SpellLog, bridged: Bools, repair: Repair | None, max_age_hours: float, notebook: Notebook
) -> Ages:
    """`bridged` marks the spells whose unit was in service since its previous one."""
    is_renewed = log.follows_failure & (repair is not Repair.MINIMAL)
    is_sighted = total_by(log.unit, ~log.from_record) > 0
    if not is_sighted.any():
        ages = ages_by_record(log, repair)
        if np.isnan(ages).all():
            notebook.add("age_from_first_sight", log, log.days)
            return Ages(ages_from_first_sight(log), AgeBasis.FIRST_SIGHT)
        notebook.add("age_unknown", log, log.days * np.isnan(ages), failures=np.isnan(ages))
        return Ages(ages, AgeBasis.INSTALLATION)

    sighted, basis = log.select(is_sighted), AgeBasis.POWER_ON_HOURS
    hours = ages_by_counter(sighted, bridged[is_sighted], max_age_hours, notebook)
    if np.isnan(hours).all() and is_sighted.all():
        hours, basis = ages_from_first_sight(log), AgeBasis.FIRST_SIGHT
        notebook.add("age_from_first_sight", log, log.days)
    ages = np.empty(log.size) if is_sighted.all() else ages_by_record(log, repair)
    at_risk_before = np.where(bridged, log.days_absent, 0)[is_sighted]
    ages[is_sighted] = _restarted(
        sighted, hours, is_renewed[is_sighted], HOURS_PER_DAY * at_risk_before
    )
    notebook.add("age_unknown", log, log.days * np.isnan(ages), failures=np.isnan(ages))
    return Ages(ages, basis)


def ages_by_record(log: SpellLog, repair: Repair | None) -> Floats:
    """An age that a record states holds. Otherwise it goes on from the unit's earlier record.

    Time on the shelf does not count, and after a failure the age starts from zero unless the
    repair is minimal. A renewal that the user asked for beats even a stated age.
    """
    hours = log.readings["first_hours"]
    born = log.start - hours / HOURS_PER_DAY
    touches = ~log.is_first & (log.days_absent == 0)
    is_same_record = touches & ~log.follows_failure & np.isclose(born, np.roll(born, 1), rtol=0)
    # A record that began on the last day of the one before has lost that day to it.
    is_handed_over = touches & (hours == HOURS_PER_DAY)
    is_stated = (hours > 0) & ~is_same_record & ~is_handed_over
    if repair is Repair.RENEWAL:
        is_stated &= ~log.follows_failure
    is_renewed = log.follows_failure & (repair is not Repair.MINIMAL)
    origin = latest_where(log.is_first | is_stated | is_renewed)
    days_before = np.cumsum(log.days) - log.days
    stated = np.where(is_stated | (np.isnan(hours) & ~is_renewed), hours, 0)[origin]
    return np.asarray(stated + HOURS_PER_DAY * (days_before - days_before[origin]))


def ages_from_first_sight(log: SpellLog) -> Floats:
    """For a log with no hours."""
    return np.asarray(HOURS_PER_DAY * (log.start - log.start[latest_where(log.is_first)]))


def _restarted(log: SpellLog, hours: Floats, is_renewed: Bools, hours_unseen: Floats) -> Floats:
    """With each renewed life counted from its start, `hours_unseen` before its spell."""
    if not is_renewed.any():
        return hours
    origin = latest_where(log.is_first | is_renewed)
    is_unread = np.isnan(hours)
    clock = np.where(is_unread, ages_from_first_sight(log), hours)
    return np.where(is_renewed[origin], clock - (clock - hours_unseen)[origin], hours)
