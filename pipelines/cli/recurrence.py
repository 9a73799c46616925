"""The command for a table of repeated failures, with no store."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from pipelines.cli import options
from pipelines.cli.options import Format, OutputFormat, Plot, column_option, with_settings
from pipelines.cli.output import note, print_record, print_rows, tell
from pipelines.errors import InputError
from pipelines.settings import Settings

if TYPE_CHECKING:
    from reliability_core.recurrence.data import RecurrenceData


Header = str | None


@with_settings(options.TABLES)
def recurrence(
    settings: Settings,
    file: Annotated[
        Path, Argument(help="A row for each failure, and one for each unit's end of watching.")
    ],
    unit: Annotated[Header, column_option("The unit; leave it out for a single system.")] = None,
    time: Annotated[Header, column_option("The unit's age.")] = None,
    failed: Annotated[Header, column_option("Whether the row is a failure, start or end.")] = None,
    count: Annotated[Header, column_option("How many failures the row has; 0 for an end.")] = None,
    entry: Annotated[Header, column_option("The age from which the unit was watched.")] = None,
    cost: Annotated[Header, column_option("What the row's failures cost.")] = None,
    between: Annotated[
        bool, Option("--between", help="Each time counts from the unit's row before.")
    ] = False,
    end: Annotated[
        float | None, Option(metavar="AGE", help="The end of watching of units with no such row.")
    ] = None,
    at: Annotated[
        float | None, Option(metavar="AGE", help="Give the mean failures per unit by this age.")
    ] = None,
    curve: Annotated[
        bool, Option("--curve", help="Print the whole mean cumulative function instead.")
    ] = False,
    plot: Plot = None,
    form: OutputFormat = Format.TABLE,
) -> None:
    """Find the trend in the repeated failures of repaired units.

    Example: fleetlife recurrence data_samples/repairs.csv --at 20000 --plot repairs.png
    """
    from pipelines.lifetimes.age_units import AgeUnit
    from pipelines.lifetimes.recurrence_rows import (
        printed_curve,
        printed_recurrence,
        recurrence_verdict,
    )
    from pipelines.lifetimes.recurrence_table import read_recurrences
    from reliability_core.recurrence.power_law import fit_power_law

    for name, age in {"--at": at, "--end": end}.items():
        if age is not None and not 0 <= age < math.inf:
            raise InputError(f"{name} must be an age of 0 or more, not {age:g}")
    if curve and at is not None:
        raise InputError("give either --at or --curve")
    headers = {
        "unit": unit, "time": time, "failed": failed, "count": count, "entry": entry, "cost": cost
    }  # fmt: skip
    read = read_recurrences(file, headers, settings, between=between, end=end)
    table, data = read.table, read.data
    for remark in (*table.remarks.values(), *read.remarks):
        note(f"{file.name}: {remark}")
    if table.unused:
        note(f"Columns not used: {', '.join(table.unused[:12])}.")
    if curve or at is not None:
        for remark in _about_the_curve(data, at):
            note(remark)

    fit = fit_power_law(data)
    record = printed_recurrence(fit, at)
    age_unit = AgeUnit.of(table.titles["time"], table.units.get("time", ""))
    verdict = recurrence_verdict(record, age_unit)
    if plot:
        from pipelines.report.fit_sheets import recurrence_sheet

        recurrence_sheet(fit, record, verdict, file.name, age_unit).save(plot)
    if curve:
        print_rows(printed_curve(data), form)
        return
    if record["trend_of_lives"] not in (None, record["trend"]):
        note(
            "Repairs look as good as new, which the power law does not assume. Trust "
            "trend_of_lives, which asks whether later lives are shorter."
        )
    if form is Format.TABLE:
        tell(verdict, "")
    print_record(record, form)


def _about_the_curve(data: "RecurrenceData", at: float | None) -> Iterator[str]:
    youngest, oldest = data.entry.min(), data.exit.max()
    if at is not None and not youngest <= at <= oldest:
        yield f"The data cannot say: units were watched from age {youngest:g} to {oldest:g} only."
    elif youngest > 0:
        yield f"The mean cumulative function counts from age {youngest:g}, the youngest watched."
    if data.unwatched > 0:
        yield f"No unit was watched over {data.unwatched:g} of the ages, where it cannot rise."
    if data.units == 1:
        yield "Its standard error comes from how units differ, so a single unit has none."
