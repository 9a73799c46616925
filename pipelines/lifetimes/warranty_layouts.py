"""What the layouts of warranty data have in common: shipments, and returns so many periods on."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import timedelta

import numpy as np
import polars as pl

from pipelines.errors import InputError
from pipelines.lifetimes.warranty_files import WarrantyFile
from pipelines.readers.numbering import Numbering, is_period, number_periods, plain_number, says_age
from pipelines.settings.reading import TableSettings
from reliability_core.units import Floats, Ints

# Last periods with no return have not been reached, if their forerunners would have had so many.
_TOO_QUIET_FROM_RETURNS = 7
_MONTH_ENDS_WITHIN_DAYS = 3
_STEPS_THAT_LOOK_CUMULATIVE = 10
# Dates that only stand for their month fall on its first day, or on the 28th to the 31st.
_MOST_DAYS_THAT_NAME_PERIODS = 4


@dataclass(frozen=True, kw_only=True)
class Ledger:
    """Shipments, one for each ship period, and their returns. Periods go by `numbering`.

    Attributes:
        rows: The shipment of each entry of `counts`.
        lags: The periods from its shipping to its return.
        present: The last period whose returns are known.
        first_listed: Returns before this period are not known.
        longest_lag: Nor are those that came later than this after shipping.
        ships_all_through: Whether dates show that units ship on any day of a period.
    """

    numbering: Numbering
    names: list[str]
    ship_periods: Ints
    shipped: Floats
    rows: Ints
    lags: Ints
    counts: Floats
    present: int = 0
    first_listed: float = -math.inf
    longest_lag: float = math.inf
    ships_all_through: bool = False


def ledger_of(
    file: WarrantyFile,
    shipments: WarrantyFile | None,
    until: str | None,
    settings: TableSettings,
    remarks: list[str],
) -> Ledger:
    """`file` is a chart or a list of returns. It must give the shipments if no other file does."""
    if until is not None and not is_period(until):
        raise InputError(f"--until: {until} is not a period such as 2024-03")
    if shipments is None and not file.has("shipped"):
        raise InputError(
            f"{file.table.path}: no column says how many units were shipped; name it with "
            "--column shipped=HEADER, or give a list of them with --shipments"
        )
    reader = _Reader(file, shipments or file, until, settings.date_order, remarks)
    ledger = reader.chart() if file.cells else reader.listed()
    if until is None:
        return ledger
    present = _last_whole(ledger.numbering, until)
    if file.cells and ledger.longest_lag == math.inf:
        last_column = max(ledger.numbering.numbers[header] for header in file.cells)
        if present > last_column:
            raise InputError(f"{file.table.path}: the chart ends before {until}")
    return replace(ledger, present=present)


@dataclass(frozen=True)
class _Reader:
    file: WarrantyFile
    shipments: WarrantyFile
    until: str | None
    date_order: str | None
    remarks: list[str]

    def chart(self) -> Ledger:
        """A row for each ship period, and a column for each calendar period or each age."""
        headers, ships = list(self.file.cells), self.file.periods("ship_period")
        cells = self.file.table.frame.select(self.file.cells.values()).to_numpy()
        is_by_age = _is_by_age(headers, ships, cells)
        ledger = self._shipments([] if is_by_age else headers, ships)
        numbers = ledger.numbering.numbers
        shipped_in = np.array([numbers[text] for text in ships])[:, None]
        columns = np.array([plain_number(h) if is_by_age else numbers[h] for h in headers])
        periods = np.broadcast_to(columns + shipped_in if is_by_age else columns, cells.shape)
        row, place = np.nonzero(~np.isnan(cells))
        ledger = self._with_returns(
            ledger, ships, row, (periods - shipped_in)[row, place], cells[row, place]
        )
        self._doubt_if_cumulative(cells[:, np.argsort(columns)])
        shown = periods[row, place]
        if is_by_age:
            self._refuse_gaps(columns)
            # Zeros may fill the ages that have not been reached, up to the oldest shipment's.
            last_shown = min(shown.max(initial=0), shipped_in.min() + columns.max())
            ledger = replace(ledger, longest_lag=int(columns.max()))
        else:
            last_shown = shown.max(initial=columns.min())
            if columns.min() > ledger.ship_periods.min() + 1:
                ledger = replace(ledger, first_listed=int(columns.min()))
                first = ledger.numbering.label(int(columns.min()))
                self.remarks.append(f"Returns before {first} are taken as unknown, and as few.")
        ledger = replace(ledger, present=_last_reached(ledger, int(last_shown)))
        self._say_present(ledger, f"a chart by {'age' if is_by_age else 'period of return'}")
        return ledger

    def listed(self) -> Ledger:
        """A row for each return, or for the returns of one shipment in one period."""
        file = self.file
        ships = self._ship_periods_of_returns()
        is_by_age = file.has("age") and not file.has("return_period")
        times = file.periods("age" if is_by_age else "return_period")
        ledger = self._shipments([] if is_by_age else times, ships)
        numbering = ledger.numbering
        if is_by_age:
            ages = [plain_number(text) for text in times]
            if None in ages:
                raise file.table.error(ages.index(None), "the age is not a whole number of periods")
            lags = np.array(ages)
        else:
            number = numbering.numbers
            lags = np.array([number[t] - number[s] for t, s in zip(times, ships, strict=True)])
        counts = self._counts(file, "returns", list(zip(ships, times, strict=True)), numbering)
        ledger = self._with_returns(ledger, ships, np.arange(len(ships)), lags, counts)
        present = int((ledger.ship_periods[ledger.rows] + ledger.lags).max(initial=0))
        if dated := [text for text in times if text in numbering.days]:
            present = _last_whole(numbering, max(dated, key=numbering.days.__getitem__))
        ledger = replace(ledger, present=present)
        self._say_present(ledger, "a list of returns")
        return ledger

    def _ship_periods_of_returns(self) -> list[str]:
        file, shipments = self.file, self.shipments
        if file.has("ship_period") or not (file.has("unit") and shipments.has("unit")):
            return file.periods("ship_period")
        shipped_in = dict(
            zip(shipments.filled("unit"), shipments.periods("ship_period"), strict=True)
        )
        units = file.filled("unit")
        if (unknown := (~units.is_in(list(shipped_in))).arg_true()).len():
            raise file.table.error(unknown[0], f"{units[unknown[0]]} is not among the shipments")
        return [shipped_in[unit] for unit in units]

    def _shipments(self, return_periods: Sequence[str], ships: Sequence[str]) -> Ledger:
        """A ledger with no returns yet, and a numbering of every period that the files name."""
        texts = self.shipments.periods("ship_period")
        until = [self.until] if self.until else []
        try:
            numbering = number_periods([*texts, *ships, *return_periods, *until], self.date_order)
        except InputError as error:
            raise InputError(f"{self.file.table.path}: {error}") from None
        frame = pl.DataFrame({"period": [numbering.numbers[text] for text in texts]})
        if self.shipments is self.file and not self.file.cells:
            frame = self._stated_once(frame)
        else:
            frame = frame.with_columns(n=self._counts(self.shipments, "shipped", texts, numbering))
        frame = frame.group_by("period").agg(pl.col("n").sum()).sort("period")
        days = {numbering.days[text].day for text in texts if text in numbering.days}
        none = np.zeros(0, np.int64)
        return Ledger(
            numbering=numbering,
            names=[numbering.label(period) for period in frame["period"]],
            ship_periods=frame["period"].to_numpy(),
            shipped=frame["n"].to_numpy(),
            rows=none,
            lags=none,
            counts=np.zeros(0),
            ships_all_through=len(days) > _MOST_DAYS_THAT_NAME_PERIODS,
        )

    def _stated_once(self, frame: pl.DataFrame) -> pl.DataFrame:
        """A single list repeats each shipment's size on the rows of its returns."""
        frame = frame.with_columns(n=self.file.filled("shipped"))
        differs = frame.select(pl.col("n") != pl.col("n").first().over("period")).to_series()
        if differs.any():
            cause = "the number shipped differs from that on this ship period's first row"
            raise self.file.table.error(differs.arg_true()[0], cause)
        self.remarks.append("A ship period with no row is left out, even if it had no returns.")
        return frame.unique("period")

    def _counts(
        self, file: WarrantyFile, role: str, keys: Sequence[object], numbering: Numbering
    ) -> Floats:
        """With no column for them each row is one unit, where rows can be told to be units."""
        is_unit_by_unit = file.has("unit") or numbering.days or len(set(keys)) < len(keys)
        if file.has(role) or not is_unit_by_unit:
            return file.filled(role).to_numpy()
        self.remarks.append(f"{file.table.path.name}: each row is taken as one unit.")
        return np.ones(len(keys))

    def _with_returns(
        self, ledger: Ledger, ships: Sequence[str], row: Ints, lags: Ints, counts: Floats
    ) -> Ledger:
        """`row` gives the row of the file for each count."""
        shipped_in = np.array([ledger.numbering.numbers[text] for text in ships])[row]
        is_shipped = np.isin(shipped_in, ledger.ship_periods)
        for wrong, cause in (
            (~is_shipped, "is not among the shipments"),
            (lags < 0, "has returns from before it was shipped"),
        ):
            if (places := row[wrong & (counts > 0)]).size:
                raise self.file.table.error(int(places[0]), f"{ships[places[0]]} {cause}")
        keep = is_shipped & (lags >= 0)
        rows = np.searchsorted(ledger.ship_periods, shipped_in[keep])
        return replace(ledger, rows=rows, lags=lags[keep], counts=counts[keep])

    def _refuse_gaps(self, ages: Ints) -> None:
        steps = np.diff(np.unique(np.append(0, ages)))
        if steps.size and (steps > 1).mean() >= 0.5:
            raise InputError(
                f"{self.file.table.path}: the ages {', '.join(map(str, ages[:4]))} are not one "
                "period apart; give a column for each period of service"
            )

    def _doubt_if_cumulative(self, cells: Floats) -> None:
        steps = np.diff(np.where(cells > 0, cells, np.nan))
        if (steps >= 0).sum() >= _STEPS_THAT_LOOK_CUMULATIVE and not (steps < 0).any():
            self.remarks.append(
                "No row ever falls. Each cell is taken as that period's own returns; "
                "if they are running totals, give --cumulative."
            )

    def _say_present(self, ledger: Ledger, layout: str) -> None:
        if self.until is None:
            last = ledger.numbering.label(ledger.present)
            self.remarks.append(f"Read as {layout}, complete to {last}; --until changes that.")


