"""The command that serves the dashboard."""

from typing import Annotated

from typer import Option

from pipelines.cli import options
from pipelines.cli.options import with_settings
from pipelines.cli.output import note
from pipelines.settings import Settings


@with_settings(options.STORE)
def dashboard(
    settings: Settings,
    port: Annotated[int, Option(min=1, max=65535, help="The port to listen on.")] = 8000,
    host: Annotated[
        str, Option(help="Any address but loopback needs FLEETLIFE_DASHBOARD_TOKEN.")
    ] = "127.0.0.1",
) -> None:
    """Serve a read-only web app over the store, with the modeler, JSON and metrics.

    Example: fleetlife dashboard --port 8000
    """
    import socket

    import uvicorn

    from pipelines.dashboard.app import create_app
    from pipelines.errors import FleetlifeError

    app = create_app(settings, host)
    try:
        listener = socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        )
    except OSError as error:
        raise FleetlifeError(
            f"cannot listen on {host}:{port} ({error.strerror}); try another --port"
        ) from None
    note(f"Dashboard at http://{f'[{host}]' if ':' in host else host}:{port}/ until interrupted.")
    uvicorn.Server(uvicorn.Config(app, log_level="warning")).run([listener])
