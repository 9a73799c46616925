"""Figures of failure rates: by age, by quarter and against ratings."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from pipelines.report.figures import canvas
from pipelines.report.figures.canvas import BLUE, GREEN, GREY, INK, ORANGE, PALE, RED, SERIES, SKY
from pipelines.report.figures.series import Trace, column
from pipelines.results.rows import Row
from reliability_core.units import DAYS_PER_AFR_YEAR, Bools, Floats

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
    heights = list(levels.values())
    if fitted:
        heights.append(float(np.quantile(fitted.band.value, 0.7)))
    top = _draw_observed(ax, bins, (start + end) / 2, end - start, heights)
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


def bathtub(
    ax: Axes,
    bins: Sequence[Row],
    age_label: str,
    fitted: Trace,
    useful_from: float,
    wearout_from: float,
) -> None:
    """Draw the fitted hazard over the observed AFR, with the ages of each dominant phase shaded."""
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
    """Draw observed AFR in each quarter."""
    quarters = np.array([int(r["period"][:4]) * 4 + int(r["period"][-1]) - 1 for r in periods])
    _draw_observed(ax, periods, quarters.astype(float), np.ones(quarters.size), [])
    span = np.arange(quarters.min(), quarters.max() + 1)
    ticks = span[:: (span.size + 4) // 5]
    ax.set_xticks(ticks, [f"{each // 4}Q{each % 4 + 1}" for each in ticks])
    ax.set_xlim(span[0] - 0.6, span[-1] + 0.6)
    ax.set_xlabel("Calendar quarter")
    canvas.legend_above(ax)


def afr_by_run(ax: Axes, runs: Sequence[Row]) -> None:
    """Draw a component's AFR as each run estimated it."""
    numbers = column(runs, "run_id")
    ax.vlines(numbers, column(runs, "afr_lower"), column(runs, "afr_upper"), BLUE, alpha=0.5)
    ax.plot(numbers, column(runs, "afr"), "o-", color=BLUE)
    ax.set(xlim=(numbers[0] - 0.5, numbers[-1] + 0.5), ylim=(0, None))
    canvas.label_axis(ax.xaxis, "Run", whole=True)
    canvas.label_axis(ax.yaxis, "Annualised failure rate", percent=True)


def overlay_afr(ax: Axes, bins: Mapping[str, Sequence[Row]], age_label: str) -> None:
    """Draw several components' AFR by age."""
    bins = {name: rows for name, rows in bins.items() if rows}
    if not bins:
        return canvas.say_instead(ax, "No exposure in this window.")
    top = max(_ceiling(rows, []) for rows in bins.values())
    for place, ((name, rows), style) in enumerate(zip(bins.items(), SERIES, strict=False)):
        start, end = column(rows, "age_from_hours"), column(rows, "age_to_hours")
        ages = start + (end - start) * (0.5 + 0.06 * (place - len(bins) / 2))
        afr, lower, upper = (column(rows, each) for each in ("afr", "afr_lower", "afr_upper"))
        thin = _is_thin(rows)
        ax.vlines(ages[~thin], lower[~thin], upper[~thin], style["color"], alpha=0.35)
        ax.plot(ages, np.where(thin, np.nan, afr), label=canvas.shorten(name, 16), **style)
        hollow: dict[str, Any] = style | {
            "linestyle": "",
            "markerfacecolor": "white",
            "markersize": 4,
        }
        ax.plot(ages[thin], afr[thin], **hollow)
    ax.set_ylim(0, top)
    canvas.label_axis(ax.xaxis, age_label)
    canvas.label_axis(ax.yaxis, "Annualised failure rate", percent=True)
    return canvas.legend_above(ax)


