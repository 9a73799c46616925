"""Prefect flows over the steps. Import them to compose your own.

`options` are settings by name. Prefect records parameters, so a database URL with a password
belongs in FLEETLIFE_DB or fleetlife.toml, never in `options`. With no `sources`, a flow loads the
[[sources]] of fleetlife.toml.
"""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from contextvars import ContextVar
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

from pipelines.telemetry import turn_telemetry_off

# Both must come before Prefect reads its settings and starts a temporary server.
turn_telemetry_off()
os.environ.setdefault("PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS", "180")

from prefect import flow, get_run_logger, task
from prefect.artifacts import create_markdown_artifact, create_table_artifact
from prefect.cache_policies import NO_CACHE
from prefect.context import FlowRunContext
from prefect.events import emit_event

from pipelines.analysis.backtest import BacktestSummary, backtest
from pipelines.analysis.step import AnalysisSummary, analyze
from pipelines.errors import EmptyStoreError, FleetlifeError, TransientError
from pipelines.feeds.step import FeedSummary, check_feeds
from pipelines.feeds.verdicts import Verdict
from pipelines.ingest.step import IngestSummary, ingest
from pipelines.parallel.cluster import dask_mapper
from pipelines.parallel.local import Mapper, map_locally
from pipelines.report.step import publish
from pipelines.settings import Settings, load_settings
from pipelines.text.export import plain
from pipelines.text.wording import rate_sentence

__all__ = ["RunSummary", "analyze_flow", "ingest_flow", "report_flow", "run_flow"]

Options = dict[str, Any] | None
P = ParamSpec("P")
R = TypeVar("R")

_RETRY_DELAYS_SECONDS = [10.0, 60.0, 300.0]
# Prefect refuses a longer label on an event.
_MAX_LABEL_LENGTH = 300


@dataclass(frozen=True, kw_only=True)
class Host:
    """What the command line hands to a flow besides its parameters, which have to be small JSON.

    Attributes:
        settings: They stand in for the `options`.
        ingest: Does the work of the ingest task, or tells of that done while Prefect was starting.
        wrap_mapper: Adds progress bars to the cluster's mapper or, given None, to all local cores.
    """

    settings: Settings
    ingest: Callable[[], IngestSummary]
    wrap_mapper: Callable[[Mapper | None], Mapper]


HOST: ContextVar[Host | None] = ContextVar("host", default=None)


@dataclass(frozen=True)
class RunSummary:
    """What each step of a run did, and the path of the report."""

    ingest: IngestSummary
    analysis: AnalysisSummary
    backtest: BacktestSummary
    report: Path
    feeds: FeedSummary = field(default_factory=FeedSummary)


@flow(name="fleetlife", persist_result=False)
def run_flow(
    sources: list[str] | None = None,
    options: Options = None,
    dask: str | None = None,
    retries: int = 0,
) -> RunSummary:
    """Ingest, analyze, back-test and report. A step is retried only for a fault that may pass."""
    try:
        loaded = _step(_ingest, "Ingest the logs", retries)(sources, options, dask)
    except FleetlifeError:
        # A feed may die by its folder vanishing, and the last report must not look current then.
        with suppress(FleetlifeError):
            if _watch_feeds(options, retries=0).late:
                _step(_publish, "Publish the report", retries=0)(options)
        raise
    try:
        analysis = _step(_analyze, "Fit and forecast", retries)(options, dask)
    except EmptyStoreError as error:
        # Such as tickets that loaded beside a register that did not: the rejection is the cause.
        causes = [f"{name}: {cause}" for name, cause in loaded.rejected.items()] + loaded.remarks
        if not causes:
            raise
        raise EmptyStoreError(f"{error} ({causes[0]})") from None
    feeds = _watch_feeds(options, retries)
    scores = _step(_backtest, "Back-test the forecasts", retries)(options, dask)
    report = _step(_publish, "Publish the report", retries)(options)
    summary = RunSummary(
        ingest=loaded, analysis=analysis, backtest=scores, report=report, feeds=feeds
    )
    create_markdown_artifact(_as_markdown(summary), "fleetlife-summary", "Summary")
    return summary


@flow(name="fleetlife-ingest", persist_result=False)
def ingest_flow(
    sources: list[str] | None = None,
    options: Options = None,
    dask: str | None = None,
    retries: int = 0,
) -> IngestSummary:
    """Load what is new or changed."""
    return _step(_ingest, "Ingest the logs", retries)(sources, options, dask)


@flow(name="fleetlife-analyze", persist_result=False)
def analyze_flow(
    options: Options = None, dask: str | None = None, retries: int = 0
) -> AnalysisSummary:
    """Make a new run, emit its alerts, and bring the back-test up to date."""
    analysis = _step(_analyze, "Fit and forecast", retries)(options, dask)
    _watch_feeds(options, retries)
    _step(_backtest, "Back-test the forecasts", retries)(options, dask)
    return analysis


