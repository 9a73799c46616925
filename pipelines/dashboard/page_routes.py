"""The routes for people: pages, their figures and downloads of what they show."""

from functools import partial
from pathlib import Path
from typing import Annotated, Any
from urllib.parse import urlencode

from fastapi import APIRouter, HTTPException, Query, Request
from fastapi.responses import HTMLResponse, RedirectResponse, Response
from starlette.datastructures import QueryParams

from pipelines.dashboard import modeler
from pipelines.dashboard.comparison import comparison_charts
from pipelines.dashboard.data_routes import Ending, table_response
from pipelines.dashboard.explore import FILTERS, Exploration, ExploreFields
from pipelines.dashboard.forms import Form
from pipelines.dashboard.live import LiveResults
from pipelines.dashboard.unit import serials_in, unit_context
from pipelines.errors import EmptyStoreError
from pipelines.facts.serials import units_meant
from pipelines.report.charts import Chart
from pipelines.report.figures import rates
from pipelines.report.fleet_charts import fleet_charts
from pipelines.report.pages import Links, component_context, fleet_context, templates
from pipelines.store.access import reading
from pipelines.systems.field_lives import FieldLife, load_field_life
from pipelines.text.export import column_names
from pipelines.text.wording import listed

TEMPLATES = templates(Path(__file__).with_name("templates"))
_RUNS_SHOWN = 60
_LINKS = Links(
    home="/",
    component=lambda name: f"/component?{urlencode({'name': name})}",
    export=lambda file: "/api/views/{}?format={}".format(*file.split(".")),
    unit=lambda serial: f"/unit?{urlencode({'id': serial})}",
)


def page(template: str, context: dict[str, Any], status: int = 200) -> HTMLResponse:
    """Render a page."""
    return HTMLResponse(TEMPLATES.get_template(template).render(context), status)


def page_routes(live: LiveResults) -> APIRouter:
    """Make the routes of the fleet, each component, each unit, and the modeler."""
    router = APIRouter(include_in_schema=False)

    def explore(request: Request) -> Exploration:
        return Exploration(live.current(), Form.read(ExploreFields, request.query_params))

    @router.get("/")
    def fleet(request: Request) -> Response:
        shown = explore(request)
        kept = {
            name: value for name, value in shown.form.typed.items() if name not in shown.form.errors
        }
        if shown.rates is shown.snapshot.results:
            charts = shown.snapshot.charts(None)
        else:
            charts = fleet_charts(shown.selected, shown.rates)
        controls = {
            "shown": shown,
            "form": shown.form,
            "filters": FILTERS,
            "kept": kept,
            "query": urlencode(kept, doseq=True),
            "rows": shown.rows,
            "compared": shown.compared,
            "overlays": comparison_charts(shown),
            "left_alone": shown.left_alone,
        }
        context = fleet_context(shown.selected, charts, _LINKS, shown.rates)
        return page("live_fleet.html", context | controls)

    @router.get("/overlay/{kind}.svg")
    def overlay(kind: str, request: Request) -> Response:
        return _svg(comparison_charts(explore(request)).get(kind))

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
        snapshot = live.current()
        results = snapshot.results
        if name not in results.components:
            raise HTTPException(404, "The newest run has no such component.")
        subject = results.components[name]
        runs = subject["estimate_history"][-_RUNS_SHOWN:]
        moved = Chart(
            "AFR from run to run",
            "Each run's estimate, with 95% bounds.",
            partial(rates.afr_by_run, runs=runs),
        )
        context = component_context(subject, results.run, snapshot.charts(name), _LINKS)
        return page("live_component.html", context | {"runs": runs, "moved": moved})

    @router.get("/unit")
    def unit(typed: Annotated[str, Query(alias="id")] = "") -> Response:
        results = live.current().results
        with reading(live.settings) as connection:
            serials = serials_in(connection)
            found = units_meant(typed.strip(), serials)
            if not found:
                raise HTTPException(404, f"The newest run has no unit {typed[:300]}.")
            if len(found) > 1:
                raise HTTPException(404, f"That could be {listed(found)}. Type one in full.")
            context = unit_context(connection, found[0], serials, results.run["as_of"])
        is_simulated = results.whole.fleet["data_origin"] != "field"
        about_run = {"run": results.run, "links": _LINKS, "is_simulated": is_simulated}
        return page("unit.html", context | about_run)

    @router.get("/figure/{kind}.svg")
    def figure(kind: str, component: str | None = None) -> Response:
        snapshot = live.current()
        is_known = component is None or component in snapshot.results.components
        return _svg(snapshot.charts(component).get(kind) if is_known else None)

    @router.get("/modeler")
    def model(request: Request) -> Response:
        return _modeler(live, request.query_params)

    return router


def _svg(chart: Chart | None) -> Response:
    if chart is None:
        raise HTTPException(404, "There is no such figure.")
    return Response(chart.svg, media_type="image/svg+xml")


def _modeler(live: LiveResults, query: QueryParams) -> Response:
    system = Form.read(modeler.SystemFields, query)
    stress = Form.read(modeler.StressFields, query)
    fill = query.get("fill", "")
    found, problem = _field_life(live, fill or query.get("source", ""))
    if found and fill:
        # The numbers go into the address, so that a shared case outlives later runs.
        state = system.typed | stress.typed | modeler.filled_from(found) | {"source": found.name}
        if not query.get("source"):
            state |= modeler.own_times(system)
        return RedirectResponse(f"/modeler?{urlencode(state)}", 303)
    versions, chart = modeler.model_system(system) or (None, None)
    notes = []
    if found:
        notes = found.notes_up_to(system.values.age_hours + system.values.mission_hours)
        if found.rating_mtbf_hours is None:
            notes.append(f"{found.name} has no rating, so the handbook figures are not its own.")
    context = {
        "system": system,
        "stress": stress,
        "versions": versions,
        "chart": chart,
        "factors": modeler.model_stress(stress),
        "names": _components_that_failed(live),
        "source": found.name if found else None,
        "notes": notes,
        "problem": problem,
    }
    return page("modeler.html", context)


def _components_that_failed(live: LiveResults) -> list[str]:
    try:
        components = live.current().results.components
    except EmptyStoreError:
        return []
    return [name for name, each in components.items() if each.one("component_summary")["failures"]]


def _field_life(live: LiveResults, name: str) -> tuple[FieldLife | None, str | None]:
    """Load the component's fit, or else say why there is none."""
    if not name:
        return None, None
    try:
        with reading(live.settings) as connection:
            return load_field_life(connection, name[:300]), None
    except (ValueError, EmptyStoreError) as error:
        return None, str(error)
