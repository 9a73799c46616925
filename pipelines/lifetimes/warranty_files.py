"""Read a warranty chart or list as it stands: what was shipped, and what came back when."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import polars as pl

from pipelines.errors import InputError
from pipelines.readers.columns import Column, Header, Layout, header_key
from pipelines.readers.numbering import is_period, plain_number
from pipelines.readers.tables import Table, read_header, read_table
from pipelines.settings.reading import TableSettings
from pipelines.text.wording import listed

_PERIODS = ("period", "month", "date", "week", "quarter", "year")


def _periods_of(*verbs: str) -> list[str]:
    spellings = ("{verb}_{period}", "{period}_{verb}", "{period}_of_{verb}")
    return [
        each.format(verb=verb, period=period)
        for verb in verbs
        for period in _PERIODS
        for each in spellings
    ]


def _numbers_of(*nouns: str) -> list[str]:
    spellings = ["{}", "{}_qty", "{}_quantity", "{}_count", "{}_units", "units_{}", "qty_{}"]
    spellings += ["quantity_{}", "number_{}", "number_of_{}", "no_of_{}", "n_{}", "total_{}"]
    return [each.format(noun) for noun in nouns for each in spellings]


_SHIPPING = ("ship", "shipped", "shipment", "shipping", "in_service", "sale", "sales", "sold")
_MAKING = (
    "despatch",
    "dispatch",
    "delivery",
    "purchase",
    "install",
    "production",
    "build",
    "manufacture",
)
_RETURNING = ("return", "returned", "claim", "failure", "failed", "rma", "repair")
_HEADERS = {
    "ship_period": [*_periods_of(*_SHIPPING, *_MAKING), "shipped_on", "sold_on", "cohort"],
    "return_period": [*_periods_of(*_RETURNING), "returned_on", "failed_on"],
    "age": ["age", "mis", *(f"{n}s_in_service" for n in _PERIODS), "age_months", "age_periods"],
    "shipped": _numbers_of(
        "shipped",
        "shipments",
        "sold",
        "sales",
        "in_service",
        "produced",
        "built",
        "delivered",
        "despatched",
        "dispatched",
    ),
    "returns": _numbers_of("returns", "returned", "claims", "failures", "failed"),
    "unit": ["unit", "serial", "serial_number", "serial_no", "unit_id", "sn", "vin"],
}
# What these mean depends on the list that has them.
_ANY_PERIOD = _PERIODS
_ANY_NUMBER = ("quantity", "qty", "count", "units", "number", "volume", "n", "population")
_COUNTS = ("shipped", "returns")
_SHIPMENT_ROLES = ("ship_period", "shipped", "unit")


@dataclass(frozen=True)
class WarrantyFile:
    """A table with a column for each role found.

    Attributes:
        titles: The header of each role.
        cells: The column of returns under each period's header. A list has none.
    """

    table: Table
    titles: dict[str, str]
    cells: dict[str, str]

    def has(self, role: str) -> bool:
        """Whether a column has this role."""
        return role in self.titles

    def filled(self, role: str) -> pl.Series:
        """The column of a role, which must be there and have no empty cell."""
        if not self.has(role):
            raise InputError(f"{self.table.path}: {_lacking([role])}")
        cells = self.table.frame[role]
        if cells.null_count():
            title = self.titles[role] or role
            raise self.table.error(cells.is_null().arg_true()[0], f"{title} is empty")
        return cells

    def periods(self, role: str) -> list[str]:
        """The texts of a column in which every cell must be a period."""
        texts = self.filled(role).to_list()
        for text in dict.fromkeys(texts):
            if not is_period(text):
                cause = f"{text[:40]!r} is not a period such as 2024-03, Mar 2024, 2024Q1 or 3"
                raise self.table.error(texts.index(text), cause)
        return texts

    def with_lots_in_order(self) -> tuple["WarrantyFile", dict[int, str]]:
        """Number the rows of a chart by age whose labels are names, by how long each has served.

        Also gives the name of each number. Any other file is left as it is, with no names.
        """
        is_by_age = self.cells and all(plain_number(each) is not None for each in self.cells)
        if not is_by_age or any(map(is_period, labels := self.filled("ship_period"))):
            return self, {}
        frame = self.table.frame
        is_filled = ~np.isnan(frame.select(self.cells.values()).to_numpy())
        numbers = (1 + (np.cumsum(is_filled[:, ::-1], axis=1) == 0).sum(axis=1)).tolist()
        names: dict[int, list[str]] = {}
        for number, label in zip(numbers, labels, strict=True):
            names.setdefault(number, []).append(label)
        frame = frame.with_columns(ship_period=pl.Series(map(str, numbers)))
        numbered = replace(self, table=replace(self.table, frame=frame))
        return numbered, {number: listed(each) for number, each in names.items()}

    def by_period(self) -> "WarrantyFile":
        """A chart of running totals, with each cell's own returns instead."""
        if not self.cells:
            raise InputError(f"{self.table.path}: --cumulative is for a chart, and this is a list")
        frame = self.table.frame
        totals = frame.select(self.cells.values()).to_numpy()
        so_far = np.maximum.accumulate(np.nan_to_num(totals), axis=1)
        falls = ((totals > 0) & (totals < so_far)).any(axis=1)
        if falls.any():
            raise self.table.error(int(falls.argmax()), "a running total falls")
        # A zero after the first return marks a period that has not been reached.
        own = np.where(totals >= so_far, np.diff(so_far, prepend=0), np.nan)
        cells = pl.DataFrame(own, list(self.cells.values()), orient="row").fill_nan(None)
        return replace(self, table=replace(self.table, frame=frame.with_columns(cells)))


