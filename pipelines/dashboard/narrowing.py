"""The results of a run, narrowed to some components or to some months.

Counts are added up again. Nothing is fitted again, so fits and forecasts stay as the run made them.
"""

from collections import Counter
from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from pipelines.analysis.pooling import pooled_dispersion, pooled_rates, rate_and_mtbf
from pipelines.report.periods import first_day_of, month_count, period_months
from pipelines.report.results import Results, Subject, peers_in
from pipelines.report.watch import riskiest_of
from pipelines.results.rates import Rate, RateAndMtbf
from pipelines.results.rows import Row, flatten

Views = dict[str, list[Row]]


def of_components(results: Results, names: Collection[str], bin_hours: float) -> Results:
    """Keep these components, and make the fleet's rows those of them together."""
    kept = {name: each for name, each in results.components.items() if name in names}
    # Findings on the data are not kept by component.
    views = {
        view: rows if view == "data_quality" else [r for r in rows if r.get("component") in kept]
        for view, rows in results.views.items()
    }
    parts = list(kept.values())
    if len(parts) == 1:
        whole_views, watch = parts[0].views, parts[0].watch
    else:
        whole_views = {view: views[view] for view in ("backtests", "backtest_alerts")}
        whole_views |= _pooled_rates(parts, bin_hours) | _summed_forecasts(parts)
        watch = riskiest_of([each.watch for each in parts if each.watch])
    whole = replace(results.whole, views=whole_views, fleet=_totals(results, parts), watch=watch)
    return replace(results, views=views, whole=whole, components=kept, scores=[])


def with_rates(results: Results, rates: dict[str, Views], bin_hours: float) -> Results:
    """Put these counts in the place of the run's. A component that has none is left out."""
    parts = {
        name: replace(each, views=each.views | rates[name])
        for name, each in results.components.items()
        if name in rates
    }
    views = results.views | {
        view: [row for each in parts.values() for row in each[view]]
        for view in ("component_summary", "afr_by_period")
    }
    peers = peers_in(views)
    parts = {name: replace(each, peers=peers.get(name)) for name, each in parts.items()}
    whole = replace(
        results.whole,
        views=results.whole.views | _pooled_rates(list(parts.values()), bin_hours),
        fleet=_totals(results, list(parts.values())),
    )
    return replace(results, views=views, whole=whole, components=parts)


def within_months(subject: Subject, first: int, last: int, bin_hours: float) -> Views | None:
    """Count a component's days from one month to another, as `month_count` numbers them.

    A count of a longer period is used only if it lies wholly within. None if no day is left.
    """

    def within(view: str, start: int, end: int) -> list[Row]:
        return [row for row in subject[view] if start <= month_count(row["month"]) <= end]

    periods = []
    for row in subject["afr_by_period"]:
        start, end = period_months(row["period"])
        if first <= start and end <= last:
            periods.append(row)
        elif "Q" in row["period"] and (
            months := within("failures_by_month", max(start, first), min(end, last))
        ):
            periods.append(row | flatten(_rate(subject, months), Rate))
    if not periods:
        return None
    totals = subject.one("component_summary") | flatten(_rate(subject, periods), RateAndMtbf)
    # A longer period of counts that the window cuts was left out, and is not among the days shown.
    spans = [period_months(row["period"]) for row in periods]
    start, end = max(first, min(spans)[0]), min(last, max(spans)[1])
    totals["first_date"] = max(totals["first_date"], first_day_of(start))
    totals["last_date"] = min(totals["last_date"], first_day_of(end + 1) - timedelta(1))
    views = {view: within(view, first, last) for view in ("failures_by_month", "exposure_cells")}
    by_age = binned([replace(subject, views=subject.views | views)], bin_hours)
    return views | {"component_summary": [totals], "afr_by_period": periods, "afr_by_age": by_age}


def binned(parts: list[Subject], bin_hours: float) -> list[Row]:
    """Add up the exposure cells of known age in bins of one width, and give each bin's AFR."""
    labelled = []
    for subject in parts:
        unit_days: Counter[float] = Counter()
        failures: Counter[float] = Counter()
        for cell in subject["exposure_cells"]:
            if cell["age_from_hours"] is not None:
                start = cell["age_from_hours"] // bin_hours * bin_hours
                unit_days[start] += cell["unit_days"]
                failures[start] += cell["failures"]
        for start, days in unit_days.items():
            counts = {"unit_days": days, "failures": failures[start]}
            labelled.append(((start, start + bin_hours), _rate(subject, [counts])))
    basis = max((each.one("component_summary")["age_basis"] for each in parts), default="none")
    return [
        {"age_from_hours": start, "age_to_hours": end, "age_basis": basis} | flatten(rate, Rate)
        for (start, end), rate in pooled_rates(labelled).items()
    ]


def _rate(subject: Subject, rows: list[Row]) -> Rate:
    """A part of the log is given the whole log's allowance for bad actors, which errs wide."""
    return rate_and_mtbf(
        unit_days=sum(row["unit_days"] for row in rows),
        failures=sum(row["failures"] for row in rows),
        dispersion=subject.one("repair_trends").get("dispersion", 1.0),
    )


def _pooled_rates(parts: list[Subject], bin_hours: float) -> Views:
    aged = [each for each in parts if each["afr_by_age"]]
    # Ages from first sight are not ages, so they are pooled only when there are no others.
    truly_aged = [s for s in aged if s.one("component_summary")["age_basis"] != "first_sight"]
    periods = pooled_rates(
        (row["period"], _rate(each, [row])) for each in parts for row in each["afr_by_period"]
    )
    return {
        "afr_by_age": binned(truly_aged or aged, bin_hours),
        "afr_by_period": [{"period": name} | flatten(rate, Rate) for name, rate in periods.items()],
    }


def _totals(results: Results, parts: list[Subject]) -> Row:
    if not parts:
        return results.whole.fleet
    rows = [each.one("component_summary") for each in parts]

    def over_all(combine: Callable[[Iterable[Any]], int | date], *names: str) -> Row:
        return {name: combine(row[name] for row in rows) for name in names}

    rate = rate_and_mtbf(
        **over_all(sum, "unit_days", "failures"),
        dispersion=pooled_dispersion([_rate(each, each["component_summary"]) for each in parts]),
    )
    return {
        **results.whole.fleet,
        **flatten(rate, RateAndMtbf),
        "components": len(parts),
        **over_all(sum, "units", "units_in_service"),
        **over_all(min, "first_date"),
        **over_all(max, "last_date"),
    }


def _summed_forecasts(parts: list[Subject]) -> Views:
    """Means and stocks add up. Intervals do not, so a selection has none."""
    parts = [each for each in parts if each["forecasts"]]
    if not parts:
        return {}
    oldest = min(parts, key=lambda each: each.one("component_summary")["first_date"])

    def summed(view: str, *names: str) -> list[Row]:
        return [
            row | {name: sum(each[view][place][name] for each in parts) for name in names}
            for place, row in enumerate(oldest[view])
        ]

    forecasts = summed("forecasts", "expected", "spares", "units_in_service")
    if len(parts) > 1:
        forecasts = [row | {"lower": None, "upper": None} for row in forecasts]
    spares = summed("spares", "units_in_service", "expected_demand", "spares")
    return {"forecasts": forecasts, "spares": spares}
