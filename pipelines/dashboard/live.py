"""The newest results, read again only when the store has changed."""

import threading
from dataclasses import dataclass, field

from sqlalchemy import func, select

from pipelines.report.charts import component_charts, fleet_charts
from pipelines.report.figures.canvas import render_svg
from pipelines.report.results import Results
from pipelines.settings import Settings
from pipelines.store.access import reading
from pipelines.store.tables import analysis_runs, backtest_cutoffs, ingest_findings


@dataclass
class Snapshot:
    """Results, and the figures drawn from them so far."""

    stamp: object
    results: Results
    _figures: dict[tuple[str | None, str], str] = field(default_factory=dict)

    def figure(self, component: str | None, kind: str) -> str | None:
        """Return the SVG of a page's figure, or None if the page has none of this kind."""
        if (component, kind) not in self._figures:
            if component is None:
                charts = fleet_charts(self.results)
            elif component in self.results.components:
                charts = component_charts(self.results.components[component])
            else:
                return None
            if kind not in charts:
                return None
            self._figures[component, kind] = render_svg(charts[kind].draw)
        return self._figures[component, kind]


class LiveResults:
    """The store's newest snapshot, which is safe to share among the server's threads."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._lock = threading.Lock()
        self._snapshot: Snapshot | None = None

    def current(self) -> Snapshot:
        """Return the newest results, or raise EmptyStoreError until there is a run."""
        newest = select(analysis_runs).order_by(analysis_runs.c.run_id.desc()).limit(1)
        tested = select(backtest_cutoffs.c.digest, backtest_cutoffs.c.horizon_days)
        found = select(func.count(), func.sum(ingest_findings.c.row_count))
        with self._lock, reading(self.settings) as connection:
            stamp = [set(connection.execute(query)) for query in (newest, tested, found)]
            if self._snapshot is None or self._snapshot.stamp != stamp:
                self._snapshot = Snapshot(stamp, Results.load(connection, self.settings))
            return self._snapshot
