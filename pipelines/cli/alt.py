"""The command that fits an accelerated life test, with no store."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from pipelines.cli import options
from pipelines.cli.bounds import At, BLife, Level, OneSided, chosen_confidence, chosen_percents
from pipelines.cli.life_columns import Columns, File, with_columns
from pipelines.cli.options import Format, OutputFormat, Plot, parse_pairs, with_settings
from pipelines.cli.output import note, plain_errors, print_record, tell
from pipelines.errors import InputError
from pipelines.settings import Settings

if TYPE_CHECKING:
    from pipelines.lifetimes.table import Lifetimes

_KELVIN_LIKE = 273


@with_settings(options.TABLES)
@with_columns
def alt(
    settings: Settings,
    columns: Columns,
    file: File,
    stress: Annotated[
        list[str],
        Option(
            metavar="COLUMN:RELATION",
            help="arrhenius (°C, unless the header says K or °F), power or linear.",
        ),
    ],
    use: Annotated[
        list[str] | None,
        Option(metavar="COLUMN=VALUE", help="The stresses in use, in their columns' units."),
    ] = None,
    model: Annotated[str, Option(help="weibull, lognormal or exponential.")] = "weibull",
    b_life: BLife = None,
    at: At = None,
    level: Level = None,
    one_sided: OneSided = False,
    plot: Plot = None,
    form: OutputFormat = Format.TABLE,
) -> None:
    """Fit an accelerated life test, and carry it over to use conditions.

    Example: fleetlife alt data_samples/accelerated_test.csv --stress temp_c:arrhenius \
    --stress volts:power --use temp_c=55 --use volts=12
    """
    from pipelines.lifetimes.accelerated_rows import Use, accelerated_verdict, printed_test
    from pipelines.lifetimes.fit_rows import printed_counts
    from reliability_core.checks import RowError
    from reliability_core.stress.accelerated_test import fit_accelerated_test

    if (b_life or at) and not use:
        raise InputError("--b-life and --at describe life in use, so they need --use")
    confidence, percents = chosen_confidence(level, one_sided), chosen_percents(b_life)
    relations = _relations(stress)
    as_given = _stresses_in_use(use, relations)
    lifetimes = columns.read(file, settings, stresses=list(relations))
    data = lifetimes.data
    stresses, in_use = _in_celsius(lifetimes, relations, as_given)
    as_written = {
        name: dict(zip(values, lifetimes.table.frame[f"stress_{number}"], strict=True))
        for number, (name, (values, _)) in enumerate(stresses.items())
    }
    asked = Use(in_use, percents, at or [], as_written) if in_use else None
    with plain_errors():
        try:
            pooled = fit_accelerated_test(data, stresses, model, confidence=confidence)
        except RowError as error:
            raise lifetimes.table.error(error.row - 1, error.cause) from None
        modes = {
            name: fit_accelerated_test(data.for_mode(name), stresses, model, confidence=confidence)
            for name in data.modes
        }
        record = printed_test(pooled, modes, asked) | printed_counts(data)
    for name in modes:
        record["modes"][name] |= printed_counts(data.for_mode(name))
    if in_use:
        for each in (record, *record.get("modes", {}).values()):
            each["use"]["stresses"] = as_given
    verdict = accelerated_verdict(record, lifetimes.age_unit)
    if plot:
        from pipelines.report.accelerated_sheet import accelerated_sheet

        fits, unit = modes or {"": pooled}, lifetimes.age_unit
        sheet = accelerated_sheet(
            fits, record, in_use, verdict=verdict, file_name=file.name, unit=unit
        )
        sheet.save(plot)
    if form is Format.TABLE:
        tell(verdict, "")
    print_record(record, form)


def _relations(stress: list[str]) -> dict[str, str]:
    """How life depends on each stress, by its column."""
    from reliability_core.stress.accelerated_test import Relation

    relations = parse_pairs(stress, ":", "COLUMN:arrhenius, COLUMN:power or COLUMN:linear")
    if unknown := set(relations.values()) - set(Relation):
        raise InputError(f"--stress: {unknown.pop()} is not one of {', '.join(Relation)}")
    return relations


def _stresses_in_use(use: list[str] | None, relations: Mapping[str, str]) -> dict[str, float]:
    """The values of --use, in their columns' own units."""
    from reliability_core.stress.accelerated_test import Relation

    with plain_errors("--use: "):
        in_use = {name: float(text) for name, text in parse_pairs(use, "=", "COLUMN=VALUE").items()}
        if in_use and in_use.keys() != relations.keys():
            raise ValueError(f"give a value for each of {', '.join(relations)}, and no other")
        for name, value in in_use.items():
            Relation(relations[name]).transform(value)
    return in_use


def _in_celsius(
    lifetimes: "Lifetimes", relations: Mapping[str, str], in_use: Mapping[str, float]
) -> tuple[dict[str, Any], dict[str, float]]:
    """Each stress with its relation, and the stresses in use, with temperatures in °C."""
    from reliability_core.vocabulary.headers import conversion

    stresses, in_use = {}, dict(in_use)
    for number, (name, relation) in enumerate(relations.items()):
        role = f"stress_{number}"
        values, unit = lifetimes.table.frame[role].to_numpy(), lifetimes.unit_of(role, "°C")
        if relation == "arrhenius" and (change := conversion(unit, "°C")):
            note(f"{lifetimes.table.path.name}: {change.describe(lifetimes.headers[role])}")
            if unit == "K" and name in in_use and in_use[name] < values.min() / 2:
                raise InputError(f"--use: {name} is in K, and {in_use[name]:g} looks like °C")
            values = (values - change.zero) * change.factor
            if name in in_use:
                in_use[name] = (in_use[name] - change.zero) * change.factor
        elif relation == "arrhenius" and unit is None and values.min() > _KELVIN_LIKE:
            note(f"{name} was read as °C. If it is in kelvin, end its header with (K).")
        stresses[name] = values, relation
    return stresses, in_use
