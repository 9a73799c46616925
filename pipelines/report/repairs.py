"""The sentences and figures about components whose units are repaired."""

from collections.abc import Iterator
from functools import partial

from pipelines.report.charts import Chart, by_age
from pipelines.report.figures.canvas import Draw
from pipelines.report.figures.repairs import cumulative
from pipelines.report.figures.series import Trace, column
from pipelines.report.results import Subject
from pipelines.results.factors import FactorEffectRow
from pipelines.results.fits import AgeingRow
from pipelines.results.repairs import BadActorRow, RepairTrendRow
from pipelines.results.rows import Bounded
from pipelines.text.wording import counted, hours, is_vague, listed, number
from reliability_core.estimate import Band
from reliability_core.life.distributions import Weibull
from reliability_core.life.weibull import Phase

_KINDS = {
    "renewal": "as good as new: a unit's age restarts at each repair",
    "minimal": "as bad as old: a repair leaves a unit's age as it was",
}
_BASES = {
    "evidence": "The failures show this clearly.",
    "weak_evidence": "The failures hardly favour either kind; --repair settles it.",
    "given": "That was given by --repair.",
    "stated": "The records state those ages.",
    "assumed": "That is assumed, as there are too few failures to tell; --repair settles it.",
}
_BY_AGE = {
    "worsening": "It is worsening: failures come faster as units age",
    "improving": "It is improving: failures come more slowly as units age",
    "no_trend_shown": "No trend with age shows",
}
_WEAKLY = {
    "worsening": "There is a weak sign, which drift or chance could explain, of a rise with age",
    "improving": "There is a weak sign, which drift or chance could explain, of a fall with age",
}
_VERDICTS = {"worsening": Phase.WEAR_OUT, "improving": Phase.INFANT_MORTALITY}
_BY_LIFE = {
    "worsening": "There is a sign that later lives are shorter. If they are, repairs fall short of "
    "new, and the life fits and forecasts are too hopeful",
    "improving": "There is a sign that later lives are longer",
    "no_trend_shown": "No trend shows from one life to the next",
}


def tells_of_ageing(subject: Subject) -> bool:
    """Say whether these findings replace those of the life fits, which take units to be alike."""
    return any(row.trend for row in subject.rows_of(RepairTrendRow))


def fleet_findings(components: list[Subject]) -> Iterator[str]:
    """Word one finding for all the components that are repaired."""
    rows = [row for each in components for row in each.rows_of(RepairTrendRow)]
    weak = {row.component for each in components for row in weak_trends(each)}
    firm = [row for row in rows if row.component not in weak and row.repair == "minimal"]
    later_lives = [row for row in rows if row.repair == "renewal" and row.trend == "worsening"]
    groups = {
        "Wear-out between repairs shows in": [
            row for each in components for row in each.rows_of(RepairTrendRow) if _wears(row, each)
        ],
        "Later lives may be shorter for": later_lives,
        "Failures come faster with age for": [r for r in firm if r.trend == "worsening"],
        "Failures come more slowly with age for": [r for r in firm if r.trend == "improving"],
        "Some units fail far more than others in": [r for r in rows if r.unit_variance],
    }
    if any(groups.values()):
        yield " ".join(
            f"{opening} {listed([row.component for row in group])}."
            for opening, group in groups.items()
            if group
        )


def component_findings(subject: Subject) -> Iterator[str]:
    """Word what a repair does, the trend, and how the units differ."""
    for row in subject.rows_of(RepairTrendRow):
        yield f"Repairs count {_KINDS[row.repair]}. {_BASES[row.repair_basis]}"
        if row.trend:
            yield _trend(row, row.trend, is_weak=row in weak_trends(subject))
        if row.life_shape:
            yield _within_a_life(row, row.life_shape, wears=_wears(row, subject))
        if row.unit_variance:
            yield _bad_actors(row, subject.rows_of(BadActorRow)) + other_causes(subject)


