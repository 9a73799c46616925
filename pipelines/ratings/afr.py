"""The one rule for an AFR that someone states as a rating.

It is a rate, failures in 8,760 working hours, as is the AFR measured in the field. It is written as
a fraction, or as a percentage with its sign.
"""

from dataclasses import dataclass

from reliability_core.checks import require_positive
from reliability_core.units import HOURS_PER_AFR_YEAR

# Hardly a product is rated at 20% a year, so such a bare number was likely meant as a percentage.
_HIGHEST_BARE_AFR = 0.2


@dataclass(frozen=True)
class StatedAfr:
    """A rate as a fraction, and whether it was written with a percent sign."""

    fraction: float
    has_percent_sign: bool

    def __post_init__(self) -> None:
        require_positive(afr=self.fraction)

    @classmethod
    def read(cls, written: object) -> "StatedAfr":
        """From 0.007 or "0.7%", as an option or a YAML file gives it."""
        text = str(written).strip()
        has_sign = text.endswith("%")
        try:
            number = float(text.removesuffix("%"))
        except ValueError:
            raise ValueError(
                f"afr {text!r} is not a fraction such as 0.007, nor like 0.7%"
            ) from None
        return cls(number / 100 if has_sign else number, has_sign)

    @property
    def doubt(self) -> str | None:
        """What to tell the user, if it could be a percentage that lacks its sign."""
        afr = self.fraction
        if afr <= _HIGHEST_BARE_AFR or self.has_percent_sign:
            return None
        return (
            f"afr is a fraction, so {afr:g} is {afr:.0%} a year; "
            f"write {afr:g}% for a percentage, or {100 * afr:g}% if that is meant"
        )


def checked_afr(afr: float, *, has_percent_sign: bool) -> float:
    """The fraction `afr`, unless there is doubt about it."""
    if doubt := StatedAfr(afr, has_percent_sign).doubt:
        raise ValueError(doubt)
    return afr


def mtbf_hours_at(afr: float) -> float:
    """The MTBF of a constant rate."""
    return HOURS_PER_AFR_YEAR / afr
