"""How a result is declared, and how its typed rows turn into flat ones and back.

A result is a frozen, keyword-only dataclass with no defaults, so a producer that forgets a field
fails the type check. The class's docstring documents the view. A field is one of three things:

    failures: Annotated[int, "Failures."]          one column: str, int, float, bool or date
    scale_hours: Annotated[Bounded, "The scale."]  scale_hours, scale_lower and scale_upper
    rate: Rate                                     the columns of a ColumnGroup, in this place

Add `| None` to the type of a field that may be null.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from datetime import date
from types import NoneType, UnionType
from typing import (
    Annotated,
    Any,
    ClassVar,
    Protocol,
    TypeVar,
    get_args,
    get_origin,
    get_type_hints,
)

# A flat row holds a value under each column's name, as SQL, JSON, CSV and templates want it.
Row = dict[str, Any]

_COLUMN_TYPES = (str, int, float, bool, date)


class Bounded(Protocol):
    """A value with its 95% bounds, such as an `Estimate` of `reliability_core`."""

    @property
    def value(self) -> float: ...
    @property
    def lower(self) -> float: ...
    @property
    def upper(self) -> float: ...


@dataclass(frozen=True, kw_only=True)
class ColumnGroup:
    """Columns that belong together. A field of this type stands for all of them."""


@dataclass(frozen=True, kw_only=True)
class TypedRow(ColumnGroup):
    """One row of a public view.

    Attributes:
        view: The name of the view.
        keeps_old_runs: False for a large table, which then keeps the newest run only.
        sorted_by: The columns to sort by when reading, if the view's SQL gives no order.
    """

    view: ClassVar[str]
    keeps_old_runs: ClassVar[bool] = True
    sorted_by: ClassVar[tuple[str, ...]] = ()


GroupT = TypeVar("GroupT", bound=ColumnGroup)
TypedRowT = TypeVar("TypedRowT", bound=TypedRow)


@dataclass(frozen=True, kw_only=True)
class DeclaredColumn:
    """One column. `path` names the attributes that lead from a typed row to its value."""

    name: str
    python_type: type
    doc: str
    path: tuple[str, ...]

    def values_in(self, rows: Sequence[ColumnGroup]) -> list[Any]:
        """Return its value in each row, which is None where its group or estimate is None."""
        values: list[Any] = list(rows)
        for attribute in self.path:
            values = [None if each is None else getattr(each, attribute) for each in values]
        return values


def columns_of(declared: type[ColumnGroup]) -> list[DeclaredColumn]:
    """List the columns that a declaration stands for, in order."""
    return [column for field in _fields_of(declared) for column in field.columns]


def flatten(typed: ColumnGroup, declared: type[ColumnGroup] | None = None) -> Row:
    """Turn a typed row, or a group of its columns, into a flat row of its own or `declared`'s."""
    columns = columns_of(declared or type(typed))
    return {column.name: column.values_in([typed])[0] for column in columns}


def unflatten(declared: type[GroupT], row: Row) -> GroupT:
    """Turn a flat row from the store into a typed one.

    An optional estimate or group is None if all its columns are null. The store keeps infinity as
    null, so in any other estimate a null is read as infinite.
    """
    values: dict[str, Any] = {}
    for field in _fields_of(declared):
        stored = [row[column.name] for column in field.columns]
        if field.is_optional and all(each is None for each in stored):
            values[field.name] = None
        elif field.kind is Bounded:
            value, lower, upper = stored
            values[field.name] = _StoredEstimate(
                value=math.inf if value is None else value,
                lower=-math.inf if lower is None else lower,
                upper=math.inf if upper is None else upper,
            )
        elif issubclass(field.kind, ColumnGroup):
            values[field.name] = unflatten(field.kind, row)
        else:
            values[field.name] = stored[0]
    return declared(**values)


def bound_names(name: str) -> tuple[str, str]:
    """Name the columns of an estimate's bounds, which leave out the unit `_hours`."""
    stem = name.removesuffix("_hours")
    return f"{stem}_lower", f"{stem}_upper"


@dataclass(frozen=True, kw_only=True)
class _StoredEstimate:
    value: float
    lower: float
    upper: float


@dataclass(frozen=True, kw_only=True)
class _Field:
    name: str
    kind: type
    is_optional: bool
    columns: tuple[DeclaredColumn, ...]


_FIELDS_READ: dict[type[ColumnGroup], list[_Field]] = {}


def _fields_of(declared: type[ColumnGroup]) -> list[_Field]:
    if declared not in _FIELDS_READ:
        # Without its own decorator a subclass would inherit its base's fields, and lose its own.
        if "__dataclass_fields__" not in vars(declared):
            raise TypeError(f"{declared.__name__} needs @dataclass(frozen=True, kw_only=True)")
        hints = get_type_hints(declared, include_extras=True)
        _FIELDS_READ[declared] = [
            _read_field(each.name, hints[each.name]) for each in fields(declared)
        ]
    return _FIELDS_READ[declared]


def _read_field(name: str, hint: Any) -> _Field:
    doc = None
    if get_origin(hint) is Annotated:
        hint, doc = get_args(hint)
    is_optional = isinstance(hint, UnionType) and NoneType in get_args(hint)
    if is_optional:
        (hint,) = set(get_args(hint)) - {NoneType}
    return _Field(name=name, kind=hint, is_optional=is_optional, columns=_columns(name, hint, doc))


def _columns(name: str, kind: Any, doc: str | None) -> tuple[DeclaredColumn, ...]:
    if isinstance(kind, type) and issubclass(kind, ColumnGroup):
        return tuple(
            DeclaredColumn(
                name=each.name, python_type=each.python_type, doc=each.doc, path=(name, *each.path)
            )
            for each in columns_of(kind)
        )
    if not doc:
        raise TypeError(f'the field {name} needs documentation: Annotated[TYPE, "What it is."]')
    if kind is Bounded:
        lower, upper = bound_names(name)
        return tuple(
            DeclaredColumn(name=column, python_type=float, doc=meaning, path=(name, part))
            for column, meaning, part in (
                (name, doc, "value"),
                (lower, "Its lower bound.", "lower"),
                (upper, "Its upper bound.", "upper"),
            )
        )
    if kind not in _COLUMN_TYPES:
        raise TypeError(f"the field {name} has the type {kind}, which no column can hold")
    return (DeclaredColumn(name=name, python_type=kind, doc=doc, path=(name,)),)
