"""Ratings of components: the user's own, then the built-in ones, then a generic disk."""

import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pipelines.facts.names import matches
from pipelines.ratings.parts import count_bill
from pipelines.readers.columns import Column, Kind, Layout
from pipelines.readers.tables import read_table
from pipelines.settings import Settings
from reliability_core.checks import require_positive
from reliability_core.stress.acceleration import inverse_thermal_energy
from reliability_core.units import HOURS_PER_AFR_YEAR

ASSUMED_REFERENCE_TEMP_C = 40.0
# No maker rates a product at 20% a year, so such a fraction was meant as a percentage.
_HIGHEST_RATED_AFR = 0.2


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


def _optional(name: str, kind: Kind, *headers: str) -> Column:
    return Column(name, kind, (name, *headers), required=False, blank="allow")


_RATINGS = Layout(
    "ratings",
    (
        Column("pattern", "text", ("model_pattern", "pattern", "model", "component")),
        _optional("mtbf_hours", "number", "mtbf"),
        _optional("afr", "fraction"),
        _optional("afr_percent", "number"),
        _optional("bill_of_materials", "text"),
        _optional("environment", "text"),
        _optional("reference_temp_c", "number", "reference_temperature_c", "reference_temperature"),
        _optional("activation_energy_ev", "number", "activation_energy", "ea_ev"),
        _optional("basis", "text"),
        _optional("source", "text"),
    ),
)


def load_ratings(settings: Settings) -> tuple[Rating, ...]:
    """In the order in which they are tried."""
    own = []
    if settings.handbook:
        table = read_table(settings.handbook, [_RATINGS], settings)
        for index, row in enumerate(table.frame.iter_rows(named=True)):
            try:
                own.append(_from_row(row, settings.handbook, settings))
            except ValueError as error:
                raise table.error(index, str(error)) from None
    built_in = tomllib.loads(Path(__file__).with_name("drives.toml").read_text(encoding="utf-8"))
    return (*own, *(Rating(**entry) for entry in built_in["rating"]))


def find_rating(component: str, ratings: tuple[Rating, ...]) -> Rating | None:
    """The first rating whose pattern fits."""
    return next((rating for rating in ratings if matches(component, rating.pattern)), None)


def _from_row(row: dict[str, Any], path: Path, settings: Settings) -> Rating:
    ways = ("mtbf_hours", "afr", "afr_percent", "bill_of_materials")
    given = {way: row[way] for way in ways if row.get(way) is not None}
    if not given or ("bill_of_materials" in given and len(given) > 1):
        raise ValueError(f"give one of {', '.join(ways)}")
    basis = row.get("basis") or "your own rating"
    if "bill_of_materials" in given:
        environment = (row.get("environment") or "GB").upper()
        count = count_bill(path.parent / row["bill_of_materials"], environment, settings)
        mtbfs = [count.mtbf_hours]
        basis = "; ".join([f"MIL-HDBK-217F parts count in {environment}", *count.cautions])
    else:
        require_positive(**given)
        if given.get("afr", 0) > _HIGHEST_RATED_AFR:
            raise ValueError(
                f"afr is a fraction, so {given['afr']:g} would be {given['afr']:.0%} a year; "
                "for a percentage add %, or use the column afr_percent"
            )
        year = {"afr": HOURS_PER_AFR_YEAR, "afr_percent": 100 * HOURS_PER_AFR_YEAR}
        mtbfs = [year[way] / value if way in year else value for way, value in given.items()]
        if max(mtbfs) > 1.1 * min(mtbfs):
            raise ValueError(f"{' and '.join(given)} disagree; give one of them")
    temp_c, energy = row.get("reference_temp_c"), row.get("activation_energy_ev")
    return Rating(row["pattern"], mtbfs[0], basis, row.get("source"), temp_c, energy)
