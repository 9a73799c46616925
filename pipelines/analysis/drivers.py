"""What drives failures: each component is examined alone, and findings are judged for the fleet."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pipelines.analysis.factors import (
    LEAST_FAILURES,
    Unusable,
    Usable,
    attribute_factor,
    entry_factor,
    joined_spells,
)
from pipelines.history.history import History
from pipelines.results.factors import TYPICAL, FactorCheckRow, FactorEffectRow, FactorStatus
from pipelines.results.rows import TypedRow
from pipelines.text.wording import hours, listed, number
from reliability_core.factors.outcomes import Fates
from reliability_core.factors.ratios import ChangeWithAge, Ratios
from reliability_core.factors.search import FALSE_FINDING_RATE, FactorEffect, find_effects
from reliability_core.factors.spells import BLANK, Factor, Spells
from reliability_core.units import DAYS_PER_AFR_YEAR, Bools, Floats

# However sure, a smaller ratio or fewer failures are within what the model's own errors can do.
_LEAST_RATIO, _LEAST_FAILURES_FOUND = 1.2, 5


@dataclass(frozen=True, kw_only=True)
class Examined:
    """One factor of one component, before the fleet's other tests are allowed for.

    Attributes:
        p_values: For each of `levels`. There are none for a factor that was not tested.
    """

    check: FactorCheckRow
    levels: Sequence[FactorEffectRow] = ()
    p_values: Sequence[float] = ()


def examine_factors(history: History, log_start: int) -> list[Examined]:
    """`log_start` is the first day of the whole fleet's log, as a day number."""
    name, log, failures = history.component, history.log, history.exposure.failures
    if log is None or failures < LEAST_FAILURES:
        reason = f"it has fewer than {LEAST_FAILURES} failures of known units"
        too_few = Unusable(FactorStatus.TOO_FEW_FAILURES, reason)
        return [_untested(name, attribute.name, too_few) for attribute in history.attributes]

    spells, first = joined_spells(history)
    is_in_service = np.logical_or.reduceat(history.exposure.is_in_service, first)
    attributes = (
        Factor(name=each.name, levels=each.levels, codes=each.on(log.unit[first], log.start[first]))
        for each in history.attributes
    )
    return examine_spells(name, spells, is_in_service, attributes, log_start)


def examine_spells(
    name: str, spells: Spells, is_in_service: Bools, attributes: Iterable[Factor], log_start: int
) -> list[Examined]:
    """Screen the attributes, and compare those that are left, with the quarter of entry."""
    fates = Fates.of(spells, is_in_service)
    examined, usable = [], []
    for attribute in attributes:
        made = attribute_factor(attribute, spells, fates)
        if isinstance(made, Usable):
            usable.append(made)
        else:
            examined.append(_untested(name, attribute.name, made))
    if entry := entry_factor(spells, log_start):
        usable.append(Usable(entry))
    effects = find_effects(spells, [each.factor for each in usable]) if usable else {}
    return [_tested(name, spells, each, effects[each.factor.name]) for each in usable] + examined


def driver_rows(fleet: Sequence[Examined]) -> Iterator[TypedRow]:
    """Mark the findings, by Bonferroni's rule over every factor tested in any component."""
    tests = sum(1 for each in fleet if each.p_values)
    for each in fleet:
        levels = [
            replace(row, is_finding=True) if p_value * tests <= FALSE_FINDING_RATE else row
            for row, p_value in zip(each.levels, each.p_values, strict=True)
        ]
        is_found = any(row.is_finding for row in levels)
        yield replace(each.check, status=FactorStatus.FINDING) if is_found else each.check
        yield from levels


def _untested(component: str, factor: str, why: Unusable) -> Examined:
    return Examined(
        check=FactorCheckRow(
            component=component, factor=factor, status=why.status, reason=why.reason
        )
    )


def _tested(component: str, spells: Spells, usable: Usable, effect: FactorEffect) -> Examined:
    factor, ratios = usable.factor, effect.ratios
    status, remarks = FactorStatus.NO_EFFECT_SHOWN, []
    is_compared = ratios is not None and np.isfinite(ratios.band.value).sum() > (
        ratios.reference is not None
    )
    if ratios is None or not is_compared:
        others = listed(["age", "calendar time", *effect.allows_for])
        why = Unusable(FactorStatus.INSEPARABLE, f"it cannot be told apart from {others}")
        return _untested(component, factor.name, why)
    if effect.twins:
        status = FactorStatus.INSEPARABLE
        remarks.append(f"it cannot be told apart from {listed(list(effect.twins))}")
    if effect.explained_by:
        status = FactorStatus.EXPLAINED
        remarks.append(f"it shows alone, but not at the same {listed(list(effect.explained_by))}")
    elif effect.allows_for:
        remarks.append(f"compared at the same {listed(list(effect.allows_for))}")
    if usable.remark:
        remarks.append(usable.remark)

    p_values = np.maximum(ratios.p_values, effect.p_value)
    is_enough = factor.total(spells.failed) >= _LEAST_FAILURES_FOUND
    p_values = np.where(is_enough & (ratios.band.value >= _LEAST_RATIO), p_values, 1.0)
    reason = "; ".join(remarks) or None
    return Examined(
        check=FactorCheckRow(component=component, factor=factor.name, status=status, reason=reason),
        levels=list(_level_rows(component, spells, factor, effect, ratios)),
        p_values=p_values.tolist(),
    )


def _level_rows(
    component: str, spells: Spells, factor: Factor, effect: FactorEffect, ratios: Ratios
) -> Iterator[FactorEffectRow]:
    failures, days = factor.total(spells.failed), factor.total(spells.days)
    years = _years_of_service(spells, factor)
    reference = TYPICAL if ratios.reference is None else factor.levels[ratios.reference]
    for level, name in enumerate(factor.levels):
        ratio, excess = ratios.of(level), None
        if ratio and failures[level]:
            excess = float(failures[level] * (1 - 1 / ratio.value) / years[level])
        yield FactorEffectRow(
            component=component,
            factor=factor.name,
            level=name,
            reference_level=reference,
            unit_days=int(days[level]),
            failures=int(failures[level]),
            hazard_ratio=ratio.value if ratio else None,
            ratio_lower=ratio.lower if ratio else None,
            ratio_upper=ratio.upper if ratio else None,
            excess_failures_per_year=excess,
            is_finding=False,
            confounded_with=listed(list(effect.twins)) if effect.twins else None,
            change_with_age=_in_words(effect.changes.get(level)),
        )


def _years_of_service(spells: Spells, factor: Factor) -> Floats:
    """From the first day on which any unit had each level to the last."""
    known = factor.codes != BLANK
    first = np.full(len(factor.levels), spells.end.max())
    after = np.full(len(factor.levels), spells.start.min())
    np.minimum.at(first, factor.codes[known], spells.start[known])
    np.maximum.at(after, factor.codes[known], spells.end[known])
    return np.asarray((after - first) / DAYS_PER_AFR_YEAR)


def _in_words(change: ChangeWithAge | None) -> str | None:
    if change is None:
        return None
    return (
        f"{number(change.younger)} below an age of {hours(change.age_hours)}, "
        f"and {number(change.older)} above it"
    )
