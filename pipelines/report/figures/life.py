"""Figures of fitted lives against what was observed."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from scipy import special

from pipelines.report.figures import canvas
from pipelines.report.figures.canvas import BLUE, INK, SERIES
from pipelines.report.figures.series import Trace, column
from pipelines.report.figures.tips import add_curve_tips, add_tips
from pipelines.results.rows import Row
from pipelines.text.wording import hours, number, percent
from reliability_core.units import Floats

_FRACTIONS = np.array(
    [
        *(10.0 ** np.arange(-9, -4)),
        1e-4,
        3e-4,
        1e-3,
        3e-3,
        0.01,
        0.02,
        0.05,
        0.1,
        0.2,
        0.5,
        0.9,
        0.99,
    ]
)


def steps_and_fit(
    ax: Axes,
    observed: Trace,
    fitted: Trace | None,
    age_label: str,
    y_label: str,
    worded: Callable[[float], str] = number,
) -> None:
    """Draw a stepped estimate with its bounds, and the fitted curve with its band."""
    add_curve_tips(ax, observed, worded)
    ax.fill_between(
        observed.ages,
        observed.band.lower,
        observed.band.upper,
        step="post",
        color=INK,
        alpha=0.12,
        linewidth=0,
    )
    ax.step(
        observed.ages,
        observed.band.value,
        where="post",
        color=INK,
        linewidth=1.3,
        label=observed.label,
    )
    if fitted:
        draw_curve(ax, fitted, color=BLUE, linestyle="--")
    canvas.label_axis(ax.xaxis, age_label)
    canvas.label_axis(ax.yaxis, y_label)
    canvas.legend_above(ax, 2)


def survival(ax: Axes, observed: Trace, fitted: Trace | None, age_label: str) -> None:
    """Draw fitted survival against Kaplan-Meier, both from the first of the observed ages."""
    steps_and_fit(ax, observed, fitted, age_label, "", percent)
    ends = [curve.band.value[-1] for curve in (observed, fitted) if curve]
    ax.set_ylim(max(0, 1 - 1.35 * (1 - min(ends)) - 1e-4), 1 + 0.02 * (1 - min(ends)))
    start = observed.ages[0]
    label = (
        f"Surviving, of those at {canvas.number_tick(float(f'{start:.3g}'))}"
        if start > 0.01 * observed.ages[-1]
        else "Surviving"
    )
    canvas.label_axis(ax.yaxis, label, percent=True)


def overlay(
    ax: Axes, curves: Sequence[Trace], age_label: str, y_label: str, *, steps: bool = False
) -> None:
    """Draw several curves of a fraction, each in its own colour and line."""
    if not curves:
        return canvas.say_instead(ax, "No failures, so there is no curve to draw.")
    for curve, style in zip(curves, SERIES, strict=False):
        drawstyle = "steps-post" if steps else "default"
        add_curve_tips(ax, curve, percent)
        draw_curve(
            ax, curve, color=style["color"], linestyle=style["linestyle"], drawstyle=drawstyle
        )
    canvas.label_axis(ax.xaxis, age_label)
    canvas.label_axis(ax.yaxis, y_label, percent=True)
    return canvas.legend_above(ax)


def probability_plot(
    ax: Axes,
    groups: Sequence[tuple[Trace | None, Trace | None]],
    age_label: str,
    paper: str = "weibull",
) -> None:
    """Draw each group's (points, fitted line) on paper that makes the model straight."""

    def height(surviving: Floats) -> Floats:
        scaled = -special.ndtri(surviving) if paper == "lognormal" else np.log(-np.log(surviving))
        return np.asarray(np.where(np.isfinite(scaled), scaled, np.nan))

    ages, heights = [], []
    for place, (points, line) in enumerate(groups):
        style = SERIES[place % len(SERIES)]
        if line:
            bounds = height(line.band.lower), height(line.band.upper)
            ax.fill_between(line.ages, *bounds, color=style["color"], alpha=0.15, linewidth=0)
            ax.plot(
                line.ages,
                height(line.band.value),
                color=style["color"],
                linestyle=style["linestyle"],
                label=line.label if line.label else None,
            )
        if points:
            colour = INK if len(groups) == 1 else style["color"]
            size = 4.5 if points.ages.size < 60 else 2.5
            ax.plot(
                points.ages,
                height(points.band.value),
                linestyle="",
                marker=style["marker"],
                color=colour,
                markersize=size,
                label=points.label if points.label else None,
            )
            failed = Trace.plain("Failed", points.ages, 1 - points.band.value)
            add_curve_tips(ax, failed, percent, heights=height(points.band.value))
        extent = points if points else line
        if extent:
            ages.append(extent.ages)
            heights.append(height(extent.band.value))
    if not ages or not np.isfinite(np.concatenate(heights)).any():
        return canvas.say_instead(ax, "Too few failures to plot.")
    xs, ys = np.concatenate(ages), np.concatenate(heights)
    xs = xs[np.isfinite(ys) & (xs > 0)]
    low, high = np.nanmin(ys) - 0.4, np.nanmax(ys) + 0.5
    ticks: list[float] = []
    for fraction in _FRACTIONS:
        level = float(height(1 - fraction))
        if low <= level <= high and (
            not ticks or level - height(1 - np.array(ticks[-1])) > (high - low) / 9
        ):
            ticks.append(fraction)
    ax.set_yticks(height(1 - np.array(ticks)), [canvas.percent_tick(each) for each in ticks])
    ax.set_ylim(low, high)
    ax.set_ylabel(f"Failed, on {'lognormal' if paper == 'lognormal' else 'Weibull'} paper")
    canvas.label_log_axis(ax.xaxis, age_label, xs.min() / 1.2, xs.max() * 1.2)
    return canvas.legend_above(ax)


