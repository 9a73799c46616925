"""What drives failures, in words."""

from collections.abc import Sequence

from pipelines.results.factors import ENTRY_QUARTER, TYPICAL, FactorEffectRow
from pipelines.text.wording import listed, number

_OTHER_LEVELS_NAMED = 3


def driver_sentence(levels: Sequence[FactorEffectRow], *, is_brief: bool = False) -> str:
    """Word the findings of one factor, of which the first is the costliest."""
    row, *others = levels
    who, reference = f"Units with {row.factor} {row.level}", f"those with {_reference(row)}"
    if row.factor == ENTRY_QUARTER:
        who, reference = f"Units that entered service in {row.level}", "those of other quarters"
    excess = row.excess_failures_per_year or 0.0
    amount = f"{float(f'{excess:.2g}'):,g} excess failure{'' if f'{excess:.2g}' == '1' else 's'}"
    words = (
        f"{who} fail {number(row.hazard_ratio)} times as often as {reference} at the same age and "
        f"time ({number(row.ratio_lower)} to {number(row.ratio_upper)}): about {amount} a year."
    )
    if row.change_with_age and is_brief:
        words += " The ratio changes with age."
    elif row.change_with_age:
        words += f" Hazards are not proportional: the ratio is {row.change_with_age}."
    if others:
        named = [f"{each.level} ({number(each.hazard_ratio)} times)" for each in others]
        words += f" Also worse: {row.factor} {listed(named, _OTHER_LEVELS_NAMED)}."
    if row.confounded_with:
        words += f" The data cannot tell {row.factor} from {row.confounded_with}."
    return words


def by_excess(rows: list[FactorEffectRow]) -> list[FactorEffectRow]:
    """The costliest level comes first."""
    return sorted(rows, key=lambda row: -(row.excess_failures_per_year or 0))


def by_factor(rows: list[FactorEffectRow]) -> list[list[FactorEffectRow]]:
    """The levels of each component's factor. The costliest level, and factor, come first."""
    factors: dict[tuple[str, str], list[FactorEffectRow]] = {}
    for row in by_excess(rows):
        factors.setdefault((row.component, row.factor), []).append(row)
    return list(factors.values())


def _reference(row: FactorEffectRow) -> str:
    if row.reference_level == TYPICAL:
        return f"a typical {row.factor}"
    return f"{row.factor} {row.reference_level}"
