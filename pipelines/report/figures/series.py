"""The plain data that figures take."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from reliability_core.estimate import Band
from reliability_core.units import Floats

Rows = Sequence[Mapping[str, Any]]


def column(rows: Rows, name: str) -> Floats:
    """One column as floats, with NaN for null."""
    return np.array([row[name] for row in rows], dtype=float)


@dataclass(frozen=True)
class Curve:
    """A labelled line with bounds, which may be NaN."""

    label: str
    ages: Floats
    band: Band

    @classmethod
    def plain(cls, label: str, ages: Floats, values: Floats) -> "Curve":
        """A line with no bounds."""
        return cls(label, ages, Band(values, values * np.nan, values * np.nan))

    @classmethod
    def stored(cls, label: str, rows: Rows, name: str) -> "Curve | None":
        """The curve of this name among rows of life_curves."""
        rows = [row for row in rows if row["curve"] == name]
        band = Band(*(column(rows, each) for each in ("value", "lower", "upper")))
        return cls(label, column(rows, "age_hours"), band) if rows else None
