"""What the results say, in plain sentences, by the section of the page that they open."""

import math
from collections.abc import Iterator

from pipelines.report import outages, outlook, repairs
from pipelines.report.ageing_findings import component_ageing, fleet_ageing
from pipelines.report.results import Results, Subject
from pipelines.results.backtests import BacktestSummaryRow
from pipelines.results.handbook import HandbookRow, MtbfUpdateRow, TemperatureEffectRow
from pipelines.results.quality import DataQualityRow
from pipelines.results.rates import ComponentSummaryRow
from pipelines.results.rows import Row, unflatten
from pipelines.text.wording import (
    chance,
    counted,
    hours,
    is_vague,
    listed,
    number,
    percent,
    rate_sentence,
)

_MIN_FAILURES_TO_RANK = 10
_OUTCOMES = {"worse_than_rating": "worse", "better_than_rating": "better"}
_PEER_OUTCOMES = {"worse": "worse", "better": "better", "not_clear": "no clear difference"}


def fleet_findings(results: Results, rates: Results) -> dict[str, list[str]]:
    """Word the fleet's page. The counts are those of `rates`, which must have a component."""
    whole, components = results.whole, list(results.components.values())
    summaries = [each.row_of(ComponentSummaryRow) for each in rates.components.values()]
    aged = [each for each in components if each["afr_by_age"] and not repairs.tells_of_ageing(each)]
    return {
        "components": [rate_sentence(rates.whole.fleet), *_ranking(summaries)],
        "forecast": [outlook.forecast_sentence(whole), *outlook.fleet_departures(components)],
        "ageing": [*_ageing(aged, is_alone=len(components) == 1)],
        "repairs": [*repairs.fleet_findings(components)],
        "outages": [*outages.leading_modes(components), *outages.findings(components)],
        "ratings": [*_ratings(components), *_heat(whole)],
        "record": [_track_record(*results.scores)] if results.scores else [],
        "quality": [*_holes(results.views["data_quality"])],
    }


def component_findings(subject: Subject) -> list[str]:
    """Word the opening of a component's page."""
    found = [rate_sentence(subject.one("component_summary")), outlook.forecast_sentence(subject)]
    if departure := outlook.departure(subject):
        found.append(departure.sentence)
    found += [policy["advice"] for policy in subject["replacement_policies"]]
    found += outages.findings([subject])
    found += repairs.component_findings(subject)
    if not repairs.tells_of_ageing(subject):
        found += component_ageing(subject)
    found += _against_rating(subject.row_of(HandbookRow)) if subject.is_rated else _peers(subject)
    if subject.one("component_summary")["failures"] < _MIN_FAILURES_TO_RANK:
        found += _borrowed_mtbf(subject.rows_of(MtbfUpdateRow))
    if subject.one("temperature_effects")["status"] == "ok":
        found += _heat(subject)
    return found


def _ageing(components: list[Subject], *, is_alone: bool) -> Iterator[str]:
    if components and is_alone:
        yield from component_ageing(components[0])
    elif components:
        yield fleet_ageing(components)


def _ranking(summaries: list[ComponentSummaryRow]) -> Iterator[str]:
    rates = {row.component: row.totals.rate for row in summaries}
    ranked = [name for name, rate in rates.items() if rate.failures >= _MIN_FAILURES_TO_RANK]
    if len(ranked) < 2:
        return
    most = max(ranked, key=lambda name: rates[name].failures)
    share = rates[most].failures / sum(rate.failures for rate in rates.values())
    best, *_, worst = sorted(ranked, key=lambda name: rates[name].afr.value)
    yield (
        f"{most} had {share:.0%} of the failures. "
        f"Among components with ten or more, the AFR runs from {percent(rates[best].afr.value)} "
        f"({best}) to {percent(rates[worst].afr.value)} ({worst})."
    )


