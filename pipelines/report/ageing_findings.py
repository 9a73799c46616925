"""The verdicts on ageing in plain sentences. No other finding says how a rate changes with age."""

from collections.abc import Iterator

from pipelines.report.phases import useful_life_from
from pipelines.report.results import Subject
from pipelines.results.fits import AgeingRow, BathtubRow, WeibullRow
from pipelines.text.wording import age, chance, counted, decimals, is_vague, listed

_HINTS = {
    "rising": "a rate that rises with age",
    "falling": "a rate that falls with age",
    "both": "a rate that changes with age",
}


def fleet_ageing(components: list[Subject]) -> str:
    """Name the components with each verdict."""
    wearing, wearing_late, infant, hinted = [], [], [], []
    unjudged = 0
    for subject in components:
        row = subject.row_of(AgeingRow)
        if row.verdict == "wear_out" and row.life_model == "bathtub":
            wearing_late.append(row.component)
        elif row.verdict == "wear_out":
            wearing.append(row.component)
        elif row.verdict == "infant_mortality":
            infant.append(row.component)
        elif row.weak_sign:
            hinted.append(row.component)
        elif row.verdict is None:
            unjudged += 1

    parts = []
    if wearing:
        parts.append(f"The failure rate rises with age for {listed(wearing)}.")
    if wearing_late:
        opening = "It" if wearing else "The failure rate"
        parts.append(f"{opening} turns up at the oldest ages for {listed(wearing_late)}.")
    if infant:
        parts.append(f"Infant mortality, a rate that falls with age, shows in {listed(infant)}.")
    if not parts and unjudged < len(components):
        parts.append("No component shows a clear trend with age.")
    if hinted:
        parts.append(
            "There is only a weak sign of a trend, which a bad season or chance could explain, "
            f"in {listed(hinted)}."
        )
    if unjudged:
        parts.append(f"For {counted(unjudged, 'component')} the data cannot say how age matters.")
    return " ".join(parts)


def component_ageing(subject: Subject) -> Iterator[str]:
    """Give the verdict, and then describe the preferred life model."""
    row = subject.row_of(AgeingRow)
    if row.verdict is None:
        yield f"The data cannot say how the rate changes with age: {row.reason}."
        return
    yield _verdict(row)
    if row.life_model == "weibull":
        yield from _weibull(subject.row_of(WeibullRow))
    elif row.life_model == "bathtub":
        yield from _bathtub(subject.row_of(BathtubRow), useful_life_from(subject))


def _verdict(row: AgeingRow) -> str:
    if row.probability_rising is None:
        return "This run judged ageing by age alone. Analyse again to allow for drift."
    opening = "Allowing for drift over the calendar"
    if row.verdict == "wear_out":
        trend = "turns up at the oldest ages" if row.life_model == "bathtub" else "rises with age"
        return f"{opening}, the rate {trend} (probability {chance(row.probability_rising)})."
    if row.verdict == "infant_mortality":
        probability = chance(row.probability_falling)
        sentence = f"{opening}, the rate falls with age (probability {probability})."
        if row.weak_sign:
            sentence += " A weak sign that it turns up at the oldest ages is not established."
        return sentence
    standing = "is established" if row.weak_sign else "shows"
    sentence = f"{opening}, no trend with age {standing}, so the life model is a constant rate."
    if row.weak_sign:
        sentence += (
            f" There is a weak sign of {_HINTS[row.weak_sign]}, "
            "which a bad season or chance could explain."
        )
    return sentence


def _weibull(fit: WeibullRow) -> Iterator[str]:
    if fit.estimates is None:
        return
    shape = fit.estimates.shape
    sentence = (
        f"The life model is a Weibull: the shape is {decimals(shape.value)} "
        f"({decimals(shape.lower)} to {decimals(shape.upper)})."
    )
    if fit.quality.goodness == "poor":
        sentence += (
            " That fit is poor, so go by the observed rates, and not by its B10 or mean life."
        )
    yield sentence


def _bathtub(fit: BathtubRow, useful_from_hours: float) -> Iterator[str]:
    if fit.estimates is None:
        return
    wearout = fit.estimates.wearout_from_hours
    if wearout and wearout.value and is_vague(wearout):
        change = "wear-out takes over at an age that the data cannot pin down"
    elif wearout and wearout.value:
        change = f"wear-out dominates from {age(wearout.value)}"
    elif wearout:
        change = "wear-out dominates at every age"
    elif useful_from_hours:
        change = f"useful life begins at about {age(useful_from_hours)}"
    else:
        change = "the early failures are over at the ages observed"
    sentence = f"The life model is a bathtub, in which {change}."
    if fit.quality.goodness == "poor":
        sentence += " This fit is poor: age alone does not explain the failures."
    yield sentence
