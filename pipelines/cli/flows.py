"""The commands that run Prefect flows."""

import shlex
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import nullcontext
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Annotated, Any

from typer import Exit, Option

from pipelines.cli import options
from pipelines.cli.feeds import FEEDS, tell_feeds
from pipelines.cli.flow_parameters import (
    cut_to_size,
    flow_parameters,
    is_too_large,
    with_absolute_paths,
)
from pipelines.cli.options import FailOnAlert, Format, OutputFormat, with_settings
from pipelines.cli.outcomes import finish, tell_analysis, tell_ingest
from pipelines.cli.output import note, print_record, say
from pipelines.cli.own_server import START_A_SERVER, prefect_faults, server_url
from pipelines.cli.progress import tracked, with_progress
from pipelines.cli.steps import Sources
from pipelines.cli.temporary_server import temporary_server
from pipelines.errors import ExitCode, FleetlifeError, InputError
from pipelines.parallel.processes import start_processes
from pipelines.parallel.tuning import importing
from pipelines.settings import Settings
from pipelines.settings.resources import SAMPLES_DIR
from pipelines.telemetry import turn_telemetry_off

if TYPE_CHECKING:
    from pipelines.flows import RunSummary
    from pipelines.ingest.step import IngestSummary

Dask = Annotated[
    str | None,
    Option(metavar="ADDRESS", help="Spread the work over this Dask scheduler's workers."),
]

_BANNED_IN_NAMES = "/%&<>"
_ROWS_WORTH_PROCESSES = 2_000_000


@with_settings(*options.WHOLE_RUN, {"watch_feeds": ""}, FEEDS)
def run(
    settings: Settings,
    sources: Sources = None,
    dask: Dask = None,
    fail_on_alert: FailOnAlert = False,
    form: OutputFormat = Format.TABLE,
) -> None:
    """Ingest, analyze, back-test and report, as a Prefect flow.

    Example: fleetlife run data_2013.zip
    """
    with temporary_server() as temporary_url:
        summary = _run_flow(settings, sources or [], dask, temporary_url)
        _tell_run(summary, settings, form, fail_on_alert=fail_on_alert)


@with_settings(options.STORE)
def demo(settings: Settings, form: OutputFormat = Format.TABLE) -> None:
    """Simulate a fleet with known faults, and run the whole flow on it.

    Example: fleetlife demo --workspace demo
    """
    with temporary_server() as temporary_url:
        from pipelines.simulation.logs import Simulation

        simulation = Simulation()
        note(f"Simulating {simulation.days} days of logs.")
        for _ in tracked(simulation.write(settings.demo_logs_dir), simulation.days, "simulate"):
            pass
        logs = [str(settings.demo_logs_dir)]
        summary = _run_flow(_demo_settings(settings), logs, None, temporary_url)
        _tell_run(summary, settings, form, fail_on_alert=False)


@with_settings(*options.WHOLE_RUN, FEEDS)
def schedule(
    settings: Settings,
    cron: Annotated[str, Option(metavar="EXPR", help="When to run, such as '0 6 * * *'.")],
    sources: Sources = None,
    timezone: Annotated[str, Option(help="The zone of the schedule.")] = "UTC",
    name: Annotated[str, Option(help="The deployment's name.")] = "scheduled",
    retries: Annotated[int, Option(min=0, help="For each step, on faults that may pass.")] = 3,
    dask: Dask = None,
) -> None:
    """Serve the flow on your Prefect server, picking up new files on a schedule.

    Example: fleetlife schedule /data/drive-logs --cron '0 6 * * *'
    """
    parameters = flow_parameters(settings, sources or [], dask) | {"retries": retries}
    if not name.strip() or set(name) & set(_BANNED_IN_NAMES):
        raise InputError(
            f"--name {name!r}: Prefect needs a name without {' '.join(_BANNED_IN_NAMES)}"
        )
    if is_too_large(parameters):
        raise InputError(
            "Prefect cannot keep so many sources with a schedule; give their folder, or a glob in "
            "quotes, which also takes in the files that arrive later"
        )
    turn_telemetry_off()
    from prefect.client.schemas.schedules import CronSchedule

    try:
        when = CronSchedule(cron=cron, timezone=timezone)
    except ValueError:
        raise InputError(
            f"--cron {cron!r} in the zone {timezone} is not a valid schedule"
        ) from None
    if not server_url():
        raise InputError(f"a schedule needs a Prefect server; {START_A_SERVER}")
    from prefect import serve
    from prefect.types.entrypoint import EntrypointType

    from pipelines.flows import run_flow

    # A concurrency limit on the server would stay taken for good after a reboot in mid-run. This
    # process runs one flow at a time instead, and the store's lock keeps out any other.
    deployment: Any = run_flow.to_deployment(
        name,
        schedules=[when],
        parameters=parameters,
        concurrency_limit=None,
        entrypoint_type=EntrypointType.MODULE_PATH,
    )
    note(f"Serving the deployment fleetlife/{deployment.name} until interrupted. To run it now:")
    note(f"  prefect deployment run {shlex.quote(f'fleetlife/{deployment.name}')}")
    with prefect_faults():
        serve(deployment, limit=1, print_starting_message=False)