def plotting_points(observed: Trace, reached_start: float = 1.0) -> Trace:
    """Pick the middle of each step down, or its foot where it ends an inspection interval.

    `reached_start` is the fitted survival to the first age.
    """
    values = observed.band.value
    drops = np.flatnonzero(np.diff(values) < 0) + 1
    is_inspected = np.isnan(observed.band.lower[-1])
    middles = values[drops] if is_inspected else (values[drops] + values[drops - 1]) / 2
    return Trace.plain(observed.label, observed.ages[drops], middles * reached_start)


def hazard(ax: Axes, fitted: Trace, age_label: str) -> None:
    """Draw a fitted failure rate with its band."""
    draw_curve(ax, fitted, color=BLUE)
    frame_rates(ax, [fitted])
    ax.set_xlim(fitted.ages[0], fitted.ages[-1])
    canvas.label_axis(ax.xaxis, age_label)
    canvas.label_axis(ax.yaxis, "Failure rate")
    canvas.legend_above(ax)


def frame_rates(ax: Axes, curves: Sequence[Trace]) -> None:
    """Make room for every failure rate, and for its band unless that would flatten the curves."""
    rates, bounds = [], []
    for curve in curves:
        # A rate may start at infinity, so the very first ages have no say.
        is_settled = curve.ages >= curve.ages[0] + 0.03 * np.ptp(curve.ages)
        rates += [*curve.band.value[is_settled]]
        bounds += [*curve.band.upper[is_settled]]
    highest = float(np.nanmax(rates))
    top = min(float(np.nanmax([highest, *bounds])), 4 * highest)
    ax.set_ylim(0, 1.1 * top or None)


def mtbf_updates(
    ax: Axes, rows: Sequence[Row], rating_hours: float | None, rating_label: str
) -> None:
    """Draw the posterior MTBF month by month, under each prior."""
    for prior, style in zip(("fleet", "handbook"), SERIES, strict=False):
        if own := [row for row in rows if row["prior"] == prior]:
            dates = canvas.date_numbers([row["as_of"] for row in own])
            bounds = column(own, "mtbf_lower"), column(own, "mtbf_upper")
            ax.fill_between(dates, *bounds, color=style["color"], alpha=0.14, linewidth=0)
            label = "Fleet prior" if prior == "fleet" else f"{rating_label} as prior"
            ax.plot(dates, column(own, "mtbf_hours"), markersize=3.5, label=label, **style)
            labels = [
                f"{label}, {row['as_of']}: {hours(row['mtbf_hours'])} "
                f"({hours(row['mtbf_lower'])} to {hours(row['mtbf_upper'])})"
                for row in own
            ]
            add_tips(ax, dates, column(own, "mtbf_hours"), labels)
    values = column(rows, "mtbf_hours")
    if rating_hours:
        ax.axhline(rating_hours, color=canvas.GREY, linestyle=":", label=rating_label)
        values = np.append(values, rating_hours)
    low, high = float(np.nanmin(values)) / 3, float(np.nanmax(values)) * 3
    canvas.label_log_axis(ax.yaxis, "MTBF (hours)", low, high)
    canvas.label_date_axis(ax, [row["as_of"] for row in rows])
    canvas.legend_above(ax, 2)


def draw_curve(ax: Axes, curve: Trace, **style: Any) -> None:
    """Draw a labelled line within its shaded band."""
    ax.fill_between(
        curve.ages,
        curve.band.lower,
        curve.band.upper,
        step="post" if style.get("drawstyle") == "steps-post" else None,
        color=style["color"],
        alpha=0.15,
        linewidth=0,
    )
    ax.plot(curve.ages, curve.band.value, label=canvas.shorten(curve.label, 22), **style)
