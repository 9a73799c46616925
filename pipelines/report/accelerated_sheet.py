"""The figure that `alt --plot` saves."""

from collections.abc import Mapping
from dataclasses import astuple, replace
from functools import partial

import numpy as np

from pipelines.lifetimes.age_units import AgeUnit
from pipelines.lifetimes.verdicts import model_name
from pipelines.report.figures import canvas, life, models
from pipelines.report.figures.series import Trace
from pipelines.report.figures.sheet import Panel, Sheet
from pipelines.report.fit_panels import observed_survival
from pipelines.report.fit_sheets import results_table, table_notes
from pipelines.results.rows import Row
from reliability_core.estimate import Band
from reliability_core.stress.accelerated_test import AcceleratedFit, Relation

# One more colour is kept for the stresses in use.
_LEVELS_DRAWN = 5
_COEFFICIENTS = {
    Relation.ARRHENIUS: "activation energy, eV",
    Relation.POWER: "exponent of life",
    Relation.LINEAR: "slope of log life",
}


def accelerated_sheet(
    fits: Mapping[str, AcceleratedFit],
    record: Row,
    use: Mapping[str, float],
    *,
    verdict: str,
    file_name: str,
    unit: AgeUnit,
) -> Sheet:
    """`fits` has one for each mode, or else the only one under "". Temperatures are in °C."""
    relations = next(iter(fits.values())).relations
    described = record.get("modes") or {"": record}
    shared = {key: record[key] for key in ("confidence", "bounds")}
    rows = [_flat(each) | shared | {"mode": mode or None} for mode, each in described.items()]
    headers = {
        f"coefficient_{place}": f"{canvas.shorten(name, 24)}\n{_COEFFICIENTS[relation]}"
        for place, (name, relation) in enumerate(relations.items())
    }
    names = ["mode", "failures", "survivors", "shape", "sigma", *headers, "b10", "median"]
    in_use = f"in use, {unit.name}" if unit.name else "in use"
    headers |= {"b10": f"B10\n{in_use}", "median": f"Median life\n{in_use}"}
    return Sheet(
        title=f"Accelerated life test, {model_name(record['model'])} fit: {file_name}",
        summary=verdict,
        table=results_table(rows, names, unit, headers),
        notes=table_notes(rows, names),
        panels=[
            replace(panel, title=f"{canvas.shorten(mode, 20)}: {panel.title}") if mode else panel
            for mode, fit in fits.items()
            for panel in _panels(fit, use, unit)
        ],
    )


def _flat(described: Row) -> Row:
    row: Row = described | described.get("use", {})
    for ending in ("", "_lower", "_upper"):
        values = described[f"coefficients{ending}"].values()
        row |= {f"coefficient_{place}{ending}": value for place, value in enumerate(values)}
    return row


def _panels(fit: AcceleratedFit, use: Mapping[str, float], unit: AgeUnit) -> list[Panel]:
    if fit.log_likelihood is None:
        return [Panel("No fit", partial(canvas.say_instead, text=f"No fit: {fit.reason}."))]
    return [_on_paper(fit, use, unit), *(_along(fit, name, use, unit) for name in fit.relations)]


def _on_paper(fit: AcceleratedFit, use: Mapping[str, float], unit: AgeUnit) -> Panel:
    """Plan the probability plot of the levels with most failures, and of the life in use."""
    busiest = sorted(fit.levels, key=lambda level: -level.data.failures)[:_LEVELS_DRAWN]
    ages = np.geomspace(1e-4, 10, 50) * max(level.data.terms.oldest for level in fit.levels)
    groups: list[tuple[Trace | None, Trace]] = []
    for level in (each for each in fit.levels if each in busiest and each.data.failures):
        model = fit.distribution_at(level.stresses)
        assert model is not None
        observed = observed_survival(level.data, model, fit.confidence)
        points = life.plotting_points(observed, float(model.survival(observed.ages[0])))
        label = ", ".join(f"{value:.4g}" for value in level.stresses.values())
        groups.append((replace(points, label=""), Trace.plain(label, ages, model.survival(ages))))
    title = f"Levels of {', '.join(fit.relations)}"
    if len(groups) < len(fit.levels):
        title = f"{len(groups)} of {len(fit.levels)} {title[0].lower()}{title[1:]}"
    if use and (in_use := fit.distribution_at(use)):
        ages = np.geomspace(float(in_use.quantile(0.02)), float(in_use.quantile(0.9)), 12)
        if np.isfinite(ages).all() and (band := fit.survival_at(use, ages)):
            groups.append((None, Trace("In use", ages, band)))
    age_label = canvas.shorten(unit.label, 55)
    return Panel(
        title, partial(life.probability_plot, groups=groups, age_label=age_label, paper=fit.model)
    )


def _along(fit: AcceleratedFit, name: str, use: Mapping[str, float], unit: AgeUnit) -> Panel:
    """Plan the panel of life along one stress.

    The other stresses are held at use, or else at the first level; the units are moved there.
    """
    held = dict(use if use else fit.levels[0].stresses)
    tested = [level.stresses[name] for level in fit.levels]
    grid = np.linspace(min(*tested, held[name]), max(*tested, held[name]), 14)
    curves = []
    for label, fraction in (("Median", 0.5), ("B10", 0.1)):
        estimates = [fit.quantile_at(held | {name: value}, fraction) for value in grid]
        band = Band(*np.array([astuple(each) for each in estimates if each]).T)
        curves.append(Trace(label, grid, band))
    stresses, ages, failed = [], [], []
    for level in fit.levels:
        there = fit.distribution_at(held | {name: level.stresses[name]})
        here = fit.distribution_at(level.stresses)
        assert there is not None and here is not None
        data = level.data
        at = np.where(data.failed, (data.lower + data.upper) / 2, data.lower)
        ages.append(at * there.quantile(0.5) / here.quantile(0.5))
        stresses.append(np.full(at.size, level.stresses[name]))
        failed.append(data.failed)
    others = ", ".join(f"{key} {value:.4g}" for key, value in held.items() if key != name)
    label = f"{name}, in °C" if fit.relations[name] is Relation.ARRHENIUS else name
    draw = partial(
        models.life_against_stress,
        quantiles=curves,
        stresses=np.concatenate(stresses),
        ages=np.concatenate(ages),
        failed=np.concatenate(failed),
        label=label,
        life_label=canvas.shorten(unit.labelled("Life"), 40),
    )
    return Panel(f"Life against {name}" + (f", at {others}" if others else ""), draw)
