"""Fit one group of lifetimes in the way that `fleetlife fit` was asked to."""

from collections.abc import Sequence
from dataclasses import dataclass

from pipelines.lifetimes.fit_rows import (
    printed_constant_rate,
    printed_fit,
    printed_modes,
    printed_weibayes,
)
from pipelines.lifetimes.survivor_rows import printed_survivors
from pipelines.results.rows import Row
from reliability_core.estimate import Confidence
from reliability_core.life.data import LifeData
from reliability_core.life.distributions import Distribution
from reliability_core.life.fit import Fit
from reliability_core.life.modes import fit_modes
from reliability_core.life.rank_regression import fit_rank_regression
from reliability_core.life.ranking import FITTERS, rank_models
from reliability_core.life.whole_periods import as_intervals


@dataclass(frozen=True)
class Request:
    """What to fit, and the B-lives (`percents`) and survival (`ages`) to give."""

    model: str
    method: str
    exact_ranks: bool
    assumed_shape: float | None
    by_mode: bool
    confidence: Confidence
    ended_by: str
    percents: Sequence[float]
    ages: Sequence[float]
    horizon: float | None = None
    period: float | None = None

    def answer(self, data: LifeData) -> tuple[list[Row], dict[str, Fit[Distribution]]]:
        """The rows to print, and the fits to plot by their mode, which is "" without modes."""
        asked = self.percents, self.ages
        if self.period is not None:
            data = as_intervals(data, self.period)
        if self.assumed_shape is not None:
            return [printed_weibayes(data, self.assumed_shape, *asked, self.confidence.level)], {}
        if self.by_mode:
            modes = fit_modes(data, confidence=self.confidence)
            rows = [{"mode": name} | printed_fit(fit, *asked) for name, fit in modes.modes.items()]
            whole = printed_modes(modes, data, *asked)
            whole |= printed_survivors(modes, data, self.horizon)
            return [*rows, {"mode": None} | whole], dict(modes.modes)
        if self.model == "all":
            fits = rank_models(data, confidence=self.confidence)
            rows = [printed_fit(f, *asked) | printed_survivors(f, data, self.horizon) for f in fits]
            return rows, {"": fits[0]}
        if self.method != "mle":
            line = fit_rank_regression(data, self.method, self.model, exact_ranks=self.exact_ranks)
            return [printed_fit(line, *asked)], {"": line}
        fit = FITTERS[self.model](data, confidence=self.confidence)
        row = printed_fit(fit, *asked) | printed_survivors(fit, data, self.horizon)
        if self.model == "exponential":
            row |= printed_constant_rate(fit, self.ended_by, *asked)
        return [row], {"": fit}
