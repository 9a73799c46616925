"""The figures that lay the ticked components over one another."""

from functools import partial

from pipelines.dashboard.explore import Exploration
from pipelines.report.charts import AGE_LABELS, BRIDGED, Chart, by_age, has_a_shape
from pipelines.report.figures import canvas, life, rates
from pipelines.report.figures.series import Trace
from pipelines.results.rows import Row


def comparison_charts(shown: Exploration) -> dict[str, Chart]:
    """Give the overlays by kind."""
    subjects = shown.compared
    bases = {each.one("component_summary")["age_basis"] for each in subjects.values()}
    label = AGE_LABELS[min(bases - {"none"}, default="none")]
    periods = {name: each["afr_by_period"] for name, each in subjects.items()}
    curves = [
        curve
        for name, each in subjects.items()
        if (curve := Trace.stored(canvas.shorten(name, 22), each["life_curves"], "kaplan_meier"))
    ]
    survival = partial(
        life.overlay, curves=curves, age_label=label, y_label="Surviving", steps=True
    )
    is_bridged = any(row["bridged"] for each in subjects.values() for row in each["life_curves"])
    return {
        "age": Chart(
            "AFR by age",
            _caption(shown.by_age),
            by_age(partial(rates.overlay_afr, bins=shown.by_age, age_label=label)),
            is_shown=any(map(has_a_shape, shown.by_age.values())),
        ),
        "time": Chart(
            "AFR over time",
            _caption(periods),
            partial(rates.overlay_periods, periods=periods),
            is_shown=any(map(has_a_shape, periods.values())),
        ),
        "survival": Chart(
            "Survival",
            "Kaplan-Meier over the whole log, whatever the filters. Each curve starts at the age "
            f"from which its units were watched. {BRIDGED if is_bridged else ''}",
            by_age(survival),
            is_shown=bool(curves),
        ),
    }


def _caption(series: dict[str, list[Row]]) -> str:
    has_thin = any(rates.is_thin(rows).any() for rows in series.values() if rows)
    return f"With 95% bounds. {rates.THIN_POINTS if has_thin else ''}"
