"""What the printed rows of life fits come to, in sentences."""

from collections.abc import Sequence

from pipelines.lifetimes.age_units import AgeUnit
from pipelines.results.rows import Row
from pipelines.text.estimates import estimate_in, is_from_poor_fit, is_too_uncertain, unknown_shapes
from pipelines.text.wording import listed, number

_MODEL_NAMES = {
    "weibull": "Weibull",
    "weibull3": "three-parameter Weibull",
    "weibayes": "Weibayes",
    "mixture": "mixed Weibull",
}
_PHASES = {
    "wear_out": "The failure rate rises with age (wear-out).",
    "infant_mortality": "The failure rate falls with age (infant mortality).",
    "constant_not_rejected": "The failure rate is not shown to change with age.",
}
# Models whose AICs are closer than this have about equal support (Burnham and Anderson). A
# parameter that explains nothing costs 2, so the limit is just short of that.
_AIC_TIE = 1.99


def model_name(model: str) -> str:
    """Name a model as it is written within a sentence."""
    return _MODEL_NAMES.get(model, model)


def capitalised(text: str) -> str:
    """Raise the first letter, and leave the others."""
    return text[:1].upper() + text[1:]


def counts_phrase(row: Row) -> str:
    """Word the failures, and the suspensions: the units that had not failed when last seen."""
    counts = ((row["failures"], "failure"), (row["survivors"], "suspension"))
    return " and ".join(f"{n:,.10g} {noun if n == 1 else noun + 's'}" for n, noun in counts)


def life_phrase(name: str, row: Row, unit: AgeUnit) -> str:
    """Word an age with its bounds, or the bounds alone if they are too far apart for more."""
    estimate = estimate_in(name, row)
    if estimate is None:
        return unit.after(number(row[name]))
    lower, upper = number(estimate.lower), number(estimate.upper)
    is_one_sided = row.get("bounds") == "one-sided"
    if is_one_sided:
        bounds = f"at least {unit.after(lower)}, at {_level(row)} confidence"
    else:
        bounds = f"{_level(row)} bounds {lower} to {upper}"
    if is_too_uncertain(name, row):
        return f"too uncertain to quote ({bounds if is_one_sided else unit.after(bounds)})"
    words = f"{unit.after(number(estimate.value))} ({bounds})"
    return f"{words}, far outside the ages observed" if row.get(f"{name}_extrapolated") else words


def no_fit_sentence(row: Row) -> str:
    """Say why a row whose status is not ok has no fit."""
    name = model_name(row["model"])
    return f"There is no {name} fit to {counts_phrase(row)}: {row['reason']}."


def fit_verdict(row: Row, unit: AgeUnit) -> str:
    """Say what one fit shows. A poor one shows nothing."""
    if (least := row.get("b10_lower_one_sided")) is not None:
        assumed = f"a Weibull shape of {row['shape']:g}" if "shape" in row else "a constant rate"
        return (
            f"With {counts_phrase(row)}, and {assumed} assumed, B10 life is at least "
            f"{unit.after(number(least))} at {_level(row)} confidence."
        )
    name = model_name(row["model"])
    if row["status"] != "ok":
        return no_fit_sentence(row)
    if row.get("goodness") == "poor":
        return (
            f"The {name} model fits these {counts_phrase(row)} poorly, so do not lean "
            "on its figures."
        )
    sentences = [f"{capitalised(name)} fit to {counts_phrase(row)}."]
    if row.get("phase"):
        sentences.append(_PHASES[row["phase"]])
    sentences.append(_b10_sentence(row, unit))
    if unknown := [name.replace("_", " ") for name in unknown_shapes(row)]:
        sentences.append(f"The data leave its {listed(unknown)} open, so do not lean on it.")
    if "r_squared" in row:
        sentences.append("Rank regression gives no bounds, and no test of the fit.")
    if row["reason"]:
        sentences.append(f"Caution: {row['reason']}.")
    return " ".join(sentences)


def models_verdict(rows: Sequence[Row], unit: AgeUnit) -> str:
    """Choose among models of the same data, which come with the lowest AIC first."""
    fitted = [row for row in rows if row["aic"] is not None]
    if not fitted:
        return f"No model can be fitted to {counts_phrase(rows[0])}: {rows[0]['reason']}."
    best, *others = fitted
    name = model_name(best["model"])
    if best["goodness"] == "poor":
        return (
            f"Even the best model by AIC, {name}, fits these {counts_phrase(best)} "
            "poorly, so do not lean on its figures. Look for mixed groups or failure modes."
        )
    words = f"The {name} model fits these {counts_phrase(best)} best, by AIC."
    if not others:
        words = f"Only the {name} model can be fitted to {counts_phrase(best)}."
    rivals = [row for row in others if row["aic"] - best["aic"] < _AIC_TIE and not _repeats(row)]
    words += f" {_b10_sentence(best, unit)}"
    if rivals:
        names = listed([model_name(row["model"]) for row in rivals], most=len(rivals))
        words += f" The data cannot tell it from {names}, whose AIC is within 2."
    return words


