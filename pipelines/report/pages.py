"""HTML pages, the same for the static report and the dashboard but for their links."""

import base64
import hashlib
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from pipelines.facts.quality import REASONS
from pipelines.report import drivers, findings
from pipelines.report.charts import component_charts, fleet_charts
from pipelines.report.repairs import weak_trends
from pipelines.report.results import Results, Subject
from pipelines.results.rows import Row
from pipelines.store.views import VIEWS
from pipelines.text import wording

TEMPLATES_DIR = Path(__file__).with_name("templates")


@dataclass(frozen=True, kw_only=True)
class Links:
    """Where a page finds the others. `figure` takes a kind, and `export` a file's name."""

    home: str
    component: Callable[[str], str]
    figure: Callable[[str], str]
    export: Callable[[str], str]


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
    for name in ("phrase", "percent", "number", "decimals", "hours", "chance", "nines", "duration"):
        environment.filters[name] = getattr(wording, name)
    environment.filters["excess_sentence"] = wording.excess_sentence
    environment.filters["weak_trends"] = weak_trends
    return environment


def slug(name: str) -> str:
    """Make a safe file name that differs for different components, even where case is ignored."""
    readable = re.sub(r"[^a-z0-9]+", "-", name.lower()).strip("-")[:40]
    if not readable:
        readable = "component"
    return f"{readable}-{hashlib.sha256(name.encode()).hexdigest()[:8]}"


def data_url(svg: str) -> str:
    """Put a figure in the form that a page can hold within itself."""
    return f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"


def component_rows(results: Results) -> list[Row]:
    """Make the fleet page's table, as flat rows.

    `phase` is the verdict on ageing, and B10 is the preferred model's. The shape is the plain
    Weibull's, whichever model is preferred.
    """
    taken = {
        "weibull_fits": "status shape shape_lower shape_upper",
        "ageing": "b10_hours b10_lower b10_upper b10_extrapolated life_model weak_sign",
        "handbook_comparison": "verdict rating_assumed",
    }
    return [
        subject.one("component_summary")
        | {name: subject.one(view)[name] for view, names in taken.items() for name in names.split()}
        | {"phase": subject.one("ageing")["verdict"], "alerts": len(subject["alerts"])}
        for subject in results.components.values()
    ]


def fleet_context(results: Results, links: Links) -> dict[str, Any]:
    """Gather what fleet.html needs."""
    return {
        "run": results.run,
        "subject": results.whole,
        "links": links,
        "results": results,
        "alerts": results.views["alerts"],
        "cautions": results.whole.cautions,
        "findings": list(findings.fleet_findings(results)),
        "rows": component_rows(results),
        "scores": results.scores,
        "drivers": drivers.of_fleet(results),
        "charts": fleet_charts(results),
        "quality": _by_reason(results.views["data_quality"]),
        "views": VIEWS,
    }


def component_context(subject: Subject, run: Row, links: Links) -> dict[str, Any]:
    """Gather what component.html needs."""
    return {
        "run": run,
        "subject": subject,
        "links": links,
        "alerts": subject["alerts"],
        "cautions": subject.cautions,
        "findings": list(findings.component_findings(subject)),
        "drivers": drivers.of_component(subject),
        "charts": component_charts(subject),
        "quality": _by_reason(subject["data_quality"]),
    }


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
