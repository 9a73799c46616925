"""What `fleetlife warranty` prints."""

from collections.abc import Iterator
from dataclasses import asdict

import numpy as np

from pipelines.lifetimes.age_units import AgeUnit
from pipelines.lifetimes.fit_rows import printed_fit
from pipelines.lifetimes.verdicts import fit_verdict
from pipelines.lifetimes.warranty_table import WarrantyTable
from pipelines.results.rows import Row
from pipelines.text.wording import counted, number
from reliability_core.forecast.counts import INTERVAL_LEVEL
from reliability_core.life.weibull import WeibullFit
from reliability_core.warranty.analysis import forecast_returns, worse_shipments
from reliability_core.warranty.data import WarrantyData

# No return beyond some age is a sign of the warranty's end, if the fit expects so many there.
_MISSING_RETURNS = 5


def printed_warranty(
    table: WarrantyTable, data: WarrantyData, fit: WeibullFit, horizon: int
) -> Row:
    """`data` is the table's, with any future shipments."""
    forecast = forecast_returns(data, fit, horizon)
    periods = forecast.periods if forecast else []
    row = printed_fit(fit, percents=[10], ages=[]) | {"period": table.ledger.numbering.unit}
    row |= {"last_period": table.period_ahead(0), "warranty_length": data.length}
    if data.length and (band := fit.survival([data.length])):
        name = "share_returned_in_warranty"
        row[name] = 1 - float(band.value[0])
        row |= {f"{name}_lower": 1 - band.upper.item(), f"{name}_upper": 1 - band.lower.item()}
        row[f"{name}_extrapolated"] = fit.is_extrapolated(data.length)
    row |= {"horizon": horizon, "interval_level": INTERVAL_LEVEL}
    row |= asdict(forecast.total) if forecast else dict.fromkeys(("expected", "lower", "upper"))
    row["periods"] = [
        {"period": table.period_ahead(ahead)} | asdict(each)
        for ahead, each in enumerate(periods, 1)
    ]
    row["worse_ship_periods"] = [
        {
            "ship_period": table.ledger.names[each.row],
            "returns": int(each.returns),
            "expected": each.expected,
            "p_value": each.p_value,
        }
        for each in worse_shipments(table.data)
    ]
    row["cautions"] = list(_cautions(row, data, fit))
    return row


def warranty_verdict(row: Row) -> str:
    """Give the forecast in the row of `printed_warranty`, and then what the fit shows."""
    words = fit_verdict(row, AgeUnit(f"{row['period']}s"))
    if row["expected"] is None:
        return words
    when = f"the {counted(row['horizon'], row['period'])} after {row['last_period']}"
    if row["horizon"] == 1:
        when = f"the {row['period']} after {row['last_period']}"
    interval = f"{row['interval_level']:.0%} interval {row['lower']:,} to {row['upper']:,}"
    return f"Expect {number(row['expected'])} returns in {when} ({interval}). {words}"


def warranty_scope(row: Row, table: WarrantyTable, data: WarrantyData, fit: WeibullFit) -> str:
    """Say what the forecast takes for granted, and how far the data reach."""
    if row["expected"] is None:
        return ""
    unit, listed = row["period"], table.data.shipped.sum()
    units = f"the {listed:,.0f} units listed and no later shipments (--future adds them)"
    if to_come := data.shipped.sum() - listed:
        units = f"the {listed:,.0f} units listed and {to_come:,.0f} to come"
    cover = "a warranty with no end (--warranty-length sets one)"
    if data.length:
        cover = f"a warranty of {counted(data.length, unit)}"
    return (
        f"The forecast is for {units}, under {cover}. The fit rests on ages up to "
        f"{fit.data.terms.oldest:g}, in {unit}s; any later age is a projection."
    )


def shipment_rows(table: WarrantyTable, row: Row) -> list[Row]:
    """Each shipment's returns, and those that the usual shipments' rates at its ages give."""
    data, names = table.data, table.ledger.names
    worse = {each["ship_period"] for each in row["worse_ship_periods"]}
    is_usual = np.array([name not in worse for name in names])
    returns, at_risk = np.nan_to_num(data.covered), data.at_risk
    watched = at_risk[is_usual].sum(axis=0)
    ages = watched > 0
    rates = returns[is_usual].sum(axis=0)[ages] / watched[ages]
    return [
        {
            "period": names[place],
            "returns": returns[place, ages].sum(),
            "expected": at_risk[place, ages] @ rates,
            "is_worse": not is_usual[place],
        }
        for place in np.argsort(table.ledger.ship_periods, kind="stable")
        if at_risk[place].any()
    ]


def _cautions(row: Row, data: WarrantyData, fit: WeibullFit) -> Iterator[str]:
    unit = row["period"]
    for each in row["worse_ship_periods"]:
        yield (
            f"The shipment of {each['ship_period']} is worse than the rest: {each['returns']:,} "
            f"returns, where their rates at the same ages give {each['expected']:,.1f}. The "
            "forecast gives every shipment one life, so it is too low for this one."
        )
    if fit.distribution is None:
        return
    if row["goodness"] == "poor":
        yield "A Weibull fits these returns poorly, so the interval is too narrow."
    watched = data.at_risk.sum(axis=0)
    oldest_return = int(np.flatnonzero(np.nansum(data.covered, axis=0))[-1]) + 1
    hazards = np.diff(fit.distribution.cumulative_hazard(data.age_after(range(watched.size + 1))))
    oldest_watched = int(np.flatnonzero(watched)[-1]) + 1
    if (watched * hazards)[oldest_return:].sum() >= _MISSING_RETURNS:
        yield (
            f"No unit came back after {unit} {oldest_return} of its service, though many are "
            f"older. If the warranty ends there, give --warranty-length {oldest_return}: "
            "without it the fit and the forecast are wrong."
        )
    elif oldest_watched < min(data.served.max(), data.length or np.inf):
        yield (
            f"Returns are given up to {unit} {oldest_watched} of service, but the forecast counts "
            "older units too. If the warranty has ended for them, give --warranty-length."
        )
    reach = min(float(data.age_after(data.served.max() + row["horizon"])), data.length or np.inf)
    if fit.is_extrapolated(reach):
        oldest = fit.data.terms.oldest
        yield f"The forecast runs to an age of {reach:g}, far past the {oldest:g} observed."
