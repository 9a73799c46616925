"""Acceleration factors: how many times faster a unit ages under stress than in use.

The models are those of JEDEC JEP122 and the NIST/SEMATECH e-Handbook, section 8.1.5.
"""

import numpy as np

from reliability_core.checks import require_positive
from reliability_core.units import BOLTZMANN_EV_PER_K, ZERO_CELSIUS_K, Numbers


def inverse_thermal_energy(temp_c: Numbers) -> Numbers:
    """1 / kT, in 1 / eV."""
    _require_above_absolute_zero(temp_c)
    return 1 / (BOLTZMANN_EV_PER_K * (temp_c + ZERO_CELSIUS_K))


def arrhenius_factor(
    use_temp_c: float, stress_temp_c: Numbers, activation_energy_ev: float = 0.7
) -> Numbers:
    """exp(Ea / k × (1 / T_use - 1 / T_stress)).

    >>> round(arrhenius_factor(85, 150, 0.7), 2)
    32.59
    """
    gap = inverse_thermal_energy(use_temp_c) - inverse_thermal_energy(stress_temp_c)
    return _exp(activation_energy_ev * gap)


def ten_degree_factor(use_temp_c: float, stress_temp_c: float) -> float:
    """The rule of thumb that every 10 °C doubles the rate."""
    _require_above_absolute_zero(min(use_temp_c, stress_temp_c))
    return float(_exp(np.log(2) * (stress_temp_c - use_temp_c) / 10))


def ten_degree_energy_ev(temp_c: float) -> float:
    """The activation energy at which a rise of 10 °C from `temp_c` doubles the rate."""
    return float(np.log(2) / (inverse_thermal_energy(temp_c) - inverse_thermal_energy(temp_c + 10)))


def eyring_factor(
    use_temp_c: float,
    stress_temp_c: float,
    activation_energy_ev: float,
    use_volts: float,
    stress_volts: float,
    voltage_exponent: float,
) -> float:
    """Arrhenius × (V_stress / V_use) ** exponent."""
    require_positive(use_volts=use_volts, stress_volts=stress_volts)
    thermal = arrhenius_factor(use_temp_c, stress_temp_c, activation_energy_ev)
    return float(thermal * _power(stress_volts / use_volts, voltage_exponent))


def peck_factor(
    use_temp_c: float,
    stress_temp_c: float,
    activation_energy_ev: float,
    use_humidity: float,
    stress_humidity: float,
    humidity_exponent: float = 2.7,
) -> float:
    """Arrhenius × (RH_stress / RH_use) ** exponent, with relative humidity in percent."""
    if not (0 < use_humidity <= 100 and 0 < stress_humidity <= 100):
        raise ValueError("relative humidity must be above 0 and at most 100")
    thermal = arrhenius_factor(use_temp_c, stress_temp_c, activation_energy_ev)
    return float(thermal * _power(stress_humidity / use_humidity, humidity_exponent))


def coffin_manson_factor(
    use_swing_c: float,
    stress_swing_c: float,
    swing_exponent: float,
    use_cycles_per_day: float = 1.0,
    stress_cycles_per_day: float = 1.0,
    frequency_exponent: float = 0.0,
) -> float:
    """(ΔT_stress / ΔT_use) ** m × (f_use / f_stress) ** n: field cycles for each test cycle."""
    require_positive(
        use_swing_c=use_swing_c,
        stress_swing_c=stress_swing_c,
        use_cycles_per_day=use_cycles_per_day,
        stress_cycles_per_day=stress_cycles_per_day,
    )
    dwell = _power(use_cycles_per_day / stress_cycles_per_day, frequency_exponent)
    return _power(stress_swing_c / use_swing_c, swing_exponent) * dwell


def norris_landzberg_factor(
    use_swing_c: float,
    stress_swing_c: float,
    use_cycles_per_day: float,
    stress_cycles_per_day: float,
    use_peak_c: float,
    stress_peak_c: float,
    swing_exponent: float = 1.9,
    frequency_exponent: float = 1 / 3,
    activation_energy_ev: float = 0.122,
) -> float:
    """Coffin-Manson × Arrhenius at the cycles' peaks. The defaults are for tin-lead solder."""
    cycling = coffin_manson_factor(
        use_swing_c,
        stress_swing_c,
        swing_exponent,
        use_cycles_per_day,
        stress_cycles_per_day,
        frequency_exponent,
    )
    return float(cycling * arrhenius_factor(use_peak_c, stress_peak_c, activation_energy_ev))


def _require_above_absolute_zero(temp_c: Numbers) -> None:
    kelvin = temp_c + ZERO_CELSIUS_K
    if not np.all((kelvin > 0) & (kelvin < np.inf)):
        raise ValueError(f"a temperature of {np.min(temp_c):g} °C is not above absolute zero")


def _power(ratio: float, exponent: float) -> float:
    return float(_exp(exponent * np.log(ratio)))


def _exp(logarithm: Numbers) -> Numbers:
    if not np.all(np.abs(logarithm) < 200):
        raise ValueError("the acceleration factor is beyond any physical range; check the units")
    return np.exp(logarithm) if np.ndim(logarithm) else float(np.exp(logarithm))
