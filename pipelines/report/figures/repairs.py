"""Figures of repeated failures."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from pipelines.report.figures.canvas import Draw
from pipelines.report.figures.life import steps_and_fit
from pipelines.report.figures.series import Trace
from reliability_core.life.distributions import Weibull
from reliability_core.recurrence.mean_cumulative import mean_cumulative
from reliability_core.recurrence.power_law import PowerLawFit


def cumulative(
    ax: Axes, observed: Trace, power_law: Weibull | None, age_label: str, y_label: str
) -> None:
    """Draw a mean cumulative function, and the power law from the same first age."""
    fitted = None
    if power_law:
        ages = np.linspace(observed.ages[0], observed.ages[-1], 100)
        total = power_law.cumulative_hazard(ages)
        fitted = Trace.plain(f"Power law, shape {power_law.shape:.2f}", ages, total - total[0])
    steps_and_fit(ax, observed, fitted, age_label, y_label)
    ax.set_ylim(bottom=0)


def recurrence_panels(fit: PowerLawFit) -> list[Draw]:
    """Give the plot of a table: its failures, and its costs if it has any."""
    panels: list[Draw] = []
    for of_cost in (False, True) if fit.data.cost is not None else (False,):
        curve = mean_cumulative(fit.data, of_cost=of_cost)
        ages = np.unique([curve.from_age, *curve.ages, curve.to_age])
        draw = partial(
            cumulative,
            observed=Trace("Observed", ages, curve.at(ages).band),
            power_law=None if of_cost else fit.model,
            age_label="Age",
            y_label="Cost per unit" if of_cost else "Failures per unit",
        )
        panels.append(draw)
    return panels
