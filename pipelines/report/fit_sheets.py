"""The figures that `fit`, `warranty` and `recurrence` save with --plot."""

import re
from collections.abc import Sequence
from functools import partial

from matplotlib.axes import Axes

from pipelines.lifetimes.age_units import AgeUnit
from pipelines.lifetimes.answers import Answers
from pipelines.lifetimes.fit_rows import PARAMETERS
from pipelines.lifetimes.verdicts import capitalised, lacks_fit, model_name, models_notes
from pipelines.report.figures import models
from pipelines.report.figures.canvas import Draw, shorten
from pipelines.report.figures.repairs import recurrence_panels
from pipelines.report.figures.sheet import Panel, Sheet
from pipelines.report.fit_panels import comparison_panels, fit_panels
from pipelines.results.rows import Row
from pipelines.text.cells import estimate_cells
from pipelines.text.estimates import bounds_level, estimate_in, legend
from pipelines.text.export import column_names
from pipelines.text.wording import listed
from reliability_core.life.weibull import WeibullFit
from reliability_core.recurrence.power_law import PowerLawFit

_MOST_FITS = 12
_ASKED = re.compile(r"b[\d.]+|survival_at_[\d.e+-]+")
_HEADERS = {
    "survivors": "Suspensions",
    "shape": "Shape β",
    "scale": "Scale η",
    "mu": "μ of log life",
    "sigma": "σ of log life",
    "mttf": "MTTF",
    "constant_mttf": "Constant MTTF",
    "present_mtbf": "Present MTBF",
    "cumulative_mtbf": "Cumulative MTBF",
    "aic_gap": "AIC above best",
    "goodness": "Fit",
    "share_returned_in_warranty": "Returned in warranty",
    "r_squared": "R²",
}
_IS_AGE = re.compile(r"b[\d.]+|\w*(scale|mttf|mtbf)|threshold|median")
_NAME_LENGTH = 28


def fit_sheet(answers: Answers, file_name: str, by: str | None) -> Sheet:
    """Plan the figure of `fit`. Of many groups or modes, it has those with the most failures."""
    request, unit = answers.request, answers.unit
    every = {
        (group.name, mode or None): fit
        for group in answers.groups
        for mode, fit in group.fits.items()
    }
    busiest = sorted(every, key=lambda key: -every[key].data.failures)[:_MOST_FITS]
    fits = {", ".join(filter(None, key)): fit for key, fit in every.items() if key in busiest}
    rows = answers.compared_rows
    if by and request.model == "all":
        rows = answers.main_rows
    if every:
        # A group's row of all its modes together has no mode.
        kept = {*busiest, *((group, None) for group, _ in busiest)}
        rows = [row for row in rows if (row["group"], row.get("mode")) in kept]

    asked = [name for name in column_names(rows) if _ASKED.fullmatch(name)]
    labels = ["group", "mode"]
    counts = ["failures", "survivors"]
    if request.model == "all":
        rows = [_with_parameters(row) for row in rows]
        names = [*labels, "model", *(counts if by else ["aic_gap"]), "parameters", *asked]
        parameters = [name for row in rows for name in PARAMETERS[row["model"]]]
        notes = [*table_notes(rows, [*names, *parameters]), "The plots show the best model."]
        notes += models_notes(rows)
    else:
        names = [*labels, *counts, *PARAMETERS[request.model], *asked]
        notes = table_notes(rows, names)
        if len(rows) > 1:
            notes += _reasons_for_no_fit(rows)
    if len(every) > _MOST_FITS:
        notes.append(f"Of {len(every):,} fits, these are the {_MOST_FITS} with the most failures.")
    if len(fits) == 1:
        panels = fit_panels(every[busiest[0]], unit)
    else:
        panels = comparison_panels(fits, unit)
    return Sheet(
        title=_fit_title(answers, file_name, by),
        summary=answers.verdicts[0],
        table=results_table(rows, [*names, "goodness", "r_squared"], unit),
        notes=notes,
        panels=panels,
    )


def _reasons_for_no_fit(rows: Sequence[Row]) -> list[str]:
    names: dict[str, list[str]] = {}
    for row in filter(lacks_fit, rows):
        name = " ".join(filter(None, [row["group"], row.get("mode")])) or "all modes"
        names.setdefault(row["reason"], []).append(shorten(name, _NAME_LENGTH))
    return [f"No fit for {listed(each)}: {reason}." for reason, each in names.items()]


