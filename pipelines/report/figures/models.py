"""Figures of systems, acceleration, parts counts and fits side by side."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter

from pipelines.report.figures import canvas, life
from pipelines.report.figures.canvas import BLUE, GREY, INK, RED, SERIES
from pipelines.report.figures.comparisons import name_rows
from pipelines.report.figures.series import Trace, column
from pipelines.results.rows import Row
from reliability_core.estimate import Band, Estimate
from reliability_core.units import Bools, Floats

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def reliability(ax: Axes, unreliabilities: Sequence[Trace], mission_hours: float) -> None:
    """Draw R(t) of each version of a system."""
    curves = [
        Trace(c.label, c.ages, Band(1 - c.band.value, 1 - c.band.upper, 1 - c.band.lower))
        for c in unreliabilities
    ]
    ax.axvline(mission_hours, color=GREY, linestyle=":", linewidth=1.2, label="Mission")
    life.overlay(ax, curves, "Hours", "Reliability, without repair")
    lowest = min(curve.band.value.min() for curve in curves)
    ax.set_ylim(min(0.99, max(0, 1 - 1.2 * (1 - lowest))), 1 + 0.02 * max(1 - lowest, 0.01))


def unreliability(ax: Axes, curves: Sequence[Trace], mission_hours: float) -> None:
    """Draw 1 - R(t) on logarithmic axes, where the nines show."""
    ax.axvline(mission_hours, color=GREY, linestyle=":", linewidth=1.2, label="Mission")
    life.overlay(ax, curves, "", "")
    ages = curves[0].ages
    low = ages[-1] / 100
    values = np.concatenate([curve.band.value[ages >= low] for curve in curves])
    values = np.maximum(values, 1e-30)
    canvas.label_log_axis(ax.xaxis, "Hours", low, ages[-1])
    _label_chances(ax, values.min() / 3, min(values.max() * 3, 1.2))


def effect_of_repair(ax: Axes, repaired: Sequence[Trace], unrepaired: Sequence[Trace]) -> None:
    """Draw each version's 1 - R(t) over the mission, with repair and without, on log axes."""
    with_repair = {curve.label: curve for curve in repaired}
    start, end = repaired[0].ages[[1, -1]]
    shown = []
    for plain, style in zip(unrepaired, SERIES, strict=False):
        pair = [(with_repair.get(plain.label), "with repair", "-"), (plain, "no repair", "--")]
        for curve, case, line in pair:
            if curve is None:
                continue
            label = f"{curve.label}, {case}" if len(unrepaired) > 1 else case.capitalize()
            # A logarithmic axis has no place for a chance of 0.
            chances = np.maximum(curve.band.value, 1e-300)
            ax.plot(curve.ages, chances, color=style["color"], linestyle=line, label=label)
            shown += [*np.interp([start, end], curve.ages, curve.band.value)]
    low, high = np.maximum([min(filter(None, shown), default=0), max(shown)], 1e-30)
    canvas.label_log_axis(ax.xaxis, "Hours", start, end)
    _label_chances(ax, low / 3, min(high * 3, 1.5))
    canvas.legend_above(ax, 2)


def _label_chances(ax: Axes, low: float, high: float) -> None:
    canvas.label_log_axis(ax.yaxis, "Chance of having failed", low, high)
    ax.yaxis.set_major_formatter(FuncFormatter(_chance_tick))


def _chance_tick(chance: float, _position: object = None) -> str:
    """Write 0.01 as 1%, and 0.00002 as 2×10⁻⁵."""
    if chance >= 1e-4:
        return canvas.percent_tick(chance)
    digits, exponent = f"{chance:.1e}".split("e")
    power = f"10{str(int(exponent)).translate(_SUPERSCRIPTS)}"
    return power if float(digits) == 1 else f"{float(digits):g}×{power}"


def shares(ax: Axes, parts: Mapping[str, float], label: str) -> None:
    """Draw the twelve largest shares of a whole, as bars."""
    names = sorted(parts, key=lambda name: -parts[name])[:12]
    ax.barh(name_rows(ax, names), [parts[name] for name in names], 0.6, color=BLUE)
    canvas.label_axis(ax.xaxis, label, percent=True)


def factors_by_temperature(ax: Axes, temps_c: Floats, factors: Mapping[str, Floats]) -> None:
    """Draw acceleration factors against the temperature of the test."""
    for place, (label, values) in enumerate(factors.items()):
        ax.plot(temps_c, values, label=label, markersize=0, **SERIES[place % len(SERIES)])
    every = np.concatenate(list(factors.values()))
    canvas.label_axis(ax.xaxis, "Stress temperature (°C)")
    canvas.label_log_axis(ax.yaxis, "Acceleration factor", every.min(), every.max() * 1.2)
    canvas.legend_above(ax)


