"""Real Dask schedulers and workers, with both databases and a local S3 server."""

import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from importlib.metadata import version

import pytest

from pipelines.analysis.step import analyze
from pipelines.errors import InputError, TransientError
from pipelines.ingest.step import ingest
from pipelines.parallel import cluster
from pipelines.parallel.cluster import dask_mapper
from pipelines.settings.resources import SAMPLES_DIR
from tests.servers import FLEETLIFE, environment, free_port, running, wait_until
from tests.stores import Store, drive, write_log

DASK = [sys.executable, "-m", "dask"]
DASK_WITHOUT_FLEETLIFE = [
    sys.executable,
    "-c",
    "import sys; sys.modules['pipelines'] = None; from dask.__main__ import main; main()",
]
ON_LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
NEW_FORMATS = (
    "register.csv", "work_orders.csv", "quarterly_counts.csv",
    "smartctl.jsonl", "smartctl_tickets.csv",
)  # fmt: skip


@pytest.fixture(scope="module")
def bucket():
    """The environment that points at the server, and a client of it."""
    import boto3

    port = free_port()
    url = f"http://127.0.0.1:{port}"
    variables = environment(
        AWS_ENDPOINT_URL=url,
        FSSPEC_S3_ENDPOINT_URL=url,
        AWS_ACCESS_KEY_ID="test",
        AWS_SECRET_ACCESS_KEY="test",
        AWS_DEFAULT_REGION="us-east-1",
        AWS_EC2_METADATA_DISABLED="true",
    )
    with running(
        [sys.executable, "-m", "moto.server", "-H", "127.0.0.1", "-p", port], port, env=variables
    ):
        client = boto3.client(
            "s3",
            "us-east-1",
            endpoint_url=url,
            aws_access_key_id="test",
            aws_secret_access_key="test",
        )
        client.create_bucket(Bucket="fleet")
        yield variables, client


@contextmanager
def scheduler():
    """Its address and its process. It cannot import fleetlife."""
    port = free_port()
    command = [*DASK_WITHOUT_FLEETLIFE, "scheduler", "--port", port, *ON_LOOPBACK]
    with running(command, port, env=quiet(environment())) as process:
        yield f"tcp://127.0.0.1:{port}", process


def worker(address, variables, dask=DASK):
    command = [*dask, "worker", address, "--nthreads", 1, "--no-nanny", *ON_LOOPBACK]
    return running(command, env=quiet(variables))


def quiet(variables):
    """Without Dask's profiler, which takes a tenth of a core in every process."""
    return variables | {"DASK_DISTRIBUTED__WORKER__PROFILE__ENABLED": "false"}


@pytest.fixture(scope="module")
def address(bucket):
    """That of a cluster with one worker, which tests must leave running."""
    with scheduler() as (address, _), worker(address, bucket[0]):
        yield address


def test_a_cluster_that_loses_a_worker_gives_the_local_results(
    address, bucket, new_database, tmp_path, tmp_path_factory
):
    variables, s3 = bucket
    # A file for each of eight months, so that every step has several jobs.
    for month in range(8):
        days = range(30 * month, 30 * month + 30)
        units = [
            drive(f"U{n}", days, 1000 + 24 * days[0], f"M{n % 2}", fails=[30 * (n // 2) + 29])
            for n in range(2 * month, 240)
        ]
        log = write_log(tmp_path / f"logs/{month}.csv", *units)
        s3.put_object(Bucket="fleet", Key=f"logs/{log.name}", Body=log.read_bytes())
    spread = Store(tmp_path / "spread", new_database())
    flags = ["--staging", "s3://fleet/staged", *spread.flags]

    def staged_files():
        return s3.list_objects_v2(Bucket="fleet", Prefix="staged")["KeyCount"]

    command = [*FLEETLIFE, "run", "s3://fleet/logs", "--dask", address, *flags]
    home = {"PREFECT_HOME": str(tmp_path_factory.getbasetemp() / "prefect")}
    with worker(address, variables) as doomed, running(command, env=variables | home) as run:
        wait_until(lambda: time.sleep(0.2) or staged_files() or run.poll() is not None)
        doomed.kill()
        assert run.wait(400) == 0

    alone = Store(tmp_path / "alone", new_database()).load(tmp_path / "logs")
    assert alone.backtest().scores
    assert spread.results() == alone.results()
    assert staged_files() == len(list(alone.workspace.glob("staged/*/*")))

    again = [*FLEETLIFE, "ingest", "s3://fleet/logs/*.csv", *flags]
    assert "0 read, 8 unchanged" in subprocess.check_output(again, env=variables, text=True)
    # The objects are only minutes old.
    again += ["--settle-seconds", "3600"]
    assert "0 unchanged, 8 skipped" in subprocess.check_output(again, env=variables, text=True)


def test_the_new_formats_give_the_local_results(address, new_store):
    samples = [SAMPLES_DIR / name for name in NEW_FORMATS]
    spread, alone = new_store(), new_store().load(*samples)
    with dask_mapper(address) as mapper:
        summary = ingest(samples, spread.settings(), mapper)
        analyze(spread.settings(), mapper)
    assert (summary.files_read, summary.rejected) == (len(samples), {})
    assert spread.results() == alone.results()


def test_a_worker_of_another_version_is_named(address, monkeypatch):
    monkeypatch.setattr(cluster, "version", lambda _: "99")
    advice = rf"worker tcp://\S+ has fleetlife {version('fleetlife')}; install fleetlife 99"
    with dask_mapper(address) as mapper, pytest.raises(InputError, match=advice):
        list(mapper(abs, [1], label="try"))


def test_a_cluster_that_cannot_work_ends_the_job_and_frees_the_store(store, tmp_path):
    log = write_log(tmp_path / "log.csv", drive("A", 5))
    with ExitStack() as stack:
        address, head = stack.enter_context(scheduler())
        bare = stack.enter_context(worker(address, environment(), DASK_WITHOUT_FLEETLIFE))
        with dask_mapper(address) as mapper, pytest.raises(InputError, match="has no fleetlife"):
            ingest([log], store.settings(), mapper)
        with dask_mapper(address, worker_wait_seconds=0.2) as mapper:
            bare.kill()
            with pytest.raises(TransientError, match="has had no worker"):
                ingest([log], store.settings(), mapper)
            head.kill()
            # Which it is depends on when the client notices.
            with pytest.raises(
                TransientError, match=r"scheduler is lost|scheduler-connection-lost"
            ):
                ingest([log], store.settings(), mapper)
    assert store.ingest(log, lock_wait_seconds=0).files_read == 1
