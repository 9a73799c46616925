"""A component's failure rate by age and calendar time, as a Bayesian Poisson regression.

    log rate = level + a * log(age + 2 days) + b * log(age + 1 year) + drift(date)

With b = 0 this is a Weibull, and with a < 0 < b a bathtub. Every pairing of an age model with a
kind of drift is fitted by Laplace's approximation, and the pairings are averaged by evidence.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import sparse, special

from reliability_core.forecast.drift import DRIFT_SDS, DRIFTS, MEMORIES_DAYS, drift_correlation
from reliability_core.forecast.evidence import RateCells
from reliability_core.units import Floats, Ints

_AGE_OFFSETS_DAYS = np.array([2.0, 365.0])
_AGE_MODELS = 3
_STEEPEST_FALL = -1.0
_FIXED = 3  # level, a and b come first, and the drift of each past period follows


@dataclass(frozen=True)
class RateDraws:
    """Plausible futures: `levels` has shape (draws, steps) and `slopes` (draws, 2)."""

    levels: Floats
    slopes: Floats
    age_centre: Floats

    def per_day(self, step: Ints | int, age_days: Floats) -> Floats:
        """Failures per unit-day, of shape (draws, n), at each age in its step or all in one."""
        log_rate = self.slopes @ _age_terms(age_days, self.age_centre).T
        log_rate += self.levels[:, np.atleast_1d(step)]
        return np.exp(np.minimum(log_rate, 0.0, out=log_rate), out=log_rate)


@dataclass(frozen=True)
class RateModel:
    """The posteriors of all pairings. Leading axes are (kinds of drift, age models)."""

    log_evidence: Floats
    mean: Floats
    covariance: Floats
    period_starts: Floats
    period_ends: Floats
    age_centre: Floats

    @classmethod
    def fit(
        cls, cells: RateCells, level_mean: float, level_sd: float, kinds: int = len(DRIFTS)
    ) -> "RateModel":
        """With a normal prior on the log rate per day, and the first `kinds` of DRIFTS."""
        periods, first, period = np.unique(cells.period, return_index=True, return_inverse=True)
        starts, ends = cells.start_day[first], cells.end_day[first]
        known = ~np.isnan(cells.age_days)
        terms = _age_terms(cells.age_days[known], np.zeros(2))
        centre = cells.unit_days[known] @ terms / max(cells.unit_days[known].sum(), 1)

        size = _FIXED + periods.size
        precision = np.zeros((kinds, _AGE_MODELS, size, size))
        precision[..., 0, 0] = level_sd**-2
        precision[..., [1, 2], [1, 2]] = _slope_sds(cells.age_days[known].max(initial=0)) ** -2
        inverses = _drift_precisions(tuple(starts), tuple(ends))
        for kind, (sd, memory) in enumerate(DRIFTS[:kinds]):
            precision[kind, :, _FIXED:, _FIXED:] = inverses[memory] / DRIFT_SDS[sd] ** 2

        ones = np.ones(period.size)
        values = np.column_stack([ones, _age_terms(cells.age_days, centre), ones])
        columns = np.column_stack([np.tile(np.arange(_FIXED), (period.size, 1)), _FIXED + period])
        offset = np.log(cells.unit_days) + level_mean
        evidence, mean, covariance = _laplace(
            values, columns, offset, cells.failures, precision.reshape(-1, size, size)
        )
        mean[:, 0] += level_mean
        shape = (kinds, _AGE_MODELS)
        return cls(
            log_evidence=evidence.reshape(shape),
            mean=mean.reshape(*shape, size),
            covariance=covariance.reshape(*shape, size, size),
            period_starts=starts,
            period_ends=ends,
            age_centre=centre,
        )

    def slope_chances(self, drift_weights: Floats, age_days: float) -> tuple[float, float]:
        """The chance that the rate rises at this age, and that it falls. The rest is no ageing."""
        weights = drift_weights[:, None] * special.softmax(self.log_evidence, axis=1)
        gradient = 1 / (age_days + _AGE_OFFSETS_DAYS)
        slope = self.mean[..., 1:_FIXED] @ gradient
        spread = np.sqrt(self.covariance[..., 1:_FIXED, 1:_FIXED] @ gradient @ gradient)
        # The first age model is the one with no ageing, whose slope is noise around zero.
        rising, falling = (
            min(float((weights * special.ndtr(sign * slope / spread))[:, 1:].sum()), 1.0)
            for sign in (1, -1)
        )
        return rising, falling

    def draw(
        self, drift_weights: Floats, edges_days: Ints, count: int, rng: np.random.Generator
    ) -> RateDraws:
        """An even `count` of futures over the steps between `edges_days`."""
        weights = drift_weights[:, None] * special.softmax(self.log_evidence, axis=1)
        half = count // 2
        reached = np.round(np.cumsum(weights) / weights.sum() * half).astype(int)
        starts = np.append(self.period_starts, edges_days[:-1]).astype(float)
        ends = np.append(self.period_ends, edges_days[1:]).astype(float)
        past = self.period_starts.size
        roots, carries = _drift_continuations(tuple(starts), tuple(ends), past)
        # Mirrored pairs, drawn step by step, so that a longer horizon keeps the draws of a shorter.
        noise = rng.standard_normal((_FIXED + starts.size, half)).T
        noise = np.stack([noise, -noise], axis=1).reshape(count, -1)
        spread = np.linalg.cholesky(self.covariance)
        levels = np.empty((count, edges_days.size - 1))
        slopes, fitted = np.empty((2, count, 2))
        for model, (first, after) in enumerate(zip(np.append(0, reached), reached, strict=False)):
            if after == first:
                continue
            kind, age_model = divmod(model, _AGE_MODELS)
            sd, memory = DRIFTS[kind]
            rows = slice(2 * first, 2 * after)
            now, ahead = noise[rows, : _FIXED + past], noise[rows, _FIXED + past :]
            theta = self.mean[kind, age_model] + now @ spread[kind, age_model].T
            fresh = DRIFT_SDS[sd] * ahead @ roots[memory][past:, past:].T
            levels[rows] = theta[:, :1] + theta[:, _FIXED:] @ carries[memory].T + fresh
            slopes[rows] = theta[:, 1:_FIXED]
            fitted[rows] = self.mean[kind, age_model, 1:_FIXED]
        # Shuffled, so that sums over components do not pair like models.
        order = rng.spawn(1)[0].permutation(count)
        return RateDraws(levels[order], _credible(slopes, fitted)[order], self.age_centre)


def _credible(slopes: Floats, fitted: Floats) -> Floats:
    """Keep draws of (a, b) from falling faster than 1 / age, as no Weibull's rate does.

    With few failures the normal tail goes far beyond that, and would have a new unit among old
    ones fail within days. A fit that itself falls so fast is left as it is.
    """
    is_steep = np.minimum(fitted[:, 0], fitted[:, 0] + fitted[:, 1]) <= _STEEPEST_FALL
    # Folded back, as clipping would pile the whole tail up on the limit.
    young = _STEEPEST_FALL + np.abs(slopes[:, 0] - _STEEPEST_FALL)
    old = _STEEPEST_FALL + np.abs(young + slopes[:, 1] - _STEEPEST_FALL)
    return np.where(is_steep[:, None], slopes, np.column_stack([young, old - young]))


# A fleet's components mostly share their periods, so these two are asked the same again and again.
@lru_cache(maxsize=64)
def _drift_precisions(starts: tuple[float, ...], ends: tuple[float, ...]) -> list[Floats]:
    """For each memory, the inverse of the drift's correlation over these periods."""
    periods = np.array(starts), np.array(ends)
    return [np.linalg.inv(drift_correlation(*periods, memory)) for memory in MEMORIES_DAYS]


