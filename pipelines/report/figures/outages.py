"""Figures of outages: which modes cost the most, and how long units stay down."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes

from pipelines.report.figures import canvas
from pipelines.report.figures.canvas import BLUE, GREY, INK, ORANGE, SERIES
from pipelines.report.figures.series import Trace, column
from pipelines.report.figures.tips import add_curve_tips, add_tips
from pipelines.results.rows import Row
from pipelines.text.wording import percent

_BARS = ((BLUE, ""), (ORANGE, "////"), (GREY, "...."))


def pareto(ax: Axes, modes: Sequence[str], shares: Mapping[str, Sequence[float]]) -> None:
    """Draw, for each mode from the top down, a bar for its share of each measure."""
    places, height = np.arange(len(modes)), 0.8 / len(shares)
    for number, (measure, values) in enumerate(shares.items()):
        colour, hatch = _BARS[number]
        middles = places - 0.4 + (number + 0.5) * height
        ax.barh(
            middles, values, height, label=measure,
            color=colour, hatch=hatch, edgecolor="white", linewidth=0,
        )  # fmt: skip
        labels = [
            f"{mode}: {share:.1%} of the {measure.lower()}"
            for mode, share in zip(modes, values, strict=True)
        ]
        add_tips(ax, values, middles, labels)
    ax.set_position((0.37, 0.135, 0.59, 0.76))
    ax.set_yticks(places, [canvas.shorten(mode, 22) for mode in modes], fontsize=9.5, color=INK)
    ax.set_ylim(max(len(modes), 3) - 0.5, -0.5)
    ax.grid(False, axis="y")
    canvas.label_axis(ax.xaxis, "Share of the total", percent=True)
    canvas.legend_above(ax)


def time_down(ax: Axes, curves: Mapping[str, Sequence[Row]]) -> None:
    """Draw the share of outages that last longer than each length, for each name."""
    lengths = np.concatenate([column(rows, "hours") for rows in curves.values()])
    longest = float(lengths.max(initial=0.1))
    shortest = max(float(lengths[lengths > 0].min(initial=longest)) / 2, longest / 1e5)
    for (name, rows), style in zip(curves.items(), SERIES, strict=False):
        ax.step(
            np.append(shortest, np.maximum(column(rows, "hours"), shortest)),
            np.append(1, column(rows, "still_down")),
            where="post",
            color=style["color"],
            linestyle=style["linestyle"],
            label=canvas.shorten(name, 22),
        )
        add_curve_tips(
            ax, Trace.plain(name, column(rows, "hours"), column(rows, "still_down")), percent
        )
    canvas.label_log_axis(ax.xaxis, "Hours since the outage began", shortest, longest * 1.2)
    canvas.label_axis(ax.yaxis, "Still down", percent=True)
    ax.set_ylim(0, 1.02)
    if len(curves) > 1:
        canvas.legend_above(ax, 2)
