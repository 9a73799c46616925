"""The flows, on real Prefect servers."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import httpx
import pytest
import yaml
from sqlalchemy import make_url

from pipelines.settings.resources import SAMPLES_DIR
from tests.servers import FLEETLIFE, environment, fleetlife, free_port, running, wait_until
from tests.stores import Store, drive, write_log

PREFECT = [sys.executable, "-m", "prefect"]


@pytest.fixture(scope="module")
def prefect(tmp_path_factory):
    """The environment that points at a real server, and a client of its API."""
    port = free_port()
    url = f"http://127.0.0.1:{port}/api"
    variables = environment(
        PREFECT_HOME=tmp_path_factory.mktemp("prefect"),
        PREFECT_API_URL=url,
        PREFECT_RUNNER_POLL_FREQUENCY=1,
        PREFECT_SERVER_UI_ENABLED="false",
    )
    with (
        running([*PREFECT, "server", "start", "--port", port], port, env=variables),
        httpx.Client(base_url=url, timeout=60) as client,
    ):
        yield variables, client


def test_run_is_quiet_on_a_temporary_server(store, tmp_path):
    (tmp_path / "bad.csv").write_text("nothing useful")
    sources = SAMPLES_DIR / "service_records.csv", tmp_path / "bad.csv"
    outcome = fleetlife(
        "run",
        *sources,
        *store.flags,
        "--format",
        "json",
        env=environment(PREFECT_HOME=tmp_path / "prefect"),
    )
    assert outcome.returncode == 3
    assert [line.split()[0] for line in outcome.stderr.splitlines()] == ["rejected:"]
    summary = json.loads(outcome.stdout)
    assert (summary["units"], summary["backtest"][0]["cases"] > 0) == (380, True)
    assert "SIM-FAN-80" in Path(summary["report"]).read_text()


def test_a_schedule_picks_up_new_days(prefect, new_database, small_fleet, tmp_path):
    variables, api = prefect
    url = make_url(new_database()).set(password="hunter2").render_as_string(hide_password=False)
    store, days = Store(tmp_path / "workspace", url), sorted(small_fleet.glob("*.csv"))
    inbox = tmp_path / "inbox"
    inbox.mkdir()
    (tmp_path / "fleetlife.toml").write_text('[[sources]]\npath = "inbox"\nlayout = "snapshots"\n')
    command = [
        *FLEETLIFE,
        "schedule",
        "--cron",
        "0 6 29 2 *",
        "--handbook",
        SAMPLES_DIR / "ratings.csv",
        *store.flags,
    ]
    with running(command, env=variables, cwd=tmp_path):
        deployment = wait_until(
            lambda: (r := api.get("/deployments/name/fleetlife/scheduled")).is_success and r.json()
        )

        def trigger():
            # Prefect's server answers 503 while its own database is busy.
            url = f"/deployments/{deployment['id']}/create_flow_run"
            answer = wait_until(lambda: (r := api.post(url, json={})).status_code != 503 and r)
            run = answer.raise_for_status().json()["id"]
            ends = ("COMPLETED", "FAILED", "CRASHED")
            return run, wait_until(
                lambda: (
                    (state := api.get(f"/flow_runs/{run}").json()["state_type"]) in ends and state
                )
            )

        for batch in (days[:70], days[70:71]):
            for day in batch:
                shutil.copy(day, inbox)
            run, state = trigger()
            assert (state, str(store.one("fleet_summary")["as_of"])) == (
                "COMPLETED",
                batch[-1].stem,
            )
    assert deployment["global_concurrency_limit"]["limit"] == 1
    assert deployment["schedules"][0]["schedule"]["cron"] == "0 6 29 2 *"
    of_run = {"flow_runs": {"id": {"any_": [run]}}}
    tasks = wait_until(
        lambda: len(found := api.post("/task_runs/filter", json=of_run).json()) == 4 and found
    )
    assert {task["name"] for task in tasks} == {
        "Ingest the logs",
        "Fit and forecast",
        "Back-test the forecasts",
        "Publish the report",
    }
    assert {each["key"] for each in api.post("/artifacts/filter", json=of_run).json()} == {
        "fleetlife-summary",
        "fleetlife-alerts",
    }
    of_alerts = {"filter": {"event": {"prefix": ["fleetlife.alert."]}}}
    events = wait_until(lambda: api.post("/events/filter", json=of_alerts).json()["events"])
    assert ("fleetlife.alert.above_rating", "SIM-WEAROUT") in {
        (e["event"], e["payload"]["component"]) for e in events
    }
    recorded = (
        api.post(f"/{kind}/filter", json={}).text
        for kind in ("deployments", "flow_runs", "task_runs", "logs", "artifacts", "events")
    )
    assert not any("hunter2" in text for text in recorded)


COMPOSED = """
import sys
from pipelines import flows
from pipelines.errors import InputError, TransientError
from prefect import flow

flows._RETRY_DELAYS_SECONDS = [0]
real, faults = flows.ingest, [TransientError("blip"), InputError("wrong"), TransientError("blip")]
def flaky(*arguments):
    if faults:
        raise faults.pop(0)
    return real(*arguments)
flows.ingest = flaky

@flow
def mine(source, options):
    refused = flows.ingest_flow([source], options, retries=5, return_state=True)
    print(refused.is_failed(), len(faults))
    print(flows.ingest_flow([source], options, retries=5).rows_read)
    print(flows.analyze_flow(options).run_id, flows.report_flow(options).name)

mine(sys.argv[1], {"workspace": sys.argv[2]})
"""


def test_the_flows_compose_and_retry_only_passing_faults(prefect, tmp_path):
    log = write_log(tmp_path / "log.csv", drive("A", 5))
    printed = subprocess.check_output(
        [sys.executable, "-c", COMPOSED, log, tmp_path], env=prefect[0], text=True
    )
    assert printed.split() == ["True", "1", "5", "1", "index.html"]


def test_prefect_yaml_deploys_to_a_work_pool(prefect):
    variables, api = prefect
    root = Path(__file__).parents[2]
    (declared,) = yaml.safe_load((root / "prefect.yaml").read_text())["deployments"]
    api.post(
        "/work_pools/", json={"name": declared["work_pool"]["name"], "type": "process"}
    ).raise_for_status()
    subprocess.run(
        [*PREFECT, "--no-prompt", "deploy", "--all"], cwd=root, env=variables, check=True
    )
    made = api.get(f"/deployments/name/fleetlife/{declared['name']}").json()
    assert made["parameters"] == declared["parameters"]


@pytest.mark.parametrize("has_address", [False, True])
def test_a_schedule_says_what_to_start(tmp_path, has_address):
    address = {"PREFECT_API_URL": f"http://127.0.0.1:{free_port()}/api"} if has_address else {}
    outcome = fleetlife(
        "schedule",
        tmp_path,
        "--cron",
        "0 6 * * *",
        env=environment(PREFECT_HOME=tmp_path, **address),
    )
    assert outcome.returncode == (1 if has_address else 2)
    assert ("prefect server start" in outcome.stderr, outcome.stderr.count("\n")) == (True, 1)
