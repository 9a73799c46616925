"""Figures with a line for each component: its rank, its rating and its response to heat."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from pipelines.report.figures import canvas
from pipelines.report.figures.canvas import BLUE, GREEN, GREY, INK, RED
from pipelines.report.figures.rates import rate_tip
from pipelines.report.figures.series import column
from pipelines.report.figures.tips import add_tips
from pipelines.results.rows import Row
from pipelines.text.wording import decimals, percent
from reliability_core.units import Floats

_FEWEST_LINES = 4


def ranking(ax: Axes, rows: Sequence[Row], overall_afr: float) -> None:
    """Draw each component's AFR with its bounds, marking those clear of the overall rate."""
    ax.set_position((0.16, 0.135, 0.80, 0.78))
    places = name_rows(ax, [row["component"] for row in rows])
    afr, lower, upper = (column(rows, name) for name in ("afr", "afr_lower", "afr_upper"))
    shown = np.concatenate([afr, upper, [overall_afr]])
    # The lower bound of a single failure is far to the left, and would squeeze the rest.
    least = shown[shown > 0].min()
    low = max(lower[lower > 0].min(initial=least), least / 8) / 1.3
    is_worse, is_better = lower > overall_afr, upper < overall_afr
    for keep, colour, marker, label in (
        (is_worse, RED, "D", "Worse"),
        (~is_worse & ~is_better, GREY, "o", "Not clear"),
        (is_better, BLUE, "s", "Better"),
    ):
        if keep.any():
            ax.hlines(places[keep], np.maximum(lower[keep], low), upper[keep], colour, lw=1.5)
        if (dotted := keep & (afr > 0)).any():
            ax.plot(afr[dotted], places[dotted], marker, color=colour, label=label)
    if overall_afr:
        ax.axvline(overall_afr, color=INK, linestyle=":", linewidth=1.2, label="All")
    labels = [rate_tip(row["component"], row) for row in rows]
    add_tips(ax, np.where(afr > 0, afr, upper), places, labels)
    _label_rates(ax, low, upper.max() * 1.3)
    canvas.legend_above(ax, 4, centre=0.3)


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
    if (rated > 0).any():
        ax.plot(rated, places, "s", color=RED, label="Rating")
    if (adjusted > 0).any():
        ax.plot(adjusted, places, "x", color=GREEN, label="Arrhenius-adjusted")
    add_tips(ax, np.where(field > 0, field, upper), places, [*map(_against_rating, rows)])
    _label_rates(ax, low, high)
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
    labels = [
        f"{name}: {each:.2f} eV ({decimals(row['ea_lower'])} to {decimals(row['ea_upper'])})"
        for name, each, row in zip(names, value, rows, strict=True)
    ]
    add_tips(ax, value, places, labels)
    canvas.label_axis(ax.xaxis, "Activation energy (eV)")
    canvas.legend_above(ax, 2)


def name_rows(ax: Axes, names: Sequence[str]) -> Floats:
    """Label a line for each name, from the top down, and make room for the labels."""
    labels = [canvas.shorten(name, 24) for name in names]
    places = np.arange(float(len(names)))
    ax.set_yticks(places, labels, fontsize=9, color=INK)
    spare = max(_FEWEST_LINES - len(names), 0) / 2
    ax.set_ylim(len(names) - 0.4 + spare, -0.6 - spare)
    if ax.get_subplotspec() is None:
        box, left = ax.get_position(), 0.05 + 0.0145 * max(*map(len, labels), 8)
        ax.set_position((left, box.y0, box.x1 - left, box.height))
    return places


def _label_rates(ax: Axes, low: float, high: float) -> None:
    canvas.label_log_axis(ax.xaxis, "Annualised failure rate", low, high, percent=True)
    ticks = ax.get_xticks()
    ax.set_xticks(ticks[::2] if len(ticks) > 5 else ticks)


def _against_rating(row: Row) -> str:
    text = f"{row['component']}: field AFR {percent(row['field_afr'])}"
    if row["handbook_afr"]:
        text += f", rated {percent(row['handbook_afr'])}"
    if row["arrhenius_afr"]:
        text += f", or {percent(row['arrhenius_afr'])} at its temperatures"
    return text
