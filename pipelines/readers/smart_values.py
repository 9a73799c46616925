"""SMART raw values, which may pack other numbers beside the reading or spell them out."""

import polars as pl

from pipelines.facts.readings import WARNING_COUNTERS
from reliability_core.vocabulary.headers import header_key

# As smartctl reads them: hours are the lowest three of the six bytes, and a temperature the lowest.
# Each pair is the least value that must be packed, and the size of the reading's own field.
_HOURS, _TEMPERATURE = (1 << 32, 1 << 24), (1 << 16, 1 << 8)
# Attribute 188 packs three counts, of which the lowest is of all timeouts.
_TIMEOUTS, _FAULTS = (1 << 16, 1 << 16), (1 << 32, 1 << 16)
_PACKING = {
    **dict.fromkeys(map(header_key, WARNING_COUNTERS["smart_188"].headers), _TIMEOUTS),
    **{
        header_key(header): _FAULTS
        for role in ("smart_5", "smart_187", "smart_197", "smart_198", "critical_warning")
        for header in WARNING_COUNTERS[role].headers
    },
    **dict.fromkeys(("smart9raw", "poweronhours", "poweronhoursandmsec"), _HOURS),
    **dict.fromkeys(
        ("smart194raw", "smart190raw", "temperaturecelsius", "airflowtemperaturecel"), _TEMPERATURE
    ),
}
_SIX_BYTES = 1 << 48
# Such as "6395h+12m+03.100s", "6395 (12 34 0)" and "30 (Min/Max 10/43)".
_SPELT_OUT = r"^(\d+)(h(\+\d+m.*)?|\s*\(.*\))$"


def is_raw_value(header: str) -> bool:
    """Whether this column holds a SMART raw value that can be decoded."""
    return header_key(header) in _PACKING


def without_extras(texts: pl.Series, header: str) -> pl.Series:
    """The reading alone, from a raw value as smartctl prints it."""
    texts = texts.str.replace(_SPELT_OUT, "${1}")
    if _PACKING[header_key(header)] == _TIMEOUTS:
        texts = texts.str.replace(r"^\d+ +\d+ +(\d+)$", "${1}")
    digits = texts.str.extract(r"^0x([0-9a-fA-F]{1,12})$")
    if digits.null_count() == digits.len():
        return texts
    return digits.str.to_integer(base=16).cast(pl.String).fill_null(texts)


def unpacked(values: pl.Series, header: str) -> pl.Series | None:
    """The readings within packed raw values; None if no value is packed."""
    least, field = _PACKING[header_key(header)]
    highest = values.max()
    if not isinstance(highest, float) or highest < least:
        return None
    is_packed = ((values >= least) & (values < _SIX_BYTES)).fill_null(False)
    # A spreadsheet that rounds the values to 1.71524E+14 has destroyed the readings.
    if (values.filter(is_packed) % 10_000 == 0).all():
        return None
    return (values % field).zip_with(is_packed, values)
