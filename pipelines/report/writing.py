"""Write the pages, figures and exports of a report into an empty folder."""

from functools import partial
from pathlib import Path

from pipelines.parallel.local import Mapper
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
from pipelines.report.stamp import leave_stamp, store_stamp
from pipelines.results.rows import Row
from pipelines.settings import Settings
from pipelines.store.access import reading


def write_report(folder: Path, settings: Settings, mapper: Mapper) -> None:
    """All of it comes from one transaction."""
    with reading(settings) as connection:
        results, stamp = Results.load(connection, settings), store_stamp(connection)
        for name in ("components", "figures"):
            (folder / name).mkdir(parents=True)
        write_exports(connection, folder)

    write_page = partial(_write_component, folder=folder, run=results.run)
    list(mapper(write_page, list(results.components.values()), label="report"))

    links = Links(
        home="index.html",
        component=lambda name: f"components/{slug(name)}.html",
        export=lambda file: file,
    )
    charts = fleet_charts(results)
    _write_figures(charts, folder, "fleet")
    page = templates().get_template("fleet.html").render(fleet_context(results, charts, links))
    (folder / "index.html").write_text(page, "utf-8")
    leave_stamp(folder, stamp)


def _write_component(subject: Subject, folder: Path, run: Row) -> None:
    stem, charts = slug(str(subject.name)), component_charts(subject)
    links = Links(
        home="../index.html",
        component=lambda name: f"{slug(name)}.html",
        export=lambda file: f"../{file}",
    )
    _write_figures(charts, folder, stem)
    context = component_context(subject, run, charts, links)
    page = templates().get_template("component.html").render(context)
    (folder / "components" / f"{stem}.html").write_text(page, "utf-8")


def _write_figures(charts: dict[str, Chart], folder: Path, stem: str) -> None:
    """A page holds its own figures, so that it can be forwarded alone. These are for reuse."""
    for kind, chart in charts.items():
        (folder / "figures" / f"{stem}-{kind}.svg").write_text(chart.svg, "utf-8")
