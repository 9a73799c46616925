"""What `fleetlife fit` says of a table's survivors, and of ages in whole periods."""

from dataclasses import asdict

from pipelines.results.rows import Row
from reliability_core.forecast.survivors import forecast_survivors
from reliability_core.life.data import LifeData
from reliability_core.life.distributions import Distribution
from reliability_core.life.fit import EXTRAPOLATION_FACTOR, Fit
from reliability_core.life.modes import ModesFit
from reliability_core.life.weibull import fit_weibull
from reliability_core.life.whole_periods import as_intervals, whole_period

# Rounding is not worth a remark where it moves the shape by less than this share.
_SHIFT_WORTH_TELLING = 0.02


def printed_survivors(
    fit: Fit[Distribution] | ModesFit, data: LifeData, horizon: float | None
) -> Row:
    """The failures to expect as every survivor ages by `horizon`, with a 90% interval."""
    if horizon is None:
        return {}
    row: Row = {"horizon": horizon, "survivors": round(data.count[~data.failed].sum())}
    if (forecast := forecast_survivors(fit, horizon)) is None:
        return row | dict.fromkeys(("expected", "lower", "upper", "forecast_extrapolated"))
    reach = float(data.lower[~data.failed].max(initial=0)) + horizon
    is_far = bool(reach > EXTRAPOLATION_FACTOR * data.terms.oldest)
    return row | asdict(forecast) | {"forecast_extrapolated": is_far}


def whole_periods_remark(data: LifeData) -> str | None:
    """Say what difference it makes, if the failures' ages look rounded up."""
    if (period := whole_period(data)) is None:
        return None
    lives = [fit_weibull(each).distribution for each in (data, as_intervals(data, period))]
    shapes = [float(life.shape) for life in lives if life]
    if len(shapes) < 2 or abs(shapes[1] / shapes[0] - 1) < _SHIFT_WORTH_TELLING:
        return None
    return (
        f"Every failure's age is a whole multiple of {period:g}, and was taken as exact. If a "
        f"unit failed at some time within that period, give --period {period:g}: a Weibull of "
        f"all rows then has the shape {shapes[1]:.3g}, and not {shapes[0]:.3g}."
    )
