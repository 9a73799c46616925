"""The sentences and figures about availability and failure modes, for one component or for all."""

from collections.abc import Iterator, Sequence
from functools import partial

from scipy import special

from pipelines.report.charts import Chart
from pipelines.report.figures.outages import pareto, time_down
from pipelines.report.results import Subject
from pipelines.results.availability import NO_MODE, FailureModeRow, FieldAvailabilityRow
from pipelines.results.rows import Row
from pipelines.text.wording import counted, duration, listed, nines
from reliability_core.estimate import TWO_SIDED_95

_MEASURES = {"downtime_hours": "Downtime", "failures": "Failures", "cost": "Cost"}
_MODES_DRAWN, _MODES_NAMED, _CURVES_DRAWN = 9, 3, 4


def findings(subjects: Sequence[Subject]) -> Iterator[str]:
    """Word what the outages of these components come to."""
    rows = [row for each in subjects for row in each.rows_of(FieldAvailabilityRow)]
    measured = {row.observed.availability: row for row in rows if row.observed}
    if len(subjects) == 1:
        for row in rows:
            yield from _availability(row, "Availability")
        yield from _wearing_modes(subjects[0].rows_of(FailureModeRow))
    elif measured:
        worst = measured[min(measured)]
        lowest = ", the lowest," if len(measured) > 1 else ""
        yield from _availability(worst, f"The availability of {worst.component}{lowest}")


def charts(subjects: Sequence[Subject]) -> dict[str, Chart]:
    """Give each figure that has more than one thing to show."""
    found = {}
    if len(totals := _mode_totals(subjects)) > 1:
        modes = list(totals)
        drawn = {mode: [mode] for mode in modes[:_MODES_DRAWN]}
        if rest := modes[_MODES_DRAWN:]:
            drawn[rest[0] if len(rest) == 1 else f"({len(rest):,} others)"] = rest
        shares = {
            _MEASURES[measure]: [_share(totals, group, measure) for group in drawn.values()]
            for measure in _measures(totals)
        }
        caption = f"In order of {next(iter(shares)).lower()}."
        if len(subjects) > 1:
            caption += " Modes of one name are added up over the components."
        found["modes"] = Chart(
            "Pareto of modes", caption, partial(pareto, modes=[*drawn], shares=shares)
        )
    curves = {str(each.name): each["downtime_curves"] for each in subjects}
    curves = dict([pair for pair in curves.items() if len(pair[1]) > 1][:_CURVES_DRAWN])
    if curves:
        caption = "By Kaplan-Meier: an outage that is still open counts for as long as it is known."
        found["downtime"] = Chart(
            "How long outages last", caption, partial(time_down, curves=curves)
        )
    return found


def _mode_totals(subjects: Sequence[Subject]) -> dict[str, Row]:
    """Add up each measure by mode, with the largest first. Empty if no mode is named."""
    totals: dict[str, Row] = {}
    spellings: dict[str, str] = {}
    for row in (row for each in subjects for row in each["failure_modes"]):
        mode = spellings.setdefault(row["mode"].casefold(), row["mode"])
        total = totals.setdefault(mode, dict.fromkeys(_MEASURES, 0))
        for measure in _MEASURES:
            total[measure] += row[measure] or 0
    if not totals.keys() - {NO_MODE} or not _measures(totals):
        return {}
    return dict(sorted(totals.items(), key=lambda pair: [-value for value in pair[1].values()]))


def _measures(totals: dict[str, Row]) -> list[str]:
    return [name for name in _MEASURES if sum(each[name] for each in totals.values()) > 0]


def _share(totals: dict[str, Row], modes: Sequence[str], measure: str) -> float:
    whole = sum(each[measure] for each in totals.values())
    return float(sum(totals[mode][measure] for mode in modes) / whole) if whole else 0.0


def leading_modes(subjects: Sequence[Subject]) -> Iterator[str]:
    """Word which modes cost the most, if any is named."""
    if not (totals := _mode_totals(subjects)):
        return
    measures, named = _measures(totals), [mode for mode in totals if mode != NO_MODE]
    leaders = named[:_MODES_NAMED]
    shares = listed([f"{mode} ({_share(totals, [mode], measures[0]):.0%})" for mode in leaders])
    if measures[0] == "downtime_hours":
        sentence = f"The most downtime came from {shares}"
        if len(named) > _MODES_NAMED:
            sentence += f", with {_share(totals, leaders, 'failures'):.0%} of the failures"
    else:
        sentence = f"The most failures came from {shares}"
    sentence += "."
    if "cost" in measures:
        dearest = max(named, key=lambda mode: totals[mode]["cost"])
        sentence += f" {dearest} cost the most ({_share(totals, [dearest], 'cost'):.0%})."
    if NO_MODE in totals and (unnamed := totals[NO_MODE]["failures"]):
        sentence += f" No mode is given for {counted(unnamed, 'failure')}."
    yield sentence


def _availability(row: FieldAvailabilityRow, opening: str) -> Iterator[str]:
    seen = row.observed
    if seen is None:
        yield f"{opening} cannot be measured. {row.reason}"
        return
    share, lower, upper = (nines(1 - each) for each in (seen.availability, seen.lower, seen.upper))
    sentence = (
        f"{opening} was {share} ({lower} to {upper}): a unit is down for "
        f"{duration(seen.downtime_hours_per_year)} a year. "
        f"An outage lasts {duration(seen.mean_downtime_hours)} on average"
    )
    if seen.median_downtime_hours:
        sentence += f", and half end within {duration(seen.median_downtime_hours)}"
    yield f"{sentence}. {row.reason or ''}".strip()
    if (split := row.split) and seen.mean_downtime_hours:
        yield (
            f"Waiting for the repair to begin takes "
            f"{split.mean_delay_hours / seen.mean_downtime_hours:.0%} of that time. "
            f"With no wait, availability would be {nines(1 - split.inherent_availability)}."
        )


def _wearing_modes(rows: list[FailureModeRow]) -> Iterator[str]:
    """A rise must outlast Bonferroni's rule over the modes fitted.

    A falling rate is not told of, as bad actors alone can make one.
    """
    shapes = {row.mode: row.weibull.shape for row in rows if row.weibull and row.mode != NO_MODE}
    if not shapes:
        return
    widening = special.ndtri(TWO_SIDED_95.tail / len(shapes)) / special.ndtri(TWO_SIDED_95.tail)
    modes = [
        mode
        for mode, shape in shapes.items()
        if shape.value * (max(shape.lower, 0) / shape.value) ** widening > 1
    ]
    if modes:
        yield f"By mode, the rate rises with age for {listed(modes)}."
