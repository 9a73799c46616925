"""The results that pages are made from, read in one transaction.

Code that reasons about a result takes its typed rows. Templates and figures, which pick columns
by name, take flat ones.
"""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date

from sqlalchemy import Connection, func, select

from pipelines.analysis.alert_scores import AlertRecord, alert_records
from pipelines.analysis.cautions import Cautions
from pipelines.analysis.peers import PeerComparison, against_peers
from pipelines.feeds.verdicts import late_feed_sentences
from pipelines.report.changes import Changes, read_changes
from pipelines.report.watch import WatchSection, watch_sections
from pipelines.results.backtests import BacktestAlertRow, BacktestSummaryRow
from pipelines.results.rates import PeriodRateRow
from pipelines.results.rows import Row, TypedRowT, unflatten
from pipelines.settings import Settings
from pipelines.store.access import require_run
from pipelines.store.backtest_summary import last_cutoff_known, scores_known_on
from pipelines.store.tables import analysis_runs
from pipelines.store.views import VIEWS

# A page shows this many of the units to replace; the exports hold them all.
_UNITS_SHOWN = 25
_BY_CUTOFF = ("backtests", "backtest_alerts")
_NOT_READ_WHOLE = (
    "unit_lifetimes",
    "event_uses",
    "unit_risks",
    "replacement_units",
    "life_models",
    "backtest_summary",
    "runs",
    "sources",
)


@dataclass(frozen=True, kw_only=True)
class Subject:
    """The rows of each view that concern one component, or the fleet if `name` is None.

    Attributes:
        fleet: The row of fleet_summary.
        units_due: How many units replacement_units lists, of which `views` holds only the oldest.
        cautions: What a reader must know before trusting its numbers.
        late_feeds: A sentence for each feed of the fleet that has stopped.
        peers: None for the fleet, and where no other component failed in the same periods.
    """

    name: str | None
    views: dict[str, list[Row]]
    fleet: Row
    units_due: int
    cautions: list[str]
    late_feeds: list[str]
    watch: WatchSection | None = None
    peers: PeerComparison | None = None

    def __getitem__(self, view: str) -> list[Row]:
        """Return the view's flat rows."""
        return self.views.get(view, [])

    def one(self, view: str) -> Row:
        """Return the view's first flat row, or an empty one if it has none."""
        return self[view][0] if self[view] else {}

    def rows_of(self, declared: type[TypedRowT]) -> list[TypedRowT]:
        """Return a result's typed rows."""
        return [unflatten(declared, row) for row in self[declared.view]]

    def row_of(self, declared: type[TypedRowT]) -> TypedRowT:
        """Return the first typed row of a result that is known to have one."""
        return unflatten(declared, self[declared.view][0])

    def fits_poorly(self, model: str | None) -> bool:
        """Whether a component's weibull or bathtub is a poor fit. No other model is tested."""
        return self.one(f"{model}_fits").get("goodness") == "poor"

    @property
    def is_rated(self) -> bool:
        """Whether a component has a rating of its own. The pages pass over an assumed one."""
        return self.one("handbook_comparison")["rating_assumed"] is False

    @property
    def mtbf_updates(self) -> list[Row]:
        """Its posteriors, but for those from an assumed rating."""
        return [row for row in self["mtbf_updates"] if row["prior"] == "fleet" or self.is_rated]

    @property
    def is_monthly(self) -> bool:
        """Whether every day at risk has its month, as those in counts of longer periods do not."""
        by_month, by_period = (
            sum(row["unit_days"] for row in self[view])
            for view in ("failures_by_month", "afr_by_period")
        )
        return bool(by_month == by_period)

    @property
    def cases(self) -> list[Row]:
        """The back-test's cases without the baseline's, at the shortest horizon tested."""
        ours = [row for row in self["backtests"] if row["method"] == "fleetlife"]
        shortest = min((row["horizon_days"] for row in ours), default=None)
        return [row for row in ours if row["horizon_days"] == shortest]

    @property
    def past_alerts(self) -> list[BacktestAlertRow]:
        """The back-test's alerts, at the shortest horizon that has any."""
        cases = self.rows_of(BacktestAlertRow)
        shortest = min((case.horizon_days for case in cases), default=None)
        return [case for case in cases if case.horizon_days == shortest]

    @property
    def alert_records(self) -> list[AlertRecord]:
        """The same, added up by kind."""
        return alert_records(self.past_alerts)

    @property
    def bathtub_agrees(self) -> bool:
        """Whether a component's bathtub fit says what its verdict on ageing does."""
        phases, ageing = self.one("bathtub_fits")["phases"], self.one("ageing")
        alone = {"wear_out": "wearout", "infant_mortality": "early"}
        return bool(
            ageing["life_model"] == "bathtub" or phases == alone.get(ageing["verdict"], "constant")
        )


