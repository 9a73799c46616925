"""The command that fits and forecasts warranty returns, with no store."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from pipelines.cli import options
from pipelines.cli.options import Format, OutputFormat, Plot, parse_pairs, with_settings
from pipelines.cli.output import note, plain_errors, print_record, print_rows, tell
from pipelines.errors import InputError
from pipelines.results.rows import Row
from pipelines.settings import Settings

_MAX_PERIODS = 600
_NOT_LINES = ("periods", "worse_ship_periods", "cautions", "interval_level", "horizon")


@with_settings(options.TABLES)
def warranty(
    settings: Settings,
    file: Annotated[
        Path, Argument(help="A chart of ship period by return period or age, or a list of returns.")
    ],
    shipments: Annotated[
        Path | None, Option(metavar="FILE", help="A list of the units shipped in each period.")
    ] = None,
    horizon: Annotated[
        int, Option(metavar="N", min=1, max=_MAX_PERIODS, help="The periods to forecast.")
    ] = 1,
    warranty_length: Annotated[
        int | None, Option(metavar="N", min=1, help="The periods of service that are covered.")
    ] = None,
    future: Annotated[
        str | None, Option(metavar="N,N", help="The units to ship in each period to come.")
    ] = None,
    until: Annotated[
        str | None, Option(metavar="PERIOD", help="The last period whose returns are complete.")
    ] = None,
    exact_ages: Annotated[
        bool, Option("--exact-ages", help="Take a return's age as exact, as some tools do.")
    ] = False,
    mid_period: Annotated[
        bool, Option("--mid-period", help="Units ship all through a period, and serve half of it.")
    ] = False,
    cumulative: Annotated[
        bool, Option("--cumulative", help="The chart's cells are running totals.")
    ] = False,
    column: Annotated[
        list[str] | None,
        Option(
            metavar="ROLE=HEADER",
            help="The header of ship_period, shipped, return_period, age, returns or unit.",
        ),
    ] = None,
    plot: Plot = None,
    form: OutputFormat = Format.TABLE,
) -> None:
    """Fit warranty returns, and forecast those to come.

    Example: fleetlife warranty data_samples/warranty.csv --horizon 6 --warranty-length 24
    """
    from pipelines.lifetimes.warranty_rows import (
        printed_warranty,
        shipment_rows,
        warranty_scope,
        warranty_verdict,
    )
    from pipelines.lifetimes.warranty_table import read_warranty
    from reliability_core.warranty.analysis import fit_warranty

    table = read_warranty(
        file,
        settings,
        shipments=shipments,
        named=parse_pairs(column, "=", "ROLE=HEADER"),
        until=until,
        mid_period=mid_period,
        cumulative=cumulative,
        length=warranty_length,
    )
    for remark in table.remarks:
        note(remark)
    with plain_errors():
        data = table.data.with_future(_quantities(future)) if future else table.data
        fit = fit_warranty(data, exact_ages=exact_ages)
        record = {"ages": "exact" if exact_ages else "intervals"}
        record |= printed_warranty(table, data, fit, horizon)
    verdict, scope = warranty_verdict(record), warranty_scope(record, table, data, fit)
    if plot:
        from pipelines.report.fit_sheets import warranty_sheet

        shipped = shipment_rows(table, record)
        warranty_sheet(fit, record, shipped, verdict, scope, file.name).save(plot)
    if form is Format.TABLE:
        tell(*filter(None, [verdict, scope, *record["cautions"]]), "")
    elif scope:
        note(scope)
    _print(record, form)


def _quantities(text: str) -> list[int]:
    parts = [part.strip() for part in text.split(",")]
    # 1,000 is far more likely a thousand than two shipments.
    if not all(p.isdecimal() and len(p) < 13 and (p == "0" or p[0] != "0") for p in parts):
        raise InputError(f"--future: write {text} as whole numbers, such as 1200,1350")
    note(f"Shipments to come, one in each period: {' then '.join(parts[:12])}.")
    return [int(part) for part in parts]


def _print(record: Row, form: Format) -> None:
    if form is Format.JSON:
        print_record(record, form)
        return
    total = {"period": "total"} | {name: record[name] for name in ("expected", "lower", "upper")}
    if form is Format.CSV:
        life = {name: record[name] for name in ("status", "shape", "scale")}
        print_rows([each | life for each in (*record["periods"], total)], form)
        for caution in record["cautions"]:
            note(caution)
        return
    lines = {name: value for name, value in record.items() if name not in (*_NOT_LINES, *total)}
    print_record(lines | {"ages_in": f"{record['period']}s"}, form)
    if periods := record["periods"]:
        tell("", f"Returns to expect, with {record['interval_level']:.0%} intervals:")
        rows = [*periods, total] if len(periods) > 1 else periods
        print_rows([row | {"goodness": record["goodness"]} for row in rows], form, list(total))
