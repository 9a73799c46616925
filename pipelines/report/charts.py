"""Which figures a page has, and what each is drawn from."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from pipelines.report import drivers, outages, repairs
from pipelines.report.figures import forecasts, life, rates
from pipelines.report.figures.canvas import Draw
from pipelines.report.figures.series import Trace
from pipelines.report.results import Results, Subject
from pipelines.results.fits import BathtubRow, WeibullRow
from pipelines.results.handbook import HandbookRow
from reliability_core.life.distributions import Weibull

AGE_LABELS = {
    "none": "Age (not known)",
    "power_on_hours": "Age (power-on hours)",
    "installation": "Age (hours in service)",
    "first_sight": "Hours since first sight (true age unknown)",
}
_ROWS_DRAWN = 14
_THIN = "Hollow points rest on little exposure, and a triangle lies above the plot."


@dataclass(frozen=True)
class Chart:
    """A figure, with the words that go with it."""

    title: str
    caption: str
    draw: Draw


def fleet_charts(results: Results) -> dict[str, Chart]:
    """Give the fleet page's figures by kind, leaving out those with nothing to show."""
    whole = results.whole
    compared = [each.one("handbook_comparison") for each in results.components.values()]
    charts = {
        "handbook": Chart(
            "Field against handbook",
            ("The components with the most exposure. " if len(compared) > _ROWS_DRAWN else "")
            + "Lines are 95% bounds; a line with no dot has had no failures.",
            partial(rates.field_against_handbook, rows=compared[:_ROWS_DRAWN]),
        ),
        "quarters": Chart(
            "AFR by quarter", _THIN, partial(rates.afr_by_period, periods=whole["afr_by_period"])
        ),
    }
    if bins := whole["afr_by_age"]:
        charts["age"] = Chart(
            "AFR by age, all components pooled",
            "This curve mixes different populations: its shape may only show which models are old "
            f"and which are new. Judge ageing on each component's page. {_THIN}",
            partial(rates.afr_by_age, bins=bins, age_label=_age_label(whole)),
        )
    subjects = [whole, *results.components.values()]
    if heat := [r for s in subjects for r in s["temperature_effects"] if r["status"] == "ok"]:
        charts["heat"] = Chart(
            "Does heat matter here?",
            "Whether warmer units of the same component and age failed more, with 95% bounds. "
            "It is an association, not proof of a cause.",
            partial(rates.activation_energies, rows=heat[:_ROWS_DRAWN]),
        )
    if draw := drivers.of_fleet(results).draw:
        charts["drivers"] = Chart(drivers.TITLE, drivers.CAPTION, draw)
    if whole.cases:
        charts["backtest"] = Chart(
            "Back-test: forecast against actual",
            "Each point is one component at one month's end, with its 90% interval as a bar. "
            "About one in ten should miss.",
            partial(forecasts.predicted_against_actual, cases=whole.cases),
        )
    charts |= {kind: Chart(*parts) for kind, parts in outages.charts(subjects[1:]).items()}
    return charts | _forecast_charts(whole)


def component_charts(subject: Subject) -> dict[str, Chart]:
    """Give a component's figures by kind, leaving out those with nothing to show."""
    label, bins, curves = _age_label(subject), subject["afr_by_age"], subject["life_curves"]
    rated = subject.row_of(HandbookRow)
    rating = "Assumed rating" if rated.rating_assumed else "Rating"
    levels = {}
    if rated.handbook_afr:
        levels[rating] = rated.handbook_afr
    if rated.arrhenius_afr:
        is_assumed = rated.rating_assumed or rated.reference_temp_assumed
        levels["Arrhenius (assumed)" if is_assumed else "Arrhenius"] = rated.arrhenius_afr
    fitted = Trace.stored("Weibull fit", curves, "weibull_afr")
    caption = _THIN
    if fitted and subject.one("ageing")["life_model"] != "weibull":
        caption += " The Weibull goes by age alone, and is not the preferred life model."
    charts = {}
    if bins:
        charts["age"] = Chart(
            "AFR by age",
            caption,
            partial(rates.afr_by_age, bins=bins, age_label=label, fitted=fitted, levels=levels),
        )
    else:
        periods = subject["afr_by_period"]
        charts["quarters"] = Chart(
            "AFR by period", _THIN, partial(rates.afr_by_period, periods=periods)
        )
    charts |= _bathtub_charts(subject, label)
    charts |= _survival_charts(subject, label)
    if draw := drivers.of_component(subject).draw:
        charts["drivers"] = Chart(drivers.TITLE, drivers.CAPTION, draw)
    for kind, (title, caption, draw) in repairs.charts(subject).items():
        charts[kind] = Chart(title, caption, draw)
    if subject["mtbf_updates"]:
        charts["mtbf"] = Chart(
            "MTBF as the evidence came in",
            "Posterior MTBF with 95% bounds, at a constant rate. The fleet prior is learnt from "
            "the other components.",
            partial(
                life.mtbf_updates,
                rows=subject["mtbf_updates"],
                rating_hours=rated.handbook_mtbf_hours,
                rating_label=rating,
            ),
        )
    charts |= {kind: Chart(*parts) for kind, parts in outages.charts([subject]).items()}
    return charts | _forecast_charts(subject)