def read_warranty_file(
    path: Path, named: Mapping[str, str], settings: TableSettings, *, is_shipments: bool = False
) -> WarrantyFile:
    """`named` gives the user's header for any role. Each holds in the file that has it."""
    if unknown := named.keys() - _HEADERS.keys():
        raise InputError(f"--column: {min(unknown)} is not one of {', '.join(_HEADERS)}")
    roles = [role for role in _HEADERS if not is_shipments or role in _SHIPMENT_ROLES]
    columns = [_column(role, named) for role in roles]
    vague = [
        Column("any_period", "label", _ANY_PERIOD, required=False),
        Column("any_number", "label", _ANY_NUMBER, required=False),
    ]
    loose = Layout("warranty", (*columns, *vague), accepts=_is_header)
    try:
        header = read_header(path, [loose], settings)
    except InputError:
        # The first line of several cells is not trusted as a header, but shows what is lacking.
        nearest = replace(loose, accepts=lambda line: sum(map(bool, line.cells)) > 1)
        raise _unknown_header(path, read_header(path, [nearest], settings), is_shipments) from None
    places = _places(header, is_shipments)
    periods = {} if is_shipments else _period_headers(header, places)
    if periods:
        _refuse_strays(path, header, periods)
        places = {role: places[role] for role in ("ship_period", "shipped") if role in places}

    def titled(name: str, place: int) -> Column:
        is_count = name in _COUNTS or name in periods.values()
        title = (header.cells[place],)
        return Column(name, "number" if is_count else "label", title, blank="allow")

    wanted = [titled(role, place) for role, place in places.items()]
    wanted += [titled(name, place) for place, name in periods.items()]
    table = read_table(path, [Layout("warranty", tuple(wanted))], settings)
    table = replace(table, frame=_without_totals(table.frame))
    if table.frame.is_empty():
        raise InputError(f"{path}: there are no rows below the header")
    _check_counts(table)
    return WarrantyFile(
        table,
        titles={role: header.cells[place].strip() for role, place in places.items()},
        cells={header.cells[place].strip(): name for place, name in periods.items()},
    )