@dataclass(frozen=True, kw_only=True)
class Results:
    """The newest run.

    Attributes:
        components: From the most exposure to the least.
        scores: The back-test's summary, ours and then the baseline's; empty without a back-test.
        changes: None for the first run.
    """

    run: Row
    views: dict[str, list[Row]]
    whole: Subject
    components: dict[str, Subject]
    scores: list[BacktestSummaryRow]
    changes: Changes | None

    @property
    def has_units_due(self) -> bool:
        """Whether any unit is in wear-out or past its replacement age."""
        return any(each.units_due for each in self.components.values())

    @classmethod
    def load(cls, connection: Connection, settings: Settings) -> "Results":
        """Read the newest run, or raise EmptyStoreError if there is none."""
        is_newest = analysis_runs.c.run_id == require_run(connection, settings)
        run = connection.execute(select(analysis_runs).where(is_newest)).one()
        views = _read_views(connection, run.as_of)
        grouped = _by_subject(views)
        for view in _BY_CUTOFF:
            grouped[None][view] = views[view]
        units_due = _read_units_due(connection, grouped)

        cautions = Cautions.read(connection)
        warnings = {each.component: cautions.of_component(each) for each in cautions.summaries}
        for each in cautions.summaries:
            # Findings on the logs concern the whole component, and so each of its levels.
            for view in ("data_quality", "cadences"):
                grouped[each.component][view] = grouped[each.whole_component].get(view, [])

        watch = watch_sections(connection, run.as_of)
        peers, late_feeds = peers_in(views), late_feed_sentences(connection)

        def subject(name: str | None) -> Subject:
            return Subject(
                name=name,
                views=grouped[name],
                fleet=views["fleet_summary"][0],
                units_due=units_due.get(name, 0),
                cautions=cautions.of_fleet() if name is None else warnings[name],
                late_feeds=late_feeds,
                watch=watch.get(name),
                peers=None if name is None else peers.get(name),
            )

        whole = subject(None)
        scores = []
        if cases := whole.cases:
            by_method = scores_known_on(connection, run.as_of, cases[0]["horizon_days"])
            scores = [by_method["fleetlife"], by_method["constant_afr"]]
        ranked = sorted(views["component_summary"], key=lambda row: -row["unit_days"])
        return cls(
            run=run._asdict(),
            views=views,
            whole=whole,
            components={row["component"]: subject(row["component"]) for row in ranked},
            scores=scores,
            changes=read_changes(connection, run._asdict(), views),
        )


def peers_in(views: dict[str, list[Row]]) -> dict[str, PeerComparison]:
    """Compare each component with the others, by the rows of afr_by_period."""
    return against_peers(
        [unflatten(PeriodRateRow, row) for row in views["afr_by_period"]],
        {row["component"]: row["dispersion"] for row in views["repair_trends"]},
    )


def _read_views(connection: Connection, as_of: date) -> dict[str, list[Row]]:
    views = {
        name: view.read(connection) for name, view in VIEWS.items() if name not in _NOT_READ_WHOLE
    }
    # A back-test that reaches past an analysis of an earlier date is not part of its report.
    for view in _BY_CUTOFF:
        views[view] = [
            row
            for row in views[view]
            if row["cutoff"] <= last_cutoff_known(as_of, row["horizon_days"])
        ]
    return views


def _by_subject(views: dict[str, list[Row]]) -> dict[str | None, dict[str, list[Row]]]:
    """Group each view's rows by component, with None for the rows that name none."""
    grouped: dict[str | None, dict[str, list[Row]]] = defaultdict(dict)
    for view, rows in views.items():
        column = "source" if view == "data_quality" else "component"
        for row in rows:
            grouped[row.get(column)].setdefault(view, []).append(row)
    return grouped


def _read_units_due(
    connection: Connection, grouped: dict[str | None, dict[str, list[Row]]]
) -> dict[str | None, int]:
    """Count each component's units that are due, and give its rows in `grouped` the oldest.

    A rising Weibull has every unit in wear-out from new, which singles none out.
    """
    view = VIEWS["replacement_units"]
    listed = view.select().subquery()
    query = select(listed.c.component, func.count()).group_by(listed.c.component)
    counts: dict[str | None, int] = dict(connection.execute(query).all())
    for name, count in counts.items():
        own = grouped[name]
        if any(row["life_model"] == "weibull" for row in own.get("ageing", [])):
            count = sum(row["units_past_age"] for row in own.get("replacement_policies", []))
        own["replacement_units"] = view.read(connection, name, limit=min(count, _UNITS_SHOWN))
        counts[name] = count
    return counts
