"""What an analysis asks a reader to do: where to act, what will fail, and what to stock."""

from collections.abc import Sequence

from pipelines.results.factors import FactorEffectRow
from pipelines.results.rows import Row
from pipelines.text.drivers import by_factor, driver_sentence
from pipelines.text.wording import counted, excess_sentence, listed, number

_MOST_NAMED = 3


def action_sentence(alerts: Sequence[Row], components: int) -> str:
    """Name the components that have alerts, which come with the most excess failures first."""
    names = list(dict.fromkeys(alert["component"] for alert in alerts))
    if not names:
        return "No component has an alert."
    if components == 1:
        return f"Act on {names[0]}."
    return f"Act on {len(names):,} of {components:,} components: {listed(names, _MOST_NAMED)}."


def cause_sentence(effects: Sequence[FactorEffectRow]) -> str:
    """Word the costliest finding among the rows of `factor_effects`, if there is one."""
    found = by_factor([row for row in effects if row.is_finding])
    if not found:
        return ""
    words = f"Find the cause in {found[0][0].component}: {driver_sentence(found[0], is_brief=True)}"
    if len(found) > 1:
        words += f" `fleetlife show factor_effects` has {len(found) - 1:,} more."
    return words


def forecast_sentence(forecasts: Sequence[Row]) -> str:
    """Word the fleet's shortest forecast among the rows of `forecasts`, if it has one."""
    fleet = [row for row in forecasts if row["component"] is None and row["units_in_service"]]
    if not fleet:
        return ""
    row = min(fleet, key=lambda each: each["horizon_days"])
    words = (
        f"Expect {number(row['expected'])} failures in the next "
        f"{counted(row['horizon_days'], 'day')} (90% interval {row['lower']:,} to {row['upper']:,})"
    )
    if row["standing"] != "testable":
        words += ", though the log is too short to check that"
    return f"{words}."


def stock_sentence(spares: Sequence[Row]) -> str:
    """Word the stock in the rows of `spares`, with the components that take the most."""
    own = [row for row in spares if row["component"] is not None and row["spares"]]
    if not own:
        return ""
    own.sort(key=lambda row: -row["spares"])
    words = (
        f"Stock {counted(sum(row['spares'] for row in own), 'spare')} for a lead time of "
        f"{counted(own[0]['lead_time_days'], 'day')}"
    )
    if len(own) == 1:
        return f"{words}, all of {own[0]['component']}."
    parts = [f"{row['spares']:,} of {row['component']}" for row in own[:_MOST_NAMED]]
    if others := own[_MOST_NAMED:]:
        rest = sum(row["spares"] for row in others)
        parts.append(f"{rest:,} of {counted(len(others), 'other component')}")
    return f"{words}: {listed(parts)}."


def alert_sentence(alert: Row) -> str:
    """Word a row of `alerts`, with what is at stake."""
    opening = "New alert" if alert["is_new"] else "Alert"
    return f"{opening}, {alert['component']}: {alert['message']} {excess_sentence(alert)}".rstrip()
