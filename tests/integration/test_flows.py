"""The flows, on real Prefect servers."""

import json
import subprocess
import sys
import time
from datetime import date, timedelta
from pathlib import Path

import httpx
import psutil
import pytest
import yaml
from sqlalchemy import make_url

from pipelines.feeds.verdicts import late_feed_sentences
from pipelines.store.access import exclusive, reading
from tests.servers import FLEETLIFE, environment, fleetlife, free_port, running, wait_until
from tests.stores import START, Store, drive, write_log

PREFECT = [sys.executable, "-m", "prefect"]


STEPS = {"Ingest the logs", "Fit and forecast", "Back-test the forecasts", "Publish the report"}


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """Prefect's files. All servers share them, as making its database takes seconds."""
    return tmp_path_factory.getbasetemp() / "prefect"


@pytest.fixture(scope="module")
def prefect(home):
    """The environment that points at a real server, and a client of its API."""
    port = free_port()
    url = f"http://127.0.0.1:{port}/api"
    variables = environment(
        PREFECT_HOME=home,
        PREFECT_API_URL=url,
        PREFECT_RUNNER_POLL_FREQUENCY=1,
        PREFECT_SERVER_UI_ENABLED="false",
        PREFECT_API_BLOCKS_REGISTER_ON_START="false",
        PREFECT_SERVER_SERVICES_EVENT_PERSISTER_FLUSH_INTERVAL=0.5,
    )
    with (
        running([*PREFECT, "server", "start", "--port", port], port, env=variables),
        httpx.Client(base_url=url, timeout=60) as client,
    ):
        yield variables, client


def post(api, path, **body):
    """Prefect's server answers 503 while its own database is busy."""
    answer = wait_until(lambda: (r := api.post(path, json=body)).status_code != 503 and r)
    return answer.raise_for_status().json()


def slowly(condition):
    """Wait without keeping the server busy."""
    return wait_until(lambda: time.sleep(0.3) or condition())


def recorded(api, kind, run):
    return post(api, f"/{kind}/filter", flow_runs={"id": {"any_": [run]}})


def events(api, prefix, run):
    """Oldest first."""
    wanted = {
        "event": {"prefix": [prefix]},
        "related": {"id": [f"prefect.flow-run.{run}"]},
        "order": "ASC",
    }
    return post(api, "/events/filter", filter=wanted)["events"]


def newest_run(api, flow):
    named = {"name": {"any_": [flow]}}
    return post(api, "/flow_runs/filter", flows=named, sort="START_TIME_DESC", limit=1)[0]


def late_sentences(store):
    with reading(store.settings()) as connection:
        return late_feed_sentences(connection)


def test_a_killed_run_takes_its_temporary_server_along(store, home, tmp_path):
    log = write_log(tmp_path / "log.csv", drive("A", 5))
    store.ingest(log)
    command = [*FLEETLIFE, "run", log, *store.flags, "--lock-wait-seconds", 600]
    with exclusive(store.settings()), running(command, env=environment(PREFECT_HOME=home)) as run:
        (server,) = wait_until(psutil.Process(run.pid).children)
        wait_until(server.net_connections)
        run.kill()

        def has_ended():
            try:
                return server.status() == psutil.STATUS_ZOMBIE
            except psutil.NoSuchProcess:
                return True

        wait_until(has_ended)