def _bathtub_charts(subject: Subject, label: str) -> dict[str, Chart]:
    tub = subject.row_of(BathtubRow).estimates
    hazard = Trace.stored("Bathtub fit", subject["life_curves"], "bathtub_afr")
    if not (tub and hazard):
        return {}
    if not subject.bathtub_agrees:
        caption = "Its phases are not established once drift is allowed for, so none is shaded."
        draw = partial(rates.afr_by_age, bins=subject["afr_by_age"], age_label=label, fitted=hazard)
        return {"bathtub": Chart("Bathtub, by age alone", caption, draw)}
    useful, wearout = tub.useful_life_from_hours, tub.wearout_from_hours
    draw = partial(
        rates.bathtub,
        bins=subject["afr_by_age"],
        age_label=label,
        fitted=hazard,
        useful_from=useful.value if useful else np.inf,
        wearout_from=wearout.value if wearout else np.inf,
    )
    caption = "Only the phases that the data support are fitted. Shading shows which dominates."
    return {"bathtub": Chart("Bathtub", caption, draw)}


def _survival_charts(subject: Subject, label: str) -> dict[str, Chart]:
    curves, fit = subject["life_curves"], subject.row_of(WeibullRow).estimates
    observed = Trace.stored("Kaplan-Meier", curves, "kaplan_meier")
    if observed is None:
        return {}
    caption = "With 95% bounds. Each unit counts from the age at which it was first seen."
    if any(row["bridged"] for row in curves):
        caption += " Where under ten units were watched, the fitted rate stands in."
    fitted = Trace.stored("Weibull fit", curves, "weibull_survival")
    charts = {
        "survival": Chart(
            "Survival",
            caption,
            partial(life.survival, observed=observed, fitted=fitted, age_label=label),
        )
    }
    if fit and fitted:
        weibull = Weibull(fit.shape.value, fit.scale_hours.value)
        points = life.plotting_points(observed, float(weibull.survival(observed.ages[0])))
        ages = np.geomspace(
            points.ages.min(initial=fitted.ages[-1]) / 1.2, fitted.ages[-1] * 1.2, 2
        )
        line = Trace.plain(f"Weibull, shape {fit.shape.value:.2f}", ages, weibull.survival(ages))
        charts["probability"] = Chart(
            "Weibull probability plot",
            "A Weibull is a straight line here. Failures before the first age watched come from "
            "the fit (Meeker and Escobar's adjustment for truncation).",
            partial(life.probability_plot, groups=[(points, line)], age_label=label),
        )
    return charts


def _forecast_charts(subject: Subject) -> dict[str, Chart]:
    charts = {}
    steps, months = subject["forecast_months"], subject["failures_by_month"]
    # Counts of longer periods have no months, and a past without them would mislead.
    is_monthly = sum(row["failures"] for row in months) == sum(
        row["failures"] for row in subject["afr_by_period"]
    )
    if steps and months and is_monthly:
        charts["forecast"] = Chart(
            "Failures: past and forecast",
            "The forecast is for the units now in service, and for none that are added.",
            partial(
                forecasts.forecast_fan,
                history=months,
                steps=steps,
                as_of=subject.fleet["as_of"],
            ),
        )
    return charts


def _age_label(subject: Subject) -> str:
    return AGE_LABELS[subject.one("afr_by_age").get("age_basis", "none")]
