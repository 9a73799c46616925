"""What a repair does to a unit's age: as the user says, or as the failures themselves show."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from pipelines.facts.quality import Finding
from pipelines.history.ages import AgeBasis
from pipelines.history.lives import note_later_lives
from pipelines.history.spell_log import Notebook, SpellLog, latest_where
from pipelines.settings.fleet import Repair
from reliability_core.fleet.exposure import Exposure
from reliability_core.recurrence.data import RecurrenceData
from reliability_core.recurrence.power_law import fit_power_law
from reliability_core.recurrence.repair_kind import MIN_FAILURES, RepairEvidence, weigh_repairs
from reliability_core.units import HOURS_PER_DAY, Bools, Floats

# With fewer than this share of failures followed by more service, returns are the exception.
_SHARE_THAT_COME_BACK = 0.1
# A first life keeps its age while fewer failures than this are expected before it was watched.
_UNSEEN_FAILURES_IGNORED = 0.1


class RepairBasis(StrEnum):
    """Why a kind of repair was taken."""

    EVIDENCE = "evidence"
    WEAK_EVIDENCE = "weak_evidence"
    GIVEN = "given"
    STATED = "stated"
    ASSUMED = "assumed"


@dataclass(frozen=True, kw_only=True)
class Repairs:
    """The repairs of a component whose units come back after failing.

    Attributes:
        evidence: None where there is too little to weigh.
        total_hours: The age that no repair resets, at the start of each spell of the exposure.
    """

    kind: Repair
    basis: RepairBasis
    evidence: RepairEvidence | None
    total_hours: Floats

    @property
    def is_renewal(self) -> bool:
        """Whether a repair makes a unit as good as new."""
        return self.kind is Repair.RENEWAL

    def select(self, keep: Bools) -> "Repairs":
        """For the spells that `keep` marks."""
        return replace(self, total_hours=self.total_hours[keep])


@dataclass(frozen=True, kw_only=True)
class Aged:
    """An exposure with its ages by one rule, and what there was to say in working them out."""

    exposure: Exposure
    basis: AgeBasis
    findings: list[Finding]


def settle_repairs(
    log: SpellLog,
    renewed: Aged,
    unreset: Callable[[], Aged],
    given: Repair | None,
    has_own_runs: bool,
    notebook: Notebook,
) -> tuple[Aged, Repairs | None]:
    """Take the ages that restart at each failure, or those that `unreset` works out.

    `has_own_runs` says that the records begin anew after each failure, as a register does not.
    """
    exposure, repairs = renewed.exposure, None
    if not _is_repairable(exposure):
        chosen = unreset() if given is Repair.MINIMAL else renewed
        note_later_lives(log, given, notebook)
    else:
        chosen = unreset()
        total_hours = _never_falling(exposure, chosen.exposure.entry_hours)
        is_unsure = _may_be_renewed_unseen(exposure, total_hours, log.from_record & has_own_runs)
        since_repair = np.where(is_unsure, np.nan, exposure.entry_hours)
        repairs = _choose_repair(exposure, total_hours, since_repair, given)
        if repairs.is_renewal:
            notebook.add("renewed_unseen", log, log.days * is_unsure, failures=is_unsure)
            chosen = replace(renewed, exposure=replace(exposure, entry_hours=since_repair))
        _note_doubts(repairs, log, note_later_lives(log, repairs.kind, notebook), notebook)
    notebook.findings += chosen.findings
    return chosen, repairs


def recurrences(exposure: Exposure, entry_hours: Floats) -> RecurrenceData:
    """The spells for which these ages are known."""
    data = RecurrenceData(
        unit=exposure.unit,
        entry=entry_hours,
        exit=entry_hours + HOURS_PER_DAY * exposure.days,
        count=exposure.failed.astype(float),
    )
    return data.select(~np.isnan(entry_hours))


def _is_repairable(exposure: Exposure) -> bool:
    """Whether coming back after a failure is usual enough to be studied."""
    came_back = int((exposure.failed & ~exposure.is_last).sum())
    return came_back > 0 and came_back >= _SHARE_THAT_COME_BACK * exposure.failures


def _never_falling(exposure: Exposure, hours: Floats) -> Floats:
    """These ages, carried on wherever a counter or a record would take a unit back in time."""
    data = recurrences(exposure, hours)
    overlap = np.where(data.is_first, 0, np.maximum(np.roll(data.exit, 1) - data.entry, 0))
    carried = hours.copy()
    carried[~np.isnan(hours)] += data.running_total(overlap)
    return carried


def _may_be_renewed_unseen(exposure: Exposure, total_hours: Floats, is_own_run: Bools) -> Bools:
    """Mark the first lives of units that may well have failed before they were watched.

    `is_own_run` marks the spells of records that begin anew after each failure, and so do know.
    """
    data = recurrences(exposure, total_hours)
    if data.failures < MIN_FAILURES:
        return np.zeros(total_hours.size, dtype=bool)
    is_first = np.roll(exposure.is_last, 1)
    birth = latest_where(is_first | np.roll(exposure.failed, 1))
    unseen = fit_power_law(data).expected(np.zeros(birth.size), total_hours[birth])
    return np.asarray(is_first[birth] & ~is_own_run & (unseen > _UNSEEN_FAILURES_IGNORED))


def _choose_repair(
    renewed: Exposure, total_hours: Floats, since_repair: Floats, given: Repair | None
) -> Repairs:
    """`renewed` has the ages that restart at a failure, unless a record states otherwise."""
    known = ~np.isnan(total_hours)
    evidence = weigh_repairs(recurrences(renewed, total_hours), since_repair[known])
    if given:
        kind, basis = given, RepairBasis.GIVEN
    elif not renewed.is_renewed:
        kind, basis, evidence = Repair.MINIMAL, RepairBasis.STATED, None
    elif evidence is None:
        kind, basis = Repair.RENEWAL, RepairBasis.ASSUMED
    else:
        kind = Repair.RENEWAL if evidence.favours_renewal else Repair.MINIMAL
        basis = RepairBasis.EVIDENCE if evidence.is_clear else RepairBasis.WEAK_EVIDENCE
    return Repairs(kind=kind, basis=basis, evidence=evidence, total_hours=total_hours)


def _note_doubts(repairs: Repairs, log: SpellLog, is_later_life: Bools, notebook: Notebook) -> None:
    """Count the later lives if their ages rest on a guess, or on a rule that the data oppose."""
    evidence, days = repairs.evidence, log.days * is_later_life
    if repairs.basis in (RepairBasis.ASSUMED, RepairBasis.WEAK_EVIDENCE):
        notebook.add("repair_unclear", log, days, f"taken as {repairs.kind}")
    elif evidence and evidence.is_clear and evidence.favours_renewal != repairs.is_renewal:
        notebook.add("repair_contradicted", log, days, f"given as {repairs.kind}")
