"""The figure of one unit's reading over time."""

from collections.abc import Sequence
from datetime import date

from matplotlib.axes import Axes

from pipelines.report.figures import canvas
from pipelines.report.figures.canvas import BLUE
from pipelines.report.figures.tips import add_tips


def reading_by_date(
    ax: Axes, label: str, dates: Sequence[date], values: Sequence[float], is_held: bool
) -> None:
    """Draw the values, as steps up from zero if each holds until the next."""
    days = canvas.date_numbers(dates)
    style = "steps-post" if is_held else "default"
    ax.plot(days, values, "o-", color=BLUE, markersize=3, drawstyle=style, clip_on=False)
    labels = [
        f"{day}: {value:,.1f}".removesuffix(".0") for day, value in zip(dates, values, strict=True)
    ]
    add_tips(ax, days, values, labels)
    if is_held:
        ax.set_ylim(bottom=min(0, *values))
    canvas.label_axis(ax.yaxis, label)
    canvas.label_date_axis(ax, dates)
