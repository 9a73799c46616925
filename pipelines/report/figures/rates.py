"""Figures of failure rates: by age, by quarter and by run."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from pipelines.report.figures import canvas
from pipelines.report.figures.canvas import BLUE, GREEN, GREY, INK, ORANGE, PALE, RED, SERIES, SKY
from pipelines.report.figures.series import Trace, column
from pipelines.report.figures.tips import add_tips
from pipelines.report.periods import period_months
from pipelines.results.rows import Row
from pipelines.text.wording import age, counted, hours, percent
from reliability_core.units import DAYS_PER_AFR_YEAR, Bools, Floats

THIN_POINTS = "Hollow points rest on little exposure."

_STRIP = 0.2
_PHASE_COLOURS = {"Early": SKY, "Useful life": GREEN, "Wear-out": ORANGE}


def afr_by_age(
    ax: Axes,
    bins: Sequence[Row],
    age_label: str,
    fitted: Trace | None = None,
    levels: Mapping[str, float] | None = None,
) -> None:
    """Draw observed AFR with bounds, over a strip of exposure; a fitted curve; and rated levels."""
    start, end = column(bins, "age_from_hours"), column(bins, "age_to_hours")
    if levels is None:
        levels = {}
    top = _draw_observed(ax, bins, (start + end) / 2, end - start, _heights(fitted, levels))
    if fitted:
        lower, upper = (
            np.minimum(each, 2 * top) for each in (fitted.band.lower, fitted.band.upper)
        )
        ax.fill_between(fitted.ages, lower, upper, color=BLUE, alpha=0.16, linewidth=0)
        ax.plot(fitted.ages, np.minimum(fitted.band.value, 9 * top), color=BLUE, label=fitted.label)
    for (label, level), colour, line in zip(
        levels.items(), (RED, GREEN), ("--", ":"), strict=False
    ):
        ax.axhline(level, color=colour, linestyle=line, label=label)
    ax.set_xlim(start.min(), end.max())
    canvas.label_axis(ax.xaxis, age_label)
    canvas.legend_above(ax, 2)


def odd_marks(
    rows: Sequence[Row], fitted: Trace | None = None, levels: Mapping[str, float] | None = None
) -> str:
    """Explain the unusual marks that a figure of these observed rates has, and no others."""
    is_above = column(rows, "afr") > _ceiling(rows, _heights(fitted, levels or {}))
    sentences = []
    if (is_thin(rows) & ~is_above).any():
        sentences.append(THIN_POINTS)
    if is_above.any():
        sentences.append("A triangle lies above the plot.")
    return " ".join(sentences)


def bathtub(
    ax: Axes,
    bins: Sequence[Row],
    age_label: str,
    fitted: Trace,
    useful_from: float,
    wearout_from: float,
) -> None:
    """Draw the fitted hazard over the observed AFR, with the ages of each phase shaded."""
    afr_by_age(ax, bins, age_label, fitted)
    shade_phases(ax, useful_from, wearout_from, _STRIP / (1 + _STRIP))


def shade_phases(ax: Axes, useful_from: float, wearout_from: float, bottom: float = 0.0) -> None:
    """Shade and name the phases between the axis's present limits."""
    low, high = ax.get_xlim()
    edges = np.clip([low, useful_from, wearout_from, high], low, high)
    for (name, colour), start, end in zip(_PHASE_COLOURS.items(), edges, edges[1:], strict=False):
        if end <= start:
            continue
        ax.axvspan(start, end, bottom, 1, color=colour, alpha=0.13, linewidth=0, zorder=0)
        is_narrow = end - start < 0.022 * len(name) * (high - low)
        middle = float(
            np.clip((start + end) / 2, low + 0.025 * (high - low), high - 0.025 * (high - low))
        )
        ax.text(
            middle, 0.975, name, transform=ax.get_xaxis_transform(), ha="center", va="top",
            rotation=90 if is_narrow else 0, fontsize=9.5, zorder=6,
            bbox={"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 1.5},
        )  # fmt: skip


def afr_by_period(ax: Axes, periods: Sequence[Row]) -> None:
    """Draw observed AFR in each quarter, or each longer period of counts."""
    start, end = _months(periods)
    _draw_observed(ax, periods, (start + end) / 2, end - start, [])
    _label_periods(ax, periods)
    canvas.legend_above(ax)


def afr_by_run(ax: Axes, runs: Sequence[Row]) -> None:
    """Draw a component's AFR as each run estimated it."""
    numbers = column(runs, "run_id")
    ax.vlines(numbers, column(runs, "afr_lower"), column(runs, "afr_upper"), BLUE, alpha=0.5)
    ax.plot(numbers, column(runs, "afr"), "o-", color=BLUE)
    labels = [rate_tip(f"Run {row['run_id']}, as of {row['as_of']}", row) for row in runs]
    add_tips(ax, numbers, column(runs, "afr"), labels)
    ax.set(xlim=(numbers[0] - 0.5, numbers[-1] + 0.5), ylim=(0, None))
    canvas.label_axis(ax.xaxis, "Run", whole=True)
    canvas.label_axis(ax.yaxis, "Annualised failure rate", percent=True)


def overlay_afr(ax: Axes, bins: Mapping[str, Sequence[Row]], age_label: str) -> None:
    """Draw several components' AFR by age."""
    _overlay(ax, bins, lambda rows: (column(rows, "age_from_hours"), column(rows, "age_to_hours")))
    canvas.label_axis(ax.xaxis, age_label)


def overlay_periods(ax: Axes, periods: Mapping[str, Sequence[Row]]) -> None:
    """Draw several components' AFR over the calendar."""
    _overlay(ax, periods, _months)
    if rows := [row for own in periods.values() for row in own]:
        _label_periods(ax, rows)


def rate_tip(subject: str, row: Row) -> str:
    """Word the point of a flat row that has a rate and its counts."""
    return (
        f"{subject}: AFR {percent(row['afr'])} ({percent(row['afr_lower'])} to "
        f"{percent(row['afr_upper'])}), {counted(row['failures'], 'failure')} in "
        f"{counted(row['unit_days'], 'unit-day')}"
    )


def is_thin(rows: Sequence[Row]) -> Bools:
    """Which of these rates rest on too little to set the scale of a plot."""
    days = column(rows, "unit_days")
    return np.asarray((days < 0.15 * days.max()) & (column(rows, "failures") < 25))


def _overlay(
    ax: Axes,
    series: Mapping[str, Sequence[Row]],
    edges: Callable[[Sequence[Row]], tuple[Floats, Floats]],
) -> None:
    """Each series is set a little apart within its bins, so that their bounds can be seen."""
    series = {name: rows for name, rows in series.items() if rows}
    if not series:
        return canvas.say_instead(ax, "No exposure in this window.")
    for place, ((name, rows), style) in enumerate(zip(series.items(), SERIES, strict=False)):
        start, end = edges(rows)
        xs = start + (end - start) * (0.5 + 0.06 * (place - len(series) / 2))
        afr, lower, upper = (column(rows, each) for each in ("afr", "afr_lower", "afr_upper"))
        thin = is_thin(rows)
        ax.vlines(xs[~thin], lower[~thin], upper[~thin], style["color"], alpha=0.35)
        ax.plot(xs, np.where(thin, np.nan, afr), label=canvas.shorten(name, 24), **style)
        hollow: dict[str, Any] = {"linestyle": "", "markerfacecolor": "white", "markersize": 4}
        ax.plot(xs[thin], afr[thin], **style | hollow)
        add_tips(ax, xs, afr, [rate_tip(f"{name}, {_span(row)}", row) for row in rows])
    ax.set_ylim(0, max(_ceiling(rows, []) for rows in series.values()))
    canvas.label_axis(ax.yaxis, "Annualised failure rate", percent=True)
    return canvas.legend_above(ax, 2, centre=0.4)


def _months(periods: Sequence[Row]) -> tuple[Floats, Floats]:
    """Where each period starts and ends, in months."""
    first, last = np.array([period_months(row["period"]) for row in periods], dtype=float).T
    return first, last + 1


def _label_periods(ax: Axes, periods: Sequence[Row]) -> None:
    start, end = _months(periods)
    if all("Q" in row["period"] for row in periods):
        quarters = range(int(start.min()), int(end.max()), 3)
        ticks = {each + 1.5: f"{each // 12}Q{each % 12 // 3 + 1}" for each in quarters}
        ax.set_xlabel("Calendar quarter")
    else:
        ticks = dict(zip((start + end) / 2, (row["period"] for row in periods), strict=True))
        ax.set_xlabel("Calendar period")
    places = sorted(ticks)[:: (len(ticks) + 4) // 5]
    ax.set_xticks(places, [ticks[place] for place in places])
    ax.set_xlim(start.min() - 0.3, end.max() + 0.3)


def _heights(fitted: Trace | None, levels: Mapping[str, float]) -> list[float]:
    """The rates that have to be in sight beside the observed ones."""
    heights = list(levels.values())
    if fitted:
        heights.append(float(np.quantile(fitted.band.value, 0.7)))
    return heights


def _span(row: Row) -> str:
    if "period" in row:
        return str(row["period"])
    return f"{hours(row['age_from_hours'])} to {age(row['age_to_hours'])}"


def _ceiling(rows: Sequence[Row], heights: Sequence[float]) -> float:
    """Set the top of the axis by the well-measured bins, so that thin ones cannot flatten it."""
    solid = [row for row, thin in zip(rows, is_thin(rows), strict=True) if not thin]
    afr, upper = column(solid, "afr"), column(solid, "afr_upper")
    reach = max(np.minimum(upper, 1.5 * afr.max()).max(), upper.min())
    return float(1.12 * max(reach, *heights, 0))


def _draw_observed(
    ax: Axes, rows: Sequence[Row], middles: Floats, widths: Floats, heights: Sequence[float]
) -> float:
    top, thin = _ceiling(rows, heights), is_thin(rows)
    afr, days = column(rows, "afr"), column(rows, "unit_days")
    lower, upper = (np.minimum(column(rows, name), top) for name in ("afr_lower", "afr_upper"))
    ax.vlines(middles, lower, upper, np.where(thin, "#aab3bb", INK).tolist(), linewidth=1.2)
    size = 5 if len(rows) < 30 else 3
    for keep, marker, fill, label in (
        (~thin & (afr <= top), "o", INK, "Observed, 95% bounds"),
        (thin & (afr <= top), "o", "white", None),
        (afr > top, "^", "white", None),
    ):
        if keep.any():
            ax.plot(
                middles[keep], np.minimum(afr[keep], top), marker, color=INK, markerfacecolor=fill,
                markersize=size, label=label, zorder=5, clip_on=False,
            )  # fmt: skip
    add_tips(ax, middles, np.minimum(afr, top), [rate_tip(_span(row), row) for row in rows])
    floor = -_STRIP * top
    left, right = middles - 0.46 * widths, middles + 0.46 * widths
    bar = floor * (1 - 0.5 * days / days.max())
    base = np.full_like(bar, floor)
    xs = np.column_stack([left, left, right, right]).ravel()
    ys = np.column_stack([base, bar, bar, base]).ravel()
    ax.fill(xs, ys, color=PALE, linewidth=0)
    ax.axhline(0, color=GREY, linewidth=0.8)
    years = days.max() / DAYS_PER_AFR_YEAR
    caption = f"Exposure: the tallest bar is {years:,.{0 if years >= 10 else 2}f} unit-years"
    ax.text(0.01, 0.1, caption, transform=ax.transAxes, fontsize=8.5, color=GREY)
    ax.set_ylim(0, top)
    canvas.label_axis(ax.yaxis, "Annualised failure rate", percent=True)
    ax.set_yticks([tick for tick in ax.get_yticks() if 0 <= tick <= top])
    ax.set_ylim(floor, top)
    return top
