"""Write the pages, figures and exports of a report into an empty folder."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from pipelines.parallel.local import Mapper, map_locally
from pipelines.report.charts import Chart
from pipelines.report.component_charts import component_charts
from pipelines.report.exports import write_exports
from pipelines.report.fleet_charts import fleet_charts
from pipelines.report.pages import (
    Links,
    component_context,
    fleet_context,
    slug,
    templates,
)
from pipelines.report.results import Results, Subject
from pipelines.report.stamp import Stamp
from pipelines.results.rows import Row
from pipelines.settings import Settings
from pipelines.store.access import reading

# Compiled on import, which a run does while it has a core to spare.
for _name in templates().list_templates(["html"]):
    templates().get_template(_name)


def write_report(
    folder: Path, settings: Settings, mapper: Mapper, last: tuple[Path, Stamp] | None
) -> None:
    """All of it comes from one transaction. `last` is a report whose figures may still stand."""
    for name in ("components", "figures"):
        (folder / name).mkdir(parents=True)
    with reading(settings) as connection:
        results, stamp = Results.load(connection, settings), Stamp.of_store(connection)
        drawn_in = last[0] if last and last[1].figures == stamp.figures else None
        write_page = partial(_write_component, folder=folder, drawn_in=drawn_in, run=results.run)
        # With nothing to draw, no other process is worth starting.
        spread = map_locally if drawn_in else mapper
        pages = spread(write_page, list(results.components.values()), label="report")
        # Once the first page is asked for, other processes go on with the rest meanwhile.
        next(pages, None)
        write_exports(connection, folder, same_results_in=drawn_in)
    _write_fleet(results, folder, drawn_in)
    list(pages)
    stamp.leave_in(folder)


def _write_fleet(results: Results, folder: Path, drawn_in: Path | None) -> None:
    links = Links(
        home="index.html",
        component=lambda name: f"components/{slug(name)}.html",
        export=lambda file: file,
    )
    charts = _write_figures(fleet_charts(results), "fleet", folder, drawn_in)
    page = templates().get_template("fleet.html").render(fleet_context(results, charts, links))
    (folder / "index.html").write_text(page, "utf-8")


def _write_component(subject: Subject, folder: Path, drawn_in: Path | None, run: Row) -> None:
    stem = slug(str(subject.name))
    links = Links(
        home="../index.html",
        component=lambda name: f"{slug(name)}.html",
        export=lambda file: f"../{file}",
    )
    charts = _write_figures(component_charts(subject), stem, folder, drawn_in)
    context = component_context(subject, run, charts, links)
    page = templates().get_template("component.html").render(context)
    (folder / "components" / f"{stem}.html").write_text(page, "utf-8")


def _write_figures(
    charts: dict[str, Chart], stem: str, folder: Path, drawn_in: Path | None
) -> dict[str, Chart]:
    """Write each as a file for other pages to embed, and return them drawn, for our own."""
    drawn = {}
    for kind, chart in charts.items():
        name = f"figures/{stem}-{kind}.svg"
        svg = (drawn_in / name).read_text("utf-8") if drawn_in else chart.svg
        (folder / name).write_text(svg, "utf-8")
        drawn[kind] = replace(chart, drawn=svg)
    return drawn
