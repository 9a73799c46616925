"""The first schema.

A migration is frozen once released: later changes go into a new one.
"""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

_TYPES: dict[str, type[sa.types.TypeEngine[Any]]] = {
    "text": sa.Text,
    "real": sa.Double,
    "count": sa.BigInteger,
    "integer": sa.Integer,
    "flag": sa.Boolean,
    "day": sa.Date,
}

# Each column is name:type. A * marks the primary key, and a ! a column that cannot be null.
_TABLES = {
    "run_fleet_summary": """
        run_id:integer! position:count! components:count units:count unit_days:count failures:count
        afr:real afr_lower:real afr_upper:real mtbf_hours:real mtbf_lower:real mtbf_upper:real
        units_in_service:count first_date:day last_date:day as_of:day data_origin:text
    """,
    "run_component_summary": """
        run_id:integer! position:count! component:text units:count unit_days:count failures:count
        afr:real afr_lower:real afr_upper:real mtbf_hours:real mtbf_lower:real mtbf_upper:real
        units_in_service:count first_date:day last_date:day mean_temp_c:real capacity_bytes:count
        age_basis:text youngest_hours:real oldest_hours:real unit_days_of_unknown_age:count
    """,
    "run_unit_lifetimes": """
        run_id:integer! position:count! unit_id:text component:text first_date:day last_date:day
        failure_date:day unit_days:count entry_hours:real exit_hours:real age_basis:text
    """,
    "run_afr_by_age": """
        run_id:integer! position:count! component:text age_from_hours:real age_to_hours:real
        unit_days:count failures:count afr:real afr_lower:real afr_upper:real age_basis:text
    """,
    "run_afr_by_period": """
        run_id:integer! position:count! component:text period:text unit_days:count failures:count
        afr:real afr_lower:real afr_upper:real
    """,
    "run_failures_by_month": """
        run_id:integer! position:count! component:text month:day unit_days:count failures:count
        afr:real afr_lower:real afr_upper:real
    """,
    "run_weibull_fits": """
        run_id:integer! position:count! component:text status:text reason:text shape:real
        shape_lower:real shape_upper:real scale_hours:real scale_lower:real scale_upper:real
        b10_hours:real b10_lower:real b10_upper:real phase:text mean_life_hours:real
        b10_extrapolated:flag scale_extrapolated:flag mean_life_extrapolated:flag
        log_likelihood:real aic:real goodness:text goodness_p_value:real age_basis:text
    """,
    "run_weibayes_fits": """
        run_id:integer! position:count! component:text status:text reason:text assumed_shape:real
        b10_hours:real b10_lower_one_sided:real b10_extrapolated:flag age_basis:text
    """,
    "run_bathtub_fits": """
        run_id:integer! position:count! component:text status:text reason:text phases:text
        early_shape:real early_shape_lower:real early_shape_upper:real early_scale_hours:real
        constant_afr:real wearout_shape:real wearout_shape_lower:real wearout_shape_upper:real
        wearout_scale_hours:real useful_life_from_hours:real useful_life_from_lower:real
        useful_life_from_upper:real wearout_from_hours:real wearout_from_lower:real
        wearout_from_upper:real log_likelihood:real aic:real goodness:text goodness_p_value:real
        age_basis:text
    """,
    "run_fit_checks": """
        run_id:integer! position:count! component:text model:text age_from_hours:real
        age_to_hours:real observed:real expected:real
    """,
    "run_handbook_comparison": """
        run_id:integer! position:count! component:text rating_basis:text rating_source:text
        rating_assumed:flag handbook_mtbf_hours:real handbook_afr:real arrhenius_afr:real
        field_afr:real field_afr_lower:real field_afr_upper:real verdict:text reference_temp_c:real
        reference_temp_assumed:flag activation_energy_ev:real observed_failures:count
        expected_failures:real ratio:real ratio_lower:real ratio_upper:real
        arrhenius_expected_failures:real arrhenius_ratio:real arrhenius_ratio_lower:real
        arrhenius_ratio_upper:real
    """,
    "run_mtbf_updates": """
        run_id:integer! position:count! component:text prior:text as_of:day mtbf_hours:real
        mtbf_lower:real mtbf_upper:real prior_mtbf_hours:real prior_weight:real
        prior_contradicted:flag probability_meets_rating:real rating_assumed:flag
    """,
    "run_temperature_effects": """
        run_id:integer! position:count! component:text status:text reason:text
        activation_energy_ev:real ea_lower:real ea_upper:real failures:count mean_temp_c:real
        temp_spread_c:real factor_per_10_c:real assumed_ev:real ten_degree_rule_ev:real
    """,
    "run_alerts": """
        run_id:integer! position:count! component:text kind:text message:text is_new:flag
    """,
    "run_forecasts": """
        run_id:integer! position:count! component:text horizon_days:count expected:real lower:count
        upper:count spares:count units_in_service:count standing:text drift_sd:real
    """,
    "run_forecast_months": """
        run_id:integer! position:count! component:text first_date:day last_date:day expected:real
        lower:count upper:count
    """,
    "run_spares": """
        run_id:integer! position:count! component:text units_in_service:count lead_time_days:count
        service_level:real expected_demand:real spares:count
    """,
    "run_replacement_policies": """
        run_id:integer! position:count! component:text advice:text replacement_age_hours:real
        extrapolated:flag saving:real saving_per_unit_year:real units_past_age:count
    """,
    "run_replacement_units": """
        run_id:integer! position:count! component:text unit_id:text age_hours:real
        past_replacement_age:flag in_wearout:flag
    """,
    "run_life_curves": """
        run_id:integer! position:count! component:text curve:text age_hours:real value:real
        lower:real upper:real bridged:flag
    """,
    "run_exposure_cells": """
        run_id:integer! position:count! component:text month:day age_from_hours:real
        unit_days:count failures:count
    """,
    "run_life_models": """
        run_id:integer! position:count! component:text model:text parameters:text draws:text
    """,
    "run_data_quality": """
        run_id:integer! position:count! source:text reason:text row_count:count example:text
        effect:text
    """,
    "source_files": """
        source:text* status:text layout:text simulated:flag column_count:count rows_read:count
        rows_set_aside:count unit_days:count first_date:day last_date:day error:text
        fingerprint:text
    """,
    "ingest_findings": """
        source:text! reason:text effect:text row_count:count example:text
    """,
    "staged_parts": """
        path:text* source:text month:count first_day:count last_day:count row_count:count
    """,
    "months": """
        month:integer* first_day:count last_day:count digest:text path:text
    """,
    "month_components": """
        month:count component:text unit_days:count
    """,
    "spells": """
        month:count component:text unit_id:text first_day:count last_day:count failed:flag
        first_hours:real last_hours:real temp_days:count temp_sum:count temp_square_sum:count
        capacity_bytes:count from_record:flag
    """,
    "analysis_runs": """
        run_id:integer* created_at:text as_of:day version:text settings:text
    """,
    "backtest_cutoffs": """
        cutoff:day horizon_days:count digest:text
    """,
    "backtest_cases": """
        component:text cutoff:day horizon_days:count method:text expected:real lower:count
        upper:count actual:count unit_days:count covered:flag interval_score:real log_score:real
    """,
}


def upgrade() -> None:
    """Create every table and index."""
    for table, columns in _TABLES.items():
        op.create_table(table, *map(_column, columns.split()))
        if table.startswith("run_"):
            op.create_index(f"ix_{table}_run_id", table, ["run_id"])
    op.create_index("ix_ingest_findings_source", "ingest_findings", ["source"])
    op.create_index("ix_spells_month_component", "spells", ["month", "component"])


def _column(spelling: str) -> sa.Column[Any]:
    name, kind = spelling.rstrip("*!").split(":")
    return sa.Column(
        name,
        _TYPES[kind],
        primary_key=spelling.endswith("*"),
        nullable=spelling[-1] not in "*!",
        autoincrement=False,
    )
