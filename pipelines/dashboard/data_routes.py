"""The routes for programs: the views as JSON and CSV, and metrics for Prometheus."""

import io
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime
from typing import Annotated, Any, Literal

from fastapi import APIRouter, HTTPException, Query
from fastapi.responses import PlainTextResponse, Response

from pipelines.dashboard.live import LiveResults
from pipelines.errors import EmptyStoreError
from pipelines.feeds.gauges import feed_gauges
from pipelines.report.results import Results
from pipelines.results.rows import Row
from pipelines.store.access import reading
from pipelines.store.views import VIEWS, View
from pipelines.text.export import write_csv, write_json

Ending = Literal["csv", "json"]

# Each gauge: its name, the view and the column behind it, and its labels.
_GAUGES = (
    ("units_in_service", "component_summary", "units_in_service", ("component",)),
    ("unit_days", "component_summary", "unit_days", ("component",)),
    ("failures", "component_summary", "failures", ("component",)),
    ("afr", "component_summary", "afr", ("component",)),
    ("afr_lower", "component_summary", "afr_lower", ("component",)),
    ("afr_upper", "component_summary", "afr_upper", ("component",)),
    ("fleet_afr", "fleet_summary", "afr", ()),
    ("weibull_shape", "weibull_fits", "shape", ("component",)),
    ("forecast_failures", "forecasts", "expected", ("component", "horizon_days")),
    ("spares", "spares", "spares", ("component",)),
)


def table_response(rows: Iterable[Row], columns: Sequence[str], ending: Ending) -> Response:
    """Send rows as the body of a response."""
    body = io.StringIO()
    (write_csv if ending == "csv" else write_json)(body, rows, columns)
    return Response(
        body.getvalue(), media_type="text/csv" if ending == "csv" else "application/json"
    )


def data_routes(live: LiveResults) -> APIRouter:
    """Make one documented route for each view."""
    router = APIRouter()

    @router.get("/api/views")
    def list_views() -> list[dict[str, Any]]:
        """The views, with their columns."""
        return [{"view": v.name, "holds": v.doc, "columns": v.column_names} for v in VIEWS.values()]

    def add_route(view: View) -> None:
        @router.get(
            f"/api/views/{view.name}",
            name=view.name,
            description=view.doc,
            responses={200: _schema(view)},
        )
        def read_view(
            component: Annotated[
                str | None,
                Query(max_length=300, pattern=r"^[^\x00]*$", description="Only its rows."),
            ] = None,
            limit: Annotated[
                int | None, Query(ge=0, le=10**9, description="At most so many rows.")
            ] = None,
            offset: Annotated[int, Query(ge=0, le=10**9, description="Rows to skip.")] = 0,
            ending: Annotated[Ending, Query(alias="format", description="json or csv.")] = "json",
        ) -> Response:
            if component is not None and "component" not in view.column_names:
                raise HTTPException(422, f"{view.name} has no column component")
            try:
                with reading(live.settings) as connection:
                    rows = view.read(connection, component, limit, offset)
            except EmptyStoreError:
                rows = []
            return table_response(rows, view.column_names, ending)

    for view in VIEWS.values():
        add_route(view)

    @router.get("/metrics", response_class=PlainTextResponse)
    def metrics() -> Response:
        """The newest run as Prometheus gauges."""
        try:
            lines = list(_metric_lines(live.current().results))
            with reading(live.settings) as connection:
                lines += [line for gauge in feed_gauges(connection) for line in _gauge(*gauge)]
        except EmptyStoreError:
            lines = list(_gauge("run", "The number of the newest run.", [({}, 0)]))
        return PlainTextResponse("\n".join(lines) + "\n", media_type="text/plain; version=0.0.4")

    return router


def _schema(view: View) -> dict[str, Any]:
    kinds = {float: "number", int: "integer", bool: "boolean"}
    columns = {
        column.name: {
            "type": [kinds.get(column.type.python_type, "string"), "null"],
            "description": column.doc,
        }
        for column in view.columns
    }
    rows = {"type": "array", "items": {"type": "object", "properties": columns}}
    return {"content": {"application/json": {"schema": rows}, "text/csv": {}}}


def _metric_lines(results: Results) -> Iterator[str]:
    made = datetime.fromisoformat(results.run["created_at"]).replace(tzinfo=UTC)
    yield from _gauge("run", "The number of the newest run.", [({}, results.run["run_id"])])
    yield from _gauge("run_timestamp_seconds", "When it was made.", [({}, made.timestamp())])
    alerts = [
        ({key: row[key] for key in ("component", "kind")}, 1) for row in results.views["alerts"]
    ]
    yield from _gauge("alert", "1 for each alert of the newest run.", alerts)
    for name, view, column, labels in _GAUGES:
        # The fleet's own rows would count twice in any sum over components.
        rows = [
            row
            for row in results.views[view]
            if None not in (row[key] for key in (column, *labels))
        ]
        samples = [({key: row[key] for key in labels}, row[column]) for row in rows]
        yield from _gauge(name, f"The column {column} of the view {view}.", samples)


def _gauge(name: str, meaning: str, samples: Sequence[tuple[Row, float]]) -> Iterator[str]:
    yield f"# HELP fleetlife_{name} {meaning}"
    yield f"# TYPE fleetlife_{name} gauge"
    escapes = str.maketrans({"\\": r"\\", '"': r"\"", "\n": r"\n"})
    for labels, value in samples:
        pairs = ",".join(f'{key}="{str(text).translate(escapes)}"' for key, text in labels.items())
        selector = "{" + pairs + "}" if pairs else ""
        yield f"fleetlife_{name}{selector} {value}"
