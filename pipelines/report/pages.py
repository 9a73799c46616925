"""HTML pages, the same for the static report and the dashboard but for their links."""

import hashlib
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from pipelines.facts.quality import REASONS
from pipelines.report import actions, drivers, findings, outlook
from pipelines.report.charts import Chart
from pipelines.report.component_table import component_rows
from pipelines.report.phases import useful_life_from
from pipelines.report.repairs import weak_trends
from pipelines.report.results import Results, Subject
from pipelines.results.rows import Row
from pipelines.store.views import VIEWS
from pipelines.text import system_words, wording
from pipelines.text.estimates import estimate_in
from pipelines.text.watch import is_unweighed

TEMPLATES_DIR = Path(__file__).with_name("templates")
_WORDINGS = (
    "phrase", "percent", "number", "decimals", "chance", "nines", "capacity", "hours", "age",
    "years", "duration", "counted", "listed", "about", "times", "excess_sentence",
)  # fmt: skip


@dataclass(frozen=True, kw_only=True)
class Links:
    """Where a page finds the others.

    Attributes:
        export: Takes a file's name.
        unit: Takes a serial. None where units have no pages.
    """

    home: str
    component: Callable[[str], str]
    export: Callable[[str], str]
    unit: Callable[[str], str] | None = None


@cache
def templates(*more: Path) -> Environment:
    """Load the report's templates, and those in `more` folders, which may extend them."""
    environment = Environment(
        loader=FileSystemLoader([*more, TEMPLATES_DIR]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    for name in _WORDINGS:
        environment.filters[name] = getattr(wording, name)
    environment.filters["weak_trends"] = weak_trends
    environment.filters["system_results"] = system_words.result_rows
    environment.globals["REPAIR_SPARES"] = wording.REPAIR_SPARES
    environment.tests["unweighed"] = is_unweighed
    environment.tests["vague"] = _has_vague_bounds
    return environment


def slug(name: str) -> str:
    """Make a safe file name that differs for different components, even where case is ignored."""
    readable = re.sub(r"[^a-z0-9]+", "-", name.lower()).strip("-")[:40]
    if not readable:
        readable = "component"
    return f"{readable}-{hashlib.sha256(name.encode()).hexdigest()[:8]}"


def fleet_context(
    results: Results, charts: dict[str, Chart], links: Links, rates: Results | None = None
) -> dict[str, Any]:
    """Gather what fleet.html needs. `rates` has the counts, if only some days are to count."""
    rates = rates or results
    components, found = list(results.components.values()), drivers.of_fleet(results)
    stocked = [each for each in components if each["spares"]]
    return {
        "run": results.run,
        "subject": rates.whole,
        "links": links,
        "results": results,
        "components": components,
        "rated": [each for each in components if each.is_rated],
        "stocked": sorted(stocked, key=lambda each: -each.one("forecasts")["expected"]),
        "departures": outlook.departures(components),
        "alerts": results.views["alerts"],
        "leads": actions.leads(components, found, results.whole.watch),
        "findings": findings.fleet_findings(results, rates) if rates.components else {},
        "rows": component_rows(rates),
        "drivers": found,
        "charts": _shown(charts),
        "quality": _by_reason(results.views["data_quality"]),
        "views": VIEWS,
    }


def component_context(
    subject: Subject, run: Row, charts: dict[str, Chart], links: Links
) -> dict[str, Any]:
    """Gather what component.html needs."""
    found = drivers.of_component(subject)
    return {
        "run": run,
        "subject": subject,
        "links": links,
        "alerts": subject["alerts"],
        "leads": actions.leads([subject], found, subject.watch),
        "findings": findings.component_findings(subject),
        "drivers": found,
        "charts": _shown(charts),
        "useful_from_hours": useful_life_from(subject),
        "quality": _by_reason(subject["data_quality"]),
    }


def _shown(charts: dict[str, Chart]) -> dict[str, Chart]:
    return {kind: chart for kind, chart in charts.items() if chart.is_shown}


def _has_vague_bounds(row: Row, name: str) -> bool:
    """`name` is the column of an estimate in hours, such as b10_hours."""
    estimate = estimate_in(name, row)
    return estimate is None or wording.is_vague(estimate)


def _by_reason(rows: list[Row]) -> list[Row]:
    """Add up the rows of data_quality by reason, keeping the largest case as the example."""
    groups = {reason: [row for row in rows if row["reason"] == reason] for reason in REASONS}
    return [
        max(group, key=lambda row: row["row_count"])
        | {
            "row_count": sum(row["row_count"] for row in group),
            "cases": len(group),
            "meaning": REASONS[reason][1],
        }
        for reason, group in groups.items()
        if group
    ]
