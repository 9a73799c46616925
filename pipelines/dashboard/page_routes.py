"""The routes for people: pages, their figures and downloads of what they show."""

from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from fastapi import APIRouter, HTTPException, Request
from fastapi.responses import HTMLResponse, RedirectResponse, Response

from pipelines.dashboard import modeler
from pipelines.dashboard.data_routes import Ending, table_response
from pipelines.dashboard.explore import FILTERS, Exploration, ExploreFields
from pipelines.dashboard.forms import Form
from pipelines.dashboard.live import LiveResults
from pipelines.errors import EmptyStoreError
from pipelines.report.charts import Chart
from pipelines.report.figures import rates
from pipelines.report.figures.canvas import render_svg
from pipelines.report.pages import Links, component_context, data_url, fleet_context, templates
from pipelines.store.access import reading
from pipelines.systems.field_lives import FieldLife, load_field_life
from pipelines.text.export import column_names

TEMPLATES = templates(Path(__file__).with_name("templates"))
_RUNS_SHOWN = 60


def page(template: str, context: dict[str, Any], status: int = 200) -> HTMLResponse:
    """Render a page."""
    return HTMLResponse(TEMPLATES.get_template(template).render(context), status)


def page_routes(live: LiveResults) -> APIRouter:
    """Make the routes of the fleet, each component, and the modeler."""
    router = APIRouter(include_in_schema=False)

    def explore(request: Request) -> Exploration:
        return Exploration(live.current().results, Form.read(ExploreFields, request.query_params))

    @router.get("/")
    def fleet(request: Request) -> Response:
        shown = explore(request)
        kept = {
            name: value for name, value in shown.form.typed.items() if name not in shown.form.errors
        }
        controls = {
            "shown": shown,
            "form": shown.form,
            "filters": FILTERS,
            "query": urlencode(kept, doseq=True),
        }
        return page(
            "live_fleet.html",
            fleet_context(shown.results, _links(None)) | controls | {"rows": shown.rows},
        )

    @router.get("/overlay/{kind}.svg")
    def overlay(kind: str, request: Request) -> Response:
        chart = explore(request).charts.get(kind)
        return _svg(render_svg(chart.draw) if chart else None)

    @router.get("/shown/{table}.{ending}")
    def download(table: str, ending: Ending, request: Request) -> Response:
        shown = explore(request)
        if shown.form.errors:
            raise HTTPException(422, "; ".join(f"{k} {v}" for k, v in shown.form.errors.items()))
        if table not in ("components", "afr_by_age"):
            raise HTTPException(404, "There is no such table.")
        if table == "components":
            rows = shown.rows
        else:
            rows = [row for bins in shown.by_age.values() for row in bins]
        return table_response(rows, column_names(rows) if rows else ["component"], ending)

    @router.get("/component")
    def component(name: str = "") -> Response:
        results = live.current().results
        if name not in results.components:
            raise HTTPException(404, "The newest run has no such component.")
        subject = results.components[name]
        runs = subject["estimate_history"][-_RUNS_SHOWN:]
        moved = Chart(
            "AFR from run to run",
            "Each run's estimate, with 95% bounds.",
            partial(rates.afr_by_run, runs=runs),
        )
        history = {"runs": runs, "moved": moved, "moved_url": data_url(render_svg(moved.draw))}
        return page(
            "live_component.html", component_context(subject, results.run, _links(name)) | history
        )

    @router.get("/figure/{kind}.svg")
    def figure(kind: str, component: str | None = None) -> Response:
        return _svg(live.current().figure(component, kind))

    @router.get("/modeler")
    def model(request: Request) -> Response:
        query = request.query_params
        system, stress = (
            Form.read(modeler.SystemFields, query),
            Form.read(modeler.StressFields, query),
        )
        fill = query.get("fill", "")
        source = fill if fill else query.get("source", "")
        found, problem = _field_life(live, source)
        if found and fill:
            # The numbers go into the address, so that a shared case outlives later runs.
            state = (
                system.typed | stress.typed | modeler.filled_from(found) | {"source": found.name}
            )
            if not query.get("source"):
                state |= modeler.own_times(system)
            return RedirectResponse(f"/modeler?{urlencode(state)}", 303)
        modelled = modeler.model_system(system)
        versions, chart = modelled if modelled else (None, None)
        try:
            names = [
                name
                for name, each in live.current().results.components.items()
                if each.one("component_summary")["failures"]
            ]
        except EmptyStoreError:
            names = []
        notes = (
            found.notes_up_to(system.values.age_hours + system.values.mission_hours)
            if found
            else []
        )
        if found and found.rating_mtbf_hours is None:
            notes.append(f"{found.name} has no rating, so the handbook figures are not its own.")
        context = {
            "system": system,
            "stress": stress,
            "versions": versions,
            "chart": chart,
            "factors": modeler.model_stress(stress),
            "names": names,
            "source": found.name if found else None,
            "notes": notes,
            "problem": problem,
            "chart_url": data_url(render_svg(chart.draw)) if chart else None,
        }
        return page("modeler.html", context)

    return router


def _links(component: str | None) -> Links:
    query = "" if component is None else f"?{urlencode({'component': component})}"
    return Links(
        home="/",
        component=lambda name: f"/component?{urlencode({'name': name})}",
        figure=lambda kind: f"/figure/{kind}.svg{query}",
        export=lambda file: "/api/views/{}?format={}".format(*file.split(".")),
    )


def _svg(text: str | None) -> Response:
    if text is None:
        raise HTTPException(404, "There is no such figure.")
    return Response(text, media_type="image/svg+xml")


def _field_life(live: LiveResults, name: str) -> tuple[FieldLife | None, str | None]:
    """Load the component's fit, or else say why there is none."""
    if not name:
        return None, None
    try:
        with reading(live.settings) as connection:
            return load_field_life(connection, name[:300]), None
    except (ValueError, EmptyStoreError) as error:
        return None, str(error)