def _demo_settings(settings: Settings) -> Settings:
    """Only where the store is: settings meant for the user's files would not fit the demo's."""
    own = {
        key: getattr(settings, key) for key in ("workspace", "db", "staging", "lock_wait_seconds")
    }
    costs = {"planned_cost": 300, "unplanned_cost": 1500}
    return Settings.model_validate(own | costs | {"handbook": SAMPLES_DIR / "ratings.csv"})


def _refuse_plain_mistakes(settings: Settings, sources: list[str]) -> None:
    """They should not have to wait for Prefect to start."""
    from pipelines.ingest.sources import discover, places_to_read
    from pipelines.ingest.web import is_on_the_web
    from pipelines.ratings.components import load_ratings
    from pipelines.store.engine import Database
    from pipelines.store.migrate import store_revision

    places = places_to_read(sources, settings)
    # A run that watches its feeds must go on, to say that a source has vanished.
    if not (settings.watch_feeds or any(map(is_on_the_web, places))):
        with discover(places, settings):
            pass
    load_ratings(settings)
    store_revision(Database.of(settings))


def _run_flow(
    settings: Settings, sources: list[str], dask: str | None, temporary_url: Callable[[], str]
) -> "RunSummary":
    with importing():
        parameters = flow_parameters(settings, sources, dask)
        _refuse_plain_mistakes(settings, sources)
        from prefect.events.worker import EventsWorker
        from prefect.logging.handlers import APILogWorker
        from prefect.settings import PREFECT_API_URL, temporary_settings

        from pipelines.flows import HOST, Host, run_flow

    settings = with_absolute_paths(settings)
    ingest: Callable[[], IngestSummary] = partial(_ingest, settings, sources, dask)
    url = server_url()
    if url is None:
        _prepare_later_steps()
        ingest = _done_now(ingest)
        url = temporary_url()
    hosting = HOST.set(Host(settings=settings, ingest=ingest, wrap_mapper=with_progress))
    with temporary_settings({PREFECT_API_URL: url}), prefect_faults():
        try:
            summary: RunSummary = run_flow(**cut_to_size(parameters))
        finally:
            HOST.reset(hosting)
            # Otherwise they outlive the temporary server, and print tracebacks at exit.
            EventsWorker.drain_all(timeout=30)
            APILogWorker.drain_all(timeout=30)
    return summary


def _ingest(settings: Settings, sources: list[str], dask: str | None) -> "IngestSummary":
    from pipelines.ingest.step import ingest
    from pipelines.parallel.cluster import dask_mapper

    with dask_mapper(dask) if dask else nullcontext() as cluster:
        summary = ingest(sources, settings, with_progress(cluster))
    if summary.rows_read >= _ROWS_WORTH_PROCESSES and not dask:
        start_processes("pipelines.analysis.step", "pipelines.report.writing")
    return summary


def _prepare_later_steps() -> None:
    """This needs one core, as does the server's start, so the two go together."""
    with importing():
        # Prefect needs the first for a flow's parameters.
        for module in ("fastapi.encoders", "pipelines.report.writing"):
            import_module(module)


def _done_now(ingest: Callable[[], "IngestSummary"]) -> Callable[[], "IngestSummary"]:
    """Ingest while the server starts. The flow's task then gets the summary, or the error."""
    outcome: Future[IngestSummary] = Future()
    try:
        outcome.set_result(ingest())
    except FleetlifeError as error:
        outcome.set_exception(error)
    return outcome.result


def _tell_run(
    summary: "RunSummary", settings: Settings, form: Format, *, fail_on_alert: bool
) -> None:
    record = {
        **tell_ingest(summary.ingest, form),
        **tell_analysis(summary.analysis, form, settings),
    }
    tell_feeds(summary.feeds)
    if form is Format.TABLE:
        for row in summary.backtest.scores:
            say(
                f"Back-test of {row['method']}: 90% intervals held in "
                f"{row['coverage']:.0%} of {row['cases']:,} cases."
            )
        say(f"Report: {summary.report}")
    record |= {"backtest": summary.backtest.scores, "report": summary.report}
    if summary.feeds.verdicts:
        record["late_feeds"] = [verdict.sentence for verdict in summary.feeds.late]
    if fail_on_alert and summary.feeds.late:
        if form is not Format.TABLE:
            print_record(record, form)
        raise Exit(ExitCode.ALERT)
    finish(record, form, fail_on_alert=fail_on_alert)