@flow(name="fleetlife-report", persist_result=False)
def report_flow(options: Options = None, retries: int = 0) -> Path:
    """Publish the report of the newest run."""
    return _step(_publish, "Publish the report", retries)(options)


def _step(work: Callable[P, R], name: str, retries: int) -> Callable[P, R]:
    """`work` as a Prefect task. The steps know what is unchanged, so Prefect caches nothing."""
    return task(
        name=name,
        task_run_name=name,
        cache_policy=NO_CACHE,
        persist_result=False,
        retries=retries,
        retry_delay_seconds=_RETRY_DELAYS_SECONDS,
        retry_condition_fn=lambda task, task_run, state: isinstance(state.data, TransientError),
    )(work)


@contextmanager
def _mapper(dask: str | None) -> Iterator[Mapper]:
    with dask_mapper(dask) if dask else nullcontext() as cluster:
        host = HOST.get()
        yield host.wrap_mapper(cluster) if host else cluster or map_locally


def _settings(options: Options) -> Settings:
    host = HOST.get()
    return host.settings if host else load_settings(**(options or {}))


def _ingest(sources: list[str] | None, options: Options, dask: str | None) -> IngestSummary:
    if host := HOST.get():
        summary = host.ingest()
    else:
        with _mapper(dask) as mapper:
            summary = ingest(sources or [], _settings(options), mapper)
    get_run_logger().info("%s", summary)
    for name, cause in summary.rejected.items():
        get_run_logger().warning("Rejected %s: %s", name, cause)
        resource = {
            "prefect.resource.id": "fleetlife.source",
            "prefect.resource.name": name[-_MAX_LABEL_LENGTH:],
        }
        emit_event("fleetlife.file.rejected", resource, payload={"source": name, "cause": cause})
    return summary


def _analyze(options: Options, dask: str | None) -> AnalysisSummary:
    with _mapper(dask) as mapper:
        summary = analyze(_settings(options), mapper)
    get_run_logger().info("%s", rate_sentence(summary.fleet))
    for alert in summary.alerts:
        resource = {
            "prefect.resource.id": f"fleetlife.component.{alert['component']}",
            "prefect.resource.name": alert["component"],
            "fleetlife.is_new": str(alert["is_new"]).lower(),
        }
        emit_event(f"fleetlife.alert.{alert['kind']}", resource, payload=plain(alert))
    create_table_artifact(
        plain(summary.alerts), "fleetlife-alerts", f"Alerts of run {summary.run_id}"
    )
    return summary


def _watch_feeds(options: Options, retries: int) -> FeedSummary:
    """Check the feeds if this run expects fresh data, as that of a deployment does."""
    settings, context = _settings(options), FlowRunContext.get()
    is_deployed = bool(context and context.flow_run and context.flow_run.deployment_id)
    is_watching = is_deployed if settings.watch_feeds is None else settings.watch_feeds
    if not is_watching or settings.as_of:
        return FeedSummary()
    return _step(_check_feeds, "Check the feeds", retries)(options)


def _check_feeds(options: Options) -> FeedSummary:
    summary = check_feeds(_settings(options))
    for verdict in summary.late:
        get_run_logger().warning("%s", verdict.sentence)
        labels = _feed_labels(verdict, is_new=verdict in summary.newly_late)
        payload = asdict(verdict) | {"message": verdict.sentence}
        emit_event("fleetlife.feed.late", labels, payload=plain(payload))
    for verdict in summary.recovered:
        labels = _feed_labels(verdict, is_new=True)
        emit_event("fleetlife.feed.recovered", labels, payload=plain(asdict(verdict)))
    return summary


def _feed_labels(verdict: Verdict, *, is_new: bool) -> dict[str, str]:
    name = ".".join(filter(None, (verdict.feed, verdict.site)))[:_MAX_LABEL_LENGTH]
    return {
        "prefect.resource.id": f"fleetlife.feed.{name}",
        "prefect.resource.name": name,
        "fleetlife.is_new": str(is_new).lower(),
    }


def _backtest(options: Options, dask: str | None) -> BacktestSummary:
    with _mapper(dask) as mapper:
        return backtest(_settings(options), mapper)


def _publish(options: Options) -> Path:
    with _mapper(dask=None) as mapper:
        return publish(_settings(options), mapper)


def _as_markdown(summary: RunSummary) -> str:
    """A paragraph for each fact, escaped so that users' names stay text."""
    fleet = summary.analysis.fleet
    lines = [
        *(verdict.sentence for verdict in summary.feeds.late),
        rate_sentence(fleet),
        str(summary.ingest),
        f"Alerts: {len(summary.analysis.alerts)}.",
        f"Report: {summary.report}",
    ]
    if fleet["data_origin"] != "field":
        lines.append("These data are simulated, in whole or in part.")
    lines += [f"Rejected {name}: {cause}" for name, cause in summary.ingest.rejected.items()]
    return "\n\n".join(re.sub(r"[\\`*_\[\]<>|#]", r"\\\g<0>", line) for line in lines)
