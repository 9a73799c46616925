"""Turn a component's attributes into factors that can be compared, or say why one cannot."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import polars as pl

from pipelines.history.history import History
from pipelines.history.spell_log import day_date
from pipelines.results.factors import ENTRY_QUARTER, FactorStatus
from pipelines.text.wording import listed
from reliability_core.factors import outcomes
from reliability_core.factors.outcomes import Fates
from reliability_core.factors.spells import BLANK, Factor, Spells
from reliability_core.units import HOURS_PER_DAY, Bools, Floats, Ints

LEAST_FAILURES = 10
_MOST_PLAIN_LEVELS = 12
_LEAST_ENTRY_QUARTERS = 3
# A unit may have run this long, on a test bench, before it enters service.
_BURN_IN_DAYS = 30
# Spells are joined while the age that their counter gives stays within such a step of the days.
_AGE_STEP_DAYS = 16


def _any_word(words: str) -> re.Pattern[str]:
    return re.compile(rf"(?:^|_)(?:{'|'.join(words.split())})s?(?:_|$)")


_OUTCOME_NAME = _any_word(
    "status condition health outcome reason cause dispos[a-z]+ scrap[a-z]* retire[a-z]* "
    "decommission[a-z]* remov[a-z]+ fail(?:ed|ure)? fault[y]? defect[a-z]* breakdown repair[a-z]* "
    "replaced downtime outage rma claim ticket incident work_?order mtbf mttr availability "
    "(?:maintenance|maint)_(?:cost|spend|count)"
)
_OUTCOME_VALUE = (
    r"(?i)^(scrap|failed|faulty|broken|dead$|dispos|retired|decommission|removed|replaced|"
    r"written.off|rma$|out.of.service|(under|in|awaiting).repair|repaired)"
)
_CODE_NAME = _any_word(
    "id no nr num number code tag batch lot pod rack vault slot bay room line site version firmware"
)
_MEASURE_NAME = _any_word(
    "cost price value load duty pct percent temp temperature humidity power kw hp rpm speed "
    "pressure flow weight size length depth height altitude voltage hour cycle km mile year"
)
_DATE = r"^(\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/. ](\d\d?|[A-Za-z]{3,9})[-/. ]\d{4}|\d\d?/\d\d?/\d\d)\b"
_PLACEHOLDER = r"(?i)^(|-+|\?+|n/?a|null|nan|unknown|tbd)$"


@dataclass(frozen=True)
class Unusable:
    """Why an attribute is not compared."""

    status: FactorStatus
    reason: str


@dataclass(frozen=True)
class Usable:
    """A factor to compare, and a remark on any of its levels that were left out."""

    factor: Factor
    remark: str | None = None


def joined_spells(history: History) -> tuple[Spells, Ints]:
    """The spells, joined where nothing changes, and the place in the history where each begins."""
    exposure = history.exposure
    start = exposure.first_date.astype(np.int64)
    end = start + exposure.days
    born = start - np.floor(exposure.entry_hours / HOURS_PER_DAY)
    step = np.nan_to_num(np.floor(born / _AGE_STEP_DAYS), nan=np.inf)
    goes_on = (exposure.unit[1:] == exposure.unit[:-1]) & (start[1:] == end[:-1])
    goes_on &= ~exposure.failed[:-1] & (step[1:] == step[:-1])
    if history.log and history.attributes:
        goes_on &= np.diff(history.log.attributes) == 0
    first, last = (
        np.flatnonzero(np.append(True, ~goes_on)),
        np.flatnonzero(np.append(~goes_on, True)),
    )
    spells = Spells(
        unit=np.cumsum(np.diff(exposure.unit[first], prepend=-1) != 0) - 1,
        start=start[first],
        end=end[last],
        born=born[first],
        failed=exposure.failed[last],
    )
    return spells, first


def entry_factor(spells: Spells, log_start: int) -> Factor | None:
    """The quarter in which each unit entered service, for those that the log saw arrive new.

    The entry of any other unit is known only from its age, and so adds nothing to that. The result
    is None where there is too little to compare.
    """
    first = np.flatnonzero(np.diff(spells.unit, prepend=-1) != 0)
    day = spells.start[first]
    has_entered = (day > log_start) & (spells.born[first] >= log_start - _BURN_IN_DAYS)
    quarter = day.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64) // 3
    quarters, place = np.unique(quarter[has_entered], return_index=True)
    codes = np.where(has_entered, np.searchsorted(quarters, quarter), BLANK)[spells.unit]
    if (
        quarters.size < _LEAST_ENTRY_QUARTERS
        or spells.failed[codes != BLANK].sum() < LEAST_FAILURES
    ):
        return None
    dates = map(day_date, day[has_entered][place])
    levels = [f"{each.year}-Q{(each.month + 2) // 3}" for each in dates]
    return Factor(name=ENTRY_QUARTER, levels=levels, codes=codes, is_shrunk=True, is_cohort=True)


def attribute_factor(attribute: Factor, spells: Spells, fates: Fates) -> Usable | Unusable:
    """`attribute` has the values as they were loaded."""
    name = attribute.name
    is_placeholder = (
        pl.Series(attribute.levels, dtype=pl.String).str.contains(_PLACEHOLDER).to_numpy()
    )
    factor = _without(attribute, is_placeholder)
    texts = pl.Series(factor.levels, dtype=pl.String)
    if _OUTCOME_NAME.search(name):
        return Unusable(FactorStatus.OUTCOME, "its name says that it records what became of a unit")
    if texts.len() and outcomes.is_filled_by_fate(spells, factor, fates):
        return Unusable(FactorStatus.OUTCOME, "whether it is blank follows what became of a unit")
    if texts.len() < 2:
        return Unusable(FactorStatus.ONE_LEVEL, "every unit with a value has the same one")
    if texts.str.contains(_DATE).sum() > texts.len() / 2:
        return Unusable(FactorStatus.NOT_A_GROUPING, "it holds dates")

    numbers = _as_numbers(texts)
    if numbers is not None:
        of_spells = np.append(numbers, np.nan)[factor.codes]
        is_quantity = _is_quantity(name, numbers)
        if not _CODE_NAME.search(name) and outcomes.measures_fate(spells, of_spells, fates):
            return Unusable(FactorStatus.OUTCOME, "it follows a unit's failures or its age")
        if is_quantity:
            factor = _in_ranges(name, of_spells)
    holders = np.count_nonzero(np.bincount(spells.unit, factor.codes != BLANK))
    if len(factor.levels) > max(holders / 2, 2):
        return Unusable(
            FactorStatus.NOT_A_GROUPING, "few units share a value, as with ids or notes"
        )
    return _without_outcomes(factor, spells, fates)


def _without_outcomes(factor: Factor, spells: Spells, fates: Fates) -> Usable | Unusable:
    """A site of "Scrapyard" is left out, and the true sites are still compared."""
    if outcomes.sorts_units_by_fate(spells, factor, fates):
        return Unusable(FactorStatus.OUTCOME, "it all but tells which units failed or left")
    texts = pl.Series(factor.levels)
    is_worded = texts.str.contains(_OUTCOME_VALUE).to_numpy()
    is_fated = outcomes.fated_levels(spells, factor, fates) | is_worded
    kept, remark = _without(factor, is_fated), None
    failures = kept.total(spells.failed).sum()
    if is_fated.any():
        fated = listed(texts.filter(is_fated).to_list())
        remark = f"the units with {fated} share one fate, which the value may only record"
        if len(kept.levels) < 2 or failures < factor.total(spells.failed).sum() / 2:
            return Unusable(FactorStatus.OUTCOME, remark)
        remark += ", and are left out"
    if len(kept.levels) < 2:
        return Unusable(FactorStatus.ONE_LEVEL, "nearly every unit has the same value")
    if failures < LEAST_FAILURES:
        reason = f"{failures:.0f} failures have a value; at least {LEAST_FAILURES} are needed"
        return Unusable(FactorStatus.TOO_FEW_FAILURES, reason)
    return Usable(replace(kept, is_shrunk=len(kept.levels) > _MOST_PLAIN_LEVELS), remark)


def _without(factor: Factor, is_dropped: Bools) -> Factor:
    """With the marked levels made blank, and without those that no spell has."""
    is_kept = ~is_dropped & (factor.total(np.ones(factor.codes.size)) > 0)
    places = np.append(np.where(is_kept, np.cumsum(is_kept) - 1, BLANK), BLANK)
    levels = [factor.levels[level] for level in np.flatnonzero(is_kept)]
    return replace(factor, levels=levels, codes=places[factor.codes])


def _as_numbers(texts: pl.Series) -> Floats | None:
    """None unless nearly all are numbers, perhaps with a currency, a % or thousands marked."""
    bare = texts.str.replace_all(r"[$€£%\s]", "").str.replace_all(r",(\d{3})\b", "$1")
    numbers = bare.str.replace(",", ".").cast(pl.Float64, strict=False).to_numpy()
    is_number = np.isfinite(numbers)
    return np.where(is_number, numbers, np.nan) if is_number.mean() >= 0.9 else None


def _is_quantity(name: str, numbers: Floats) -> bool:
    """Whether numbers measure something. Those that name things are whole and close together."""
    numbers = numbers[~np.isnan(numbers)]
    if numbers.size <= _MOST_PLAIN_LEVELS:
        return False
    if _MEASURE_NAME.search(name):
        return True
    is_scattered = (numbers % 1 != 0).any() or np.median(np.diff(np.sort(numbers))) > 1
    return bool(is_scattered) and not _CODE_NAME.search(name)


def _in_ranges(name: str, numbers: Floats) -> Factor:
    """Cut at the quartiles. A value so common that it is a quartile ends its range."""
    ordered = np.sort(numbers[~np.isnan(numbers)])
    tops = np.unique(np.quantile(ordered, [0.25, 0.5, 0.75, 1], method="lower"))
    ends = [0, *np.searchsorted(ordered, tops, side="right")]
    levels = [
        " to ".join(dict.fromkeys(f"{ordered[place]:,.10g}" for place in (first, after - 1)))
        for first, after in pairwise(ends)
    ]
    codes = np.where(np.isnan(numbers), BLANK, np.searchsorted(tops, numbers))
    return Factor(name=name, levels=levels, codes=codes)
