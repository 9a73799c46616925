"""Replace a long weighted sum of any smooth function of log age by a short one."""

import numpy as np

from reliability_core.units import Floats

_NODES = np.cos(np.pi * (np.arange(8)[::-1] + 0.5) / 8)
_FROM_MOMENTS = np.linalg.inv(np.vander(_NODES, increasing=True))
_SHORT_ENOUGH = 400
_PANEL_WIDTH = 0.15
# Panels narrow toward the oldest age, where a steep hazard puts all its weight.
_TOP_EDGES = -_PANEL_WIDTH * 0.6 ** np.arange(-2, 30)


def condense(ages: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Ages and weights whose sum of weight * f(age) is that of the sorted ones given.

    Within each narrow panel of log age, f is interpolated at eight Chebyshev nodes, and the
    weights pass to the nodes. For a Weibull of any shape the relative error is below 1e-6, and
    near rounding error for shapes under 5.
    """
    if ages.size <= _SHORT_ENOUGH:
        return ages, weights
    logs = np.log(ages / ages[-1])
    edges = np.append(np.arange(_TOP_EDGES[0], logs[0], -_PANEL_WIDTH), _TOP_EDGES)
    starts = np.searchsorted(logs, edges)
    # Where the ages crowd together the distribution may be narrow, so no panel holds too many.
    starts = np.union1d(starts, np.arange(16) * ages.size // 16)
    sizes = np.diff(starts, append=ages.size)
    first, last = logs[starts], logs[starts + sizes - 1]
    centre, half = (first + last) / 2, np.maximum((last - first) / 2, 1e-15)
    position = (logs - np.repeat(centre, sizes)) / np.repeat(half, sizes)
    moments = np.empty((starts.size, _NODES.size))
    power = weights.copy()
    for order in range(_NODES.size):
        moments[:, order] = np.add.reduceat(power, starts)
        power *= position
    crowded = sizes > _NODES.size
    nodes = ages[-1] * np.exp(centre[crowded, None] + half[crowded, None] * _NODES)
    kept = np.repeat(~crowded, sizes)
    return np.append(ages[kept], nodes), np.append(weights[kept], moments[crowded] @ _FROM_MOMENTS)