def test_run_is_quiet_on_a_temporary_server_and_leaves_its_record(store, home, tmp_path, request):
    (tmp_path / "bad.csv").write_text("nothing useful")
    # Their names add up to more than Prefect's limit, as those of 4,500 ordinary files do.
    deep = tmp_path.joinpath(*["d" * 250] * 14)
    sources = [tmp_path / "bad.csv"]
    for n in range(150):
        rows = drive(f"U{n}", 75) if n % 50 else drive(f"U{n}", 20, fails=[19])
        sources.append(write_log(deep / f"{n}.csv", rows))
    outcome = fleetlife(
        "run", *sources, *store.flags, "--format", "json", env=environment(PREFECT_HOME=home)
    )
    assert outcome.returncode == 3
    assert [line.split()[0] for line in outcome.stderr.splitlines()] == ["rejected:"]
    summary = json.loads(outcome.stdout)
    assert (summary["files_read"], summary["units"]) == (150, 150)
    assert summary["backtest"][0]["cases"] > 0
    assert ">M1<" in Path(summary["report"]).read_text()
    assert late_sentences(store) == []

    _, api = request.getfixturevalue("prefect")
    run = newest_run(api, "fleetlife")
    assert (run["state_type"], run["parameters"]["sources"][-1]) == ("COMPLETED", "and 131 more")
    tasks = recorded(api, "task_runs", run["id"])
    assert {task["name"]: task["state_type"] for task in tasks} == dict.fromkeys(STEPS, "COMPLETED")
    assert len(recorded(api, "artifacts", run["id"])) == 2
    (rejection,) = events(api, "fleetlife.file.rejected", run["id"])
    assert rejection["payload"]["source"] == str(tmp_path / "bad.csv")


def test_a_temporary_server_runs_the_automations_that_its_database_has(
    prefect, home, store, tmp_path
):
    _, api = prefect
    trigger = {"type": "event", "posture": "Reactive", "expect": ["fleetlife.file.rejected"]}
    rule = post(api, "/automations/", name="n", trigger=trigger, actions=[{"type": "do-nothing"}])
    (tmp_path / "bad.csv").write_text("nothing useful")
    sources = tmp_path / "bad.csv", write_log(tmp_path / "log.csv", drive("A", 5))
    try:
        outcome = fleetlife("run", *sources, *store.flags, env=environment(PREFECT_HOME=home))
        fired = {
            "event": {"name": ["prefect.automation.action.executed"]},
            "resource": {"id": [f"prefect.automation.{rule['id']}"]},
        }
        assert (outcome.returncode, post(api, "/events/filter", filter=fired)["total"]) == (3, 1)
    finally:
        api.delete(f"/automations/{rule['id']}")


