"""Every life model by name, and their ranking by AIC."""

from collections.abc import Callable

from reliability_core.life.bathtub import fit_bathtub
from reliability_core.life.data import LifeData
from reliability_core.life.defects import fit_defect_wearout, fit_limited
from reliability_core.life.distributions import Distribution
from reliability_core.life.fit import Fit
from reliability_core.life.simple_fits import fit_exponential, fit_lognormal
from reliability_core.life.weibull import fit_weibull

FITTERS: dict[str, Callable[[LifeData], Fit[Distribution]]] = {
    "exponential": fit_exponential,
    "weibull": fit_weibull,
    "lognormal": fit_lognormal,
    "limited": fit_limited,
    "bathtub": fit_bathtub,
    "defect-wearout": fit_defect_wearout,
}


def rank_models(data: LifeData) -> list[Fit[Distribution]]:
    """Fit every model. The lowest AIC comes first, and those without a fit last."""
    fits = [fitter(data) for fitter in FITTERS.values()]
    return sorted(fits, key=lambda fit: (fit.aic is None, round(fit.aic or 0.0, 6)))
