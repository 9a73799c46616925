"""A figure with its words, and the figures that the fleet and a component both have."""

import re
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property, partial

from markupsafe import Markup

from pipelines.report.figures import forecasts, rates
from pipelines.report.figures.canvas import Draw, render_svg, with_years
from pipelines.report.results import Subject
from pipelines.results.rows import Row

AGE_LABELS = {
    "none": "Age (not known)",
    "power_on_hours": "Age (power-on hours)",
    "installation": "Age (hours in service)",
    "first_sight": "Hours since first sight (true age unknown)",
}
BRIDGED = "At ages where under ten units were watched, the fitted rate stands in."
_FEWEST_FOR_A_SHAPE = 5


@dataclass(frozen=True)
class Chart:
    """A figure, with the words that go with it.

    Attributes:
        is_shown: False for one with too little in it for a page, such as a single point. It is
            still published as a file, since other pages may embed it by name.
        drawn: Its SVG, if an earlier report has it already.
    """

    title: str
    caption: str
    draw: Draw
    _: KW_ONLY
    is_shown: bool = True
    drawn: str | None = None

    @cached_property
    def svg(self) -> str:
        """The figure as a file of its own."""
        return self.drawn or render_svg(self.draw)

    @property
    def inline(self) -> Markup:
        """The figure as part of a page, without the ids that every figure repeats."""
        return Markup(re.sub(r'<g id="[^"]*"', "<g", self.svg))


def by_age(draw: Draw) -> Draw:
    """Make a drawing over hours of age show years too."""
    return partial(with_years, draw)


def age_label(subject: Subject) -> str:
    """Say what the subject's ages count from."""
    return AGE_LABELS[subject.one("afr_by_age").get("age_basis", "none")]


def has_a_shape(rates_observed: Sequence[Row]) -> bool:
    """Whether a plot of these rates would show more than one point, or than a row of zeros."""
    failures = sum(row["failures"] for row in rates_observed)
    return len(rates_observed) > 1 and failures >= _FEWEST_FOR_A_SHAPE


def period_chart(subject: Subject) -> Chart:
    """Give the AFR over the calendar."""
    periods = subject["afr_by_period"]
    return Chart(
        "AFR over time",
        rates.odd_marks(periods),
        partial(rates.afr_by_period, periods=periods),
        is_shown=has_a_shape(periods),
    )


def forecast_charts(subject: Subject) -> dict[str, Chart]:
    """Give the past months with the forecast, if there are both."""
    steps, months = subject["forecast_months"], subject["failures_by_month"]
    if not (steps and months and subject.is_monthly):
        return {}
    chart = Chart(
        "Failures: past and forecast",
        "The forecast is for the units now in service, and for none that are added.",
        partial(forecasts.forecast_fan, history=months, steps=steps, as_of=subject.fleet["as_of"]),
        is_shown=any(row["failures"] for row in months),
    )
    return {"forecast": chart}
