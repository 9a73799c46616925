"""Shipments and their returns, by ship period and by period of service."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from reliability_core.checks import refuse_rows, require_positive
from reliability_core.life.data import LifeData
from reliability_core.units import Floats, Ints


@dataclass(frozen=True, eq=False)
class WarrantyData:
    """Ages are in periods. Build one with `from_rows`; an impossible row raises a ValueError.

    Attributes:
        shipped: The units of each shipment, of shape (n,).
        served: How many periods of service each has completed. It is 0 for one that starts with
            the next period, and below 0 for a later one.
        returns: Of shape (n, periods): those in its first period of service, its second and so
            on. NaN before and after the periods for which they are known.
        first_period: The length of the first period of service: 0.5 if units ship throughout it.
        length: The periods of service that the warranty covers; None if it has no end.
    """

    shipped: Floats
    served: Ints
    returns: Floats
    first_period: float = 1.0
    length: int | None = None

    def __post_init__(self) -> None:
        if self.returns.ndim != 2 or not len(self.returns) == self.shipped.size == self.served.size:
            raise ValueError("every shipment needs one row of returns")
        require_positive(first_period=self.first_period)
        if self.length is not None:
            require_positive(length=self.length)
        refuse_rows(
            ~np.isfinite(self.shipped) | (self.shipped < 0), "shipped is missing or negative"
        )
        refuse_rows((self.returns < 0).sum(axis=1) > 0, "a number of returns is negative")
        refuse_rows(self.survivors < 0, "more units were returned than were shipped")
        is_known = ~np.isnan(self.returns)
        starts_a_stretch = np.diff(is_known.astype(int), prepend=0) == 1
        refuse_rows(starts_a_stretch.sum(axis=1) > 1, "returns are missing between known periods")

    @classmethod
    def from_rows(
        cls,
        shipped: ArrayLike,
        returns: Sequence[Sequence[float]],
        *,
        length: int | None = None,
    ) -> "WarrantyData":
        """Each row of `returns` runs from its shipment's first period of service to the present.

        >>> WarrantyData.from_rows([100, 140, 150], [[3, 3, 5], [2, 4], [4]]).survivors.tolist()
        [89.0, 134.0, 146.0]
        """
        served = np.array([len(row) for row in returns], dtype=np.int64)
        table = np.full((served.size, served.max(initial=0)), np.nan)
        for place, row in enumerate(returns):
            table[place, : len(row)] = row
        return cls(np.array(shipped, dtype=float, ndmin=1), served, table, length=length)

    def with_future(self, shipped: ArrayLike) -> "WarrantyData":
        """With more shipments, one in each period.

        The first follows the last so far, but serves no earlier than the next period.
        """
        more = np.array(shipped, dtype=float, ndmin=1)
        first_served = min(int(self.served.min()) - 1, 0)
        return replace(
            self,
            shipped=np.append(self.shipped, more),
            served=np.append(self.served, first_served - np.arange(more.size)),
            returns=np.vstack([self.returns, np.full((more.size, self.returns.shape[1]), np.nan)]),
        )

    @property
    def survivors(self) -> Floats:
        """The units of each shipment that have not been returned."""
        return np.asarray(self.shipped - np.nansum(self.returns, axis=1))

    @property
    def covered(self) -> Floats:
        """The returns within the warranty. Later failures mostly go unreported."""
        return self.returns[:, : self.length]

    @property
    def at_risk(self) -> Floats:
        """The units working at the start of each cell of `covered`; 0 where that is not known."""
        known = np.nan_to_num(self.covered)
        left = self.shipped[:, None] - (np.cumsum(known, axis=1) - known)
        return np.where(np.isnan(self.covered), 0, left)

    def age_after(self, periods: ArrayLike) -> Floats:
        """The age at the end of so many periods of service."""
        count = np.asarray(periods, dtype=float)
        return np.where(count > 0, count - 1 + self.first_period, 0.0)

    def life_data(self, *, exact_ages: bool = False) -> LifeData:
        """A return failed at some time in its period, or with `exact_ages` at that period's end."""
        is_known = ~np.isnan(self.covered)
        rows = np.flatnonzero(is_known.any(axis=1))
        cells, is_known = np.nan_to_num(self.covered[rows]), is_known[rows]
        skipped = (np.cumsum(is_known, axis=1) == 0).sum(axis=1)
        entry, watched_to = self.age_after(skipped), self.age_after(skipped + is_known.sum(axis=1))
        row, period = np.nonzero(cells)
        end = self.age_after(period + 1)
        return LifeData(
            lower=np.append(end if exact_ages else self.age_after(period), watched_to),
            upper=np.append(end, np.full(rows.size, np.inf)),
            entry=np.append(entry[row], entry),
            count=np.append(cells[row, period], self.shipped[rows] - cells.sum(axis=1)),
        )
