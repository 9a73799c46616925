"""Age replacement: swap a unit at failure or at a fixed age (Barlow and Proschan 1965)."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar

from reliability_core.checks import require_positive
from reliability_core.life.distributions import Distribution

_WORTHWHILE_SAVING = 1e-3


@dataclass(frozen=True)
class ReplacementPolicy:
    """The best age, or None where replacing early does not pay. Costs are per unit of age."""

    age: float | None
    cost_rate: float
    run_to_failure_cost_rate: float

    @property
    def saving(self) -> float:
        """The share of the run-to-failure cost that is saved."""
        return 1 - self.cost_rate / self.run_to_failure_cost_rate if self.age else 0.0


def best_replacement_age(
    life: Distribution, planned_cost: float, unplanned_cost: float
) -> ReplacementPolicy:
    """Minimise the long-run cost. A saving under 0.1% counts as none.

    >>> from reliability_core import Weibull
    >>> policy = best_replacement_age(Weibull(2.5, 1000), planned_cost=1, unplanned_cost=5)
    >>> round(policy.age), round(policy.saving, 2)
    (493, 0.39)
    """
    require_positive(planned_cost=planned_cost, unplanned_cost=unplanned_cost)
    run_to_failure = unplanned_cost / float(life.mean())
    no_policy = ReplacementPolicy(None, run_to_failure, run_to_failure)
    if planned_cost >= unplanned_cost or not run_to_failure:
        return no_policy
    extra = unplanned_cost - planned_cost

    def cost_rate(age: float) -> float:
        return (planned_cost + extra * float(life.unreliability(age))) / life.restricted_mean(age)

    # A bathtub's cost can have several dips, so look over all ages before refining one.
    ages = np.append(0.0, life.age_at_hazard(np.geomspace(1e-7, 20, 600), rounds=7))
    worked = np.cumsum(np.diff(ages) * life.survival((ages[1:] + ages[:-1]) / 2))
    best = 1 + int(np.argmin((planned_cost + extra * life.unreliability(ages[1:])) / worked))
    low, high = ages[max(best - 3, 1)], ages[min(best + 3, ages.size - 1)]
    found = minimize_scalar(
        cost_rate, bounds=(low, high), method="bounded", options={"xatol": 1e-6 * high}
    )
    policy = ReplacementPolicy(float(found.x), float(found.fun), run_to_failure)
    return policy if policy.saving >= _WORTHWHILE_SAVING else no_policy