def fitted_curves(
    ax: Axes,
    curves: Sequence[Trace | None],
    age_label: str,
    y_label: str,
    steps: Sequence[Trace] = (),
) -> None:
    """Draw each group's fitted failure rate, or with its observed `steps`, its survival."""
    for curve, style in zip(curves, SERIES, strict=False):
        if curve:
            life.draw_curve(ax, curve, color=style["color"], linestyle=style["linestyle"])
    for seen, style in zip(steps, SERIES, strict=False):
        thin = {"color": style["color"], "linewidth": 0.9, "label": seen.label or None}
        ax.step(seen.ages, seen.band.value, where="post", **thin)
    if not steps:
        life.frame_rates(ax, [curve for curve in curves if curve])
    canvas.label_axis(ax.xaxis, age_label)
    canvas.label_axis(ax.yaxis, y_label, percent=bool(steps))
    canvas.legend_above(ax)


def ranked_lives(ax: Axes, lives: Mapping[str, Estimate], label: str) -> None:
    """Draw each named life with its bounds, the shortest at the top."""
    names = sorted(lives, key=lambda name: lives[name].value)
    places, values = name_rows(ax, names), np.array([lives[name].value for name in names])
    lower = np.array([lives[name].lower for name in names])
    upper = np.array([lives[name].upper for name in names])
    # Bounds that run off to nothing or to infinity leave the plot, and do not stretch it.
    low = max(np.nanmin([*lower, *values]), values.min() / 10) / 1.1
    high = min(np.nanmax([*upper, *values]), values.max() * 10) * 1.1
    ax.hlines(places, np.maximum(lower, low), np.minimum(upper, high), color=GREY)
    ax.plot(values, places, "o", color=INK)
    canvas.label_log_axis(ax.xaxis, label, low, high)


def returns_to_come(ax: Axes, periods: Sequence[Row]) -> None:
    """Draw the returns expected in each period, with their interval."""
    places = np.arange(len(periods))
    ax.bar(places, column(periods, "expected"), 0.6, color=BLUE, alpha=0.6, label="Expected")
    lower, upper = column(periods, "lower"), column(periods, "upper")
    ax.vlines(places, lower, upper, color=INK, label="90% interval")
    _label_returns(ax, periods)


def returns_by_shipment(ax: Axes, shipments: Sequence[Row]) -> None:
    """Draw each shipment's returns against those usual for its size and age."""
    places, returns = np.arange(len(shipments)), column(shipments, "returns")
    is_worse = column(shipments, "is_worse") > 0
    ax.bar(places[~is_worse], returns[~is_worse], 0.7, color=BLUE, alpha=0.6, label="Returns")
    if is_worse.any():
        ax.bar(places[is_worse], returns[is_worse], 0.7, color=RED, label="Worse")
    for place in places[is_worse]:
        name = canvas.shorten(shipments[place]["period"], 12)
        ax.text(place, returns[place], name, ha="center", va="bottom", fontsize=9)
    usual = column(shipments, "expected")
    ax.hlines(usual, places - 0.45, places + 0.45, color=INK, label="Usual for size and age")
    ax.margins(y=0.1)
    _label_returns(ax, shipments)


def _label_returns(ax: Axes, periods: Sequence[Row]) -> None:
    named = range(0, len(periods), (len(periods) + 3) // 4)
    ax.set_xticks(named, [canvas.shorten(periods[place]["period"], 12) for place in named])
    ax.set_xlim(-1, len(periods))
    canvas.label_axis(ax.yaxis, "Returns")
    canvas.legend_above(ax)


def life_against_stress(
    ax: Axes,
    quantiles: Sequence[Trace],
    stresses: Floats,
    ages: Floats,
    failed: Bools,
    label: str,
    life_label: str,
) -> None:
    """Draw quantiles of life along one stress, over the units tested."""
    for curve, style in zip(quantiles, SERIES, strict=False):
        life.draw_curve(ax, curve, markersize=0, **style)
    ax.plot(stresses[failed], ages[failed], "x", color=INK, label="Failed")
    if not failed.all():
        ax.plot(
            stresses[~failed],
            ages[~failed],
            "^",
            color=GREY,
            markerfacecolor="white",
            label="Suspended",
        )
    every = np.concatenate([ages[ages > 0], *(curve.band.value for curve in quantiles)])
    canvas.label_axis(ax.xaxis, canvas.shorten(label, 55))
    canvas.label_log_axis(ax.yaxis, life_label, every.min() / 2, every.max() * 2)
    canvas.legend_above(ax, 4)
