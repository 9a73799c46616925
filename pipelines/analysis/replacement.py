"""Whether to replace a component's units early, and which of them."""

import numpy as np
import polars as pl

from pipelines.analysis.ageing import Ageing
from pipelines.history.ages import AgeBasis
from pipelines.history.history import History
from pipelines.results.forecasts import EarlyReplacement, ReplacementPolicyRow, ReplacementUnitRow
from pipelines.results.frames import RowFrame
from pipelines.settings.forecast import ForecastSettings
from reliability_core.forecast.replacement import best_replacement_age
from reliability_core.life.weibull import Phase
from reliability_core.units import HOURS_PER_AFR_YEAR


def plan_replacement(
    history: History, ageing: Ageing, settings: ForecastSettings
) -> tuple[list[ReplacementPolicyRow], RowFrame]:
    """Give the policy, if there are costs, and the units past its age or in wear-out.

    The oldest unit comes first.
    """
    units, ages = history.exposure.in_service(history.as_of)
    policies = []
    past_age = np.zeros(ages.size, dtype=bool)
    if history.units_in_service and settings.planned_cost and settings.unplanned_cost:
        advice, early = _advise(history, ageing, settings.planned_cost, settings.unplanned_cost)
        if early:
            past_age = ages >= early.replacement_age_hours
        policies.append(
            ReplacementPolicyRow(
                component=history.component,
                advice=advice,
                early=early,
                units_past_age=int(past_age.sum()),
            )
        )
    in_wearout = ages >= ageing.wearout_from_hours
    in_service = pl.DataFrame(
        {
            "unit_id": history.unit_ids.gather(units),
            "age_hours": ages,
            "past_replacement_age": past_age,
            "in_wearout": in_wearout,
        }
    ).with_columns(component=pl.lit(history.component))
    due = in_service.filter(past_age | in_wearout)
    due = due.sort("age_hours", descending=True, maintain_order=True)
    return policies, RowFrame(ReplacementUnitRow, due)


def _advise(
    history: History, ageing: Ageing, planned_cost: float, unplanned_cost: float
) -> tuple[str, EarlyReplacement | None]:
    """Give the advice in words, and its numbers if replacing early pays."""
    if history.age_basis is AgeBasis.FIRST_SIGHT:
        return "The data cannot say: age counts from first sight, not from new.", None
    if ageing.verdict is None:
        return f"The data cannot say: {ageing.fits.weibull.reason}.", None
    if ageing.weak_sign in ("rising", "both"):
        return "Do not replace early yet: wear-out is not established.", None
    fit = ageing.preferred
    if ageing.verdict is not Phase.WEAR_OUT or fit is None or fit.distribution is None:
        return "Replacing early does not pay: the data show no wear-out.", None
    policy = best_replacement_age(fit.distribution, planned_cost, unplanned_cost)
    if policy.age is None:
        return "Replacing early does not pay at these costs.", None

    advice = f"Replace at {policy.age:,.0f} h, to save {policy.saving:.1%} of the cost."
    # The saving is against running to failure, so it leans on the whole life, not only on its age.
    oldest = fit.data.terms.oldest
    is_extrapolated = max(policy.age, float(fit.distribution.mean())) > oldest
    if is_extrapolated:
        advice += (
            f" This is provisional: it extrapolates the fit past the {oldest:,.0f} h observed."
        )
    if fit.goodness is not None and fit.goodness.verdict == "poor":
        advice += " The fit behind it is poor."
    saved_per_hour = policy.run_to_failure_cost_rate - policy.cost_rate
    return advice, EarlyReplacement(
        replacement_age_hours=policy.age,
        extrapolated=is_extrapolated,
        saving=policy.saving,
        saving_per_unit_year=saved_per_hour * HOURS_PER_AFR_YEAR,
    )
