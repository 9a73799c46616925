"""The dashboard as an ASGI application."""

import base64
import hashlib
from collections.abc import Awaitable, Callable
from importlib.metadata import version

from fastapi import FastAPI, Request
from fastapi.responses import JSONResponse, Response
from starlette.exceptions import HTTPException

from pipelines.dashboard.data_routes import data_routes
from pipelines.dashboard.guard import Guard
from pipelines.dashboard.live import LiveResults
from pipelines.dashboard.page_routes import TEMPLATES, page, page_routes
from pipelines.errors import EmptyStoreError, FleetlifeError
from pipelines.settings import Settings
from pipelines.store.engine import Database
from pipelines.store.migrate import store_revision


def create_app(settings: Settings, host: str = "127.0.0.1") -> FastAPI:
    """Make the app for a server on `host`. The store may be empty, and may change at any time."""
    guard, live = Guard.of(settings, host), LiveResults(settings)
    store_revision(Database.of(settings))
    # FastAPI's own documentation pages load their scripts from the internet.
    app = FastAPI(title="fleetlife", version=version("fleetlife"), docs_url=None, redoc_url=None)
    app.include_router(page_routes(live))
    app.include_router(data_routes(live))
    headers = {
        "Content-Security-Policy": _policy(),
        "X-Content-Type-Options": "nosniff",
        "Cache-Control": "no-cache",
    }

    @app.get("/docs", include_in_schema=False)
    def documentation() -> Response:
        return page("api.html", {"paths": app.openapi()["paths"]})

    @app.middleware("http")
    async def guarded(
        request: Request, go_on: Callable[[Request], Awaitable[Response]]
    ) -> Response:
        response = guard.refusal(request)
        if response is None:
            response = await go_on(request)
        response.headers.update(headers)
        return response

    @app.exception_handler(FleetlifeError)
    @app.exception_handler(HTTPException)
    def explain(request: Request, error: Exception) -> Response:
        if isinstance(error, HTTPException):
            title, message, status = "That cannot be shown", error.detail, error.status_code
        elif isinstance(error, EmptyStoreError):
            title, message = (
                "No results yet",
                "Load logs with “fleetlife run” or “fleetlife demo”, "
                "then reload. The modeler works now.",
            )
            status = 200 if request.url.path == "/" else 404
        else:
            title, message, status = "The store cannot be read", str(error), 503
        if request.url.path.startswith(("/api/", "/metrics")):
            return JSONResponse({"detail": message}, status)
        return page("message.html", {"title": title, "message": message}, status)

    return app


def _policy() -> str:
    """Make a policy under which only our own scripts run, and nothing loads from elsewhere."""
    scripts = (TEMPLATES.get_template(name).render() for name in ("sort.js", "tips.js", "live.js"))
    digests = (
        base64.b64encode(hashlib.sha256(each.encode()).digest()).decode() for each in scripts
    )
    allowed = " ".join(f"'sha256-{digest}'" for digest in digests)
    return (
        f"default-src 'self'; script-src {allowed}; style-src 'unsafe-inline'; img-src 'self' data:"
    )
