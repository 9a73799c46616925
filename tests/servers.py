"""Real servers on loopback, each ended by the test that started it."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest
from sqlalchemy import make_url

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


@contextmanager
def pgbouncer(database_url, *, pool_size=3, tls=False):
    """A pooler in transaction mode before a database. Yields its URL and its process."""
    program = shutil.which("pgbouncer") or shutil.which("pgbouncer", path="/usr/sbin")
    if program is None:
        pytest.skip("pgbouncer is not installed, so neither a pooler nor TLS is tested")
    server, port = make_url(database_url), free_port()
    # It refuses to run as root. This account is then the server's, and can reach its socket.
    account = "pgserver" if os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory(prefix="fleetlife-pooler-") as name:
        folder = Path(name)
        (folder / "pgbouncer.ini").write_text(
            f"[databases]\n{server.database} = host={server.query['host']} user={server.username}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
            f"auth_type = any\npool_mode = transaction\ndefault_pool_size = {pool_size}\n"
            f"query_wait_timeout = 20\n{_tls_settings(folder) if tls else ''}"
        )
        for path in [folder, *folder.iterdir()] if account else []:
            shutil.chown(path, account)
        with running([program, folder / "pgbouncer.ini"], port, user=account) as process:
            url = f"postgresql://{server.username}@127.0.0.1:{port}/{server.database}"
            yield f"{url}?sslmode={'require' if tls else 'disable'}", process


def _tls_settings(folder):
    key, certificate = folder / "key.pem", folder / "certificate.pem"
    command = "openssl req -x509 -nodes -subj /CN=localhost -newkey ec"
    files = ["-pkeyopt", "ec_paramgen_curve:P-256", "-keyout", key, "-out", certificate]
    subprocess.run([*command.split(), *files], check=True, capture_output=True)
    return (
        "client_tls_sslmode = require\n"
        f"client_tls_key_file = {key}\nclient_tls_cert_file = {certificate}\n"
    )


def fleetlife(*arguments, **options):
    """Run the real command to its end."""
    command = [*FLEETLIFE, *map(str, arguments)]
    return subprocess.run(
        command, capture_output=True, text=True, timeout=500, check=False, **options
    )
