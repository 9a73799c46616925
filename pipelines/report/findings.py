"""What the results say, in plain sentences."""

import math
from collections.abc import Iterator

from pipelines.report import outages, repairs
from pipelines.report.ageing_findings import component_ageing, fleet_ageing
from pipelines.report.results import Results, Subject
from pipelines.results.backtests import BacktestSummaryRow
from pipelines.results.forecasts import ForecastRow, ReplacementPolicyRow, SparesRow
from pipelines.results.handbook import HandbookRow, MtbfUpdateRow, TemperatureEffectRow
from pipelines.results.quality import DataQualityRow
from pipelines.results.rates import ComponentSummaryRow
from pipelines.results.rows import Row, unflatten
from pipelines.text.wording import chance, counted, hours, listed, number, percent, rate_sentence

_MIN_FAILURES_TO_RANK = 10
_OUTCOMES = {"worse_than_rating": "worse", "better_than_rating": "better"}


def fleet_findings(results: Results) -> Iterator[str]:
    """Word the opening of the fleet page."""
    whole, components = results.whole, list(results.components.values())
    yield from outages.findings(components)
    yield rate_sentence(whole.fleet)
    yield from _ranking([each.row_of(ComponentSummaryRow) for each in components])
    yield from repairs.fleet_findings(components)
    if others := [each for each in components if not repairs.tells_of_ageing(each)]:
        yield fleet_ageing(others)
    yield from _ratings([each.row_of(HandbookRow) for each in components])
    yield _heat(whole.row_of(TemperatureEffectRow))
    yield _outlook(whole)
    if results.scores:
        yield _track_record(*results.scores)
    yield from _holes(results.views["data_quality"])


def component_findings(subject: Subject) -> Iterator[str]:
    """Word the opening of a component's page."""
    rated, heat = subject.row_of(HandbookRow), subject.row_of(TemperatureEffectRow)
    yield from outages.findings([subject])
    yield rate_sentence(subject.one("component_summary"))
    yield from repairs.component_findings(subject)
    if not repairs.tells_of_ageing(subject):
        yield from component_ageing(subject)
    yield from _against_rating(rated)
    if rated.observed_failures < _MIN_FAILURES_TO_RANK:
        yield from _borrowed_mtbf(subject.rows_of(MtbfUpdateRow))
    if heat.status == "ok":
        yield _heat(heat)
    yield _outlook(subject)
    for policy in subject.rows_of(ReplacementPolicyRow):
        yield policy.advice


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


def _ratings(rows: list[HandbookRow]) -> Iterator[str]:
    rated = [row for row in rows if row.rating_assumed is False]
    assumed = [row for row in rows if row.rating_assumed]
    worse = [
        f"{row.component} ({number(row.ratio.value)} times)"
        for row in rated
        if row.ratio and row.verdict == "worse_than_rating"
    ]
    parts = []
    if worse:
        parts.append(f"Failing more often than rated: {listed(worse)}.")
    elif rated:
        parts.append("No rated component fails clearly more often than its rating.")
    if assumed:
        above = sum(row.verdict == "worse_than_rating" for row in assumed)
        parts.append(
            f"No rating is known for {counted(len(assumed), 'component')}. Against an assumed "
            f"generic disk (AFR {percent(assumed[0].handbook_afr)}), {above} of them did worse."
        )
    if parts:
        yield " ".join(parts)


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
    if rated.handbook_afr is None:
        return
    name = "an assumed generic disk" if rated.rating_assumed else "its rating"
    outcome = _OUTCOMES.get(rated.verdict, "consistent with it")
    yield (
        f"At the rate of {name}, {percent(rated.handbook_afr)}, {number(rated.expected_failures)} "
        f"failures were expected, against {rated.observed_failures:,} seen: {outcome}."
    )


def _borrowed_mtbf(updates: list[MtbfUpdateRow]) -> Iterator[str]:
    learnt = [row for row in updates if row.prior == "fleet"]
    if not learnt or learnt[-1].prior_contradicted:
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


def _heat(row: TemperatureEffectRow) -> str:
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


def _outlook(subject: Subject) -> str:
    forecasts = subject.rows_of(ForecastRow)
    if not forecasts:
        return "No unit is still in service, so there is no forecast."
    ahead, stock = forecasts[0], subject.row_of(SparesRow)
    failures = ahead.prediction
    spares = counted(stock.spares, "spare")
    if subject.name is None:
        spares += " across the components"
    sentence = (
        f"Of {counted(ahead.units_in_service, 'unit')} in service, about "
        f"{number(failures.expected)} should fail in the next {ahead.horizon_days} days "
        f"(90% interval {failures.lower:,} to {failures.upper:,}). Hold {spares} for a lead time "
        f"of {stock.lead_time_days} days at {stock.service_level * 100:g}% service."
    )
    if ahead.standing == "untested":
        sentence += " With under two months of history, this forecast is untested."
    return sentence
