"""What the results say, in plain sentences."""

from collections.abc import Iterator
from statistics import fmean

from pipelines.report.results import Results, Row, Subject
from pipelines.text.wording import chance, counted, hours, listed, number, percent, rate_sentence

_MIN_FAILURES_TO_RANK = 10


def fleet_findings(results: Results) -> Iterator[str]:
    """The opening of the fleet page."""
    whole, components = results.whole, results.components
    yield rate_sentence(whole.fleet)
    ranked = [s.one("component_summary") for s in components.values()]
    ranked = [row for row in ranked if row["failures"] >= _MIN_FAILURES_TO_RANK]
    if len(ranked) > 1:
        most = max(ranked, key=lambda row: row["failures"])
        best, *_, worst = sorted(ranked, key=lambda row: row["afr"])
        yield (
            f"{most['component']} had {most['failures'] / whole.fleet['failures']:.0%} "
            "of the failures. "
            f"Among components with ten or more, the AFR runs from {percent(best['afr'])} "
            f"({best['component']}) to {percent(worst['afr'])} ({worst['component']})."
        )
    yield _ageing(components)
    yield from _ratings([s.one("handbook_comparison") for s in components.values()])
    yield from _heat(whole.one("temperature_effects"))
    yield from _outlook(whole)
    if scores := backtest_scores(whole):
        ours, baseline = scores
        yield (
            f"In {counted(ours['cases'], 'past forecast')} of {ours['horizon_days']} days, the 90% "
            f"interval held {ours['coverage']:.0%} of the time; a constant "
            f"AFR's held {baseline['coverage']:.0%}."
        )
    holes = [row for row in results.views["data_quality"] if row["reason"] == "log_hole"]
    if holes:
        largest = max(holes, key=lambda row: row["row_count"])
        yield (
            f"The log has {counted(len(holes), 'hole')} ({'the largest: ' * (len(holes) > 1)}"
            f"{largest['example']}). The missing days do not count as exposure."
        )


def component_findings(subject: Subject) -> Iterator[str]:
    """The opening of a component's page."""
    yield rate_sentence(subject.one("component_summary"))
    fit, tub, rated = (
        subject.one(v) for v in ("weibull_fits", "bathtub_fits", "handbook_comparison")
    )
    if fit["status"] != "ok":
        yield f"The data cannot say how the rate changes with age: {fit['reason']}."
    else:
        trend = {
            "wear_out": "the rate rises with age",
            "infant_mortality": "the rate falls with age",
        }
        yield (
            f"As one Weibull, {trend.get(fit['phase'], 'no trend with age shows')}: the shape is "
            f"{fit['shape']:.2f} ({fit['shape_lower']:.2f} to "
            f"{number(fit['shape_upper'] or float('inf'))})."
            + " That fit is poor, so do not lean on its B10 or mean life."
            * (fit["goodness"] == "poor")
        )
    if "+" in (tub["phases"] or ""):
        change = (
            f"wear-out dominates from {hours(tub['wearout_from_hours'])}"
            if tub["wearout_from_hours"]
            else f"early failures dominate until {hours(tub['useful_life_from_hours'])}"
        )
        yield (
            f"More than one phase shows, and {change}."
            + " This fit is poor: age alone does not explain the failures."
            * (tub["goodness"] == "poor")
        )
    if rated["handbook_afr"]:
        name = "an assumed generic disk" if rated["rating_assumed"] else "its rating"
        outcome = {"worse_than_rating": "worse", "better_than_rating": "better"}.get(
            rated["verdict"], "consistent with it"
        )
        yield (
            f"At the rate of {name}, {percent(rated['handbook_afr'])}, "
            f"{number(rated['expected_failures'])} "
            f"failures were expected, against {rated['observed_failures']:,} seen: {outcome}."
        )
    if learnt := [row for row in subject["mtbf_updates"] if row["prior"] == "fleet"]:
        last = learnt[-1]
        if rated["observed_failures"] < _MIN_FAILURES_TO_RANK and not last["prior_contradicted"]:
            meets = last["probability_meets_rating"]
            yield (
                "Borrowing from the other components, its MTBF is "
                f"about {hours(last['mtbf_hours'])} "
                f"({hours(last['mtbf_lower'])} to {hours(last['mtbf_upper'] or float('inf'))})."
                + (
                    ""
                    if meets is None or last["rating_assumed"]
                    else f" The chance that it meets its rating is {chance(meets)}."
                )
            )
    if (heat := subject.one("temperature_effects"))["status"] == "ok":
        yield from _heat(heat)
    yield from _outlook(subject)
    yield from (row["advice"] for row in subject["replacement_policies"])


