"""The command that fits a table of lifetimes, with no store."""

from enum import StrEnum
from typing import Annotated

from typer import Option

from pipelines.cli import bounds, options
from pipelines.cli.bounds import Ending
from pipelines.cli.life_columns import Columns, File, with_columns
from pipelines.cli.options import Format, OutputFormat, Plot, column_option, with_settings
from pipelines.cli.output import note, plain_errors
from pipelines.errors import InputError
from pipelines.settings import Settings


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


@with_settings(options.TABLES)
@with_columns
def fit(
    settings: Settings,
    columns: Columns,
    file: File,
    model: Annotated[
        Model, Option(metavar="NAME", help=f"One of {', '.join(Model)}.")
    ] = Model.WEIBULL,
    by: Annotated[
        str | None, column_option("Fit and compare the groups in this column.", None)
    ] = None,
    covariate: Annotated[
        list[str] | None,
        column_option("Give hazard ratios instead. Add :numeric or :categorical.", None),
    ] = None,
    shape: Annotated[float | None, Option(help="The shape that weibayes assumes.")] = None,
    b_life: bounds.BLife = None,
    at: bounds.At = None,
    horizon: bounds.Horizon = None,
    period: Annotated[
        float | None, Option(metavar="AGE", help="A failure came within this long before its age.")
    ] = None,
    level: bounds.Level = None,
    one_sided: bounds.OneSided = False,
    ended_by: bounds.EndedBy = Ending.TIME,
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
    from pipelines.cli.fit_output import print_fits, print_hazard_ratios
    from pipelines.lifetimes.answers import Answers, GroupAnswer
    from pipelines.lifetimes.comparisons import group_comparison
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
        confidence=bounds.chosen_confidence(level, one_sided),
        ended_by=ended_by.value,
        percents=bounds.chosen_percents(b_life),
        ages=at or [],
        horizon=horizon,
        period=period,
    )
    lifetimes = columns.read(file, settings, by=by)
    if period is None and (remark := whole_periods_remark(lifetimes.data)):
        note(remark)
    groups = []
    for name, data in lifetimes.groups():
        with plain_errors(f"{file.name}: " if name is None else f"{file.name}: {name}: "):
            rows, fits = request.answer(data)
        groups.append(GroupAnswer(name=name, rows=[{"group": name} | r for r in rows], fits=fits))
    comparison = group_comparison(lifetimes) if by else {}
    answers = Answers(
        request=request, groups=groups, comparison=comparison, unit=lifetimes.age_unit
    )
    if plot:
        from pipelines.report.fit_sheets import fit_sheet

        fit_sheet(answers, file.name, lifetimes.headers.get("by")).save(plot)
    print_fits(answers, form)
