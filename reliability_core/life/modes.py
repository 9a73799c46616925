"""Labelled failure modes as competing risks."""

from dataclasses import dataclass

from reliability_core.estimate import Confidence
from reliability_core.life.data import LifeData
from reliability_core.life.distributions import CompetingRisks
from reliability_core.life.weibull import WeibullFit, fit_weibull


@dataclass(frozen=True)
class ModesFit:
    """A Weibull for each mode, fitted with the other modes' failures as survivors."""

    modes: dict[str, WeibullFit]

    @property
    def distribution(self) -> CompetingRisks | None:
        """The life of a unit open to every mode; None unless each of them has a fit."""
        causes = tuple(fit.distribution for fit in self.modes.values() if fit.distribution)
        return CompetingRisks(causes) if causes and len(causes) == len(self.modes) else None


def fit_modes(data: LifeData, *, confidence: float | Confidence = 0.95) -> ModesFit:
    """Fit each labelled mode, taking the modes to be independent."""
    if data.mode is None:
        raise ValueError("the data have no failure modes; name the column that holds them")
    return ModesFit(
        {mode: fit_weibull(data.for_mode(mode), confidence=confidence) for mode in data.modes}
    )
