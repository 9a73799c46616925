"""The commands that fit a table of lifetimes, with no store."""

import functools
import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from pipelines.cli import options
from pipelines.cli.options import Format, OutputFormat, Plot, parse_pairs, with_settings
from pipelines.cli.output import note, plain_errors, print_record, print_rows, say
from pipelines.errors import InputError
from pipelines.settings import Settings

if TYPE_CHECKING:
    from pipelines.lifetimes.table import Lifetimes

_MAX_PLOTS = 12
_KELVIN_LIKE = 273


class Model(StrEnum):
    """`all` ranks the first six by AIC."""

    WEIBULL = "weibull"
    EXPONENTIAL = "exponential"
    LOGNORMAL = "lognormal"
    BATHTUB = "bathtub"
    LIMITED = "limited"
    DEFECT_WEAROUT = "defect-wearout"
    WEIBAYES = "weibayes"
    ALL = "all"


def _column(text: str) -> Any:
    return Option(metavar="COLUMN", help=text)


File = Annotated[Path, Argument(help="A table with time and failed, or with lower and upper.")]
Time = Annotated[str | None, _column("The age at failure, or when last seen working.")]
Failed = Annotated[str | None, _column("Whether the unit failed: 1 or yes if it did.")]
Censored = Annotated[str | None, _column("Whether the unit survived: 1 or yes if it did.")]
Lower = Annotated[str | None, _column("The last age known working; 0 if never seen working.")]
Upper = Annotated[str | None, _column("The first age known failed; empty for a survivor.")]
Entry = Annotated[str | None, _column("The age at which watching began.")]
Count = Annotated[str | None, _column("How many units the row stands for.")]
Mode = Annotated[str | None, _column("Fit each failure mode in this column, as competing risks.")]
AllFailed = Annotated[bool, Option("--all-failed", help="Every row is a failure.")]
Ignore = Annotated[list[str] | None, _column("A column that has no role, whatever its header.")]


@dataclass(frozen=True)
class Columns:
    """The options that say what the columns of a lifetime table hold."""

    time: Time = None
    failed: Failed = None
    censored: Censored = None
    lower: Lower = None
    upper: Upper = None
    entry: Entry = None
    count: Count = None
    mode: Mode = None
    ignore: Ignore = None
    all_failed: AllFailed = False

    def read(
        self, file: Path, settings: Settings, by: str | None = None, stresses: Sequence[str] = ()
    ) -> "Lifetimes":
        """Read the table, and say what was assumed."""
        from pipelines.lifetimes.table import read_lifetimes

        headers: dict[str, Any] = asdict(self) | {"by": by}
        ignore, all_failed = headers.pop("ignore") or (), headers.pop("all_failed")
        lifetimes = read_lifetimes(
            file, headers, settings, all_failed=all_failed, stresses=stresses, ignore=ignore
        )
        for remark in lifetimes.remarks:
            note(f"{file.name}: {remark}")
        if unused := lifetimes.table.unused:
            note(f"Columns not used: {', '.join(unused[:12])}.")
        return lifetimes


