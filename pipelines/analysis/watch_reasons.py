"""Say in words why each unit has its risk."""

import numpy as np
import polars as pl

from pipelines.facts.readings import warning_counter
from pipelines.history.ages import AgeBasis
from pipelines.text.wording import number
from reliability_core.units import DAYS_PER_AFR_YEAR, Floats
from reliability_core.watch.looks import CHANGE_DAYS, Looks, Readings
from reliability_core.watch.model import MIN_FAILURES, CounterEffect, Standing, WarningModel
from reliability_core.watch.signals import Norm

_LEAST_RATIO_TOLD = 1.5
# What a risk rests on without counters, by its `basis`.
GROUNDS = {"age": "age alone", "age_and_past_failures": "age and past failures"}


def why_by_age(standing: Standing, failures: int) -> str | None:
    """The reason for which counters are not used; None if they are."""
    return {
        Standing.NO_READINGS: "no warning counter has been read",
        Standing.TOO_FEW_FAILURES: (
            f"too few failures to learn what the counters mean ({failures} of the {MIN_FAILURES} "
            "needed)"
        ),
        Standing.NO_SIGNAL: f"the counters did not foretell the {failures:,} failures seen",
    }.get(standing)


def reasons_for(looks: Looks, model: WarningModel, component: str, grounds: str) -> pl.Series:
    """What the counters of each look say, or why its risk goes by `grounds` instead."""
    fallback = why_by_age(model.standing, model.failures)
    unread = f"By {grounds}: {why_by_age(Standing.NO_READINGS, 0)}."
    read = f"By {grounds}: {fallback}." if fallback else "No warning from its counters."
    reasons = pl.Series([unread, read]).gather(looks.is_read.astype(np.int64))
    if effect := model.effects.get(component):
        rows = np.flatnonzero(effect.has_warning(looks))
        texts = _warnings(looks.select(rows), effect)
        if fallback:
            texts = [f"{text} {read}" for text in texts]
        reasons = reasons.scatter(rows, pl.Series(texts, dtype=pl.String))
    return reasons


def as_openings(reasons: pl.Series) -> pl.Series:
    """Each as a sentence that others can follow, and a null as nothing."""
    return (reasons.str.head(1).str.to_uppercase() + reasons.str.slice(1) + ". ").fill_null("")


def ages_in_words(age_days: Floats, basis: AgeBasis, *, is_renewed: bool) -> pl.Series:
    """A sentence for each, to follow the reasons."""
    lead = " In the log for" if basis is AgeBasis.FIRST_SIGHT else " Age"
    end = " since it was installed or repaired." if is_renewed else "."
    days = pl.lit(pl.Series(age_days).fill_nan(None)).round()
    text = (
        pl.when(days == 1)
        .then(pl.lit(f"{lead} 1 day{end}"))
        .when(days < DAYS_PER_AFR_YEAR)
        .then(pl.format(lead + " {} days" + end, days.cast(pl.Int64)))
        .otherwise(pl.format(lead + " {} years" + end, (days / DAYS_PER_AFR_YEAR).round(1)))
    )
    return pl.select(text.fill_null(" Age unknown.")).to_series()


def _warnings(looks: Looks, effect: CounterEffect) -> list[str]:
    """The weightiest counter comes first."""
    parts, ratios = effect.warnings(looks), np.exp(effect.log_ratio(looks))
    texts = []
    for row, ratio in enumerate(ratios):
        warning = [(-part[row], name) for name, part in parts.items() if not np.isnan(part[row])]
        text = "; ".join(
            _reading(name, looks.counters[name][row], effect.design.norms.get(name))
            for _, name in sorted(warning)
        )
        if ratio >= _LEAST_RATIO_TOLD:
            text += f". That is {_rounded(ratio)} times the rate of a unit with no warning"
        texts.append(_sentence(text))
    return texts


def _reading(name: str, readings: Readings, norm: Norm | None) -> str:
    level, month, week = readings.tolist()
    notes = [f"usually {_amount(float(norm.centre[0]))}"] if norm else []
    days, change = (CHANGE_DAYS[1], week) if week >= month > 0 else (CHANGE_DAYS[0], month)
    if change > 0 or (norm and change < 0):
        notes.append(f"{'up' if change > 0 else 'down'} {_amount(abs(change))} in {days} days")
    text = f"{warning_counter(name).label} {_amount(level)}"
    return f"{text} ({', '.join(notes)})" if notes else text


def _amount(value: float) -> str:
    return number(round(value) if value.is_integer() or abs(value) >= 100 else value)


def _rounded(ratio: float) -> str:
    return f"{ratio:.1f}" if ratio < 10 else f"{float(f'{ratio:.2g}'):,.0f}"


def _sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."
