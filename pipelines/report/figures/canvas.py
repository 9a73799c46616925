"""The look that all figures share, and turning them into files."""

import pickle
import textwrap
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from functools import cache
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator
from matplotlib.transforms import blended_transform_factory

from pipelines.report.figures.svg import POINTS_IN_INCH, as_svg
from pipelines.report.figures.tips import tips_as_svg
from pipelines.report.periods import first_day_of, month_count
from pipelines.text.wording import years

Draw = Callable[[Axes], None]

# Okabe and Ito's colours, which colour-blind readers can tell apart. Shapes differ as well.
INK, GREY, PALE = "#1c2630", "#66727d", "#d5dbe0"
BLUE, ORANGE, GREEN, RED, PURPLE, SKY = (
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#d55e00",
    "#cc79a7",
    "#56b4e9",
)
SERIES: tuple[dict[str, Any], ...] = tuple(
    {"color": colour, "linestyle": line, "marker": marker}
    for colour, line, marker in zip(
        (BLUE, RED, GREEN, PURPLE, ORANGE, INK),
        ("-", "--", "-.", ":", (0, (6, 1.5)), (0, (3, 1, 1, 1, 1, 1))),
        "osD^vP",
        strict=True,
    )
)
WIDTH, HEIGHT = 5.4, 3.9
_USUAL_TICKS = 6

_STYLE: dict[Any, Any] = {
    "font.size": 10.5,
    "text.color": INK,
    "text.parse_math": False,
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e9edf0",
    "axes.titley": 1.0,
    "xtick.bottom": False,
    "ytick.left": False,
    "xtick.major.size": 0,
    "ytick.major.size": 0,
    "xtick.major.pad": 5,
    "ytick.major.pad": 5,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "legend.fontsize": 9.5,
    "lines.linewidth": 1.8,
    "lines.markersize": 5,
    "svg.fonttype": "none",
    "svg.hashsalt": "fleetlife",
    "font.sans-serif": ["DejaVu Sans", "Helvetica", "Arial"],
}
# Matplotlib's settings are global, so the dashboard's threads take turns.
_DRAWING = threading.Lock()


@contextmanager
def styled() -> Iterator[None]:
    """Draw in the shared style within this context."""
    with _DRAWING, mpl.rc_context(_STYLE), warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def render_svg(draw: Draw) -> str:
    """Render one figure. Its margins are fixed, as working them out would double the time."""
    with styled():
        figure = pickle.loads(_blank_figure())
        (ax,) = figure.axes
        draw(ax)
        drawing = as_svg(figure).removesuffix("</svg>")
        tips = tips_as_svg(ax, *figure.bbox.size)
    return f"{drawing}{tips}</svg>\n"


@cache
def _blank_figure() -> bytes:
    """Copying an empty plot with its ticks takes under half the time of making one."""
    figure = Figure((WIDTH, HEIGHT), dpi=POINTS_IN_INCH)
    ax = figure.add_axes((0.16, 0.135, 0.80, 0.72))
    # The label of x keeps its height in the figure, wherever the plot is moved to.
    below = blended_transform_factory(ax.transAxes, figure.transFigure)
    ax.xaxis.set_label_coords(0.5, 0.06, transform=below)
    ax.yaxis.set_label_coords(-0.155, 0.5)
    for axis in (ax.xaxis, ax.yaxis):
        axis.offsetText.set_visible(False)
        axis.get_major_ticks(_USUAL_TICKS)
    return pickle.dumps(figure)


def with_years(draw: Draw, ax: Axes) -> None:
    """Draw a figure whose x is an age in hours, and give each tick in years as well."""
    draw(ax)
    ax.xaxis.set_major_formatter(FuncFormatter(_age_tick))
    box = ax.get_position()
    ax.set_position((box.x0, box.y0 + 0.04, box.width, box.height - 0.04))


def _age_tick(age_hours: float, _position: object = None) -> str:
    if age_hours < 48:
        return number_tick(age_hours)
    return f"{number_tick(age_hours)}\n{years(age_hours).replace('years', 'y')}"