def _is_by_age(headers: Sequence[str], ships: Sequence[str], cells: Floats) -> bool:
    """Numbers may be either. Only a chart by age has returns left of the diagonal."""
    columns, rows = ([plain_number(text) for text in texts] for texts in (headers, ships))
    if None in columns:
        return False
    if None in rows or any(map(says_age, headers)):
        return True
    is_left = np.array(columns) < np.array(rows)[:, None]
    is_filled_from_left = not np.isnan(cells[is_left]).any() and np.isnan(cells[~is_left]).any()
    return bool((cells[is_left] > 0).any() or (is_left.any() and is_filled_from_left))


def _last_reached(ledger: Ledger, last_shown: int) -> int:
    """The last period shown, unless the zeros after the last return are too many to be true."""
    periods = ledger.ship_periods[ledger.rows] + ledger.lags
    if not ledger.counts.any():
        return last_shown
    last = int(periods[ledger.counts > 0].max())
    usual = ledger.counts[periods > last - 3].sum() / 3
    is_true = last_shown > last and usual * (last_shown - last) < _TOO_QUIET_FROM_RETURNS
    return last_shown if is_true else last


def _last_whole(numbering: Numbering, text: str) -> int:
    """The period of the text, or the one before if it is a day well short of its month's end."""
    day = numbering.days.get(text)
    is_partial = day is not None and (day + timedelta(_MONTH_ENDS_WITHIN_DAYS)).month == day.month
    return numbering.numbers[text] - 1 if is_partial else numbering.numbers[text]