def _ratings(components: list[Subject]) -> Iterator[str]:
    rated = [each.row_of(HandbookRow) for each in components if each.is_rated]
    if not rated:
        return
    worse = [
        f"{row.component} ({number(row.ratio.value)} times)"
        for row in rated
        if row.ratio and row.verdict == "worse_than_rating"
    ]
    if worse:
        sentence = f"Failing more often than rated: {listed(worse)}."
    else:
        sentence = "No rated component fails clearly more often than its rating."
    if unrated := len(components) - len(rated):
        sentence += f" No rating is known for {counted(unrated, 'component')}."
    yield sentence


def _track_record(ours: BacktestSummaryRow, baseline: BacktestSummaryRow) -> str:
    return (
        f"In {counted(ours.cases, 'past forecast')} of {ours.horizon_days} days, the 90% interval "
        f"held {ours.coverage:.0%} of the time; a constant AFR's held {baseline.coverage:.0%}."
    )


def _holes(quality: list[Row]) -> Iterator[str]:
    holes = [unflatten(DataQualityRow, row) for row in quality if row["reason"] == "log_hole"]
    if not holes:
        return
    example = max(holes, key=lambda row: row.row_count).example
    if len(holes) > 1:
        example = f"the largest: {example}"
    yield (
        f"The log has {counted(len(holes), 'hole')} ({example}). "
        "The missing days do not count as exposure."
    )


def _against_rating(rated: HandbookRow) -> Iterator[str]:
    outcome = _OUTCOMES.get(rated.verdict, "consistent with it")
    yield (
        f"At the rate of its rating, {percent(rated.handbook_afr)}, "
        f"{number(rated.expected_failures)} failures were expected, against "
        f"{rated.observed_failures:,} seen: {outcome}."
    )


def _peers(subject: Subject) -> Iterator[str]:
    if subject.peers is None:
        return
    ratio, outcome = subject.peers.ratio, _PEER_OUTCOMES[subject.peers.verdict]
    if ratio.value:
        times = f"{number(ratio.value)} times ({number(ratio.lower)} to {number(ratio.upper)})"
    else:
        times = f"under {number(ratio.upper)} times"
    yield (
        f"It has no rating. Its AFR is {times} the {percent(subject.peers.peer_afr)} of its peers, "
        f"the other components in the same periods: {outcome}."
    )


def _borrowed_mtbf(updates: list[MtbfUpdateRow]) -> Iterator[str]:
    learnt = [row for row in updates if row.prior == "fleet"]
    if not learnt or learnt[-1].prior_contradicted or is_vague(learnt[-1].mtbf_hours):
        return
    last = learnt[-1]
    mtbf, meets = last.mtbf_hours, last.probability_meets_rating
    sentence = (
        f"Borrowing from the other components, its MTBF is about {hours(mtbf.value)} "
        f"({hours(mtbf.lower)} to {hours(mtbf.upper)})."
    )
    if meets is not None and not last.rating_assumed:
        sentence += f" The chance that it meets its rating is {chance(meets)}."
    yield sentence


def _heat(subject: Subject) -> Iterator[str]:
    """Say nothing where no temperature was logged."""
    for row in subject.rows_of(TemperatureEffectRow):
        if row.mean_temp_c is not None:
            yield _heat_effect(row)


def _heat_effect(row: TemperatureEffectRow) -> str:
    if row.activation_energy_ev is None or row.ten_degree_rule_ev is None:
        return f"The data cannot say whether heat matters: {row.reason}."
    lower = -math.inf if row.ea_lower is None else row.ea_lower
    upper = math.inf if row.ea_upper is None else row.ea_upper
    if lower > 0:
        effect = "Warmer units failed more"
    elif upper < 0:
        effect = "Warmer units failed less"
    else:
        effect = "No effect of heat shows"

    def standing(energy_ev: float) -> str:
        return "fits the data" if lower <= energy_ev <= upper else "is ruled out"

    return (
        f"{effect}: the activation energy is {row.activation_energy_ev:.2f} eV ({lower:.2f} to "
        f"{upper:.2f}). The assumed {row.assumed_ev:g} eV {standing(row.assumed_ev)}, and the rule "
        f"that 10 °C doubles the rate {standing(row.ten_degree_rule_ev)}. This is an association."
    )
