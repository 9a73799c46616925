"""Figures of forecasts and of their track record."""

from collections.abc import Sequence
from datetime import date

import numpy as np
from matplotlib.axes import Axes

from pipelines.report.figures import canvas
from pipelines.report.figures.canvas import BLUE, GREY, INK, RED
from pipelines.report.figures.series import column
from pipelines.report.figures.tips import add_tips
from pipelines.results.rows import Row
from pipelines.store.months import month_end, month_number
from pipelines.text.wording import counted, number

_MONTHS_SHOWN = 30


def forecast_fan(ax: Axes, history: Sequence[Row], steps: Sequence[Row], as_of: date) -> None:
    """Draw failures in each past month, continued by the forecast for each 30 days."""
    history = history[-_MONTHS_SHOWN:]
    starts = [row["month"] for row in history]
    lengths = np.array([month_end(month_number(each)).day for each in starts])
    middles = np.array(canvas.date_numbers(starts)) + lengths / 2
    failures = column(history, "failures")
    # A month is partial if it has much less exposure than months both before and after it.
    daily = column(history, "unit_days") / lengths
    later = np.maximum.accumulate(daily[::-1])[::-1]
    partial = daily < 0.75 * np.minimum(np.maximum.accumulate(daily), later)
    partial[-1] |= (as_of - starts[-1]).days < 24
    for keep, fill, label in (
        (~partial, GREY, "Failures in the month"),
        (partial, "white", "Partly observed"),
    ):
        if keep.any():
            ax.vlines(middles[keep], 0, failures[keep], GREY, linewidth=1.2)
            ax.plot(
                middles[keep],
                failures[keep],
                "o",
                color=GREY,
                markerfacecolor=fill,
                label=label,
                clip_on=False,
            )
    ahead = np.array(canvas.date_numbers([row["first_date"] for row in steps])) + 15
    edges = np.append(ahead - 15, ahead[-1] + 15)
    lower, upper = (np.append(column(steps, name), steps[-1][name]) for name in ("lower", "upper"))
    ax.fill_between(
        edges, lower, upper, step="post", color=BLUE, alpha=0.18, linewidth=0, label="90% interval"
    )
    ax.plot(
        ahead,
        column(steps, "expected"),
        "s-",
        color=BLUE,
        markersize=3,
        label="Forecast for each 30 days",
    )
    past = [f"{row['month']:%B %Y}: {counted(row['failures'], 'failure')}" for row in history]
    add_tips(ax, middles, failures, past)
    coming = [f"{row['first_date']} to {row['last_date']}: {_expected(row)}" for row in steps]
    add_tips(ax, ahead, column(steps, "expected"), coming)
    ax.set_ylim(0, 1.08 * max(failures.max(), upper.max(), column(steps, "expected").max(), 2))
    canvas.label_axis(ax.yaxis, "Failures", whole=True)
    canvas.label_date_axis(ax, [starts[0], steps[-1]["last_date"]])
    canvas.legend_above(ax, 2)


def predicted_against_actual(ax: Axes, cases: Sequence[Row]) -> None:
    """Draw every case of the back-test, on square-root axes so that all sizes of count show."""
    expected, actual = np.sqrt(column(cases, "expected")), np.sqrt(column(cases, "actual"))
    lower, upper = np.sqrt(column(cases, "lower")), np.sqrt(column(cases, "upper"))
    top = 1.05 * max(expected.max(), actual.max(), upper.max(), 2)
    ax.plot([0, top], [0, top], color=GREY, linewidth=1)
    hit = column(cases, "covered") == 1
    ax.vlines(expected, lower, upper, BLUE, alpha=0.3, linewidth=3 if len(cases) < 40 else 1.5)
    for keep, marker, colour, size, label in (
        (hit, "o", INK, 4, "In the interval"),
        (~hit, "X", RED, 8, "Missed"),
    ):
        if keep.any():
            label = f"{label} ({keep.sum():,})"
            ax.plot(expected[keep], actual[keep], marker, color=colour, ms=size, label=label)
    labels = [
        f"{row['component']}, from {row['cutoff']}: {_expected(row)}, and {row['actual']:,} came"
        for row in cases
    ]
    add_tips(ax, expected, actual, labels)
    canvas.legend_above(ax)
    roots = np.linspace(0, top, 6)[:-1]
    counts = np.unique([round(float(f"{root**2:.1g}")) for root in roots])
    for axis, label in ((ax.xaxis, "Failures forecast"), (ax.yaxis, "Failures that came")):
        axis.set_ticks(np.sqrt(counts), [canvas.number_tick(each) for each in counts])
        axis.set_label_text(label)
    ax.set(xlim=(-0.03 * top, top), ylim=(-0.03 * top, top))


def _expected(row: Row) -> str:
    return f"{number(row['expected'])} expected ({row['lower']:,} to {row['upper']:,})"