@lru_cache(maxsize=64)
def _drift_continuations(
    starts: tuple[float, ...], ends: tuple[float, ...], past: int
) -> tuple[list[Floats], list[Floats]]:
    """For each memory, a Cholesky factor, and the matrix that carries past drift into the future.

    With the `past` periods first, the lower rows of the factor continue them into the others.
    """
    periods = np.array(starts), np.array(ends)
    roots = [np.linalg.cholesky(drift_correlation(*periods, memory)) for memory in MEMORIES_DAYS]
    return roots, [root[past:, :past] @ np.linalg.inv(root[:past, :past]) for root in roots]


def _age_terms(age_days: Floats, centre: Floats) -> Floats:
    """Shape (n, 2). A unit of unknown age is taken to be typical."""
    terms = np.log(age_days[:, None] + _AGE_OFFSETS_DAYS) - centre
    return np.where(np.isnan(terms), 0.0, terms)


def _slope_sds(oldest_days: float) -> Floats:
    """Prior spreads of (a, b) for no ageing, a Weibull and a bathtub.

    A steep Weibull is less credible in a young component, whose age will multiply within a year.
    """
    return np.array([[1e-3, 1e-3], [np.clip(oldest_days / 365, 0.4, 2.0), 1e-3], [0.4, 2.0]])


def _laplace(
    values: Floats, columns: Ints, offset: Floats, failures: Floats, precision: Floats
) -> tuple[Floats, Floats, Floats]:
    """Log evidence, mean and covariance of a Poisson regression under each zero-mean prior.

    Row i of the design holds values[i] in columns[i]; `precision` has shape (models, k, k).
    """
    (cells, filled), size = values.shape, precision.shape[1]
    design = np.zeros((cells, size))
    np.put_along_axis(design, columns, values, axis=1)
    pair_values = (values[:, :, None] * values[:, None, :]).ravel()
    pair_columns = (columns[:, :, None] * size + columns[:, None, :]).ravel()
    pairs = sparse.csr_array(
        (pair_values, pair_columns, np.arange(cells + 1) * filled**2), shape=(cells, size * size)
    )

    def assess(theta: Floats) -> tuple[Floats, Floats, Floats]:
        log_mean = np.minimum(theta @ design.T + offset, 50)
        expected, pull = np.exp(log_mean), (precision @ theta[..., None])[..., 0]
        score = log_mean @ failures - expected.sum(axis=1) - (pull * theta).sum(axis=1) / 2
        return score, expected, (failures - expected) @ design - pull

    theta = np.zeros(precision.shape[:2])
    theta[:, 0] = np.log((failures.sum() + 1) / (np.exp(offset).sum() + 1))
    score, expected, gradient = assess(theta)
    for _ in range(60):
        hessian = precision + (pairs.T @ expected.T).T.reshape(precision.shape)
        move = np.linalg.solve(hessian, gradient[..., None])[..., 0]
        if (move * gradient).sum(axis=1).max() < 1e-5:
            break
        for _ in range(30):
            trial = assess(theta + move)
            worse = trial[0] < score - 1e-7
            if not worse.any():
                break
            move[worse] /= 2
        theta, (score, expected, gradient) = theta + move, trial

    covariance = np.linalg.inv(hessian)
    evidence = score + (np.linalg.slogdet(precision)[1] - np.linalg.slogdet(hessian)[1]) / 2
    # The posterior of a log rate is skewed: around its mode, few failures would be over-forecast.
    variances = (pairs @ covariance.reshape(len(theta), -1).T).T
    skew = (covariance @ ((expected * variances / 2) @ design)[..., None])[..., 0]
    return evidence, theta - skew, (covariance + covariance.transpose(0, 2, 1)) / 2
