"""Share a component's forecast among its units, and say what pulling the riskiest would do."""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from reliability_core.forecast.outlook import Outlook
from reliability_core.units import Floats
from reliability_core.watch import HORIZON_DAYS
from reliability_core.watch.looks import Looks
from reliability_core.watch.model import CounterEffect

# Keeps a log hazard where its exponential is neither zero nor infinite.
_LOG_LIMIT = 60.0


@dataclass(frozen=True)
class Risks:
    """For each unit over the horizon. The two differ only where a unit can fail twice."""

    probability: Floats
    expected_failures: Floats


def unit_risks(
    looks: Looks,
    outlook: Outlook,
    effect: CounterEffect | None,
    *,
    units: Floats | None = None,
    multipliers: Floats | None = None,
) -> Risks:
    """Risks that add up to the forecast, or to their share of it if some units are only counted.

    `units` says how many each look stands for. `multipliers` are on the rate of each, for causes
    other than age and counters. A unit that was never read keeps the risk of its age.
    """
    units = np.ones(looks.size) if units is None else units
    evidence = outlook.evidence
    total = outlook.failures(HORIZON_DAYS).expected * units.sum() / evidence.units_in_service
    by_age = outlook.log_rate_at(looks.age_days)
    others = np.zeros(looks.size) if multipliers is None else np.log(multipliers)
    expected = _adding_up_to(total, by_age + others, units, evidence.is_repaired)
    if effect and (read := looks.is_read).any():
        log_rates = effect.age_power * by_age + effect.log_ratio(looks) + others
        share = float(expected[read] @ units[read])
        expected[read] = _adding_up_to(share, log_rates[read], units[read], evidence.is_repaired)
    return Risks(-np.expm1(-expected) if evidence.is_repaired else expected, expected)


def share_pulled(risks: Floats, units: Floats, pulled: float) -> Floats:
    """The share of each row's units that is among the `pulled` riskiest. Ties share alike."""
    levels, level = np.unique(-risks, return_inverse=True)
    at_level = np.bincount(level, units, levels.size)
    riskier = np.cumsum(at_level) - at_level
    return np.asarray(np.clip((pulled - riskier) / at_level, 0, 1)[level])


def _adding_up_to(total: float, log_rates: Floats, units: Floats, is_repaired: bool) -> Floats:
    """The failures to expect of each, with rates in these proportions."""
    log_shares = log_rates - special.logsumexp(log_rates, b=units)
    if is_repaired or total == 0:
        return np.asarray(total * np.exp(log_shares))

    def chances(shift: float) -> Floats:
        return np.asarray(-np.expm1(-np.exp(np.minimum(log_shares + shift, _LOG_LIMIT))))

    lowest, highest = np.log(total) - 1, _LOG_LIMIT - log_shares.min()
    if chances(highest) @ units <= total:
        return np.ones(units.size)
    shift = optimize.brentq(lambda each: chances(each) @ units - total, lowest, highest)
    return chances(shift)