def _fit_title(answers: Answers, file_name: str, by: str | None) -> str:
    request = answers.request
    subject = f"{capitalised(model_name(request.model))} fit"
    if answers.has_no_fit:
        subject = f"No {model_name(request.model)} fit"
    if request.model == "all":
        subject = "Life models compared"
    if request.method != "mle":
        subject += f" by rank regression on {request.method[-1].upper()}"
    split = " and ".join(filter(None, [by, "failure mode" if request.by_mode else None]))
    return f"{subject}: {file_name}" + (f", by {split}" if split else "")


def warranty_sheet(
    fit: WeibullFit, record: Row, shipments: Sequence[Row], verdict: str, scope: str, file_name: str
) -> Sheet:
    """Plan the figure of `warranty`: the returns so far and to come, and then the fit."""
    unit = AgeUnit(f"{record['period']}s")
    names = [
        "failures",
        "survivors",
        "shape",
        "scale",
        "b10",
        "share_returned_in_warranty",
        "goodness",
    ]
    panels = []
    if len(shipments) > 1:
        draw = partial(models.returns_by_shipment, shipments=shipments)
        panels.append(Panel("Returns by ship period", draw))
    if len(record["periods"]) > 1:
        draw = partial(models.returns_to_come, periods=record["periods"])
        panels.append(Panel("Returns to expect", draw))
    subject = "No Weibull fit" if lacks_fit(record) else "Weibull fit"
    return Sheet(
        title=f"{subject} of warranty returns: {file_name}",
        summary=" ".join([verdict, *record["cautions"]]),
        table=results_table([record], names, unit),
        notes=[*table_notes([record], names), scope],
        panels=[*panels, *fit_panels(fit, unit)[:3]],
    )


def recurrence_sheet(
    fit: PowerLawFit, record: Row, verdict: str, file_name: str, unit: AgeUnit
) -> Sheet:
    """Plan the figure of `recurrence`."""

    def with_unit(draw: Draw, ax: Axes) -> None:
        draw(ax)
        ax.set_xlabel(shorten(unit.label, 55))

    titles = ("Mean cumulative failures", "Mean cumulative cost")
    names = ["units", "failures", "shape", "scale", "cumulative_mtbf", "present_mtbf"]
    return Sheet(
        title=f"Trend of repeated failures (Crow-AMSAA): {file_name}",
        summary=verdict,
        table=results_table([record], names, unit),
        notes=table_notes([record], names),
        panels=[
            Panel(title, partial(with_unit, draw))
            for title, draw in zip(titles, recurrence_panels(fit), strict=False)
        ],
    )


def results_table(
    rows: Sequence[Row], names: Sequence[str], unit: AgeUnit, headers: dict[str, str] | None = None
) -> list[list[str]]:
    """Word the columns that have any value, with bounds on a second line."""
    shown = [name for name in names if any(row.get(name) is not None for row in rows)]
    header = [(headers or {}).get(name) or _header(name, unit) for name in shown]
    blank = dict.fromkeys(column_names(rows))
    return [header, *([_cell(name, blank | row) for name in shown] for row in rows)]


def table_notes(rows: Sequence[Row], names: Sequence[str]) -> list[str]:
    """Say how sure the bounds are, and what the signs mean."""
    bounded = [row for row in rows if any(estimate_in(name, row) for name in names)]
    notes = [f"Brackets and bands are {bounds_level(bounded[0])}."] if bounded else []
    if "survivors" in names:
        notes.append("A suspension had not failed when last seen.")
    return [*notes, *legend(names, rows)]


def _header(name: str, unit: AgeUnit) -> str:
    words = _HEADERS.get(name) or capitalised(name.replace("wearout", "wear-out").replace("_", " "))
    return f"{words}\n{unit.name}" if unit.name and _IS_AGE.fullmatch(name) else words


def _cell(name: str, row: Row) -> str:
    if name in ("group", "mode"):
        return shorten(row[name] or "All modes", _NAME_LENGTH)
    if name == "model":
        return capitalised(model_name(row["model"]))
    if name == "parameters":
        return str(row[name])
    if name == "goodness" and row["status"] != "ok":
        return estimate_cells("status", row)[0]
    value, tail = estimate_cells(name, row)
    bounds, bracket, marks = tail.rpartition(")")
    return "\n".join(filter(None, [f"{value} {marks.strip()}".strip(), bounds + bracket]))


def _with_parameters(row: Row) -> Row:
    """Models differ in their parameters, so these share one cell, two to a line."""
    parts = [
        f"{name.replace('_', ' ')} {' '.join(estimate_cells(name, row)).strip()}"
        for name in PARAMETERS[row["model"]]
        if row[name] is not None
    ]
    lines = [", ".join(parts[first : first + 2]) for first in range(0, len(parts), 2)]
    return row | {"parameters": "\n".join(lines) or "-"}
