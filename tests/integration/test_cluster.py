"""A real Dask scheduler and two workers, with PostgreSQL and a local S3 server."""

import subprocess
import sys
from contextlib import ExitStack

import pytest

from tests.servers import FLEETLIFE, environment, free_port, running, wait_until
from tests.stores import Store


@pytest.fixture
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


def test_a_cluster_that_loses_a_worker_gives_the_local_results(
    bucket, new_database, small_fleet, tmp_path
):
    variables, s3 = bucket
    for day in small_fleet.glob("*.csv"):
        s3.put_object(Bucket="fleet", Key=f"logs/{day.name}", Body=day.read_bytes())
    port, spread = free_port(), Store(tmp_path / "spread", new_database())
    address = f"tcp://127.0.0.1:{port}"
    dask, local = (
        [sys.executable, "-m", "dask"],
        ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"],
    )
    with ExitStack() as stack:
        stack.enter_context(
            running([*dask, "scheduler", "--port", port, *local], port, env=variables)
        )
        worker = [*dask, "worker", address, "--nthreads", 1, "--no-nanny", *local]
        workers = [stack.enter_context(running(worker, env=variables)) for _ in range(2)]
        command = [
            *FLEETLIFE,
            "run",
            "s3://fleet/logs",
            "--dask",
            address,
            "--staging",
            "s3://fleet/staged",
            *spread.flags,
        ]
        run = stack.enter_context(
            running(command, env=variables | {"PREFECT_HOME": str(tmp_path / "prefect")})
        )
        wait_until(
            lambda: (
                s3.list_objects_v2(Bucket="fleet", Prefix="staged")["KeyCount"] >= 20
                or run.poll() is not None
            )
        )
        workers[0].kill()
        assert run.wait(400) == 0

    alone = Store(tmp_path / "alone", new_database()).load(small_fleet)
    alone.backtest()
    assert spread.results() == alone.results()
    staged = s3.list_objects_v2(Bucket="fleet", Prefix="staged")["KeyCount"]
    assert staged == len(list(alone.workspace.glob("staged/*/*")))
    again = subprocess.check_output(
        [
            *FLEETLIFE,
            "ingest",
            "s3://fleet/logs/*.csv",
            "--staging",
            "s3://fleet/staged",
            *spread.flags,
        ],
        env=variables,
        text=True,
    )
    assert "0 read, 130 unchanged" in again
