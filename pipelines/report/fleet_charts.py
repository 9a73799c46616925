"""Which figures the fleet's page has, and what each is drawn from."""

from functools import partial

from pipelines.report import drivers, outages
from pipelines.report.charts import (
    Chart,
    age_label,
    by_age,
    forecast_charts,
    has_a_shape,
    period_chart,
)
from pipelines.report.figures import comparisons, forecasts, rates
from pipelines.report.results import Results, Subject
from pipelines.results.rows import Row

_ROWS_DRAWN = 14
_NO_FAILURES = " A line with no dot has had no failures."


def fleet_charts(results: Results, counted: Results | None = None) -> dict[str, Chart]:
    """Give the fleet page's figures by kind. `counted` has the counts, if only some days count."""
    whole, components = results.whole, list(results.components.values())
    counted = counted or results
    if not counted.components:
        return {}
    charts = {"handbook": _against_ratings(components), "quarters": period_chart(counted.whole)}
    if len(counted.components) > 1:
        charts["ranking"] = _ranking(counted.views["component_summary"], counted.whole.fleet["afr"])
    if bins := counted.whole["afr_by_age"]:
        charts["age"] = _pooled_by_age(counted.whole, bins, len(counted.components))
    if heat := _measured_heat(results):
        charts["heat"] = Chart(
            "Does heat matter here?",
            "Whether warmer units of the same component and age failed more, with 95% bounds. "
            "It is an association, not proof of a cause.",
            partial(comparisons.activation_energies, rows=heat[:_ROWS_DRAWN]),
            is_shown=sum(row["component"] is not None for row in heat) > 1,
        )
    if whole.cases:
        charts["backtest"] = Chart(
            "Forecast against actual",
            "Each point is one component at one month's end, with its 90% interval as a bar. "
            "About one in ten should miss.",
            partial(forecasts.predicted_against_actual, cases=whole.cases),
            is_shown=len(whole.cases) > 1,
        )
    return (
        charts
        | drivers.of_fleet(results).charts
        | outages.charts(components)
        | forecast_charts(whole)
    )


def _measured_heat(results: Results) -> list[Row]:
    """The fleet's row comes first, and then the components' from the most exposure down."""
    rows = [row for row in results.whole["temperature_effects"] if row["component"] is None]
    rows += [each.one("temperature_effects") for each in results.components.values()]
    return [row for row in rows if row["status"] == "ok"]


def _ranking(summaries: list[Row], overall_afr: float) -> Chart:
    """Of many components, draw those that are most surely bad and most surely good."""
    worst = sorted(summaries, key=lambda row: -row["afr_lower"])[: _ROWS_DRAWN // 2]
    others = [row for row in summaries if row not in worst]
    best = sorted(others, key=lambda row: row["afr_upper"])[: _ROWS_DRAWN - len(worst)]
    rows = sorted(worst + best, key=lambda row: (-row["afr"], -row["afr_upper"]))
    caption = "With 95% bounds, against the AFR of all together."
    if len(rows) < len(summaries):
        caption += f" Of {len(summaries):,}, these are the most surely bad and good."
    if not all(row["failures"] for row in rows):
        caption += _NO_FAILURES
    draw = partial(comparisons.ranking, rows=rows, overall_afr=overall_afr)
    return Chart("Worst and best", caption, draw, is_shown=overall_afr > 0)


def _against_ratings(components: list[Subject]) -> Chart:
    """An assumed rating is not drawn. With no other, the file still has the field rates."""
    rated = [each.one("handbook_comparison") for each in components if each.is_rated]
    unrated = {"handbook_afr": None, "arrhenius_afr": None}
    rows = rated or [each.one("handbook_comparison") | unrated for each in components]
    caption = "Lines are 95% bounds."
    if len(rows) > _ROWS_DRAWN:
        caption += " These are the rated components with the most exposure."
    if not all(row["observed_failures"] for row in rows[:_ROWS_DRAWN]):
        caption += _NO_FAILURES
    draw = partial(comparisons.field_against_handbook, rows=rows[:_ROWS_DRAWN])
    return Chart("Field against rating", caption, draw, is_shown=len(rated) > 1)


def _pooled_by_age(whole: Subject, bins: list[Row], components: int) -> Chart:
    title, caption = "AFR by age", rates.odd_marks(bins)
    if components > 1:
        title += ", all components pooled"
        caption = (
            "This curve mixes different populations: its shape may only show which models are old "
            f"and which are new. Judge ageing on each component's page. {caption}"
        )
    draw = by_age(partial(rates.afr_by_age, bins=bins, age_label=age_label(whole)))
    return Chart(title, caption, draw, is_shown=has_a_shape(bins))
