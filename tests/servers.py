"""Real servers on loopback, each ended by the test that started it."""

import os
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress

FLEETLIFE = [sys.executable, "-m", "pipelines"]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_until(condition, seconds=180):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return result


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def environment(**more):
    """This one, with no Prefect settings but ours, and telemetry off."""
    kept = {key: value for key, value in os.environ.items() if not key.startswith("PREFECT_")}
    quiet = {"PREFECT_SERVER_ANALYTICS_ENABLED": "false", "DO_NOT_TRACK": "1"}
    return kept | quiet | {key: str(value) for key, value in more.items()}


@contextmanager
def running(command, port=None, **options):
    """A process in a group of its own, once it listens on `port`. Its output shows on failure."""
    with (
        tempfile.TemporaryFile("w+") as log,
        subprocess.Popen(
            list(map(str, command)), stdout=log, stderr=log, start_new_session=True, **options
        ) as process,
    ):
        try:
            if port:
                wait_until(lambda: is_listening(port) or process.poll() is not None)
                assert process.poll() is None
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            log.seek(0)
            print(log.read())


def fleetlife(*arguments, **options):
    """Run the real command to its end."""
    command = [*FLEETLIFE, *map(str, arguments)]
    return subprocess.run(
        command, capture_output=True, text=True, timeout=500, check=False, **options
    )