def charts(subject: Subject) -> dict[str, Chart]:
    """Give its figures by kind."""
    rows = subject["mean_cumulative_failures"]
    if not rows or subject.one("component_summary")["failures"] < 2:
        return {}
    fit = subject.row_of(RepairTrendRow)

    def drawing(names: tuple[str, ...], model: Weibull | None, label: str) -> Draw:
        band = Band(*(column(rows, name) for name in names))
        draw = partial(
            cumulative,
            observed=Trace("Observed", column(rows, "age_hours"), band),
            power_law=model,
            age_label="Age (hours, not reset by repairs)",
            y_label=label,
        )
        return by_age(draw)

    model = (
        Weibull(fit.shape.value, fit.scale_hours.value) if fit.shape and fit.scale_hours else None
    )
    found = {
        "repeats": Chart(
            "Mean cumulative failures",
            "With 95% bounds. A straight line is a steady rate, and an upward bend a rising one.",
            drawing(("mcf", "lower", "upper"), model, "Failures per unit"),
        )
    }
    if rows[-1]["cost"]:
        found["costs"] = Chart(
            "Mean cumulative cost",
            "With 95% bounds. A failure with no cost on record counts at the mean of the others.",
            drawing(("cost", "cost_lower", "cost_upper"), None, "Cost per unit"),
        )
    return found


def weak_trends(subject: Subject) -> list[RepairTrendRow]:
    """The power law knows nothing of drift, so the verdict on ageing has the last word."""
    return [
        row
        for row in subject.rows_of(RepairTrendRow)
        if row.repair == "minimal" and row.trend in _VERDICTS
        if not _ageing_allows(subject, _VERDICTS[row.trend])
    ]


def _ageing_allows(subject: Subject, phase: Phase) -> bool:
    """Whether the verdict on ageing is this phase, if there is one."""
    return all(row.verdict == phase for row in subject.rows_of(AgeingRow) if row.verdict)


def _trend(row: RepairTrendRow, trend: str, *, is_weak: bool) -> str:
    usual = _BY_LIFE if row.repair == "renewal" else _BY_AGE
    sentence = (_WEAKLY if is_weak else usual)[trend]
    if row.shape and row.repair == "minimal":
        sentence += f" (power-law shape {_with_bounds(row.shape)})"
    present = row.present_mtbf_hours
    if present is None or is_vague(present):
        return f"{sentence}."
    now = f"{hours(present.value)} ({hours(present.lower)} to {hours(present.upper)})"
    is_doubtful = is_weak or (row.repair == "renewal" and trend != "no_trend_shown")
    opening = "If it is real, the" if is_doubtful else "The"
    return (
        f"{sentence}. {opening} MTBF is now {now}, against "
        f"{hours(row.cumulative_mtbf_hours.value)} over the whole record."
    )


def _wears(row: RepairTrendRow, subject: Subject) -> bool:
    """The verdict on ageing has the last word, unless it pools units that differ."""
    is_upheld = bool(row.unit_variance) or _ageing_allows(subject, Phase.WEAR_OUT)
    return is_upheld and row.life_shape is not None and row.life_shape.lower > 1


def _within_a_life(row: RepairTrendRow, shape: Bounded, *, wears: bool) -> str:
    if wears:
        pattern = "Between repairs, units wear out"
    elif shape.lower > 1:
        pattern = "There is a weak sign, which chance could explain, of wear between repairs"
    elif shape.upper < 1:
        pattern = "The risk is highest just after a repair, as when a fault is not cured"
    elif row.trend == "no_trend_shown":
        pattern = "The time since a repair shows no effect on the risk"
    else:
        return "The lives change with age, so one Weibull through them does not mean a steady rate."
    sentence = f"{pattern}: the Weibull shape of a unit's own lives is {_with_bounds(shape)}."
    if row.unit_variance:
        sentence += " The fit under Ageing pools good and bad units, which lowers its shape."
    return sentence


def _bad_actors(row: RepairTrendRow, units: list[BadActorRow]) -> str:
    sentence = (
        "Units differ more than chance allows, so the AFR's bounds allow for "
        f"{number(row.dispersion)} times the usual variance. Those of the life fits do not, and "
        "are too narrow."
    )
    if not units:
        return f"{sentence} No single unit stands out yet."
    worst = units[0]
    return (
        f"{sentence} {counted(len(units), 'unit')} clearly {'keep' if units[1:] else 'keeps'} "
        f"failing. The worst, {worst.unit_id}, had {counted(worst.failures, 'failure')} where an "
        f"average unit has {number(worst.expected_failures)}."
    )


def other_causes(subject: Subject) -> str:
    """A sentence to follow one on bad actors, if a factor could explain them."""
    factors = sorted({row.factor for row in subject.rows_of(FactorEffectRow) if row.is_finding})
    if not factors:
        return ""
    return f" Some or all of that may be the effect of {listed(factors)}, and not of the units."


def _with_bounds(shape: Bounded) -> str:
    return f"{shape.value:.2f}, between {max(shape.lower, 0):.2f} and {shape.upper:.2f}"
