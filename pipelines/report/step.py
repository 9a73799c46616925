"""The report step: static pages and exports that replace the last report in one move."""

import shutil
from functools import partial
from pathlib import Path

from filelock import FileLock

from pipelines.errors import FleetlifeError, InputError
from pipelines.parallel.local import Mapper, map_locally
from pipelines.report.charts import Chart
from pipelines.report.exports import write_exports
from pipelines.report.figures.canvas import render_svg
from pipelines.report.pages import (
    Links,
    component_context,
    data_url,
    fleet_context,
    slug,
    templates,
)
from pipelines.report.results import Results, Subject
from pipelines.report.swap import replace_folder
from pipelines.results.rows import Row
from pipelines.settings import Settings
from pipelines.store.access import reading

_SIGNATURE = "fleet_summary.json"


def publish(settings: Settings, mapper: Mapper = map_locally) -> Path:
    """Write the report of the newest run, and return the path of its first page."""
    target = settings.report_dir.resolve()
    draft = target.with_name(f".{target.name}-draft")
    if target.exists() and any(target.iterdir()) and not (target / _SIGNATURE).exists():
        raise InputError(f"{target}: this is not a fleetlife report, so it will not be replaced")
    with reading(settings):
        target.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(target.with_name(f".{target.name}.lock")):
        try:
            for leftover in target.parent.glob(f"{draft.name}*"):
                shutil.rmtree(leftover)
            _write_report(draft, settings, mapper)
            replace_folder(draft, target)
        except OSError as error:
            cause = f"cannot write the report ({error.strerror}); the last one stands"
            raise FleetlifeError(f"{target}: {cause}") from None
        finally:
            shutil.rmtree(draft, ignore_errors=True)
    return target / "index.html"


def _write_report(folder: Path, settings: Settings, mapper: Mapper) -> None:
    with reading(settings) as connection:
        results = Results.load(connection, settings)
        for name in ("components", "figures"):
            (folder / name).mkdir(parents=True)
        write_exports(connection, folder)

    write_page = partial(_write_component, folder=folder, run=results.run)
    list(mapper(write_page, list(results.components.values()), label="report"))

    # The first page holds its figures, so that it can be forwarded alone.
    figures: dict[str, str] = {}
    links = Links(
        home="index.html",
        component=lambda name: f"components/{slug(name)}.html",
        figure=lambda kind: data_url(figures[kind]),
        export=lambda file: file,
    )
    context = fleet_context(results, links)
    figures |= _write_figures(context["charts"], folder, "fleet")
    (folder / "index.html").write_text(
        templates().get_template("fleet.html").render(context), "utf-8"
    )


def _write_component(subject: Subject, folder: Path, run: Row) -> None:
    stem = slug(str(subject.name))
    links = Links(
        home="../index.html",
        component=lambda name: f"{slug(name)}.html",
        figure=lambda kind: f"../figures/{stem}-{kind}.svg",
        export=lambda file: f"../{file}",
    )
    context = component_context(subject, run, links)
    _write_figures(context["charts"], folder, stem)
    page = templates().get_template("component.html").render(context)
    (folder / "components" / f"{stem}.html").write_text(page, "utf-8")


def _write_figures(charts: dict[str, Chart], folder: Path, stem: str) -> dict[str, str]:
    figures = {kind: render_svg(chart.draw) for kind, chart in charts.items()}
    for kind, svg in figures.items():
        (folder / "figures" / f"{stem}-{kind}.svg").write_text(svg, "utf-8")
    return figures
