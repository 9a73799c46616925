"""The values that a figure's points show on hover and on focus.

Each is an unseen circle with a title, which any viewer of SVG shows on hover. A figure is one stop
for the Tab key, and the pages' script moves among its points with the arrow keys.
"""

from collections.abc import Callable, Sequence
from html import escape

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from pipelines.report.figures.series import Trace
from pipelines.text.wording import number
from reliability_core.units import Floats

_POINTS_ON_A_CURVE = 16


class _Tips(Artist):
    """Draws nothing. It only travels with the Axes, whose scales are not settled yet."""

    def __init__(self, points: Floats, texts: Sequence[str]) -> None:
        super().__init__()
        self.points, self.texts = points, texts
        self.set_in_layout(False)


def add_tips(ax: Axes, xs: ArrayLike, ys: ArrayLike, texts: Sequence[str]) -> None:
    """Give each of these points its words."""
    ax.add_artist(_Tips(np.column_stack([np.asarray(xs, float), np.asarray(ys, float)]), texts))


def add_curve_tips(
    ax: Axes, curve: Trace, worded: Callable[[float], str], heights: Floats | None = None
) -> None:
    """Give a few points along a curve their values. `heights` place them on a scale of its own."""
    count = min(curve.ages.size, _POINTS_ON_A_CURVE)
    chosen = np.linspace(0, curve.ages.size - 1, count).round().astype(int).tolist()
    texts, band = [], curve.band
    for index in chosen:
        text = f"{curve.label} at {number(float(curve.ages[index]))}: {worded(band.value[index])}"
        if np.isfinite([band.lower[index], band.upper[index]]).all():
            text += f" ({worded(band.lower[index])} to {worded(band.upper[index])})"
        texts.append(text)
    add_tips(ax, curve.ages[chosen], (band.value if heights is None else heights)[chosen], texts)


def tips_as_svg(ax: Axes, width: float, height: float) -> str:
    """Write the tips within the plot, for a drawing of this size in its own units."""
    circles: list[str] = []
    to_figure = ax.transData - ax.figure.transSubfigure
    plot = ax.get_position().padded(0.005)
    for tips in ax.get_children():
        if not isinstance(tips, _Tips):
            continue
        for (x, y), text in zip(to_figure.transform(tips.points), tips.texts, strict=True):
            if plot.contains(x, y):
                printable = "".join(each if each.isprintable() else " " for each in text)
                circles.append(
                    f'<circle cx="{x * width:.1f}" cy="{(1 - y) * height:.1f}" r="6" role="img" '
                    f'tabindex="{-1 if circles else 0}"><title>{escape(printable)}</title></circle>'
                )
    return f' <g class="tips" fill-opacity="0">{"".join(circles)}</g>\n' if circles else ""
