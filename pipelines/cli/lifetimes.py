"""The commands that fit a table of lifetimes, with no store."""

from collections.abc import Mapping
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from pipelines.cli import options
from pipelines.cli.bounds import EndedBy, Ending, Level, OneSided, chosen_confidence
from pipelines.cli.life_columns import Columns, File, column_option, with_columns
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
    WEIBULL3 = "weibull3"
    MIXTURE = "mixture"
    WEIBAYES = "weibayes"
    ALL = "all"


class Method(StrEnum):
    """Maximum likelihood, or median-rank regression on X (age) or on Y (rank)."""

    MLE = "mle"
    RRX = "rrx"
    RRY = "rry"


BLife = Annotated[list[float] | None, Option(metavar="PERCENT", help="A B-life besides B10.")]
At = Annotated[list[float] | None, Option(metavar="AGE", help="Give survival at this age.")]


@with_settings(options.TABLES)
@with_columns
def fit(
    settings: Settings,
    columns: Columns,
    file: File,
    model: Annotated[
        Model, Option(metavar="NAME", help=f"One of {', '.join(Model)}.")
    ] = Model.WEIBULL,
    by: Annotated[str | None, column_option("Fit and compare the groups in this column.")] = None,
    covariate: Annotated[
        list[str] | None, column_option("Give hazard ratios instead. Add :numeric or :categorical.")
    ] = None,
    shape: Annotated[float | None, Option(help="The shape that weibayes assumes.")] = None,
    b_life: BLife = None,
    at: At = None,
    horizon: Annotated[
        float | None, Option(metavar="AGE", help="Forecast failures as survivors age by this.")
    ] = None,
    period: Annotated[
        float | None, Option(metavar="AGE", help="A failure came within this long before its age.")
    ] = None,
    level: Level = None,
    one_sided: OneSided = False,
    ended_by: EndedBy = Ending.TIME,
    method: Annotated[
        Method, Option(help="Maximum likelihood, or median-rank regression on X or on Y.")
    ] = Method.MLE,
    exact_ranks: Annotated[
        bool, Option("--exact-ranks", help="Regress on exact median ranks, not on Benard's.")
    ] = False,
    plot: Plot = None,
    form: OutputFormat = Format.TABLE,
) -> None:
    """Fit a life distribution to a table of lifetimes.

    Example: fleetlife fit data_samples/lifetimes.csv --by supplier --plot fits.png
    """
    from pipelines.cli.covariates import print_hazard_ratios
    from pipelines.lifetimes.comparisons import comparison_sentence, group_comparison
    from pipelines.lifetimes.fitting import Request
    from pipelines.lifetimes.survivor_rows import whole_periods_remark

    if (shape is not None) != (model is Model.WEIBAYES):
        raise InputError("--model weibayes and --shape go together")
    if columns.mode and model is not Model.WEIBULL:
        raise InputError("--mode fits Weibulls only")
    if plot and shape is not None:
        raise InputError("a Weibayes bound has no plot")
    if horizon is not None and (shape is not None or method is not Method.MLE):
        raise InputError("--horizon goes with neither weibayes nor rank regression")
    if ended_by is Ending.FAILURE and model is not Model.EXPONENTIAL:
        raise InputError("--ended-by goes with --model exponential")
    if method is Method.MLE and exact_ranks:
        raise InputError("--exact-ranks goes with --method rrx or rry")
    if method is not Method.MLE:
        if columns.mode or model not in (Model.WEIBULL, Model.LOGNORMAL):
            raise InputError(f"--method {method} fits one weibull or one lognormal")
        if level is not None or one_sided:
            raise InputError(f"--method {method} gives no bounds; use --method mle for them")
    if covariate:
        is_other_fit = model is not Model.WEIBULL or method is not Method.MLE
        if is_other_fit or plot or at or b_life or level is not None or one_sided:
            raise InputError("--covariate gives hazard ratios at 95%, and no option of a life fit")
        print_hazard_ratios(columns.read(file, settings, by, covariates=covariate), covariate, form)
        return
    request = Request(
        model=model.value,
        method=method.value,
        exact_ranks=exact_ranks,
        assumed_shape=shape,
        by_mode=bool(columns.mode),
        confidence=chosen_confidence(level, one_sided),
        ended_by=ended_by.value,
        percents=_percents(b_life),
        ages=at or [],
        horizon=horizon,
        period=period,
    )
    lifetimes = columns.read(file, settings, by=by)
    if period is None and (remark := whole_periods_remark(lifetimes.data)):
        note(remark)
    records = []
    plotted: list[tuple[str, Any]] = []
    for group, data in lifetimes.groups():
        with plain_errors(f"{file.name}: " if group is None else f"{file.name}: {group}: "):
            rows, fits = request.answer(data)
        records += [{"group": group} | row for row in rows]
        plotted += [(" ".join(filter(None, [group, mode])), each) for mode, each in fits.items()]
    if plot:
        from pipelines.report.figures.canvas import save_panels
        from pipelines.report.fit_panels import fit_panels

        if len(plotted) > _MAX_PLOTS:
            note(f"The plot shows the {_MAX_PLOTS} groups with the most failures.")
            plotted = sorted(plotted, key=lambda pair: -pair[1].data.failures)[:_MAX_PLOTS]
        save_panels(plot, [(title, fit_panels(each)) for title, each in plotted])
    comparison = group_comparison(lifetimes) if by else {}
    if form is not Format.TABLE:
        print_rows([record | comparison for record in records], form)
        return
    for number, record in enumerate(records):
        if number:
            say("")
        print_record(record, form)
    if comparison:
        say(f"\n{comparison_sentence(comparison)}")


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
    from pipelines.lifetimes.accelerated_rows import Use, printed_test
    from pipelines.lifetimes.fit_rows import printed_counts
    from reliability_core.checks import RowError
    from reliability_core.stress.accelerated_test import Relation, fit_accelerated_test

    if (b_life or at) and not use:
        raise InputError("--b-life and --at describe life in use, so they need --use")
    confidence, percents = chosen_confidence(level, one_sided), _percents(b_life)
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
    if plot:
        from pipelines.report.figures.canvas import save_panels
        from pipelines.report.fit_panels import accelerated_panels

        plotted = modes if modes else {"": pooled}
        save_panels(
            plot, [(title, accelerated_panels(each, in_use)) for title, each in plotted.items()]
        )
    print_record(record, form)


def _percents(b_lives: list[float] | None) -> list[float]:
    for percent in b_lives or ():
        if not 0 < percent < 100:
            raise InputError(f"--b-life is a percentage between 0 and 100, not {percent:g}")
    return sorted({10.0, *(b_lives or ())})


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
