"""The fleet page's controls: search, filter, a window of months, age bins and overlays."""

from collections import Counter
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Literal

from pydantic import Field

from pipelines.analysis.pooling import labelled_rates, rate_and_mtbf
from pipelines.analysis.rates import CELL_HOURS
from pipelines.dashboard.forms import Fields, Form
from pipelines.report.charts import AGE_LABELS, Chart
from pipelines.report.figures import canvas, life, rates
from pipelines.report.figures.series import Trace
from pipelines.report.pages import component_rows
from pipelines.report.results import Results
from pipelines.results.rows import Row, flatten

FILTERS = {
    "all": "All components",
    "alerts": "With an alert",
    "in_service": "In service",
    "wear_out": "Wear-out",
    "infant_mortality": "Infant mortality",
    "weak_sign": "Weak sign of ageing",
    "worse_than_rating": "Worse than rated",
}
_COMPARED_BY_DEFAULT = 3

Month = Annotated[str | None, Field(pattern=r"^\d{4}-(0[1-9]|1[0-2])$")]
SortKey = Literal[
    "component",
    "units",
    "unit_days",
    "failures",
    "afr",
    "shape",
    "phase",
    "life_model",
    "b10_hours",
    "verdict",
]


class ExploreFields(Fields):
    """The fleet page's parameters."""

    q: str = Field("", title="Search by name")
    show: Literal[tuple(FILTERS)] = Field("all", title="Show")  # type: ignore[valid-type]
    first_month: Month = Field(None, title="From month (YYYY-MM)")
    last_month: Month = Field(None, title="To month (YYYY-MM)")
    bin_months: int = Field(3, ge=1, le=240, title="Age bins (months)")
    compare: tuple[str, ...] = Field((), max_length=len(canvas.SERIES), title="Overlay (up to six)")
    sort: SortKey = "unit_days"
    rising: bool = False


@dataclass(frozen=True)
class Exploration:
    """The results under one setting of the controls."""

    results: Results
    form: Form[ExploreFields]

    def __post_init__(self) -> None:
        chosen, errors = self.form.values, self.form.errors
        for name in {"first_month", "last_month"} & errors.keys():
            errors[name] = "must be a month such as 2013-10"
        if chosen.first_month and chosen.last_month and chosen.first_month > chosen.last_month:
            errors["last_month"] = "is before the first month"
        if unknown := set(chosen.compare) - self.results.components.keys():
            errors["compare"] = f"has no component {min(unknown)}"

    @property
    def has_window(self) -> bool:
        """Whether only some months count."""
        return bool(self.form.values.first_month or self.form.values.last_month)

    @property
    def rows(self) -> list[Row]:
        """The component table. A window changes its counts and rates, but not its fits."""
        chosen = self.form.values
        rows = []
        for row in component_rows(self.results):
            name = row["component"]
            if not _passes(row, chosen.show) or chosen.q.casefold() not in name.casefold():
                continue
            if not self.has_window:
                rows.append(row)
            elif months := self._in_window(name, "failures_by_month"):
                rate = rate_and_mtbf(
                    unit_days=sum(month["unit_days"] for month in months),
                    failures=sum(month["failures"] for month in months),
                )
                rows.append(row | flatten(rate))
        known = sorted(
            (r for r in rows if r[chosen.sort] is not None),
            key=lambda r: r[chosen.sort],
            reverse=not chosen.rising,
        )
        return known + [row for row in rows if row[chosen.sort] is None]

    @property
    def compared(self) -> list[str]:
        """Those chosen, or else the listed components with the most failures."""
        if chosen := [name for name in self.form.values.compare if name in self.results.components]:
            return list(dict.fromkeys(chosen))
        return [
            r["component"]
            for r in sorted(self.rows, key=lambda r: -r["failures"])[:_COMPARED_BY_DEFAULT]
        ]

    @property
    def by_age(self) -> dict[str, list[Row]]:
        """AFR by age of each compared component, within the window and in the chosen bins."""
        width = self.form.values.bin_months * CELL_HOURS
        return {
            name: _binned(name, self._in_window(name, "exposure_cells"), width)
            for name in self.compared
        }

    @property
    def charts(self) -> dict[str, Chart]:
        """The two overlays."""
        subjects = [self.results.components[name] for name in self.compared]
        bases = {subject.one("component_summary")["age_basis"] for subject in subjects}
        label = AGE_LABELS[min(bases, default="power_on_hours")]
        curves = [
            Trace.stored(canvas.shorten(str(s.name), 22), s["life_curves"], "kaplan_meier")
            for s in subjects
        ]
        return {
            "age": Chart(
                "AFR by age",
                "In the chosen months and bins, with 95% bounds. Hollow points are thin bins.",
                partial(rates.overlay_afr, bins=self.by_age, age_label=label),
            ),
            "survival": Chart(
                "Survival",
                "Kaplan-Meier over the whole log. Each curve starts at the "
                "age from which its units were watched.",
                partial(
                    life.overlay,
                    curves=[c for c in curves if c],
                    age_label=label,
                    y_label="Surviving",
                    steps=True,
                ),
            ),
        }

    def _in_window(self, component: str, view: str) -> list[Row]:
        first, last = self.form.values.first_month, self.form.values.last_month
        rows = self.results.components[component][view]
        if first:
            rows = [row for row in rows if row["month"].isoformat()[:7] >= first]
        if last:
            rows = [row for row in rows if row["month"].isoformat()[:7] <= last]
        return rows


def _binned(component: str, cells: list[Row], width_hours: float) -> list[Row]:
    """Add up the exposure cells of known age in bins of one width, and give each bin's AFR."""
    unit_days: Counter[tuple[float, float]] = Counter()
    failures: Counter[tuple[float, float]] = Counter()
    for cell in cells:
        if cell["age_from_hours"] is not None:
            start = cell["age_from_hours"] // width_hours * width_hours
            unit_days[start, start + width_hours] += cell["unit_days"]
            failures[start, start + width_hours] += cell["failures"]
    return [
        {"component": component, "age_from_hours": start, "age_to_hours": end} | flatten(rate)
        for (start, end), rate in labelled_rates(unit_days=unit_days, failures=failures).items()
    ]


def _passes(row: Row, chosen_filter: str) -> bool:
    """Say whether a row of the component table passes one of FILTERS."""
    if chosen_filter == "alerts":
        return bool(row["alerts"])
    if chosen_filter == "weak_sign":
        return bool(row["weak_sign"])
    if chosen_filter == "in_service":
        return bool(row["units_in_service"])
    return chosen_filter in ("all", row["phase"], row["verdict"])
