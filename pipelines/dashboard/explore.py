"""The fleet page's controls: its filters, and the components to compare."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Annotated, Literal

from pydantic import Field

from pipelines.analysis.rates import CELL_HOURS
from pipelines.dashboard import narrowing
from pipelines.dashboard.forms import Fields, Form
from pipelines.dashboard.live import Snapshot
from pipelines.report.component_table import component_rows
from pipelines.report.figures import canvas
from pipelines.report.periods import first_day_of, month_count
from pipelines.report.results import Results, Subject
from pipelines.results.rows import Row

FILTERS = {
    "all": "Any",
    "alerts": "With an alert",
    "in_service": "In service",
    "wear_out": "Wear-out",
    "infant_mortality": "Infant mortality",
    "weak_sign": "Weak sign of ageing",
    "worse_than_peers": "Worse than its peers",
    "worse_than_rating": "Worse than rated",
}
_COMPARED_BY_DEFAULT = 3
# The parts of the page that rest on fits, and so follow the choice of components alone.
_FITTED = ("action", "forecast", "drivers", "watch-list", "outages", "repairs", "ratings", "record")

Month = Annotated[str | None, Field(pattern=r"^[1-8]\d{3}-(0[1-9]|1[0-2])$")]
SortKey = Literal[
    "component",
    "units",
    "unit_days",
    "failures",
    "afr",
    "peer_ratio",
    "shape",
    "phase",
    "life_model",
    "b10_hours",
    "verdict",
]


class ExploreFields(Fields):
    """The fleet page's parameters."""

    component: str = Field("", title="Component")
    q: str = Field("", title="Search by name")
    show: Literal[tuple(FILTERS)] = Field("all", title="Show")  # type: ignore[valid-type]
    first_month: Month = Field(None, title="From")
    last_month: Month = Field(None, title="To")
    attribute: str = Field("", title="Attribute")
    level: str = Field("", title="Its value")
    bin_months: int = Field(3, ge=1, le=240, title="Age bins (months)")
    compare: tuple[str, ...] = Field((), max_length=len(canvas.SERIES), title="Compare")
    sort: SortKey = "unit_days"
    rising: bool = False