def _column(role: str, named: Mapping[str, str]) -> Column:
    """A header that the user gave a role has no other."""
    usual = list(_HEADERS[role])
    if role == "return_period" and "returns" in named:
        usual.append("returned")
    taken = {header_key(header) for header in named.values()}
    own = [named[role]] if role in named else []
    headers = (*own, *(each for each in usual if header_key(each) not in taken))
    return Column(role, "label", headers, required=False)


def _is_header(header: Header) -> bool:
    """A title above the header may name a role too, but fills only a cell or two."""
    roles = len(set(header.positions.values()))
    return roles >= 2 or (roles == 1 and sum(map(is_period, header.cells)) >= 2)


def _unknown_header(path: Path, header: Header, is_shipments: bool) -> InputError:
    """Name only the roles that this kind of file needs, and that no column has."""
    places = _places(header, is_shipments)
    if is_shipments or _period_headers(header, places).keys() - {0}:
        missing = ["shipped"] if "shipped" not in places else ["ship_period"]
    else:
        needs = {"ship_period": "unit", "return_period": "age"}
        missing = [role for role, other in needs.items() if not places.keys() & {role, other}]
    seen = ", ".join(cell.strip()[:30] for cell in header.cells[:8])
    return InputError(f"{path}: in the header ({seen}) {_lacking(missing)}")


def _lacking(roles: list[str]) -> str:
    options = " ".join(f"--column {role}=HEADER" for role in roles)
    return f"there is no column {' or '.join(roles)}; name yours with {options}"


def _places(header: Header, is_shipments: bool) -> dict[str, int]:
    """The position of each role, with the vague headers given to those that are still missing."""
    places = {column.name: place for column, place in header.positions.items()}
    any_period, any_number = places.pop("any_period", None), places.pop("any_number", None)
    is_chart = any(map(is_period, header.cells[1:]))
    lists_shipments = is_shipments or is_chart
    has_return_time = "return_period" in places or "age" in places

    def give(role: str, place: int | None) -> None:
        if place is not None and place not in places.values():
            places.setdefault(role, place)

    give("ship_period" if lists_shipments or has_return_time else "return_period", any_period)
    # With no other column to say when, "shipped" and "returned" head dates and not numbers.
    is_count = lists_shipments and places.get("shipped") != 0 and "unit" not in places
    if "ship_period" not in places and not is_count:
        give("ship_period", places.pop("shipped", None))
    if not lists_shipments and "return_period" not in places and "age" not in places:
        give("return_period", places.pop("returns", None))
    give("shipped" if lists_shipments else "returns", any_number)
    if lists_shipments:
        give("ship_period", 0)
    return places


def _period_headers(header: Header, places: dict[str, int]) -> dict[int, str]:
    others = [place for place in range(len(header.cells)) if place not in places.values()]
    return {place: f"cell_{place}" for place in others if is_period(header.cells[place])}


def _refuse_strays(path: Path, header: Header, periods: dict[int, str]) -> None:
    """A misspelt period among the others would pass for one with no returns."""
    for place in range(min(periods), max(periods)):
        title = header.cells[place].strip()
        if place not in periods and title and "total" not in title.casefold():
            raise InputError(f"{path}: in the header, {title[:40]} is not a period")


def _without_totals(frame: pl.DataFrame) -> pl.DataFrame:
    """A last row with no label, which adds up the others, is their total."""
    frame = frame.filter(pl.any_horizontal(pl.exclude("line").is_not_null()))
    numbers = frame.select(pl.col(pl.Float64).fill_null(0))
    labels = frame.select(pl.col(pl.String))
    if frame.height < 3 or not numbers.width or any(labels.row(-1)):
        return frame
    return frame.head(-1) if numbers.head(-1).sum().row(0) == numbers.row(-1) else frame


def _check_counts(table: Table) -> None:
    for cells in table.frame.select(pl.col(pl.Float64)):
        if (wrong := ((cells < 0) | (cells % 1 != 0)).arg_true()).len():
            cause = f"{cells[wrong[0]]:g} is not a number of units; give counts, and not rates"
            raise table.error(wrong[0], cause)