def test_a_schedule_picks_up_new_days_after_a_reboot(prefect, new_database, tmp_path):
    variables, api = prefect
    url = make_url(new_database()).set(password="hunter2").render_as_string(hide_password=False)
    store = Store(tmp_path / "workspace", url)
    (tmp_path / "fleetlife.toml").write_text('[[sources]]\npath = "inbox"\nlayout = "snapshots"\n')
    (tmp_path / "ratings.csv").write_text("model_pattern,mtbf_hours\nM1,1000000\n")
    units = [drive(f"U{n}", 10 if n % 4 else 5, fails=[] if n % 4 else [4]) for n in range(40)]
    write_log(tmp_path / "inbox/first.csv", *units)
    store.ingest(tmp_path / "inbox", layout="snapshots")

    # A reboot in mid-run leaves the slot of an earlier version's limit taken, and loses its lease.
    flow = post(api, "/flows/", name="fleetlife")
    earlier = post(api, "/deployments/", name="site.a", flow_id=flow["id"], concurrency_limit=1)
    slot = earlier["global_concurrency_limit"]["name"]
    post(api, "/v2/concurrency_limits/increment", names=[slot], slots=1)

    command = [*FLEETLIFE, "schedule", "--cron", "0 6 29 2 *", "--name", "site.a", *store.flags]
    with running([*command, "--handbook", "ratings.csv"], env=variables, cwd=tmp_path):
        path = f"/deployments/{earlier['id']}"
        deployment = slowly(lambda: (found := api.get(path).json()).get("schedules") and found)
        assert deployment["global_concurrency_limit"] is None
        assert deployment["schedules"][0]["schedule"]["cron"] == "0 6 29 2 *"

        def trigger():
            return post(api, f"{path}/create_flow_run")["id"]

        def ended(run):
            return slowly(
                lambda: (found := api.get(f"/flow_runs/{run}").json())["end_time"] and found
            )

        write_log(tmp_path / "inbox/next.csv", drive("U1", [10], hours=1240))
        first, second = sorted(map(ended, [trigger(), trigger()]), key=lambda run: run["end_time"])
    assert (first["state_type"], second["state_type"]) == ("COMPLETED", "COMPLETED")
    assert first["end_time"] < second["start_time"]
    assert store.one("fleet_summary")["as_of"] == START + timedelta(10)

    run = first["id"]
    tasks = slowly(lambda: len(found := recorded(api, "task_runs", run)) == 5 and found)
    assert {task["name"] for task in tasks} == STEPS | {"Check the feeds"}
    artifacts = {each["key"]: each["data"] for each in recorded(api, "artifacts", run)}
    assert artifacts.keys() == {"fleetlife-summary", "fleetlife-alerts"}
    assert artifacts["fleetlife-summary"].startswith("No new snapshots: they end on 2024-01-30")
    alerts = slowly(lambda: events(api, "fleetlife.alert.", run))
    assert ("fleetlife.alert.above_rating", "M1") in {
        (each["event"], each["payload"]["component"]) for each in alerts
    }
    # The second run had nothing new, which is just how a dead feed looks.
    for each, is_new in ((first, "true"), (second, "false")):
        (late,) = slowly(lambda each=each: events(api, "fleetlife.feed.late", each["id"]))
        assert late["resource"]["fleetlife.is_new"] == is_new
        assert late["payload"]["newest_date"] == "2024-01-30"
    assert late_sentences(store) == [late["payload"]["message"]]
    everything = (
        api.post(f"/{kind}/filter", json={}).text
        for kind in ("deployments", "flow_runs", "task_runs", "logs", "artifacts", "events")
    )
    assert not any("hunter2" in text for text in everything)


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
def mine(old, fresh, options):
    refused = flows.ingest_flow([old], options, retries=5, return_state=True)
    print(refused.is_failed(), len(faults))
    print(flows.ingest_flow([old], options, retries=5).rows_read)
    print(flows.analyze_flow(options).run_id, flows.report_flow(options).name)
    watching = options | {"watch_feeds": True}
    print(flows.run_flow([old + ".gone"], watching, return_state=True).is_failed())
    flows.ingest_flow([fresh], options)
    flows.analyze_flow(watching)

mine(*sys.argv[1:3], {"workspace": sys.argv[3]})
"""


def test_the_flows_compose_retry_only_passing_faults_and_watch_feeds(prefect, tmp_path):
    variables, api = prefect
    today = (date.today() - START).days
    old = write_log(tmp_path / "old.csv", drive("A", range(today - 15, today - 10)))
    fresh = write_log(tmp_path / "fresh.csv", drive("A", range(today - 10, today), hours=1120))
    printed = subprocess.check_output(
        [sys.executable, "-c", COMPOSED, old, fresh, tmp_path], env=variables, text=True
    )
    assert printed.split() == ["True", "1", "5", "1", "index.html", "True"]
    # The feed is checked even though its source has vanished.
    for flow, event in (("fleetlife", "late"), ("fleetlife-analyze", "recovered")):
        run = newest_run(api, flow)["id"]
        (found,) = slowly(lambda run=run: events(api, "fleetlife.feed.", run))
        assert found["event"] == f"fleetlife.feed.{event}"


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
    assert (made["parameters"], made["global_concurrency_limit"]) == (declared["parameters"], None)


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["logs", "--name", "site/a"], "without / %"),
        (["logs", "--name", " "], "needs a name"),
        ([f"{'d' * 100}/{number}.csv" for number in range(4500)], "a glob in quotes"),
    ],
)
def test_a_schedule_refuses_what_prefect_would(cli, arguments, advice):
    outcome = cli("schedule", *arguments, "--cron", "0 6 * * *")
    assert (outcome.code, advice in outcome.err, outcome.err.count("\n")) == (2, True, 1)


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
