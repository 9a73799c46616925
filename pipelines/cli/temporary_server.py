"""Prefect's own server, in a process that starts early and ends with the command.

Prefect would start one itself, but only once the flow is called, and it would outlive a `kill -9`.
The child writes its address to a pipe when it is ready. It stops when its standard input closes,
which the system sees to however the parent ends.
"""

import os
import socket
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO, Any

from pipelines.errors import FleetlifeError
from pipelines.parallel.tuning import importing, tune_process
from pipelines.telemetry import turn_telemetry_off

_STOP_SECONDS = 30
_SERVER_SETTINGS = {
    "PREFECT_UI_ENABLED": "false",
    # The flows use no blocks. Without the second, a later full server would not register them.
    "PREFECT_API_BLOCKS_REGISTER_ON_START": "false",
    "PREFECT_MEMOIZE_BLOCK_AUTO_REGISTRATION": "false",
}
# The service that runs automations takes half a second to start.
_NO_AUTOMATIONS: dict[Any, bool] = {"server.services.triggers.enabled": False}
_QUIET_DEFAULTS = {
    "PREFECT_SERVER_LOGGING_LEVEL": "CRITICAL",
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL",
}


@contextmanager
def temporary_server() -> Iterator[Callable[[], str]]:
    """Start it, and give a function that waits for the URL of its API.

    It starts before anyone knows whether it is needed, since asking Prefect takes a second. If
    the user's Prefect settings name a server, the child sees that too, and ends.
    """
    turn_telemetry_off()
    for name, value in _QUIET_DEFAULTS.items():
        os.environ.setdefault(name, value)
    if url := os.environ.get("PREFECT_API_URL"):
        yield lambda: url
        return
    with (
        tempfile.TemporaryFile() as errors,
        subprocess.Popen(
            # -P keeps the user's own files in the current folder from passing for modules.
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=errors,
            env=os.environ | _SERVER_SETTINGS | {"PYTHONPATH": os.pathsep.join(sys.path)},
            # Ctrl-C must leave it running long enough to record how the flow ended.
            start_new_session=True,
        ) as child,
    ):
        try:
            yield lambda: _announced_url(child, errors)
        finally:
            try:
                child.communicate(timeout=_STOP_SECONDS)
            except subprocess.TimeoutExpired:
                child.kill()


def _announced_url(child: "subprocess.Popen[bytes]", errors: IO[bytes]) -> str:
    for line in child.stdout or ():
        if line.startswith(b"http://"):
            return line.decode().strip()
    errors.seek(0)
    said = errors.read().decode(errors="replace").strip().splitlines() or ["it was killed"]
    raise FleetlifeError(
        f"the temporary Prefect server did not start ({said[-1]}); "
        "its files are in PREFECT_HOME, or else ~/.prefect"
    )


def _serve() -> None:
    """The child's whole life."""
    parent_is_gone, uses_database = threading.Event(), threading.Event()

    def watch_parent() -> None:
        os.read(sys.stdin.fileno(), 1)
        parent_is_gone.set()
        if uses_database.is_set():
            threading.Event().wait(_STOP_SECONDS)
        os._exit(0)

    threading.Thread(target=watch_parent, daemon=True).start()
    tune_process()
    with importing():
        from prefect.settings import get_current_settings, temporary_settings

        if get_current_settings().api.url:
            return
        import asyncio

        import uvicorn
        from prefect.server.api.server import create_app

        app = create_app(ephemeral=True)
    server = uvicorn.Server(uvicorn.Config(app, log_level="error", lifespan="off"))

    async def serve_until_parent_is_gone() -> None:
        with (
            temporary_settings(None if await _has_automations() else _NO_AUTOMATIONS),
            socket.create_server(("127.0.0.1", 0)) as listener,
        ):
            listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            # Entering migrates Prefect's database, and leaving writes the last events to it.
            async with app.router.lifespan_context(app):
                serving = asyncio.create_task(server.serve([listener]))
                if not parent_is_gone.is_set():
                    print(f"http://127.0.0.1:{listener.getsockname()[1]}/api", flush=True)
                await asyncio.to_thread(parent_is_gone.wait)
                server.should_exit = True
                await serving

    uses_database.set()
    asyncio.run(serve_until_parent_is_gone())


async def _has_automations() -> bool:
    """A database that cannot say, as it is yet to be made or migrated, is taken to have some."""
    from prefect.server.database import provide_database_interface
    from prefect.server.events.models.automations import count_automations_for_workspace
    from sqlalchemy.exc import DBAPIError

    try:
        async with provide_database_interface().session_context() as session:
            count: Any = count_automations_for_workspace(session)
            return bool(await count)
    except DBAPIError:
        return True


if __name__ == "__main__":
    try:
        _serve()
    except Exception as error:
        print(f"{type(error).__name__}: {error}".splitlines()[0], file=sys.stderr, flush=True)
    # Everything is written, and a tidy exit would take half a second more.
    os._exit(0)
