"""What differs between the newest run and the one before it, in sentences."""

import json
from collections.abc import Iterator
from dataclasses import dataclass

from sqlalchemy import Connection, select

from pipelines.results.alerts import AlertRow
from pipelines.results.factors import FactorCheckRow, FactorStatus
from pipelines.results.fits import AgeingRow
from pipelines.results.forecasts import SparesRow
from pipelines.results.handbook import HandbookRow
from pipelines.results.rates import ComponentSummaryRow, FleetSummaryRow
from pipelines.results.rows import Row
from pipelines.results.watch import WatchSummaryRow
from pipelines.store.runs import RUN_TABLES
from pipelines.store.tables import analysis_runs
from pipelines.text.wording import counted, listed, percent, phrase

_COMPARED = (
    FleetSummaryRow,
    ComponentSummaryRow,
    AlertRow,
    AgeingRow,
    FactorCheckRow,
    HandbookRow,
    SparesRow,
    WatchSummaryRow,
)
_NAMED = 6

Views = dict[str, list[Row]]


@dataclass(frozen=True, kw_only=True)
class Changes:
    """The headline is about the fleet's totals. `earlier` is the row of the run before."""

    earlier: Row
    headline: str
    details: list[str]


def read_changes(connection: Connection, run: Row, views: Views) -> Changes | None:
    """Compare a run's views with those of the run before. None for the first run."""
    before = select(analysis_runs).where(analysis_runs.c.run_id < run["run_id"])
    found = connection.execute(before.order_by(analysis_runs.c.run_id.desc()).limit(1)).first()
    if found is None:
        return None
    earlier: Views = {}
    for declared in _COMPARED:
        table = RUN_TABLES[declared]
        query = select(table).where(table.c.run_id == found.run_id).order_by(table.c.position)
        earlier[declared.view] = [row._asdict() for row in connection.execute(query)]
    details = [
        *_settings(json.loads(found.settings), json.loads(run["settings"])),
        *_ratings(earlier, views),
        *_alerts(earlier, views),
        *_components(earlier, views),
        *_verdicts(earlier, views),
        *_drivers(earlier, views),
        *_counts("Units with a warning", earlier, views, "watch_summary", "units_warning"),
        *_counts("Spares to hold", earlier, views, "spares", "spares"),
    ]
    headline = _totals(earlier["fleet_summary"][0], views["fleet_summary"][0])
    return Changes(earlier=found._asdict(), headline=headline, details=details)


def _totals(then: Row, now: Row) -> str:
    more = now["failures"] - then["failures"]
    noun = "more failure" if more > 0 else "fewer failure"
    parts = [counted(abs(more), noun) if more else "no further failure"]
    if percent(then["afr"]) != percent(now["afr"]):
        parts.append(f"AFR from {percent(then['afr'])} to {percent(now['afr'])}")
    if then["units_in_service"] != now["units_in_service"]:
        parts.append(
            f"from {then['units_in_service']:,} to {counted(now['units_in_service'], 'unit')} "
            "in service"
        )
    return f"{'; '.join(parts)}."


def _settings(then: Row, now: Row) -> Iterator[str]:
    """A setting that only one of the two versions knew is no change that anybody made."""
    compared = (now.keys() & then.keys()) - {"as_of", "handbook"}
    if changed := sorted(name for name in compared if then[name] != now[name]):
        yield f"The settings differ ({listed(changed, _NAMED)}), so not all of this is news."


def _ratings(then: Views, now: Views) -> Iterator[str]:
    """By what they say, as the file may be edited in place or named by another path."""
    before, after = (
        _by_name(views["handbook_comparison"], "handbook_mtbf_hours") for views in (then, now)
    )
    if changed := [name for name, hours in after.items() if before.get(name, hours) != hours]:
        yield f"The ratings differ ({listed(changed, _NAMED)}), so not all of this is news."


def _alerts(then: Views, now: Views) -> Iterator[str]:
    before, after = (
        [f"{row['component']} ({phrase(row['kind']).lower()})" for row in views["alerts"]]
        for views in (then, now)
    )
    yield from _come_and_gone(before, after, "New alerts", "Alerts that have cleared")


def _components(then: Views, now: Views) -> Iterator[str]:
    before, after = (_by_name(views["component_summary"], "failures") for views in (then, now))
    yield from _come_and_gone([*before], [*after], "New components", "No longer analysed")
    more = {name: count - before[name] for name, count in after.items() if name in before}
    names = sorted((name for name in more if more[name]), key=lambda name: -abs(more[name]))
    if names and len(after) > 1:
        yield f"Failures: {listed([f'{name} {more[name]:+,}' for name in names], _NAMED)}."


def _verdicts(then: Views, now: Views) -> Iterator[str]:
    before, after = (_by_name(views["ageing"], "verdict") for views in (then, now))

    def said(verdict: str | None) -> str:
        return phrase(verdict).lower() if verdict else "no verdict"

    moved = [
        f"{name} from {said(before[name])} to {said(verdict)}"
        for name, verdict in after.items()
        if before.get(name, verdict) != verdict
    ]
    if moved:
        yield f"Ageing: {listed(moved, _NAMED)}."


def _drivers(then: Views, now: Views) -> Iterator[str]:
    before, after = (
        [
            f"{row['factor']} for {row['component']}"
            for row in views["factor_checks"]
            if row["status"] == FactorStatus.FINDING
        ]
        for views in (then, now)
    )
    yield from _come_and_gone(before, after, "New drivers", "No longer shown to be drivers")


def _counts(opening: str, then: Views, now: Views, view: str, column: str) -> Iterator[str]:
    before, after = (_by_name(views[view], column) for views in (then, now))
    names = [name for name, count in after.items() if before.get(name, count) != count]
    names.sort(key=lambda name: -abs(after[name] - before[name]))
    if moved := [f"{name} from {before[name]:,} to {after[name]:,}" for name in names]:
        yield f"{opening}: {listed(moved, _NAMED)}."


def _by_name(rows: list[Row], column: str) -> Row:
    return {row["component"]: row[column] for row in rows if row["component"] is not None}


def _come_and_gone(before: list[str], after: list[str], come: str, gone: str) -> Iterator[str]:
    for opening, names, others in ((come, after, set(before)), (gone, before, set(after))):
        if only := [name for name in names if name not in others]:
            yield f"{opening}: {listed(only, _NAMED)}."
