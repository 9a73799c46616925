"""The plain data that figures take."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pipelines.results.rows import Row
from reliability_core.estimate import Band
from reliability_core.units import Floats


def column(rows: Sequence[Row], name: str) -> Floats:
    """Take one column as floats, with NaN for null."""
    return np.array([row[name] for row in rows], dtype=float)


@dataclass(frozen=True)
class Trace:
    """A labelled line with bounds, which may be NaN."""

    label: str
    ages: Floats
    band: Band

    @classmethod
    def plain(cls, label: str, ages: Floats, values: Floats) -> "Trace":
        """Make a line with no bounds."""
        return cls(label, ages, Band(values, values * np.nan, values * np.nan))

    @classmethod
    def stored(cls, label: str, rows: Sequence[Row], name: str) -> "Trace | None":
        """Pick the curve of this name from rows of life_curves, or None if they lack it."""
        rows = [row for row in rows if row["curve"] == name]
        band = Band(*(column(rows, each) for each in ("value", "lower", "upper")))
        return cls(label, column(rows, "age_hours"), band) if rows else None
