"""The commands that model systems and assemblies."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from pipelines.cli import options
from pipelines.cli.options import Format, OutputFormat, Plot, with_settings
from pipelines.cli.output import (
    plain_errors,
    print_record,
    print_rows,
    print_summary,
    tell,
    terminal_width,
)
from pipelines.cli.screen import Focus
from pipelines.errors import InputError
from pipelines.results.rows import Row
from pipelines.settings import Settings
from pipelines.text.system_words import result_rows, system_verdict
from pipelines.text.wording import hours, number, percent

if TYPE_CHECKING:
    from reliability_core.system.assessment import SystemModel

_MOST_COMPONENTS = 10


@with_settings(options.STORE)
def system(
    settings: Settings,
    file: Annotated[Path, Argument(help="A block diagram in YAML.")],
    report: Annotated[
        Path | None, Option(metavar="FILE", help="Write a page with the diagram and curves.")
    ] = None,
    form: OutputFormat = Format.TABLE,
) -> None:
    """Reliability and availability of a block diagram.

    Example: fleetlife system data_samples/storage_node.yaml --report node.html
    """
    from pipelines.systems.remarks import independence_warning, repair_method
    from pipelines.systems.system_file import load_system_file

    loaded = load_system_file(file, settings)
    model = loaded.system
    with plain_errors(f"{file}: "):
        record = {"mission_hours": model.mission_hours, **_system_record(model)}
        record["importance"] = model.importance
        repaired = _repair_record(model)
        if loaded.handbook:
            record["handbook"] = _system_record(loaded.handbook) | _repair_record(loaded.handbook)
        notes, method = [*loaded.notes, *independence_warning(model)], repair_method(model)
        if report:
            from pipelines.report.system_page import write_system_page

            write_system_page(report, loaded.name, loaded.versions, notes, method)
    if form is not Format.TABLE:
        record |= {"notes": notes, "assumptions": model.assumptions, **repaired}
        record |= {"repair_method": method, "with_1_percent_common_cause": _trial_record(model)}
        print_record(record, form)
        return
    tell(system_verdict(model), *notes, "")
    if terminal_width():
        _print_in_words(loaded.versions)
    else:
        print_record({"mission_hours": model.mission_hours} | repaired | record, form)
    tell("", method, *model.assumptions)


def _print_in_words(versions: dict[str, "SystemModel"]) -> None:
    names = ["Measure", *versions]
    rows = [dict(zip(names, (row.label, *row.texts), strict=True)) for row in result_rows(versions)]
    print_summary(rows, names, Focus(columns=names, are_asked_for=True))
    importance = next(iter(versions.values())).importance
    if len(importance) > 1:
        tell("", "What matters most without repair, if every failure rate were cut alike:")
        shares = [{"component": name, "share": share} for name, share in importance.items()]
        print_rows(shares, Format.TABLE, focus=Focus(most_rows=_MOST_COMPONENTS))


def _repair_record(model: "SystemModel") -> Row:
    lower, upper = model.unreliability_with_repair_bounds or (None, None)
    record: Row = {
        "reliability_with_repair": model.reliability_with_repair,
        "unreliability_with_repair": model.unreliability_with_repair,
        "unreliability_with_repair_lower": lower,
        "unreliability_with_repair_upper": upper,
    }
    if model.groups > 1:
        record["groups"] = model.groups
        record["any_group_unreliability_with_repair"] = model.any_group_unreliability(
            with_repair=True
        )
        record["any_group_unreliability"] = model.any_group_unreliability(with_repair=False)
    return record


def _trial_record(model: "SystemModel") -> Row | None:
    trial = model.with_trial_common_cause
    if trial is None:
        return None
    return {
        "unreliability_with_repair": trial.unreliability_with_repair,
        "unreliability": trial.unreliability,
        "nines": trial.operational.nines if trial.operational else None,
    }


def _system_record(model: "SystemModel") -> Row:
    band, operational = model.unreliability_band([model.mission_hours]), model.operational
    return {
        "reliability": model.reliability,
        "reliability_lower": 1 - band.upper[0] if band else None,
        "reliability_upper": 1 - band.lower[0] if band else None,
        "unreliability": model.unreliability,
        "mttf_hours": model.mttf_hours,
        "inherent_availability": model.inherent.value if model.inherent else None,
        "operational_availability": operational.value if operational else None,
        "nines": operational.nines if operational else None,
        "downtime_hours_per_year": operational.downtime_hours_per_year if operational else None,
        "mean_hours_between_outages": model.mean_hours_between_outages,
    }


@with_settings(options.TABLES)
def parts_count(
    settings: Settings,
    file: Annotated[
        Path | None, Argument(help="A bill of materials: part, quantity, quality.")
    ] = None,
    environment: Annotated[str, Option(help="The handbook's code, such as GB, GF or AIC.")] = "GB",
    rates: Annotated[
        Path | None, Option(metavar="FILE", help="Your own part,rate_per_million_hours.")
    ] = None,
    list_parts: Annotated[
        bool, Option("--list", help="List the handbook's parts instead.")
    ] = False,
    plot: Plot = None,
    form: OutputFormat = Format.TABLE,
) -> None:
    """Predict an assembly's failure rate by MIL-HDBK-217F's parts count.

    Example: fleetlife parts-count data_samples/bill_of_materials.csv --environment GF
    """
    from pipelines.ratings.parts import count_bill, list_handbook_parts
    from reliability_core.system.availability import Repairable

    if list_parts:
        print_rows(list_handbook_parts(), form)
        return
    if file is None:
        raise InputError("name a bill of materials, or give --list")
    count = count_bill(file, environment, settings, rates)
    total, unit = count.rate_per_million_hours, Repairable(count.mtbf_hours)
    lines: list[Row] = [
        vars(line)
        | {
            "rate_per_million_hours": line.rate_per_million_hours,
            "share": line.rate_per_million_hours / total,
        }
        for line in count.lines
    ]
    record = {"environment": environment.upper(), "rate_per_million_hours": total}
    record |= {"fit": unit.fit, "mtbf_hours": unit.mtbf_hours, "afr": unit.afr}
    verdict = (
        f"In the environment {environment.upper()}, the parts count predicts {number(total)} "
        f"failures in a million hours: an MTBF of {hours(unit.mtbf_hours)}, or an AFR of "
        f"{percent(unit.afr)}."
    )
    if plot:
        from pipelines.report.figures import models
        from pipelines.report.figures.sheet import Panel, Sheet

        shares: dict[str, float] = {}
        for line in lines:
            shares[line["part"]] = shares.get(line["part"], 0) + line["share"]
        draw = partial(models.shares, parts=shares, label="Share of the failure rate")
        title = f"MIL-HDBK-217F parts count: {file.name}"
        Sheet(title=title, summary=verdict, panels=[Panel("", draw)]).save(plot)
    if form is Format.JSON:
        print_record(record | {"cautions": count.cautions, "parts": lines}, form)
    elif form is Format.CSV:
        print_rows(lines, form)
    else:
        tell(verdict, "")
        print_record(record, form)
        tell("")
        focus = Focus(
            columns=("part", "share", "quantity", "rate_per_million_hours"),
            rank=lambda line: -line["share"],
        )
        print_rows(lines, form, [key for key in lines[0] if key != "caution"], focus)
        tell(*(f"Caution, {caution}." for caution in count.cautions))