def models_notes(rows: Sequence[Row]) -> list[str]:
    """Explain what may puzzle a reader of the table of all models."""
    notes = ["weibull3 and mixture are not ranked, as AIC flatters them; --model fits either."]
    if any(map(_repeats, rows)):
        notes.append(
            "A bathtub keeps only the phases that the data support: with one, it is the Weibull "
            "or the exponential again."
        )
    if {"adequate", "untested"} <= {row["goodness"] for row in rows}:
        notes.append(
            "Adequate means only not rejected. The test needs over five expected failures for "
            "each parameter, so with few it reaches some models and not others: choose by AIC."
        )
    return notes


def _repeats(row: Row) -> bool:
    """Whether it is a bathtub of one phase, which is the Weibull or the exponential again."""
    return "+" not in (row.get("phases") or "+")


def modes_verdict(rows: Sequence[Row], unit: AgeUnit) -> str:
    """Name the commonest failure mode. The last row is that of all modes together."""
    *modes, whole = rows
    if not modes:
        return fit_verdict(whole, unit)
    worst = max(modes, key=lambda row: row["failures"])
    words = (
        f"The commonest mode is {worst['mode']}, with {worst['failures']:,.10g} of the "
        f"{whole['failures']:,.10g} failures."
    )
    sound = [row for row in modes if row["goodness"] != "poor"]
    if wearing := [row["mode"] for row in sound if row["phase"] == "wear_out"]:
        words += f" Wear-out is shown for {listed(wearing)}."
    if whole["status"] != "ok":
        return f"{words} The modes cannot be put together, as {whole['reason']}."
    if len(sound) < len(modes):
        return f"{words} A Weibull fits some modes poorly, so do not lean on their total."
    return f"{words} With all modes, B10 life is {life_phrase('b10', whole, unit)}."


def extremes_sentence(rows: Sequence[Row], unit: AgeUnit) -> str:
    """Name the groups of shortest and longest B10 life, among those whose fits can be leant on."""
    sound = sorted(filter(_is_usable, rows), key=lambda row: row["b10"])
    if len(sound) < 2:
        return ""
    worst, runner_up, best = sound[0], sound[-2], sound[-1]
    among = "" if len(sound) == len(rows) else f"Among the {len(sound)} with a usable fit, "
    words = (
        f"{among}B10 life is shortest for {worst['group']}, at {unit.after(number(worst['b10']))}, "
        f"and longest for {best['group']}, at {unit.after(number(best['b10']))}"
    )
    if _bounds_overlap(worst, best):
        return f"{words}, though their bounds overlap."
    if runner_up is worst or (overlap := _bounds_overlap(runner_up, best)) is None:
        return f"{words}."
    verdict, bounds = ("is not shown to beat", "overlap") if overlap else ("beats", "are apart")
    return (
        f"{words}. {best['group']} {verdict} the next, {runner_up['group']}, at "
        f"{unit.after(number(runner_up['b10']))}: their bounds {bounds}."
    )


def lacks_fit(row: Row) -> bool:
    """Whether the row has neither a fit nor a bound in its place."""
    return row["status"] != "ok" and row.get("b10_lower_one_sided") is None


def unusable_sentences(rows: Sequence[Row], model: str) -> list[str]:
    """Name the groups that have no fit, and those whose fit says too little."""
    fit = "fit" if model == "all" else f"{model_name(model)} fit"
    unfitted = [row["group"] for row in rows if lacks_fit(row)]
    if len(unfitted) == len(rows):
        return [f"There is no {fit} for any group."]
    sentences = [f"There is no {fit} for {listed(unfitted)}."] if unfitted else []
    if vague := [row["group"] for row in rows if unknown_shapes(row)]:
        sentences.append(f"Do not lean on the fit for {listed(vague)}: a shape is left open.")
    return sentences


def _is_usable(row: Row) -> bool:
    is_marked = is_from_poor_fit("b10", row) or is_too_uncertain("b10", row)
    return bool(row.get("b10")) and not is_marked and not unknown_shapes(row)


def _bounds_overlap(shorter: Row, longer: Row) -> bool | None:
    """None if either B10 life has no bounds."""
    low, high = estimate_in("b10", shorter), estimate_in("b10", longer)
    return low.upper > high.lower if low and high else None


def _b10_sentence(row: Row, unit: AgeUnit) -> str:
    if row["b10"] is None:
        return "Fewer than 10% of the units ever fail."
    return f"B10 life, by which 10% have failed, is {life_phrase('b10', row, unit)}."


def _level(row: Row) -> str:
    return f"{100 * row.get('confidence', 0.95):.10g}%"