def _with_columns(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the options of Columns. It receives them as its second argument."""
    shared = inspect.signature(Columns).parameters
    first, _, *own = inspect.signature(command).parameters.values()

    @functools.wraps(command)
    def run(settings: Settings, **arguments: Any) -> None:
        command(settings, Columns(**{name: arguments.pop(name) for name in shared}), **arguments)

    run.__signature__ = inspect.Signature([first, *own, *shared.values()])  # type: ignore[attr-defined]
    return run


@with_settings(options.TABLES)
@_with_columns
def fit(
    settings: Settings,
    columns: Columns,
    file: File,
    model: Annotated[
        Model, Option(metavar="NAME", help=f"One of {', '.join(Model)}.")
    ] = Model.WEIBULL,
    by: Annotated[str | None, _column("Fit each group in this column.")] = None,
    shape: Annotated[float | None, Option(help="The shape that weibayes assumes.")] = None,
    b_life: Annotated[
        list[float] | None, Option(metavar="PERCENT", help="A B-life besides B10.")
    ] = None,
    at: Annotated[
        list[float] | None, Option(metavar="AGE", help="Give survival at this age.")
    ] = None,
    plot: Plot = None,
    form: OutputFormat = Format.TABLE,
) -> None:
    """Fit a life distribution to a table of lifetimes.

    Example: fleetlife fit data_samples/lifetimes.csv --by supplier --plot fits.png
    """
    from pipelines.lifetimes.fit_rows import printed_fit, printed_modes, printed_weibayes
    from reliability_core.life.modes import fit_modes
    from reliability_core.life.ranking import FITTERS, rank_models

    if (shape is not None) != (model is Model.WEIBAYES):
        raise InputError("--model weibayes and --shape go together")
    if columns.mode and model is not Model.WEIBULL:
        raise InputError("--mode fits Weibulls only")
    if plot and shape is not None:
        raise InputError("a Weibayes bound has no plot")
    lifetimes = columns.read(file, settings, by=by)
    percents = sorted({10.0, *b_life}) if b_life else [10.0]
    ages = at if at else []
    records = []
    plotted: list[tuple[str, Any]] = []
    with plain_errors():
        for group, data in lifetimes.groups():
            if shape is not None:
                records.append({"group": group} | printed_weibayes(data, shape, percents, ages))
            elif columns.mode:
                modes = fit_modes(data)
                for name, each in modes.modes.items():
                    records.append(
                        {"group": group, "mode": name} | printed_fit(each, percents, ages)
                    )
                    plotted.append((" ".join(filter(None, [group, name])), each))
                records.append(
                    {"group": group, "mode": None} | printed_modes(modes, data, percents, ages)
                )
            else:
                fits = rank_models(data) if model is Model.ALL else [FITTERS[model](data)]
                records += [{"group": group} | printed_fit(each, percents, ages) for each in fits]
                plotted.append(("" if group is None else group, fits[0]))
    if plot:
        from pipelines.report.figures.canvas import save_panels
        from pipelines.report.fit_panels import fit_panels

        if len(plotted) > _MAX_PLOTS:
            note(f"The plot shows the {_MAX_PLOTS} groups with the most failures.")
            plotted = sorted(plotted, key=lambda pair: -pair[1].data.failures)[:_MAX_PLOTS]
        save_panels(plot, [(title, fit_panels(each)) for title, each in plotted])
    if form is not Format.TABLE:
        print_rows(records, form)
        return
    for number, record in enumerate(records):
        if number:
            say("")
        print_record(record, form)


@with_settings(options.TABLES)
@_with_columns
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
    model: Annotated[str, Option(help="weibull or lognormal.")] = "weibull",
    plot: Plot = None,
    form: OutputFormat = Format.TABLE,
) -> None:
    """Fit an accelerated life test, and carry it over to use conditions.

    Example: fleetlife alt data_samples/accelerated_test.csv --stress temp_c:arrhenius \
    --stress volts:power --use temp_c=55 --use volts=12
    """
    from pipelines.lifetimes.accelerated_rows import printed_test
    from pipelines.lifetimes.fit_rows import printed_counts
    from reliability_core.checks import RowError
    from reliability_core.stress.accelerated_test import Relation, fit_accelerated_test

    relations = parse_pairs(stress, ":", "COLUMN:arrhenius, COLUMN:power or COLUMN:linear")
    if unknown := set(relations.values()) - set(Relation):
        raise InputError(f"--stress: {unknown.pop()} is not one of {', '.join(Relation)}")
    with plain_errors("--use: "):
        in_use = {name: float(text) for name, text in parse_pairs(use, "=", "COLUMN=VALUE").items()}
        if in_use and in_use.keys() != relations.keys():
            raise ValueError(f"give a value for each of {', '.join(relations)}, and no other")
        for name, value in in_use.items():
            Relation(relations[name]).transform(value)
    lifetimes = columns.read(file, settings, stresses=list(relations))
    data, as_given = lifetimes.data, in_use
    stresses, in_use = _in_celsius(lifetimes, relations, as_given)
    with plain_errors():
        try:
            pooled = fit_accelerated_test(data, stresses, model)
        except RowError as error:
            raise lifetimes.table.error(error.row - 1, error.cause) from None
        modes = {
            name: fit_accelerated_test(data.for_mode(name), stresses, model) for name in data.modes
        }
        record = printed_test(pooled, modes, in_use) | printed_counts(data)
    for name in modes:
        record["modes"][name] |= printed_counts(data.for_mode(name))
    if in_use:
        for each in (record, *record.get("modes", {}).values()):
            each["use"]["stresses"] = as_given
    if plot:
        from pipelines.report.figures.canvas import save_panels
        from pipelines.report.fit_panels import accelerated_panels

        plotted = modes if modes else {"": pooled}
        save_panels(
            plot, [(title, accelerated_panels(each, in_use)) for title, each in plotted.items()]
        )
    print_record(record, form)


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
