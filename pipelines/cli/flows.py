"""The commands that run Prefect flows."""

import os
import sys
from typing import Annotated, Any

from typer import Option

from pipelines.cli import options
from pipelines.cli.options import FailOnAlert, Format, OutputFormat, with_settings
from pipelines.cli.outcomes import finish, tell_analysis, tell_ingest
from pipelines.cli.output import note, say
from pipelines.cli.progress import tracked, with_progress
from pipelines.cli.steps import Sources
from pipelines.errors import FleetlifeError, InputError
from pipelines.settings import Settings
from pipelines.settings.resources import SAMPLES_DIR

Dask = Annotated[
    str | None,
    Option(metavar="ADDRESS", help="Spread the work over this Dask scheduler's workers."),
]

_START_A_SERVER = (
    "start one with `prefect server start`, then run "
    "`prefect config set PREFECT_API_URL=http://127.0.0.1:4200/api`"
)


@with_settings(*options.WHOLE_RUN)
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
    _run_flow(settings, sources or [], dask, fail_on_alert, form)


@with_settings(options.STORE)
def demo(settings: Settings, form: OutputFormat = Format.TABLE) -> None:
    """Simulate a fleet with known faults, and run the whole flow on it.

    Example: fleetlife demo --workspace demo
    """
    from pipelines.simulation.logs import Simulation

    simulation = Simulation()
    note(f"Simulating {simulation.days} days of logs.")
    for _ in tracked(simulation.write(settings.demo_logs_dir), simulation.days, "simulate"):
        pass
    # Settings meant for the user's own files would not fit the simulated ones.
    own = {
        key: getattr(settings, key) for key in ("workspace", "db", "staging", "lock_wait_seconds")
    }
    costs = {"planned_cost": 300, "unplanned_cost": 1500}
    defaults = {key: field.default for key, field in Settings.model_fields.items()}
    demo_settings = Settings.model_validate(
        defaults | own | costs | {"handbook": SAMPLES_DIR / "ratings.csv"}
    )
    _run_flow(demo_settings, [str(settings.demo_logs_dir)], None, False, form)


@with_settings(*options.WHOLE_RUN)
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
    parameters = _flow_parameters(settings, sources or [], dask) | {"retries": retries}
    from pipelines.flows import run_flow  # noqa: I001 (it sets Prefect's defaults, so it goes first)
    from prefect.client.schemas.schedules import CronSchedule
    from prefect.types.entrypoint import EntrypointType

    try:
        when = CronSchedule(cron=cron, timezone=timezone)
    except ValueError:
        raise InputError(
            f"--cron {cron!r} in the zone {timezone} is not a valid schedule"
        ) from None
    if not _server_url():
        raise InputError(f"a schedule needs a Prefect server; {_START_A_SERVER}")
    note(f"Serving the deployment fleetlife/{name} until interrupted. To run it now:")
    note(f"  prefect deployment run 'fleetlife/{name}'")
    run_flow.serve(
        name,
        schedules=[when],
        parameters=parameters,
        global_limit=1,
        limit=1,
        entrypoint_type=EntrypointType.MODULE_PATH,
        print_starting_message=False,
    )


def _run_flow(
    settings: Settings, sources: list[str], dask: str | None, fail_on_alert: bool, form: Format
) -> None:
    from pipelines.ingest.sources import discover, places_to_read
    from pipelines.ingest.web import is_on_the_web
    from pipelines.ratings.components import load_ratings
    from pipelines.store.engine import Database
    from pipelines.store.migrate import store_revision

    # Plain mistakes should not have to wait for Prefect to start.
    parameters = _flow_parameters(settings, sources, dask)
    places = places_to_read(sources, settings)
    if not any(map(is_on_the_web, places)):
        with discover(places, settings):
            pass
    load_ratings(settings)
    store_revision(Database.of(settings))
    os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")
    os.environ.setdefault("PREFECT_SERVER_EPHEMERAL_ENABLED", "true")
    os.environ.setdefault("PREFECT_SERVER_LOGGING_LEVEL", "CRITICAL")
    from pipelines.flows import HOST_MAPPER, run_flow  # noqa: I001 (it sets Prefect's defaults, so it goes first)
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    if not _server_url() and sys.stderr.isatty():
        note("Starting a temporary Prefect server.")
    HOST_MAPPER.set(with_progress)
    try:
        summary = run_flow(**parameters)
    finally:
        # Otherwise they outlive the temporary server, and print tracebacks at exit.
        EventsWorker.drain_all(timeout=30)
        APILogWorker.drain_all(timeout=30)
    record = {
        **tell_ingest(summary.ingest, form),
        **tell_analysis(summary.analysis, form, settings),
    }
    if form is Format.TABLE:
        for row in summary.backtest.scores:
            say(
                f"Back-test of {row['method']}: 90% intervals held in "
                f"{row['coverage']:.0%} of {row['cases']:,} cases."
            )
        say(f"Report: {summary.report}")
    record |= {"backtest": summary.backtest.scores, "report": summary.report}
    finish(record, form, fail_on_alert=fail_on_alert)


def _flow_parameters(settings: Settings, sources: list[str], dask: str | None) -> dict[str, Any]:
    """Absolute paths, as the flow may run elsewhere. Secrets go by the environment, unrecorded."""
    from pipelines.ingest.locations import normalise, storable
    from pipelines.ingest.sources import places_to_read
    from pipelines.ingest.ways import Ways

    # These refuse what no run could use, such as a misspelt role or a URL with a password.
    places_to_read(sources, settings)
    Ways(settings)
    if settings.db:
        os.environ["FLEETLIFE_DB"] = settings.db.get_secret_value()
    given = settings.model_dump(
        mode="json",
        exclude_unset=True,
        exclude={"db", "dashboard_token", "download_base_url", "sources"},
    )
    # Even with none, or the flow would read the blocks again and take every option for a flag.
    given["sources"] = [
        block.model_copy(update={"path": storable(block.path)}).model_dump(
            mode="json", exclude_unset=True
        )
        for block in settings.sources
    ]
    given["workspace"] = str(settings.workspace)
    given |= {
        key: normalise(given[key]) for key in ("workspace", "handbook", "staging") if given.get(key)
    }
    places = [storable(normalise(source)) for source in sources]
    return {"sources": places, "options": given, "dask": dask}


def _server_url() -> str | None:
    """The user's Prefect server, which must answer; None if they have set none."""
    from prefect import get_client
    from prefect.settings import get_current_settings

    if url := get_current_settings().api.url:
        with get_client(sync_client=True) as client:
            if client.api_healthcheck():
                raise FleetlifeError(
                    f"no Prefect server answers at PREFECT_API_URL; {_START_A_SERVER}"
                )
    return url