@dataclass(frozen=True)
class Exploration:
    """The results under one setting of the controls. A control with an error is not heeded."""

    snapshot: Snapshot
    form: Form[ExploreFields]

    def __post_init__(self) -> None:
        chosen, errors = self.form.values, self.form.errors
        known = self.snapshot.results.components
        for name in {"first_month", "last_month"} & errors.keys():
            errors[name] = "must be a month such as 2013-10"
        if chosen.first_month and chosen.last_month and chosen.first_month > chosen.last_month:
            errors["last_month"] = "is before the first month"
        if "compare" in errors:
            errors["compare"] = f"tick at most {len(canvas.SERIES)} components"
        if unknown := set(chosen.compare) - known.keys():
            errors["compare"] = f"there is no component {min(unknown)}"
        if chosen.component and chosen.component not in known:
            errors["component"] = f"there is no component {chosen.component}"
        if chosen.attribute and chosen.attribute not in self.snapshot.attributes:
            errors["attribute"] = f"there is no attribute {chosen.attribute}"
        if chosen.level and chosen.level not in self.levels:
            errors["level"] = "is not a value of the attribute"

    @property
    def levels(self) -> list[str]:
        """The values of the chosen attribute."""
        attribute = self.form.values.attribute
        return self.snapshot.levels(attribute) if attribute in self.snapshot.attributes else []

    @property
    def months(self) -> dict[str, str]:
        """The months to pick from, by their value in the address."""
        fleet = self.snapshot.results.whole.fleet
        numbers = range(month_count(fleet["first_date"]), month_count(fleet["last_date"]) + 1)
        return {f"{day:%Y-%m}": f"{day:%b %Y}" for day in map(first_day_of, numbers)}

    @cached_property
    def selected(self) -> Results:
        """The chosen components, as the run found them."""
        return self._of_chosen_components(self.snapshot.results)

    @cached_property
    def rates(self) -> Results:
        """The same, with counts and rates of only the chosen months and value."""
        is_whole_log = self._counted is self.snapshot.results
        return self.selected if is_whole_log else self._of_chosen_components(self._counted)

    @property
    def left_alone(self) -> dict[str, str]:
        """For each part of the page that a filter does not reach, the words that say so."""
        dates = ["dates"] if self._window else []
        unfitted = [*dates, *([self.form.values.attribute] if self._level else [])]
        notes = {}
        if dates:
            notes["in_service"] = "today"
        if unfitted:
            note = f"not filtered by {' or '.join(unfitted)}"
            notes |= dict.fromkeys(_FITTED, note)
            notes["components"] = f"{'units, ' if dates else ''}ratings and fits {note}"
            notes["ageing"] = f"verdicts {note}"
        if unfitted or self.selected is not self.snapshot.results:
            notes |= dict.fromkeys(("changes", "quality"), "not filtered")
        return notes

    @cached_property
    def rows(self) -> list[Row]:
        """The component table, in the chosen order."""
        key, rows = self.form.values.sort, component_rows(self.rates)
        known = [row for row in rows if row[key] is not None]
        known.sort(key=lambda row: row[key], reverse=not self.form.values.rising)
        return known + [row for row in rows if row[key] is None]

    @cached_property
    def compared(self) -> dict[str, Subject]:
        """Those ticked, or else the listed components with the most failures."""
        names = [name for name in self.form.values.compare if name in self._counted.components]
        if not self.form.values.compare:
            rows = sorted(self.rows, key=lambda row: -row["failures"])
            names = [row["component"] for row in rows[:_COMPARED_BY_DEFAULT]]
        return {name: self._counted.components[name] for name in names}

    @cached_property
    def by_age(self) -> dict[str, list[Row]]:
        """AFR by age of each compared component, in the chosen bins."""
        return {
            name: [{"component": name} | row for row in narrowing.binned([each], self._bin_hours)]
            for name, each in self.compared.items()
        }

    @property
    def _bin_hours(self) -> float:
        return self.form.values.bin_months * CELL_HOURS

    @property
    def _window(self) -> tuple[int, int] | None:
        first, last = self.form.values.first_month, self.form.values.last_month
        if not (first or last):
            return None
        start, end = (
            date.fromisoformat(f"{each}-01") for each in (first or "0001-01", last or "9998-12")
        )
        return month_count(start), month_count(end)

    @property
    def _level(self) -> str:
        return "" if "level" in self.form.errors else self.form.values.level

    @cached_property
    def _counted(self) -> Results:
        """Every component, so that each still has all its peers."""
        results = self.snapshot.results
        if self._level:
            rates = self.snapshot.rates_at(self.form.values.attribute, self._level)
            results = narrowing.with_rates(results, rates, self._bin_hours)
        if self._window:
            rates = {
                name: views
                for name, each in results.components.items()
                if (views := narrowing.within_months(each, *self._window, self._bin_hours))
            }
            results = narrowing.with_rates(results, rates, self._bin_hours)
        return results

    def _of_chosen_components(self, results: Results) -> Results:
        chosen = self.form.values
        if "component" in self.form.errors:
            chosen = chosen.model_copy(update={"component": ""})
        rows = component_rows(self.snapshot.results)
        names = [row["component"] for row in rows if _passes(row, chosen)]
        if len(names) == len(rows):
            return results
        return narrowing.of_components(results, names, self._bin_hours)


def _passes(row: Row, chosen: ExploreFields) -> bool:
    """Say whether a row of the component table is among those chosen."""
    name = row["component"]
    if chosen.component not in ("", name) or chosen.q.casefold() not in name.casefold():
        return False
    tests = {
        "alerts": row["alerts"],
        "weak_sign": row["weak_sign"],
        "in_service": row["units_in_service"],
        "worse_than_peers": row["peer_verdict"] == "worse",
        "worse_than_rating": row["verdict"] == "worse_than_rating" and not row["rating_assumed"],
    }
    return bool(tests.get(chosen.show, chosen.show in ("all", row["phase"])))
