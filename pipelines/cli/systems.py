"""The commands that model systems and assemblies."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from pipelines.cli import options
from pipelines.cli.options import Format, OutputFormat, Plot, with_settings
from pipelines.cli.output import note, plain_errors, print_record, print_rows, say
from pipelines.errors import InputError
from pipelines.results.rows import Row
from pipelines.settings import Settings

if TYPE_CHECKING:
    from reliability_core.system.assessment import SystemModel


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
    record["importance"] = dict(list(model.importance.items())[:10])
    print_record({"mission_hours": model.mission_hours} | repaired | record, form)
    for sentence in ("", *notes, method, *model.assumptions):
        say(sentence)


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


def availability(
    mttf_hours: Annotated[float | None, Option(help="The mean time to failure.")] = None,
    mtbf_hours: Annotated[float | None, Option(help="Or MTTF + MTTR.")] = None,
    fit: Annotated[float | None, Option(help="Or failures in a billion hours.")] = None,
    afr: Annotated[
        str | None, Option(metavar="RATE", help="Or failures in a unit-year: 0.007 or 0.7%.")
    ] = None,
    mttr_hours: Annotated[float | None, Option(help="The mean time to repair.")] = None,
    mldt_hours: Annotated[float, Option(help="The mean logistics delay.")] = 0.0,
    mission_hours: Annotated[
        float | None, Option(min=0, help="Give the reliability over this long.")
    ] = None,
    shape: Annotated[float, Option(min=0.1, help="The Weibull shape, for that reliability.")] = 1.0,
    target: Annotated[float | None, Option(help="An availability, such as 0.999, to meet.")] = None,
    form: OutputFormat = Format.TABLE,
) -> None:
    """Convert rates, and give one unit's availability, nines, downtime and largest delay.

    Example: fleetlife availability --mttf-hours 10000 --mttr-hours 4 --mldt-hours 24 --target 0.999
    """
    from pipelines.ratings.afr import StatedAfr
    from reliability_core.checks import require_fraction
    from reliability_core.life.distributions import Weibull
    from reliability_core.system.availability import Availability, Repairable

    record: Row = {}
    rates = mttf_hours, mtbf_hours, fit, afr
    with plain_errors():
        stated = None if afr is None else StatedAfr.read(afr)
        if stated and stated.doubt:
            note(f"Here {stated.doubt}.")
        if target is not None:
            require_fraction(target=target)
            goal = Availability(1 - target)
            record |= {
                "target_nines": goal.nines,
                "target_downtime_hours_per_year": goal.downtime_hours_per_year,
            }
        if target is None or any(rate is not None for rate in rates):
            unit = Repairable.from_any(
                mttf_hours=mttf_hours,
                mtbf_hours=mtbf_hours,
                fit=fit,
                afr=stated.fraction if stated else None,
                mttr_hours=0 if mttr_hours is None else mttr_hours,
                mldt_hours=mldt_hours,
            )
            record |= {
                key: getattr(unit, key) for key in ("mttf_hours", "mtbf_hours", "fit", "afr")
            }
            if mission_hours is not None:
                life = Weibull(shape, unit.mttf_hours / float(Weibull(shape, 1).mean()))
                record["reliability"] = life.survival(mission_hours)
            if mttr_hours is not None:
                record["inherent_availability"] = unit.inherent.value
                record["operational_availability"] = unit.operational.value
                record["nines"] = unit.operational.nines
                record["downtime_hours_per_year"] = unit.operational.downtime_hours_per_year
            elif mldt_hours or target is not None:
                raise ValueError("availability needs --mttr-hours")
            if target is not None:
                record["largest_mldt_hours"] = unit.largest_mldt_hours(target)
                if record["largest_mldt_hours"] is None:
                    note("The repair time alone misses the target, so no delay meets it.")
    print_record(record, form)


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
    if plot:
        from pipelines.report.figures import canvas, models

        shares: dict[str, float] = {}
        for line in lines:
            shares[line["part"]] = shares.get(line["part"], 0) + line["share"]
        canvas.save_panels(
            plot, [("", [partial(models.shares, parts=shares, label="Share of the failure rate")])]
        )
    if form is Format.JSON:
        print_record(record | {"cautions": count.cautions, "parts": lines}, form)
    elif form is Format.CSV:
        print_rows(lines, form)
    else:
        print_record(record, form)
        say("")
        print_rows(lines, form, [key for key in lines[0] if key != "caution"])
        for caution in count.cautions:
            say(f"Caution, {caution}.")
