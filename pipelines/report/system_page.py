"""The page and the figures of a block diagram."""

from collections import Counter
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from pipelines.report.charts import Chart
from pipelines.report.figures import models
from pipelines.report.figures.series import Trace
from pipelines.report.pages import templates
from pipelines.text.system_words import system_verdict
from reliability_core.system.assessment import SystemModel
from reliability_core.system.blocks import KOutOfN, Standby
from reliability_core.system.common_cause import CommonCause
from reliability_core.system.component import Block, Component

_MEMBERS_DRAWN = 12
_MOST_DRAWN_APART = 8


def curves_with_repair(versions: Mapping[str, SystemModel]) -> list[Trace]:
    """Give the chance of failure with repair, for each version that has one."""
    return [
        Trace.plain(label, repaired.hours, repaired.unreliabilities)
        for label, system in versions.items()
        if (repaired := system.with_repair)
    ]


def system_charts(versions: Mapping[str, SystemModel]) -> dict[str, Chart]:
    """Give the figures of one or more versions of a system, the first being the main one."""
    main = next(iter(versions.values()))
    hours = np.union1d(np.linspace(0, 1, 60), np.geomspace(0.005, 1, 46)) * 2 * main.mission_hours
    curves = []
    for label, system in versions.items():
        band = system.unreliability_band(hours)
        curves.append(
            Trace(label, hours, band)
            if band
            else Trace.plain(label, hours, system.diagram.unreliability(hours))
        )
    caption = "The chance of no system failure so far, if nothing is replaced."
    if np.isfinite(curves[0].band.lower).any():
        caption += " The band holds 95% of what the field fits allow."
    charts = {}
    if repaired := curves_with_repair(versions):
        charts["with_repair"] = Chart(
            "With repair and without",
            "The chance of a system failure so far, on axes where the nines show.",
            partial(models.effect_of_repair, repaired=repaired, unrepaired=curves),
        )
    else:
        charts["unreliability"] = Chart(
            "Chance of failure without repair",
            "The chance of a system failure so far, on axes where the nines show.",
            partial(models.unreliability, curves=curves, mission_hours=main.mission_hours),
        )
    charts["reliability"] = Chart(
        "Reliability without repair",
        caption,
        partial(models.reliability, unreliabilities=curves, mission_hours=main.mission_hours),
    )
    if len(main.importance) > 1:
        charts["importance"] = Chart(
            "What matters most",
            "Each component's share of the gain if every failure rate were cut by the same "
            "fraction, without repair.",
            partial(models.shares, parts=main.importance, label="Share of the gain"),
        )
    return charts


def write_system_page(
    path: Path, title: str, versions: Mapping[str, SystemModel], notes: list[str], method: str = ""
) -> None:
    """Write one file that holds the diagram, the results and the curves."""
    charts, main = system_charts(versions), next(iter(versions.values()))
    page = (
        templates()
        .get_template("system.html")
        .render(
            title=title,
            verdict=system_verdict(main),
            versions=versions,
            cautions=notes,
            method=method,
            assumptions=main.assumptions,
            diagram=_outline(main.diagram),
            charts=charts,
        )
    )
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(page, "utf-8")


def _outline(block: Block) -> dict[str, Any]:
    """Turn the diagram into nested dictionaries. A long run of one member becomes a count."""
    if isinstance(block, Component):
        return {"kind": "unit", "label": block.name, "shared": block.shared}
    if isinstance(block, CommonCause):
        group = _outline(block.group)
        return group | {"label": f"{group['label']}, common cause {block.beta * 100:g}%"}
    assert isinstance(block, KOutOfN | Standby)
    size = len(block.members)
    if isinstance(block, Standby):
        kind, label = "standby", "Cold standby"
        if block.k > 1:
            label += f", {block.k} of {size}"
        if block.switch_success < 1:
            label += f", switch {block.switch_success * 100:g}%"
    elif block.k == size:
        kind, label = "series", "Series"
    else:
        kind, label = "parallel", "Parallel" if block.k == 1 else f"{block.k} of {size}"
    members = [(each, 1) for each in block.members]
    if size > _MOST_DRAWN_APART:
        members = list(Counter(block.members).items())
    return {
        "kind": kind,
        "label": label,
        "members": [_outline(each) | {"count": count} for each, count in members[:_MEMBERS_DRAWN]],
        "more": sum(count for _, count in members[_MEMBERS_DRAWN:]),
    }
