"""Every life model by name, and their ranking by AIC."""

from typing import Protocol

from reliability_core.estimate import Confidence
from reliability_core.life.bathtub import fit_bathtub
from reliability_core.life.data import LifeData
from reliability_core.life.defects import fit_defect_wearout, fit_limited
from reliability_core.life.distributions import Distribution
from reliability_core.life.fit import Fit
from reliability_core.life.mixture import fit_mixture
from reliability_core.life.simple_fits import fit_exponential, fit_lognormal
from reliability_core.life.weibull import fit_weibull
from reliability_core.life.weibull3 import fit_weibull3


class Fitter(Protocol):
    """What every maximum-likelihood fitter takes and returns."""

    def __call__(
        self, data: LifeData, *, confidence: float | Confidence = ...
    ) -> Fit[Distribution]: ...


_RANKED: dict[str, Fitter] = {
    "exponential": fit_exponential,
    "weibull": fit_weibull,
    "lognormal": fit_lognormal,
    "limited": fit_limited,
    "bathtub": fit_bathtub,
    "defect-wearout": fit_defect_wearout,
}
# These two have only local maxima, in likelihoods without a ceiling, so AIC would flatter them.
FITTERS: dict[str, Fitter] = {**_RANKED, "weibull3": fit_weibull3, "mixture": fit_mixture}


def rank_models(
    data: LifeData, *, confidence: float | Confidence = 0.95
) -> list[Fit[Distribution]]:
    """Fit every model but weibull3 and mixture. The lowest AIC is first, and no fit is last."""
    fits = [fitter(data, confidence=confidence) for fitter in _RANKED.values()]
    return sorted(fits, key=lambda fit: (fit.aic is None, round(fit.aic or 0.0, 6)))