def field_against_handbook(ax: Axes, rows: Sequence[Row]) -> None:
    """Draw one line for each component: its field AFR with bounds, and its two rated AFRs."""
    places = name_rows(ax, [row["component"] for row in rows])
    field, lower, upper, rated, adjusted = (
        column(rows, name)
        for name in (
            "field_afr",
            "field_afr_lower",
            "field_afr_upper",
            "handbook_afr",
            "arrhenius_afr",
        )
    )
    shown = np.concatenate([field, upper, rated, adjusted])
    low, high = np.nanmin(shown[shown > 0]) / 1.5, np.nanmax(shown) * 1.3
    ax.hlines(places, np.maximum(lower, low), upper, color=INK, linewidth=1.3)
    ax.plot(np.where(field > 0, field, np.nan), places, "o", color=INK, label="Field")
    assumed = column(rows, "rating_assumed") == 1
    for keep, label, fill in (
        (~assumed & (rated > 0), "Rating", RED),
        (assumed, "Assumed rating", "white"),
    ):
        if keep.any():
            ax.plot(rated[keep], places[keep], "s", color=RED, markerfacecolor=fill, label=label)
    if (adjusted > 0).any():
        ax.plot(adjusted, places, "x", color=GREEN, label="Arrhenius-adjusted")
    canvas.label_log_axis(ax.xaxis, "Annualised failure rate", low, high, percent=True)
    ticks = ax.get_xticks()
    ax.set_xticks(ticks[::2] if len(ticks) > 5 else ticks)
    canvas.legend_above(ax, 2)


def activation_energies(ax: Axes, rows: Sequence[Row]) -> None:
    """Draw each estimate with its bounds, beside the assumed value and the 10-degree rule."""
    names = ["Whole fleet" if row["component"] is None else row["component"] for row in rows]
    places = name_rows(ax, names)
    value, lower, upper = (
        column(rows, n) for n in ("activation_energy_ev", "ea_lower", "ea_upper")
    )
    assumed, rule = rows[0]["assumed_ev"], rows[0]["ten_degree_rule_ev"]
    ax.axvline(0, color=GREY, linewidth=1)
    ax.axvline(assumed, color=RED, linestyle="--", label=f"Assumed {assumed:g} eV")
    ax.axvline(rule, color=GREEN, linestyle=":", label="10 °C doubles")
    ax.hlines(places, np.fmax(lower, -3), np.fmin(upper, 3), color=INK, linewidth=1.3)
    ax.plot(value, places, "o", color=INK)
    canvas.label_axis(ax.xaxis, "Activation energy (eV)")
    canvas.legend_above(ax, 2)


def name_rows(ax: Axes, names: Sequence[str]) -> Floats:
    """Label a line for each name, from the top down, and make room for the labels."""
    labels = [canvas.shorten(name, 24) for name in names]
    places = np.arange(float(len(names)))
    ax.set_yticks(places, labels, fontsize=9, color=INK)
    ax.set_ylim(len(names) - 0.4, -0.6)
    if ax.get_subplotspec() is None:
        box, left = ax.get_position(), 0.05 + 0.0145 * max(*map(len, labels), 8)
        ax.set_position((left, box.y0, box.x1 - left, box.height))
    return places


def _is_thin(rows: Sequence[Row]) -> Bools:
    days = column(rows, "unit_days")
    return np.asarray((days < 0.15 * days.max()) & (column(rows, "failures") < 25))


def _ceiling(rows: Sequence[Row], heights: Sequence[float]) -> float:
    """Set the top of the axis by the well-measured bins, so that thin ones cannot flatten it."""
    solid = [row for row, thin in zip(rows, _is_thin(rows), strict=True) if not thin]
    afr, upper = column(solid, "afr"), column(solid, "afr_upper")
    reach = max(np.minimum(upper, 1.5 * afr.max()).max(), upper.min())
    return float(1.12 * max(reach, *heights, 0))


def _draw_observed(
    ax: Axes, rows: Sequence[Row], middles: Floats, widths: Floats, heights: Sequence[float]
) -> float:
    top, thin = _ceiling(rows, heights), _is_thin(rows)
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