def backtest_scores(whole: Subject) -> list[Row]:
    """The mean scores of our forecasts and of the baseline's; empty without a back-test."""
    scores = []
    for method in ("fleetlife", "constant_afr") if whole.cases else ():
        key = {"method": method, "horizon_days": whole.cases[0]["horizon_days"]}
        rows = [row for row in whole["backtests"] if key.items() <= row.items()]
        means = {
            name: fmean(row[name] for row in rows)
            for name in ("covered", "interval_score", "log_score")
        }
        scores.append(key | means | {"cases": len(rows), "coverage": means["covered"]})
    return scores


def _ageing(components: dict[str, Subject]) -> str:
    def where(view: str, column: str, value: str) -> list[str]:
        return [name for name, s in components.items() if value in (s.one(view)[column] or "")]

    wearing = where("weibull_fits", "phase", "wear_out")
    late = [name for name in where("bathtub_fits", "phases", "wearout") if name not in wearing]
    infant = [name for name in where("weibull_fits", "phase", "infant") if name not in late]
    unfitted = len(components) - len(where("weibull_fits", "status", "ok"))
    parts = [
        f"{opening} {listed(names)}."
        for opening, names in (
            ("The failure rate rises with age for", wearing),
            (
                "It turns up at the oldest ages for"
                if wearing
                else "The failure rate turns up at the oldest ages for",
                late,
            ),
            ("Infant mortality, a rate that falls with age, shows in", infant),
        )
        if names
    ]
    if not parts and unfitted < len(components):
        parts.append("No component shows a clear trend with age.")
    if unfitted:
        parts.append(f"For {counted(unfitted, 'component')} the data cannot say how age matters.")
    return " ".join(parts)


def _ratings(rows: list[Row]) -> Iterator[str]:
    rated = [row for row in rows if row["rating_assumed"] is False]
    assumed = [row for row in rows if row["rating_assumed"]]
    worse = [
        f"{r['component']} ({number(r['ratio'])} times)"
        for r in rated
        if r["verdict"] == "worse_than_rating"
    ]
    parts = []
    if rated:
        parts.append(
            f"Failing more often than rated: {listed(worse)}."
            if worse
            else "No rated component fails clearly more often than its rating."
        )
    if assumed:
        above = sum(row["verdict"] == "worse_than_rating" for row in assumed)
        parts.append(
            f"No rating is known for {counted(len(assumed), 'component')}. Against an assumed "
            f"generic disk (AFR {percent(assumed[0]['handbook_afr'])}), {above} of them did worse."
        )
    if parts:
        yield " ".join(parts)


def _heat(row: Row) -> Iterator[str]:
    if row["status"] != "ok":
        yield f"The data cannot say whether heat matters: {row['reason']}."
        return
    lower = -float("inf") if row["ea_lower"] is None else row["ea_lower"]
    upper = float("inf") if row["ea_upper"] is None else row["ea_upper"]
    effect = (
        "Warmer units failed more"
        if lower > 0
        else "Warmer units failed less"
        if upper < 0
        else "No effect of heat shows"
    )

    def standing(energy: float) -> str:
        return "fits the data" if lower <= energy <= upper else "is ruled out"

    yield (
        f"{effect}: the activation energy is {row['activation_energy_ev']:.2f} eV ({lower:.2f} to "
        f"{upper:.2f}). The assumed {row['assumed_ev']:g} eV "
        f"{standing(row['assumed_ev'])}, and the rule "
        f"that 10 °C doubles the rate {standing(row['ten_degree_rule_ev'])}. "
        "This is an association."
    )


def _outlook(subject: Subject) -> Iterator[str]:
    if not (ahead := subject.one("forecasts")):
        yield "No unit is still in service, so there is no forecast."
        return
    stock = subject.one("spares")
    spares = counted(stock["spares"], "spare") + ("" if subject.name else " across the components")
    yield (
        f"Of {counted(ahead['units_in_service'], 'unit')} in service, about "
        f"{number(ahead['expected'])} should fail in the next {ahead['horizon_days']} days "
        f"(90% interval {ahead['lower']:,} to {ahead['upper']:,}). Hold {spares} for a lead time "
        f"of {stock['lead_time_days']} days at {stock['service_level'] * 100:g}% service."
        + " With under two months of history, this forecast is untested."
        * (ahead["standing"] == "untested")
    )
