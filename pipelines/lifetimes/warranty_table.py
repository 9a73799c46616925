"""Turn a warranty chart, or lists of shipments and returns, into returns by age."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from pipelines.errors import InputError
from pipelines.lifetimes.warranty_files import WarrantyFile, read_warranty_file
from pipelines.lifetimes.warranty_layouts import Ledger, ledger_of
from pipelines.readers.columns import header_key
from pipelines.settings.reading import TableSettings
from pipelines.text.wording import counted
from reliability_core.units import Floats, Ints
from reliability_core.warranty.data import WarrantyData

_MAX_CELLS = 5_000_000


@dataclass(frozen=True)
class WarrantyTable:
    """The data, row for row with the ledger's shipments, and what a reader should know of them."""

    data: WarrantyData
    ledger: Ledger
    remarks: list[str]

    def period_ahead(self, periods: int) -> str:
        """The name of the period that comes so many after the last one known."""
        return self.ledger.numbering.label(self.ledger.present + periods)


def read_warranty(
    path: Path,
    settings: TableSettings,
    *,
    shipments: Path | None = None,
    named: Mapping[str, str] | None = None,
    until: str | None = None,
    mid_period: bool = False,
    cumulative: bool = False,
    length: int | None = None,
) -> WarrantyTable:
    """`until` is the last period whose returns are complete, where the table does not show it."""
    named = named or {}
    files = [read_warranty_file(path, named, settings)]
    if cumulative:
        files[0] = files[0].by_period()
    files[0], lots = files[0].with_lots_in_order()
    if shipments:
        files.append(read_warranty_file(shipments, named, settings, is_shipments=True))
    for role, header in named.items():
        if not any(header_key(each.titles.get(role, "")) == header_key(header) for each in files):
            raise InputError(f"{path}: there is no column {header} to use as {role}")
    remarks = [remark for each in files for remark in _remarks_on(each)]
    ledger = ledger_of(files[0], files[1] if shipments else None, until, settings, remarks)
    if lots:
        remarks.append("Lots have no dates, so each has served up to its last filled cell.")
        ledger = replace(ledger, names=[lots[period] for period in ledger.ship_periods])
    data = _by_age(path, ledger, mid_period or ledger.ships_all_through, length, remarks)
    return WarrantyTable(data, ledger, remarks)


def _remarks_on(file: WarrantyFile) -> list[str]:
    table = file.table
    remarks = [f"{table.path.name}: {remark}" for remark in table.remarks.values()]
    if table.unused:
        remarks.append(f"{table.path.name}: columns not used: {', '.join(table.unused[:12])}.")
    return remarks


def _by_age(
    path: Path, ledger: Ledger, mid_period: bool, length: int | None, remarks: list[str]
) -> WarrantyData:
    """Service begins in the period after shipping, unless units come back in the same one."""
    unit, label = ledger.numbering.unit, ledger.numbering.label
    period = ledger.ship_periods[ledger.rows] + ledger.lags
    is_known = period <= ledger.present
    if later := int(ledger.counts[~is_known].sum()):
        remarks.append(f"Left out: {counted(later, 'return')} after {label(ledger.present)}.")
    is_known &= ledger.counts > 0
    first_lag = 0 if mid_period or (ledger.lags[is_known] == 0).any() else 1
    remarks.append(_convention(unit, first_lag, mid_period))

    served = ledger.present - ledger.ship_periods + 1 - first_lag
    if served.max() < 1:
        raise InputError(f"{path}: no shipment has served a {unit} by {label(ledger.present)}")
    if served.size * served.max() > _MAX_CELLS:
        span = f"{label(int(ledger.ship_periods.min()))} to {label(ledger.present)}"
        raise InputError(f"{path}: the periods from {span} are too many; is a date wrong?")
    returns = _empty_table(ledger, served, first_lag)
    cells = ledger.rows[is_known], ledger.lags[is_known] - first_lag
    np.add.at(returns, cells, ledger.counts[is_known])
    has_too_many = np.nansum(returns, axis=1) > ledger.shipped
    if has_too_many.any():
        row = int(has_too_many.argmax())
        raise InputError(
            f"{path}: {ledger.names[row]} has {np.nansum(returns[row]):,.0f} returns of "
            f"{ledger.shipped[row]:,.0f} shipped"
        )
    if length and np.nansum(returns[:, length:]):
        remarks.append(_beyond_warranty(returns[:, length:], unit, mid_period))
    return WarrantyData(ledger.shipped, served, returns, 0.5 if mid_period else 1.0, length)


def _beyond_warranty(returns: Floats, unit: str, mid_period: bool) -> str:
    """After half a first period, the warranty ends part of the way through the first of these."""
    at_end = int(np.nansum(returns[:, 0])) if mid_period else 0
    after = int(np.nansum(returns)) - at_end
    parts = [f"{counted(after, 'return')} after the warranty"] if after else []
    if at_end:
        parts.append(
            f"{counted(at_end, 'return')} in the {unit} in which a unit's warranty ends, "
            "which is only partly covered"
        )
    return f"Left out of the fit: {', and '.join(parts)}."


def _empty_table(ledger: Ledger, served: Ints, first_lag: int) -> Floats:
    """Zero where returns would have been listed, and NaN elsewhere."""
    lags = np.arange(served.max()) + first_lag
    period = ledger.ship_periods[:, None] + lags
    is_listed = (period <= ledger.present) & (lags <= ledger.longest_lag)
    return np.where(is_listed & (period >= ledger.first_listed), 0.0, np.nan)


def _convention(unit: str, first_lag: int, mid_period: bool) -> str:
    if mid_period:
        return f"Units ship all through a {unit}, so they serve half of it on average."
    if first_lag:
        return f"A unit's first {unit} of service is the one after it shipped."
    return (
        f"Some units came back in the {unit} in which they shipped, so all of it counts as "
        f"service. If they ship all through the {unit}, give --mid-period."
    )
