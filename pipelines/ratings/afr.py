"""The one rule for an AFR that someone states as a rating.

It is a rate, failures in 8,760 working hours, as is the AFR measured in the field. It is written as
a fraction, or as a percentage with its sign.
"""

from reliability_core.checks import require_positive
from reliability_core.units import HOURS_PER_AFR_YEAR

# Hardly a product is rated at 20% a year, so such a bare number was likely meant as a percentage.
_HIGHEST_BARE_AFR = 0.2


def read_afr(written: str | float) -> float:
    """The fraction that 0.007 or "0.7%" stands for, as an option or a YAML file gives it."""
    text = str(written).strip()
    has_sign = text.endswith("%")
    try:
        number = float(text.removesuffix("%"))
    except ValueError:
        raise ValueError(f"afr {text!r} is not a fraction such as 0.007, nor like 0.7%") from None
    return checked_afr(number / 100 if has_sign else number, has_percent_sign=has_sign)


def checked_afr(afr: float, *, has_percent_sign: bool) -> float:
    """The fraction `afr`, unless it could be a percentage that lacks its sign."""
    require_positive(afr=afr)
    if afr > _HIGHEST_BARE_AFR and not has_percent_sign:
        raise ValueError(
            f"afr is a fraction, so {afr:g} would be {afr:.0%} a year; "
            f"write {afr:g}% for a percentage, or {100 * afr:g}% if that is meant"
        )
    return afr


def mtbf_hours_at(afr: float) -> float:
    """The MTBF of a constant rate."""
    return HOURS_PER_AFR_YEAR / afr
