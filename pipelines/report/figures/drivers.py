"""The figure of hazard ratios."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from pipelines.report.figures import canvas
from pipelines.report.figures.canvas import GREY, INK, RED
from pipelines.report.figures.tips import add_tips
from pipelines.results.factors import FactorEffectRow
from pipelines.text.wording import number

_LABEL_LENGTH = 58
_FEWEST_LINES = 5


def hazard_ratios(ax: Axes, labels: Sequence[str], rows: Sequence[FactorEffectRow]) -> None:
    """Draw each ratio with its bounds, under its label. Findings are filled, and red."""
    bounds = np.array([(row.ratio_lower, row.ratio_upper) for row in rows], dtype=float)
    low = max(min(bounds.min(), 1) / 1.2, 0.05)
    canvas.label_log_axis(ax.xaxis, "Hazard ratio (1 is no difference)", low, bounds.max() * 1.2)
    ax.axvline(1, color=GREY, linewidth=1)
    for place, (label, row) in enumerate(zip(labels, rows, strict=True)):
        colour = RED if row.is_finding else INK
        face = colour if row.is_finding else "white"
        ax.hlines(place, *np.maximum(bounds[place], low), color=colour, linewidth=1.5)
        ax.plot([row.hazard_ratio or low], [place], "o", color=colour, markerfacecolor=face)
        ratio = (
            f"{number(row.hazard_ratio)} ({number(row.ratio_lower)} to {number(row.ratio_upper)})"
        )
        add_tips(ax, [row.hazard_ratio or low], [place], [f"{label}: {ratio}"])
        ax.annotate(
            canvas.shorten(label, _LABEL_LENGTH),
            (0, place),
            xycoords=("axes fraction", "data"),
            xytext=(4, 7),
            textcoords="offset points",
            fontsize=9.5,
            bbox={"facecolor": "white", "edgecolor": "none", "pad": 0.5},
        )
    spare = max(_FEWEST_LINES - len(rows), 0) / 2
    ax.set_ylim(len(rows) - 0.6 + spare, -0.8 - spare)
    ax.set_yticks([])
    ax.spines["left"].set_visible(False)
    ax.set_position((0.04, 0.135, 0.92, 0.84))
