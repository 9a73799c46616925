"""Planning an accelerated test, or a demonstration."""

import math

from scipy import special

from reliability_core.checks import require_fraction, require_positive
from reliability_core.stress.acceleration import inverse_thermal_energy
from reliability_core.units import (
    BOLTZMANN_EV_PER_K,
    HOURS_PER_CALENDAR_YEAR,
    HOURS_PER_DAY,
    ZERO_CELSIUS_K,
)


def field_hours_for(test_hours: float, factor: float) -> float:
    """The time in use that a test stands for."""
    require_positive(test_hours=test_hours, factor=factor)
    return test_hours * factor


def stress_hours_for(service_hours: float, factor: float) -> float:
    """The time on test that stands for a service life."""
    require_positive(service_hours=service_hours, factor=factor)
    return service_hours / factor


def field_years_for(test_cycles: float, factor: float, use_cycles_per_day: float) -> float:
    """The calendar years in use that a cycling test stands for."""
    require_positive(test_cycles=test_cycles, factor=factor, use_cycles_per_day=use_cycles_per_day)
    return test_cycles * factor / use_cycles_per_day * HOURS_PER_DAY / HOURS_PER_CALENDAR_YEAR


def stress_temp_for(
    service_hours: float, test_hours: float, use_temp_c: float, activation_energy_ev: float = 0.7
) -> float:
    """The temperature, in °C, at which `test_hours` stand for `service_hours`."""
    require_positive(
        service_hours=service_hours,
        test_hours=test_hours,
        activation_energy_ev=activation_energy_ev,
    )
    needed = math.log(service_hours / test_hours) / activation_energy_ev
    inverse = float(inverse_thermal_energy(use_temp_c)) - needed
    if inverse <= 0:
        raise ValueError("no temperature accelerates that much; lengthen the test")
    return 1 / (BOLTZMANN_EV_PER_K * inverse) - ZERO_CELSIUS_K


def zero_failure_sample_size(
    reliability: float, confidence: float, lives_tested: float = 1.0, shape: float = 1.0
) -> int:
    """The units that must all survive to demonstrate `reliability` over one service life.

    `lives_tested` is test time × factor / service life, and `shape` the assumed Weibull shape.

    >>> zero_failure_sample_size(reliability=0.9, confidence=0.9)
    22
    """
    require_fraction(reliability=reliability, confidence=confidence)
    hazard = _hazard_on_test(reliability, lives_tested, shape)
    return max(1, math.ceil(-math.log1p(-confidence) / hazard - 1e-9))


def demonstration_units(
    reliability: float,
    confidence: float,
    failures: int = 0,
    lives_tested: float = 1.0,
    shape: float = 1.0,
) -> int:
    """The fewest units that demonstrate `reliability` if at most `failures` of them fail.

    A product no better than `reliability` then passes with a chance of at most 1 - `confidence`.
    The other arguments are those of `zero_failure_sample_size`.

    >>> demonstration_units(reliability=0.9, confidence=0.9, failures=2)
    52
    """
    _require_count(failures=failures)
    with_none = zero_failure_sample_size(reliability, confidence, lives_tested, shape)
    if failures == 0:
        return with_none
    failing = -math.expm1(-_hazard_on_test(reliability, lives_tested, shape))

    def is_enough(units: int) -> bool:
        more_fail = special.betainc(failures + 1, float(units - failures), failing)
        return bool(more_fail >= confidence - 1e-12)

    too_few = max(with_none - 1, int(failures))
    enough = too_few + 1
    while not is_enough(enough):
        too_few, enough = enough, 2 * enough
    while enough - too_few > 1:
        middle = (too_few + enough) // 2
        too_few, enough = (too_few, middle) if is_enough(middle) else (middle, enough)
    return enough


def demonstration_lives(
    reliability: float, confidence: float, units: int, failures: int = 0, shape: float = 1.0
) -> float:
    """The service lives for which each of `units` must run, with at most `failures` failing.

    >>> round(demonstration_lives(reliability=0.9, confidence=0.9, units=10, shape=2), 3)
    1.478
    """
    require_fraction(reliability=reliability, confidence=confidence)
    require_positive(shape=shape)
    _require_count(units=units, failures=failures)
    if units <= failures:
        raise ValueError(f"units must be more than the {failures} allowed to fail, not {units}")
    failing = float(special.betaincinv(failures + 1, units - failures, confidence))
    log_lives = math.log(math.log1p(-failing) / math.log(reliability)) / shape
    if abs(log_lives) > 700:
        raise ValueError(f"no test time demonstrates that with a shape of {shape}")
    return math.exp(log_lives)


def demonstration_hours(mtbf_hours: float, confidence: float, failures: int = 0) -> float:
    """The unit-hours that demonstrate an MTBF with at most `failures`, at a constant rate.

    >>> round(demonstration_hours(mtbf_hours=1000, confidence=0.9, failures=1))
    3890
    """
    require_positive(mtbf_hours=mtbf_hours)
    require_fraction(confidence=confidence)
    _require_count(failures=failures)
    return mtbf_hours * float(special.gammaincinv(failures + 1, confidence))


def _hazard_on_test(reliability: float, lives_tested: float, shape: float) -> float:
    """The cumulative hazard of a unit on test whose reliability over one life is just that."""
    require_positive(lives_tested=lives_tested, shape=shape)
    weight = math.exp(max(min(shape * math.log(lives_tested), 200), -200))
    return -weight * math.log(reliability)


def _require_count(**counts: int) -> None:
    for name, count in counts.items():
        if count < 0 or count % 1:
            raise ValueError(f"{name} must be a whole number, 0 or more, not {count}")
