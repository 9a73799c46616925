"""Checks on arguments, with messages that name the argument and the cause."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reliability_core.units import Bools, Floats

# How Python, NumPy and pandas print a missing value.
MISSING = ("None", "nan", "<NA>")


class RowError(ValueError):
    """A row of data is impossible. `row` counts from 1."""

    def __init__(self, row: int, cause: str) -> None:
        super().__init__(f"row {row}: {cause}")
        self.row = row
        self.cause = cause


def refuse_rows(wrong: Bools, cause: str) -> None:
    """Raise RowError for the first row where `wrong` is true."""
    if wrong.any():
        raise RowError(int(wrong.argmax()) + 1, cause)


def for_each_row(
    values: ArrayLike, rows: Floats, name: str, dtype: type | None = float
) -> NDArray[Any]:
    """A column as long as `rows`, from one value for each row or one value for them all."""
    array: NDArray[Any] = np.asarray(values, dtype=dtype)
    if array.ndim and array.shape != rows.shape:
        raise ValueError(f"{name} has {array.size} values for {rows.size} rows")
    return np.broadcast_to(array, rows.shape).copy()


def require_ages(**columns: Any) -> None:
    """The named columns hold no dates, and no durations that would count in different units.

    NumPy turns either into plain numbers without a word: of nanoseconds, days or anything between.
    """
    dtypes = {name: _dtype_of(values) for name, values in columns.items()}
    for name, dtype in dtypes.items():
        if dtype.kind == "M":
            raise ValueError(f"{name} holds dates, not ages; subtract the date of installation")
        if dtype.kind != "m":
            continue
        for other, values in columns.items():
            if dtypes[other] != dtype and np.any(values):
                raise ValueError(f"{name} and {other} count in different units; give both as hours")


def require_positive(**values: ArrayLike) -> None:
    """Each named value is finite and above zero."""
    for name, value in values.items():
        least, most = _extremes(value)
        if not (least > 0 and most < np.inf):
            raise ValueError(f"{name} must be above 0 and finite, not {value!s}")


def require_non_negative(**values: ArrayLike) -> None:
    """Each named value is finite, and zero or more."""
    for name, value in values.items():
        least, most = _extremes(value)
        if not (least >= 0 and most < np.inf):
            raise ValueError(f"{name} must be 0 or more and finite, not {value!s}")


def require_fraction(**values: float) -> None:
    """Each named value lies strictly between 0 and 1."""
    for name, value in values.items():
        if not 0 < value < 1:
            raise ValueError(f"{name} must be a fraction between 0 and 1, not {value}")


def _dtype_of(values: Any) -> Any:
    """A pandas column's own type is kept, as NumPy takes dates with a time zone for objects."""
    dtype = getattr(values, "dtype", None)
    return dtype if hasattr(dtype, "kind") else np.asarray(values).dtype


def _extremes(value: ArrayLike) -> tuple[float, float]:
    """The least and the greatest; both NaN if any is. Every step of a fit's search comes here."""
    if isinstance(value, int | float):
        return value, value
    array = np.asarray(value, dtype=float)
    least = np.minimum.reduce(array, axis=None, initial=np.inf)
    return least, np.maximum.reduce(array, axis=None, initial=-np.inf)
