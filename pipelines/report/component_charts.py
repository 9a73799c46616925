"""Which figures a component's page has, and what each is drawn from."""

from functools import partial

import numpy as np

from pipelines.report import drivers, outages, repairs
from pipelines.report.charts import (
    BRIDGED,
    Chart,
    age_label,
    by_age,
    forecast_charts,
    has_a_shape,
    period_chart,
)
from pipelines.report.figures import life, rates
from pipelines.report.figures.series import Trace
from pipelines.report.phases import useful_life_from
from pipelines.report.results import Subject
from pipelines.results.fits import BathtubRow, WeibullRow
from pipelines.results.handbook import HandbookRow
from reliability_core.life.distributions import Weibull


def component_charts(subject: Subject) -> dict[str, Chart]:
    """Give a component's figures by kind, leaving out those with nothing to draw."""
    if subject["afr_by_age"]:
        charts = {"age": _afr_by_age(subject)}
    else:
        charts = {"quarters": period_chart(subject)}
    return (
        charts
        | _bathtub(subject)
        | _survival(subject)
        | drivers.of_component(subject).charts
        | repairs.charts(subject)
        | _mtbf_updates(subject)
        | outages.charts([subject])
        | forecast_charts(subject)
    )


def _afr_by_age(subject: Subject) -> Chart:
    bins, levels = subject["afr_by_age"], _levels(subject)
    fitted = Trace.stored(_weibull_label(subject), subject["life_curves"], "weibull_afr")
    caption = rates.odd_marks(bins, fitted, levels)
    if fitted and subject.one("ageing")["life_model"] != "weibull":
        caption += " The Weibull goes by age alone, and is not the preferred life model."
    draw = partial(
        rates.afr_by_age, bins=bins, age_label=age_label(subject), fitted=fitted, levels=levels
    )
    return Chart("AFR by age", caption, by_age(draw), is_shown=has_a_shape(bins))


def _levels(subject: Subject) -> dict[str, float]:
    """The rates to compare it with: its rating's, or else its peers'."""
    rated = subject.row_of(HandbookRow)
    if not (subject.is_rated and rated.handbook_afr):
        return {"Its peers": subject.peers.peer_afr} if subject.peers else {}
    levels = {"Rating": rated.handbook_afr}
    if rated.arrhenius_afr:
        name = "Arrhenius (assumed)" if rated.reference_temp_assumed else "Arrhenius"
        levels[name] = rated.arrhenius_afr
    return levels


def _weibull_label(subject: Subject) -> str:
    return "Weibull (poor fit)" if subject.fits_poorly("weibull") else "Weibull fit"


def _bathtub(subject: Subject) -> dict[str, Chart]:
    tub, bins = subject.row_of(BathtubRow).estimates, subject["afr_by_age"]
    name = "Bathtub (poor fit)" if subject.fits_poorly("bathtub") else "Bathtub fit"
    hazard = Trace.stored(name, subject["life_curves"], "bathtub_afr")
    if not (tub and hazard):
        return {}
    observed = {"bins": bins, "age_label": age_label(subject), "fitted": hazard}
    if subject.bathtub_agrees:
        title = "Bathtub"
        caption = "Useful life begins once the rate is within twice its floor."
        if "early" not in tub.phases:
            caption = "Only the phases that the data support are fitted."
        wearout = tub.wearout_from_hours
        draw = partial(
            rates.bathtub,
            **observed,  # type: ignore[arg-type]
            useful_from=useful_life_from(subject),
            wearout_from=wearout.value if wearout else np.inf,
        )
    else:
        title = "Bathtub, by age alone"
        caption = "Its phases are not established once drift is allowed for, so none is shaded."
        draw = partial(rates.afr_by_age, **observed)  # type: ignore[arg-type]
    return {"bathtub": Chart(title, caption, by_age(draw), is_shown=has_a_shape(bins))}


def _survival(subject: Subject) -> dict[str, Chart]:
    curves, fit = subject["life_curves"], subject.row_of(WeibullRow).estimates
    observed, label = Trace.stored("Kaplan-Meier", curves, "kaplan_meier"), age_label(subject)
    if observed is None:
        return {}
    caption = "With 95% bounds. Each unit counts from the age at which it was first seen."
    if any(row["bridged"] for row in curves):
        caption += f" {BRIDGED}"
    fitted = Trace.stored(_weibull_label(subject), curves, "weibull_survival")
    draw = by_age(partial(life.survival, observed=observed, fitted=fitted, age_label=label))
    has_steps = subject.one("component_summary")["failures"] > 1
    charts = {"survival": Chart("Survival", caption, draw, is_shown=has_steps)}
    if fit and fitted:
        weibull = Weibull(fit.shape.value, fit.scale_hours.value)
        points = life.plotting_points(observed, float(weibull.survival(observed.ages[0])))
        ages = np.geomspace(
            points.ages.min(initial=fitted.ages[-1]) / 1.2, fitted.ages[-1] * 1.2, 2
        )
        line = Trace.plain(f"Weibull, shape {fit.shape.value:.2f}", ages, weibull.survival(ages))
        caption = "A Weibull is a straight line here."
        if observed.ages[0] > 0:
            caption += (
                " Failures before the first age watched come from the fit (Meeker and Escobar's "
                "adjustment for truncation)."
            )
        charts["probability"] = Chart(
            "Weibull probability plot",
            caption,
            by_age(partial(life.probability_plot, groups=[(points, line)], age_label=label)),
            is_shown=points.ages.size > 1,
        )
    return charts


def _mtbf_updates(subject: Subject) -> dict[str, Chart]:
    """The generic disk's prior is drawn only in a file that would otherwise be empty."""
    if not subject["mtbf_updates"]:
        return {}
    rows = subject.mtbf_updates
    caption = "Posterior MTBF with 95% bounds, at a constant rate."
    if any(row["prior"] == "fleet" for row in rows):
        caption += " The fleet prior is learnt from the other components."
    rating_hours = subject.one("handbook_comparison")["handbook_mtbf_hours"]
    draw = partial(
        life.mtbf_updates,
        rows=rows or subject["mtbf_updates"],
        rating_hours=rating_hours if subject.is_rated else None,
        rating_label="Rating" if subject.is_rated else "Assumed rating",
    )
    has_moved = len({row["as_of"] for row in rows}) > 1
    return {"mtbf": Chart("MTBF as the evidence came in", caption, draw, is_shown=has_moved)}
