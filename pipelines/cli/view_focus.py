"""What matters most in each view, for a terminal that cannot show it all."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from typing import Any

from pipelines.cli.screen import Focus
from pipelines.results.rows import Row
from pipelines.text.watch import is_unweighed

MOST_ROWS = 50
FLEET = "(fleet)"
_ADVICE = "Choose with --only, --component and --limit. A pipe or --format csv has everything."

# The columns to keep, the most important first. An estimate brings its bounds with it.
LEADING = {
    "afr_by_age": "component age_from_hours age_to_hours afr failures",
    "afr_by_period": "component period afr failures",
    "ageing": "component verdict b10_hours status life_model weak_sign",
    "alerts": "component kind excess_failures message is_new",
    "backtest_alerts": "component cutoff kind came_true actual expected_at_norm horizon_days",
    "backtest_summary": "method horizon_days cases coverage",
    "backtests": "component cutoff method expected actual horizon_days covered",
    "bad_actors": "unit_id component failures multiplier in_service",
    "bathtub_fits": "component phases wearout_from_hours goodness status constant_afr",
    "cadences": "component cadence units first_date last_date",
    "component_summary": "component afr failures units_in_service units mtbf_hours capacity_bytes",
    "data_quality": "source reason effect row_count failures example",
    "estimate_history": "component run_id as_of afr failures shape",
    "event_uses": "unit_id started kind use mode component",
    "factor_checks": "component factor status reason",
    "factor_effects": "component factor level hazard_ratio is_finding reference_level failures",
    "failure_modes": "component mode failures downtime_hours afr phase cost",
    "failures_by_month": "component month failures afr",
    "field_availability": "component availability failures mean_downtime_hours status reason",
    "fleet_summary": "as_of afr failures",
    "forecast_months": "component first_date last_date expected",
    "forecasts": "component horizon_days expected spares standing",
    "handbook_comparison": "component verdict field_afr handbook_afr ratio",
    "life_models": "component model parameters",
    "mean_cumulative_failures": "component age_hours mcf cost",
    "mtbf_updates": "component as_of prior mtbf_hours prior_contradicted",
    "repair_trends": "component trend shape present_mtbf_hours repair status",
    "replacement_policies": "component replacement_age_hours saving advice units_past_age",
    "runs": "run_id created_at as_of version",
    "sources": "source status rows_read rows_set_aside error layout first_date last_date",
    "spares": "component spares expected_demand units_in_service",
    "temperature_effects": "component activation_energy_ev failures status factor_per_10_c",
    "unit_lifetimes": "unit_id component failure_date exit_hours first_date last_date",
    "unit_risks": "unit_id component probability has_warning reasons horizon_days",
    "watch_backtests": "cutoff method failures failures_caught units_flagged",
    "watch_summary": "component status units units_warning failures_read failures_unwarned",
    "weibayes_fits": "component b10_lower_one_sided b10_hours assumed_shape status",
    "weibull_fits": "component shape b10_hours phase goodness status scale_hours",
}


@dataclass(frozen=True)
class _Order:
    """Rows go by `key`, then by their component's failures, and then as the view has them."""

    words: str
    key: Callable[[Row], Any] = lambda row: 0


def _most(name: str) -> Callable[[Row], float]:
    """Put the largest or the latest first, and nulls last."""

    def key(row: Row) -> float:
        value = row[name]
        if value is None:
            return math.inf
        return -float(value.toordinal() if isinstance(value, date) else value)

    return key


def _first(name: str, *values: object) -> Callable[[Row], int]:
    """Put the rows with these values first, in this order."""
    return lambda row: values.index(row[name]) if row[name] in values else len(values)


def _worst_against_rating(row: Row) -> tuple[bool, float]:
    return bool(row["rating_assumed"]), _most("ratio_lower")(row)


def _largest_loss(row: Row) -> tuple[int, float]:
    is_file = row["reason"] == "file_rejected"
    return -1 if is_file else _first("effect", "set_aside", "repaired")(row), -row["row_count"]


def _riskiest(row: Row) -> tuple[bool, float]:
    return not is_unweighed(row), -row["probability"]


def _largest_finding(row: Row) -> tuple[bool, float]:
    return not row["is_finding"], _most("excess_failures_per_year")(row)


_BY_FAILURES = _Order("Components with the most failures come first.")
_NEWEST_CUTOFF = _Order("The newest come first.", _most("cutoff"))
_NEWEST_RUN = _Order("The newest come first.", _most("run_id"))
# None keeps an order that is already by importance.
ORDERS: dict[str, _Order | None] = {
    **dict.fromkeys(("alerts", "bad_actors")),
    **dict.fromkeys(("backtests", "backtest_alerts", "watch_backtests"), _NEWEST_CUTOFF),
    **dict.fromkeys(("runs", "estimate_history"), _NEWEST_RUN),
    "ageing": _Order("Wear-out comes first.", _first("verdict", "wear_out", "infant_mortality")),
    "data_quality": _Order("What was set aside comes first.", _largest_loss),
    "event_uses": _Order("The newest come first.", _most("started")),
    "factor_checks": _Order("Findings come first.", _first("status", "finding")),
    "factor_effects": _Order("Findings come first.", _largest_finding),
    "field_availability": _Order("The most downtime comes first.", _most("downtime_hours")),
    "handbook_comparison": _Order("The worst against a rating come first.", _worst_against_rating),
    "mtbf_updates": _Order("The newest come first.", _most("as_of")),
    "repair_trends": _Order("Worsening components come first.", _first("trend", "worsening")),
    "replacement_policies": _Order("The largest saving comes first.", _most("saving")),
    "replacement_units": _Order("The oldest come first.", _most("age_hours")),
    "sources": _Order("Rejected files come first.", _first("status", "rejected", "skipped")),
    "spares": _Order("The largest stock comes first.", _most("spares")),
    "unit_risks": _Order("The riskiest come first, after any warning not yet weighed.", _riskiest),
    "unit_lifetimes": _Order("The latest failures come first.", _most("failure_date")),
}


def view_focus(
    view: str,
    failures: dict[str, int],
    *,
    has_fleet_rows: bool = False,
    only: list[str] | None = None,
    limit: int | None = None,
) -> Focus:
    """`failures` has those of each component, and is empty if the view has no components."""
    order = ORDERS.get(view, _BY_FAILURES if failures else None)

    def rank(row: Row) -> tuple[bool, Any, int]:
        assert order is not None
        component = row.get("component")
        is_fleet = has_fleet_rows and component is None
        return not is_fleet, order.key(row), -failures.get(component or "", 0)

    return Focus(
        columns=only or LEADING.get(view, "").split(),
        are_asked_for=bool(only),
        rank=rank if order else None,
        order="" if order is None or (order is _BY_FAILURES and len(failures) < 2) else order.words,
        most_rows=MOST_ROWS if limit is None else limit,
        nulls={"component": FLEET} if has_fleet_rows else {},
        advice=_ADVICE,
    )
