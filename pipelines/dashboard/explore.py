"""The fleet page's controls: search, filter, a window of months, age bins and overlays."""

from dataclasses import dataclass
from functools import partial
from typing import Annotated, Literal

from pydantic import Field

from pipelines.analysis.rates import CELL_HOURS, totals
from pipelines.analysis.rows import pooled_rates
from pipelines.dashboard.forms import Fields, Form
from pipelines.report.charts import AGE_LABELS, Chart
from pipelines.report.figures import canvas, life, rates
from pipelines.report.figures.series import Curve
from pipelines.report.pages import component_rows
from pipelines.report.results import Results, Row

FILTERS = {
    "all": "All components",
    "alerts": "With an alert",
    "in_service": "In service",
    "wear_out": "Wear-out",
    "infant_mortality": "Infant mortality",
    "worse_than_rating": "Worse than rated",
}
_COMPARED_BY_DEFAULT = 3

Month = Annotated[str | None, Field(pattern=r"^\d{4}-(0[1-9]|1[0-2])$")]
SortKey = Literal[
    "component", "units", "unit_days", "failures", "afr", "shape", "phase", "b10_hours", "verdict"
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
        if (chosen.first_month or "") > (chosen.last_month or "9999"):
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
        chosen, rows = self.form.values, []
        for row in component_rows(self.results):
            traits = {
                "all",
                row["phase"],
                row["verdict"],
                row["alerts"] and "alerts",
                row["units_in_service"] and "in_service",
            }
            if chosen.show not in traits or chosen.q.casefold() not in row["component"].casefold():
                continue
            if months := self._in_window(row["component"], "failures_by_month"):
                rows.append(
                    row
                    | totals(*(sum(m[key] for m in months) for key in ("unit_days", "failures")))
                )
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
        tables = {}
        for name in self.compared:
            cells = [
                cell
                | {
                    "age_from_hours": (start := cell["age_from_hours"] // width * width),
                    "age_to_hours": start + width,
                }
                for cell in self._in_window(name, "exposure_cells")
                if cell["age_from_hours"] is not None
            ]
            tables[name] = pooled_rates(cells, "component", "age_from_hours", "age_to_hours")
        return tables

    @property
    def charts(self) -> dict[str, Chart]:
        """The two overlays."""
        subjects = [self.results.components[name] for name in self.compared]
        bases = {subject.one("component_summary")["age_basis"] for subject in subjects}
        label = AGE_LABELS[min(bases, default="power_on_hours")]
        curves = [
            Curve.stored(canvas.shorten(str(s.name), 22), s["life_curves"], "kaplan_meier")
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
        first, last = self.form.values.first_month or "", self.form.values.last_month or "9999"
        return [
            r
            for r in self.results.components[component][view]
            if first <= r["month"].isoformat()[:7] <= last
        ]
