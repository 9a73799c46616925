"""Whether to replace a component's units early, and which of them."""

import numpy as np
import polars as pl

from pipelines.analysis.fits import LifeFits
from pipelines.analysis.history import AgeBasis, History
from pipelines.analysis.rows import Row
from pipelines.settings.forecast import ForecastSettings
from reliability_core.forecast.replacement import best_replacement_age
from reliability_core.life.distributions import Distribution
from reliability_core.life.fit import Fit
from reliability_core.life.weibull import Phase
from reliability_core.units import HOURS_PER_AFR_YEAR


def plan_replacement(
    history: History, fits: LifeFits, settings: ForecastSettings
) -> tuple[list[Row], pl.DataFrame]:
    """The policy, if there are costs; and the units past its age or in wear-out, oldest first."""
    units, ages = history.exposure.in_service(history.as_of)
    policies = []
    if units.size and settings.planned_cost and settings.unplanned_cost:
        policies.append(_policy(history, fits, settings.planned_cost, settings.unplanned_cost))
    past_age = ages >= (policies[0].get("replacement_age_hours", np.inf) if policies else np.inf)
    for policy in policies:
        policy["units_past_age"] = int(past_age.sum())
    onset = fits.bathtub.wearout_from
    in_wearout = ages >= (onset.value if onset else 0 if _wearing_fit(fits) else np.inf)
    listed = pl.DataFrame(
        {
            "unit_id": history.unit_ids.gather(units),
            "age_hours": ages,
            "past_replacement_age": past_age,
            "in_wearout": in_wearout,
        }
    ).with_columns(component=pl.lit(history.component))
    return policies, listed.filter(past_age | in_wearout).sort(
        "age_hours", descending=True, maintain_order=True
    )


def _wearing_fit(fits: LifeFits) -> Fit[Distribution] | None:
    """The fit to plan on, if either shows wear-out with confidence."""
    if "wearout" in fits.bathtub.phases:
        return fits.bathtub
    return fits.weibull if fits.weibull.phase is Phase.WEAR_OUT else None


def _policy(history: History, fits: LifeFits, planned_cost: float, unplanned_cost: float) -> Row:
    if history.age_basis is AgeBasis.FIRST_SIGHT:
        return {"advice": "The data cannot say: age counts from first sight, not from new."}
    if not (fits.weibull.distribution or fits.bathtub.distribution):
        return {"advice": f"The data cannot say: {fits.weibull.reason}."}
    fit = _wearing_fit(fits)
    if fit is None or fit.distribution is None:
        return {"advice": "Replacing early does not pay: the data show no wear-out."}
    policy = best_replacement_age(fit.distribution, planned_cost, unplanned_cost)
    if policy.age is None:
        return {"advice": "Replacing early does not pay at these costs."}
    # The saving is against running to failure, so it leans on the whole life, not only on its age.
    oldest = fit.data.terms.oldest
    far = max(policy.age, float(fit.distribution.mean())) > oldest
    is_poor = fit.goodness is not None and fit.goodness.verdict == "poor"
    saved = policy.run_to_failure_cost_rate - policy.cost_rate
    return {
        "advice": f"Replace at {policy.age:,.0f} h, to save {policy.saving:.1%} of the cost."
        + f" This is provisional: it extrapolates the fit past the {oldest:,.0f} h observed." * far
        + " The fit behind it is poor." * is_poor,
        "replacement_age_hours": policy.age,
        "extrapolated": far,
        "saving": policy.saving,
        "saving_per_unit_year": saved * HOURS_PER_AFR_YEAR,
    }