def legend_above(ax: Axes, columns: int = 3, centre: float = 0.46) -> None:
    """Put the legend above the plot, where it covers nothing."""
    handles, labels = ax.get_legend_handles_labels()
    if handles:
        ax.legend(
            handles, labels, loc="lower center", bbox_to_anchor=(centre, 1.0), ncols=columns,
            frameon=False, columnspacing=1.1, handletextpad=0.5, labelspacing=0.25,
            borderaxespad=0.1,
        )  # fmt: skip


def label_axis(axis: Axis, label: str, *, percent: bool = False, whole: bool = False) -> None:
    """Give a linear axis its label and a few short numbers."""
    axis.set_major_locator(MaxNLocator(5, integer=whole, min_n_ticks=1, steps=[1, 2, 2.5, 5, 10]))
    axis.set_major_formatter(FuncFormatter(percent_tick if percent else number_tick))
    axis.set_label_text(label)


def label_log_axis(
    axis: Axis, label: str, low: float, high: float, *, percent: bool = False
) -> None:
    """Make an axis logarithmic from `low` to `high`, with at most seven ticks."""
    low, high = max(low, 1e-200), min(max(high, low * 1.05), 1e200)
    name = axis.axis_name  # type: ignore[attr-defined]
    axis.axes.set(**{f"{name}scale": "log", f"{name}lim": (low, high)})
    decades = 10.0 ** np.arange(np.floor(np.log10(low)), np.ceil(np.log10(high)) + 1)
    choices = [np.outer(decades, steps).ravel() for steps in ([1, 2, 5], [1, 3], [1])]
    choices = [each[(each >= low) & (each <= high)] for each in choices]
    ticks = next(
        (each for each in choices if each.size <= 7), choices[-1][:: choices[-1].size // 6 + 1]
    )
    if ticks.size < 3 and high < 20 * low:
        ticks = np.array([t for t in MaxNLocator(4).tick_values(low, high) if low <= t <= high])
    axis.set_ticks(ticks)
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(FuncFormatter(percent_tick if percent else number_tick))
    axis.set_label_text(label)


def date_numbers(dates: Sequence[date]) -> list[int]:
    """Turn dates into positions on an axis."""
    return [each.toordinal() for each in dates]


def label_date_axis(ax: Axes, dates: Sequence[date]) -> None:
    """Mark at most five month starts across the dates, which were plotted by `date_numbers`."""
    first, last = month_count(min(dates)), month_count(max(dates))
    step = next(n for n in (1, 2, 3, 6, 12, 24, 60, 120, 600) if (last + 1 - first) / n < 5)
    starts = [first_day_of(n) for n in range(first, last + 2) if n % step == 0]
    ax.set_xticks(
        date_numbers(starts), [f"{each:%Y}" if step >= 12 else f"{each:%b %Y}" for each in starts]
    )
    margin = 5 + (max(dates) - min(dates)).days / 40
    ax.set_xlim(min(dates).replace(day=1).toordinal() - margin, max(dates).toordinal() + margin)


def number_tick(value: float, _position: object = None) -> str:
    """Write 12,000 as 12k."""
    for size, letter in ((1e6, "M"), (1e3, "k")):
        if size <= abs(value) < 1e9:
            return f"{value / size:.4g}{letter}"
    return f"{value:.4g}"


def percent_tick(value: float, _position: object = None) -> str:
    """Write 0.005 as 0.5%."""
    return f"{value * 100:.5g}%"


def shorten(text: str, length: int) -> str:
    """Make a label that fits, that SVG can hold, and that a legend does not hide."""
    text = "".join(each if each.isprintable() else " " for each in text)
    text = text if len(text) <= length else f"{text[: length - 1]}…"
    return f" {text}" if text.startswith("_") else text


def say_instead(ax: Axes, text: str) -> None:
    """Show a sentence in place of a plot."""
    ax.set_axis_off()
    ax.text(0.45, 0.5, textwrap.fill(text, 45), ha="center", va="center", transform=ax.transAxes)
