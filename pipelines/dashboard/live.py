"""The newest results, read again only when the store has changed."""

import threading
from functools import cache, lru_cache

from sqlalchemy import Connection

from pipelines.dashboard.levels import levels_of, rates_at_level
from pipelines.dashboard.narrowing import Views
from pipelines.history.catalog import attribute_names
from pipelines.report.charts import Chart
from pipelines.report.component_charts import component_charts
from pipelines.report.fleet_charts import fleet_charts
from pipelines.report.results import Results
from pipelines.report.stamp import Stamp
from pipelines.settings import Settings
from pipelines.store.access import reading

_LEVELS_KEPT = 64


class Snapshot:
    """Results, which remember the figures and the levels that have been worked out from them."""

    def __init__(self, connection: Connection, settings: Settings) -> None:
        self.settings = settings
        self.stamp = Stamp.of_store(connection)
        self.results = Results.load(connection, settings)
        self.attributes = attribute_names(connection)
        self.charts = cache(self._charts)
        self.levels = cache(self._levels)
        self.rates_at = lru_cache(_LEVELS_KEPT)(self._rates_at)

    def _charts(self, component: str | None) -> dict[str, Chart]:
        if component is None:
            return fleet_charts(self.results)
        return component_charts(self.results.components[component])

    def _levels(self, attribute: str) -> list[str]:
        with reading(self.settings) as connection:
            return levels_of(connection, self.settings, self.results.run, attribute)

    def _rates_at(self, attribute: str, level: str) -> dict[str, Views]:
        with reading(self.settings) as connection:
            return rates_at_level(connection, self.settings, self.results.run, attribute, level)


class LiveResults:
    """The store's newest snapshot, which is safe to share among the server's threads."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._lock = threading.Lock()
        self._snapshot: Snapshot | None = None

    def current(self) -> Snapshot:
        """Return the newest results, or raise EmptyStoreError until there is a run."""
        with self._lock, reading(self.settings) as connection:
            if self._snapshot is None or self._snapshot.stamp != Stamp.of_store(connection):
                self._snapshot = Snapshot(connection, self.settings)
            return self._snapshot
