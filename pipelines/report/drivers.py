"""What drives failures, in words and in a figure, for the fleet's page or a component's."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from pipelines.report.charts import Chart
from pipelines.report.figures.canvas import shorten
from pipelines.report.figures.drivers import hazard_ratios
from pipelines.report.results import Results, Subject
from pipelines.results.factors import (
    TYPICAL,
    FactorCheckRow,
    FactorEffectRow,
    FactorStatus,
)
from pipelines.results.rows import unflatten
from pipelines.text.drivers import by_excess, by_factor, driver_sentence

_FLEET_LINES, _ROWS_DRAWN, _ROWS_PER_FACTOR = 3, 8, 12


@dataclass(frozen=True, kw_only=True)
class Drivers:
    """What drivers.html shows.

    Attributes:
        sentences: The component and the words for each factor shown, by falling excess failures.
        more: How many more factors have findings.
        levels: The ratios for a component's table. Of many levels, it has the highest.
        charts: The figure, if there are findings and more than one ratio to draw.
    """

    sentences: list[tuple[str, str]]
    more: int
    charts: dict[str, Chart]
    checks: Sequence[FactorCheckRow] = ()
    levels: Sequence[FactorEffectRow] = ()


def of_fleet(results: Results) -> Drivers:
    """The findings that cost the most failures."""
    rows = (row for row in results.views[FactorEffectRow.view] if row["is_finding"])
    found = by_factor([unflatten(FactorEffectRow, row) for row in rows])
    shown = found[:_FLEET_LINES]
    drawn = [row for levels in shown for row in levels[: _ROWS_DRAWN // len(shown)]]
    labels = [f"{shorten(row.component, 22)}: {_label(row)}" for row in drawn]
    return Drivers(
        sentences=[
            (levels[0].component, driver_sentence(levels, is_brief=True)) for levels in shown
        ],
        more=len(found) - len(shown),
        charts=_charts(labels, drawn),
    )


def of_component(subject: Subject) -> Drivers:
    """Its findings, drawn beside the other levels of their factors, and all that was tried."""
    rows, checks = subject.rows_of(FactorEffectRow), subject.rows_of(FactorCheckRow)
    found = by_factor([row for row in rows if row.is_finding])
    levels: list[FactorEffectRow] = []
    drawn = by_excess([row for row in rows if row.is_finding])[:_ROWS_DRAWN]
    for check in checks:
        own = [row for row in rows if row.factor == check.factor]
        own.sort(key=lambda row: (not row.is_finding, -(row.hazard_ratio or 0)))
        levels += own[:_ROWS_PER_FACTOR]
        if check.status == FactorStatus.FINDING:
            drawn += [row for row in own if _is_context(row)][: _ROWS_DRAWN - len(drawn)]
    drawn.sort(key=lambda row: (row.factor, -(row.hazard_ratio or 0)))
    return Drivers(
        sentences=[(each[0].component, driver_sentence(each)) for each in found],
        more=0,
        charts=_charts([_label(row) for row in drawn], drawn) if found else {},
        checks=checks,
        levels=levels,
    )


def _charts(labels: list[str], rows: list[FactorEffectRow]) -> dict[str, Chart]:
    if len(rows) < 2:
        return {}
    caption = "At the same age and time, with 95% bounds."
    if not all(row.is_finding for row in rows):
        caption += " Hollow points are not findings."
    draw = partial(hazard_ratios, labels=labels, rows=rows)
    return {"drivers": Chart("Hazard ratios", caption, draw)}


def _label(row: FactorEffectRow) -> str:
    reference = "typical" if row.reference_level == TYPICAL else row.reference_level
    return f"{row.factor} {row.level} against {reference}"


def _is_context(row: FactorEffectRow) -> bool:
    """Whether a level that is no finding is worth drawing beside those that are."""
    is_plain = row.reference_level not in (TYPICAL, row.level)
    return is_plain and not row.is_finding and row.hazard_ratio is not None
