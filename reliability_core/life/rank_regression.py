"""Median-rank regression: a least-squares line on probability paper, as other tools draw it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from scipy import special

from reliability_core.estimate import Band, Estimate, Status
from reliability_core.life.data import LifeData
from reliability_core.life.distributions import Distribution, Lognormal, Weibull
from reliability_core.life.fit import Fit
from reliability_core.life.obstacles import obstacle_in_data
from reliability_core.units import Floats

METHODS = ("rrx", "rry")
# Every failure is a point of its own.
_MAX_FAILURES = 5_000_000


@dataclass(frozen=True)
class MedianRanks:
    """For each failure in order: its age, its adjusted rank, and the fraction failed by then."""

    ages: Floats
    ranks: Floats
    fractions: Floats


@dataclass(frozen=True, eq=False, repr=False)
class RankFit(Fit[Distribution]):
    """A line through the median ranks. Least squares give no valid bounds, so all are NaN."""

    method: str = field(kw_only=True)
    points: MedianRanks = field(kw_only=True)
    r_squared: float | None = field(default=None, kw_only=True)


def median_ranks(data: LifeData, *, exact: bool = False) -> MedianRanks:
    """Johnson's adjusted ranks, and Benard's (rank - 0.3) / (n + 0.4) or the `exact` median.

    Tied failures take successive ranks, and come before the survivors of the same age.

    >>> median_ranks(LifeData.from_times([10, 20, 30, 40], [1, 0, 1, 1])).ranks.round(3).tolist()
    [1.0, 2.333, 3.667]
    """
    _require_rankable(data)
    terms = data.terms
    counts = np.rint(terms.failure_counts).astype(int)
    ages = np.repeat(terms.failure_ages, counts)
    at_risk = terms.at_risk()
    units = float(at_risk.max(initial=0))
    tied_before = np.arange(ages.size) - np.searchsorted(ages, ages)
    remaining = at_risk[np.searchsorted(terms.net_ages, ages)] - tied_before
    # Each failure adds (n + 1 - previous rank) / (remaining + 1), which makes this product.
    ranks = -(units + 1) * np.expm1(-np.cumsum(np.log1p(1 / remaining)))
    if exact:
        return MedianRanks(ages, ranks, special.betaincinv(ranks, units + 1 - ranks, 0.5))
    return MedianRanks(ages, ranks, (ranks - 0.3) / (units + 0.4))


def fit_rank_regression(
    data: LifeData, method: str = "rrx", model: str = "weibull", *, exact_ranks: bool = False
) -> RankFit:
    """Fit a "weibull" or "lognormal" by least squares in log age ("rrx") or in rank ("rry").

    >>> fit = fit_rank_regression(LifeData.from_times([16, 34, 53, 75, 93, 120]), "rry")
    >>> round(fit.parameters["shape"].value, 2), round(fit.parameters["scale"].value, 1)
    (1.43, 76.3)
    """
    if method not in METHODS:
        raise ValueError(f"the method must be rrx or rry, not {method!r}")
    if model not in ("weibull", "lognormal"):
        raise ValueError(f"rank regression fits a weibull or a lognormal, not {model}")
    points = median_ranks(data, exact=exact_ranks)
    result = partial(RankFit, model, data, method=method, points=points)
    if obstacle := obstacle_in_data(data.terms, 2):
        return result(*obstacle)
    if points.ages[0] == points.ages[-1]:
        return result(Status.TOO_FEW_FAILURES, "a line needs failures at two different ages")
    x = np.log(points.ages)
    if model == "weibull":
        y = np.log(-np.log1p(-points.fractions))
    else:
        y = special.ndtri(points.fractions)
    (x_variance, covariance), (_, y_variance) = np.cov(x, y)
    sigma = float(covariance / y_variance if method == "rrx" else x_variance / covariance)
    location = float(x.mean() - sigma * y.mean())
    life: Distribution = (
        Weibull(1 / sigma, float(np.exp(min(location, 700))))
        if model == "weibull"
        else Lognormal(location, sigma)
    )
    estimators = {name: partial(_without_bounds, value) for name, value in vars(life).items()}
    r_squared = float(covariance**2 / (x_variance * y_variance))
    return result(region=_Line(life), estimators=estimators, r_squared=r_squared)


def _require_rankable(data: LifeData) -> None:
    terms, advice = data.terms, "; fit by maximum likelihood instead"
    if data.count[data.upper == 0].any():
        raise ValueError(f"a failure at age zero has no place on probability paper{advice}")
    if terms.interval_counts.size:
        raise ValueError(f"ranks need exact failure ages, not intervals{advice}")
    if (data.count % 1).any():
        raise ValueError(f"ranks need whole counts{advice}")
    # Spells of one unit that touch have cancelled; any other entry leaves too few exits at its age.
    ages, at_risk, failures = terms.risk_table()
    if ages.size and (-np.diff(at_risk, append=0) < failures).any():
        raise ValueError(f"ranks need every unit watched from age zero, with no late entry{advice}")
    if terms.failures > _MAX_FAILURES:
        raise ValueError(f"ranks take at most {_MAX_FAILURES:,} failures{advice}")


def _without_bounds(value: float) -> Estimate:
    return Estimate(value, np.nan, np.nan)


@dataclass(frozen=True)
class _Line:
    """A Region of one distribution, with no bounds."""

    best: Distribution

    def estimate(self, quantity: Callable[[Distribution], Floats | float]) -> Estimate:
        return _without_bounds(float(quantity(self.best)))

    def band(self, curve: Callable[[Distribution, Floats], Floats], ages: Floats) -> Band:
        return Band(curve(self.best, ages), ages * np.nan, ages * np.nan)

    def draws(self, count: int, rng: np.random.Generator) -> Distribution:
        raise ValueError("rank regression has no likelihood to draw from")
