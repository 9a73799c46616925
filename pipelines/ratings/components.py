"""Ratings of components: the user's own, then the built-in ones, then a generic disk."""

import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pipelines.errors import InputError
from pipelines.facts.names import matches
from pipelines.ratings.afr import checked_afr, mtbf_hours_at
from pipelines.ratings.parts import count_bill
from pipelines.readers.columns import Column, Kind, Layout
from pipelines.readers.tables import read_table
from pipelines.settings import Settings
from pipelines.text.export import FORMULA_STARTS
from reliability_core.checks import require_positive
from reliability_core.stress.acceleration import inverse_thermal_energy

ASSUMED_REFERENCE_TEMP_C = 40.0
_WAYS_TO_RATE = ("mtbf_hours", "afr", "afr_percent", "bill_of_materials")
_TEMPERATURE_HEADERS = ("reference_temperature_c", "reference_temperature", "reference_temp")
_BUILT_IN = Path(__file__).with_name("drives.toml")


@dataclass(frozen=True)
class Rating:
    """A constant failure rate that someone has promised or predicted."""

    pattern: str
    mtbf_hours: float
    basis: str
    source: str | None = None
    reference_temp_c: float | None = None
    activation_energy_ev: float | None = None
    assumed: bool = False

    def __post_init__(self) -> None:
        require_positive(mtbf_hours=self.mtbf_hours)
        inverse_thermal_energy(self.temp_c)
        if not 0 <= (self.activation_energy_ev or 0) <= 5:
            raise ValueError("activation_energy_ev must be from 0 to 5")

    @property
    def temp_c(self) -> float:
        """The reference temperature, known or assumed."""
        return ASSUMED_REFERENCE_TEMP_C if self.reference_temp_c is None else self.reference_temp_c


GENERIC_DISK = Rating("*", 2_000_000, "assumed generic enterprise disk", assumed=True)


def _optional(name: str, kind: Kind, *headers: str, unit: str | None = None) -> Column:
    return Column(name, kind, (name, *headers), required=False, blank="allow", unit=unit)


_RATINGS = Layout(
    "ratings",
    (
        Column("pattern", "text", ("model_pattern", "pattern", "model", "component")),
        _optional("mtbf_hours", "number", "mtbf", unit="hours"),
        _optional("afr", "fraction"),
        Column("afr_as_written", "text", ("afr",), required=False, blank="ignore"),
        _optional("afr_percent", "number"),
        _optional("bill_of_materials", "text"),
        _optional("environment", "text"),
        _optional("reference_temp_c", "number", *_TEMPERATURE_HEADERS, unit="°C"),
        _optional("activation_energy_ev", "number", "activation_energy", "ea_ev"),
        _optional("basis", "text"),
        _optional("source", "text"),
    ),
)


def load_ratings(settings: Settings) -> tuple[Rating, ...]:
    """In the order in which they are tried."""
    built_in = tomllib.loads(_BUILT_IN.read_text(encoding="utf-8"))["rating"]
    return (*own_ratings(settings), *(_from_row(row, _BUILT_IN, settings) for row in built_in))


def own_ratings(settings: Settings) -> tuple[Rating, ...]:
    """Those of the user's file. A row that is not filled in yet rates nothing."""
    if not settings.handbook:
        return ()
    table = read_table(settings.handbook, [_RATINGS], settings)
    if not set(_WAYS_TO_RATE) & set(table.frame.columns):
        raise InputError(f"{table.path}: the header has none of {', '.join(_WAYS_TO_RATE)}")
    unread = [each for each in table.unused if each.lower().startswith(("mtbf", "mttf", "afr"))]
    ratings = []
    for index, row in enumerate(table.frame.iter_rows(named=True)):
        try:
            if any(row.get(way) is not None for way in _WAYS_TO_RATE):
                ratings.append(_from_row(row, settings.handbook, settings))
            elif unread:
                raise ValueError(f"give one of {', '.join(_WAYS_TO_RATE)}; {unread[0]} is not read")
        except ValueError as error:
            raise table.error(index, str(error)) from None
    return tuple(ratings)


def find_rating(component: str, ratings: tuple[Rating, ...]) -> Rating | None:
    """The first rating whose pattern fits."""
    return next((rating for rating in ratings if matches(component, rating.pattern)), None)


def _from_row(row: dict[str, Any], path: Path, settings: Settings) -> Rating:
    given = {way: row[way] for way in _WAYS_TO_RATE if row.get(way) is not None}
    basis = row.get("basis") or "your own rating"
    if "bill_of_materials" in given:
        if len(given) > 1:
            raise ValueError(f"give one of {', '.join(_WAYS_TO_RATE)}")
        environment = (row.get("environment") or "GB").upper()
        count = count_bill(path.parent / row["bill_of_materials"], environment, settings)
        mtbf_hours = count.mtbf_hours
        basis = "; ".join([f"MIL-HDBK-217F parts count in {environment}", *count.cautions])
    else:
        mtbf_hours = _agreed_mtbf_hours(given, row.get("afr_as_written") or "")
    pattern = row["pattern"]
    # Our CSV files put an apostrophe before a name that a spreadsheet would run as a formula.
    if pattern.startswith("'") and pattern[1:].startswith(FORMULA_STARTS):
        pattern = pattern[1:]
    temp_c, energy = row.get("reference_temp_c"), row.get("activation_energy_ev")
    return Rating(pattern, mtbf_hours, basis, row.get("source"), temp_c, energy)


def _agreed_mtbf_hours(given: dict[str, float], afr_as_written: str) -> float:
    """A data sheet may print both an MTBF and a rounded AFR. The MTBF is then the rating."""
    require_positive(**given)
    mtbfs = []
    if "mtbf_hours" in given:
        mtbfs.append(given["mtbf_hours"])
    if "afr" in given:
        has_sign = afr_as_written.endswith(("%", "％"))
        mtbfs.append(mtbf_hours_at(checked_afr(given["afr"], has_percent_sign=has_sign)))
    if "afr_percent" in given:
        mtbfs.append(mtbf_hours_at(given["afr_percent"] / 100))
    if max(mtbfs) > 1.1 * min(mtbfs):
        raise ValueError(f"{' and '.join(given)} disagree; give one of them")
    return mtbfs[0]
