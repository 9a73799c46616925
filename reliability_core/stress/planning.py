"""Planning an accelerated test."""

import math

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
    require_positive(lives_tested=lives_tested, shape=shape)
    weight = math.exp(max(min(shape * math.log(lives_tested), 200), -200))
    return max(1, math.ceil(math.log1p(-confidence) / (weight * math.log(reliability)) - 1e-9))
