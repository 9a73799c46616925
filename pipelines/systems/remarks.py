"""What a reader must be told of a system's results, wherever they are shown."""

from pipelines.text.system_words import odds
from pipelines.text.wording import listed
from reliability_core.system.assessment import NINE_NINES, SystemModel

_WITHOUT_REPAIR = "chance of failure without repair"


def missing_results(system: SystemModel) -> list[str]:
    """Say which results the components do not allow. Nothing is solved to find out."""
    notes = []
    fixed = system.with_fixed_reliability
    if unrepaired := [name for name in system.without_repair_time if name not in fixed]:
        notes.append(
            f"Availability cannot be given: no mttr_hours for {', '.join(unrepaired[:10])}."
        )
    if fixed:
        notes.append(
            "MTTF and availability cannot be given: there is a fixed reliability, and no life, for "
            f"{listed(fixed)}. Curves spread that risk evenly over the mission."
        )
    return notes


def repair_method(system: SystemModel) -> str:
    """Say how the reliability with repair was found, or why there is none."""
    if system.with_repair is None:
        return f"Reliability with repair cannot be given: {system.no_repair_figure_because}."
    method = system.with_repair.method
    if system.without_repair_time:
        method += f" Never replaced, for want of an MTTR: {listed(system.without_repair_time)}."
    return method


def independence_warning(system: SystemModel) -> list[str]:
    """Warn of a result past nine nines that rests on there being no common cause."""
    trial = system.with_trial_common_cause
    if trial is None:
        return []
    before, after = _risks(system), _risks(trial)
    # The figure without repair is beside the point, unless it passes nine nines itself.
    if trial.with_repair and system.with_repair and system.unreliability >= NINE_NINES:
        del before[_WITHOUT_REPAIR]
    changes = [
        f"the {name} would go from {odds(before[name])} to {odds(after[name])}"
        for name in before
        if name in after
    ]
    return [
        "A result passes nine nines, so independence is now the weakest assumption. If 1% of "
        f"failures struck a whole redundant group at once, {listed(changes)}."
    ]


def _risks(system: SystemModel) -> dict[str, float]:
    risks = {
        "chance of failure with repair": system.unreliability_with_repair,
        _WITHOUT_REPAIR: system.unreliability,
        "share of time down": system.operational.unavailability if system.operational else None,
    }
    return {name: risk for name, risk in risks.items() if risk is not None}
