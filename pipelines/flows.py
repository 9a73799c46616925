"""Prefect flows over the steps. Import them to compose your own.

`options` are settings by name. Prefect records parameters, so a database URL with a password
belongs in FLEETLIFE_DB or fleetlife.toml, never in `options`. With no `sources`, a flow loads the
[[sources]] of fleetlife.toml.
"""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

# These must be set before Prefect reads its settings and starts a temporary server.
os.environ.setdefault("PREFECT_SERVER_ANALYTICS_ENABLED", "false")
os.environ.setdefault("DO_NOT_TRACK", "1")
os.environ.setdefault("PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS", "180")

from prefect import flow, get_run_logger, task
from prefect.artifacts import create_markdown_artifact, create_table_artifact
from prefect.cache_policies import NO_CACHE
from prefect.events import emit_event

from pipelines.analysis.backtest import BacktestSummary, backtest
from pipelines.analysis.step import AnalysisSummary, analyze
from pipelines.errors import EmptyStoreError, TransientError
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

# The command line sets this, to show progress and use every core. It is given the cluster's
# mapper, or None for this machine. It cannot be a parameter, as those have to be JSON.
HOST_MAPPER: ContextVar[Callable[[Mapper | None], Mapper]] = ContextVar(
    "host_mapper", default=lambda cluster: map_locally if cluster is None else cluster
)


@dataclass(frozen=True)
class RunSummary:
    """What each step of a run did, and the path of the report."""

    ingest: IngestSummary
    analysis: AnalysisSummary
    backtest: BacktestSummary
    report: Path


@flow(name="fleetlife", persist_result=False)
def run_flow(
    sources: list[str] | None = None,
    options: Options = None,
    dask: str | None = None,
    retries: int = 0,
) -> RunSummary:
    """Ingest, analyze, back-test and report. A step is retried only for a fault that may pass."""
    loaded = _step(_ingest, "Ingest the logs", retries)(sources, options, dask)
    try:
        analysis = _step(_analyze, "Fit and forecast", retries)(options, dask)
    except EmptyStoreError as error:
        # Such as tickets that loaded beside a register that did not: the rejection is the cause.
        causes = [f"{name}: {cause}" for name, cause in loaded.rejected.items()] + loaded.remarks
        if not causes:
            raise
        raise EmptyStoreError(f"{error} ({causes[0]})") from None
    scores = _step(_backtest, "Back-test the forecasts", retries)(options, dask)
    report = _step(_publish, "Publish the report", retries)(options)
    lines = [
        rate_sentence(analysis.fleet),
        str(loaded),
        f"Alerts: {len(analysis.alerts)}.",
        f"Report: {report}",
    ]
    if analysis.fleet["data_origin"] != "field":
        lines.append("These data are simulated, in whole or in part.")
    lines += [f"Rejected {name}: {cause}" for name, cause in loaded.rejected.items()]
    create_markdown_artifact("\n\n".join(map(_as_markdown, lines)), "fleetlife-summary", "Summary")
    return RunSummary(ingest=loaded, analysis=analysis, backtest=scores, report=report)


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
    _step(_backtest, "Back-test the forecasts", retries)(options, dask)
    return analysis


@flow(name="fleetlife-report", persist_result=False)
def report_flow(options: Options = None, retries: int = 0) -> Path:
    """Publish the report of the newest run."""
    return _step(_publish, "Publish the report", retries)(options)


def _step(work: Callable[P, R], name: str, retries: int) -> Callable[P, R]:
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
        yield HOST_MAPPER.get()(cluster)


def _settings(options: Options) -> Settings:
    return load_settings() if options is None else load_settings(**options)


def _ingest(sources: list[str] | None, options: Options, dask: str | None) -> IngestSummary:
    with _mapper(dask) as mapper:
        summary = ingest(sources or [], _settings(options), mapper)
    get_run_logger().info("%s", summary)
    for name, cause in summary.rejected.items():
        get_run_logger().warning("Rejected %s: %s", name, cause)
        resource = {"prefect.resource.id": "fleetlife.source", "prefect.resource.name": name[-300:]}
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


def _backtest(options: Options, dask: str | None) -> BacktestSummary:
    with _mapper(dask) as mapper:
        return backtest(_settings(options), mapper)


def _publish(options: Options) -> Path:
    return publish(_settings(options), HOST_MAPPER.get()(None))


def _as_markdown(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|#]", r"\\\g<0>", text)
