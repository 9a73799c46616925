"""The record model: intervals, events, counts, attributes and the days of the log.

Service records that format 0001 stored by the month stay where they are, and count as before, until
their files are read again.
"""

from collections import Counter
from contextlib import suppress

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

_TYPES = {
    "text": sa.Text,
    "real": sa.Double,
    "count": sa.BigInteger,
    "flag": sa.Boolean,
    "day": sa.Date,
    "bytes": sa.LargeBinary,
}

# Each column is name:type.
_NEW_COLUMNS = {
    "source_files": "attributes:text",
    "ingest_findings": "failures:count",
    "spells": "attributes:text cadence_days:real counters:text",
    "run_data_quality": "failures:count",
    "run_component_summary": "whole_component:text level:text",
    "run_unit_lifetimes": "life:count last_seen_working:day",
    "run_alerts": "excess_failures:real norm_afr:real",
}
_NEW_RESULTS = {
    "run_ageing": """
        component:text status:text reason:text verdict:text weak_sign:text probability_rising:real
        probability_falling:real life_model:text b10_hours:real b10_lower:real b10_upper:real
        b10_extrapolated:flag goodness:text
    """,
    "run_factor_effects": """
        component:text factor:text level:text reference_level:text unit_days:count failures:count
        hazard_ratio:real ratio_lower:real ratio_upper:real excess_failures_per_year:real
        is_finding:flag confounded_with:text change_with_age:text
    """,
    "run_factor_checks": "component:text factor:text status:text reason:text",
    "run_field_availability": """
        component:text basis:text status:text reason:text failures:count outages_ended:count
        outages_open:count watched_hours:real downtime_hours:real availability:real lower:real
        upper:real nines:real downtime_hours_per_year:real mean_uptime_hours:real
        mean_downtime_hours:real median_downtime_hours:real p90_downtime_hours:real
        longest_downtime_hours:real outages_split:count mean_delay_hours:real
        mean_repair_hours:real inherent_availability:real
    """,
    "run_downtime_curves": "component:text hours:real still_down:real",
    "run_failure_modes": """
        component:text mode:text failures:count further_faults:count afr:real afr_lower:real
        afr_upper:real downtime_hours:real cost:real faults_costed:count failure_share:real
        downtime_share:real cost_share:real status:text reason:text shape:real shape_lower:real
        shape_upper:real scale_hours:real scale_lower:real scale_upper:real phase:text
    """,
    "run_event_uses": """
        unit_id:text component:text started:day restored:day kind:text mode:text cost:real
        hours:real use:text
    """,
    "run_repair_trends": """
        component:text status:text reason:text shape:real shape_lower:real shape_upper:real
        scale_hours:real scale_lower:real scale_upper:real trend:text trend_p_value:real
        cumulative_mtbf_hours:real cumulative_mtbf_lower:real cumulative_mtbf_upper:real
        present_mtbf_hours:real present_mtbf_lower:real present_mtbf_upper:real repair:text
        repair_basis:text renewal_log_ratio:real life_shape:real life_shape_lower:real
        life_shape_upper:real unit_variance:real dispersion:real
    """,
    "run_mean_cumulative_failures": """
        component:text age_hours:real mcf:real lower:real upper:real cost:real cost_lower:real
        cost_upper:real
    """,
    "run_bad_actors": """
        component:text unit_id:text in_service:flag failures:count expected_failures:real
        multiplier:real multiplier_lower:real multiplier_upper:real expected_afr:real
    """,
    "run_unit_risks": """
        component:text unit_id:text horizon_days:count probability:real expected_failures:real
        basis:text has_warning:flag reasons:text
    """,
    "run_watch_summary": """
        component:text status:text reason:text units:count units_warning:count failures_read:count
        failures_unwarned:count
    """,
    "run_watch_pulls": """
        component:text units_pulled:count failures_caught:real share_caught:real
        good_units_pulled:real
    """,
    "run_cadences": """
        component:text cadence:text step_days:real is_given:flag units:count unit_days:count
        first_date:day last_date:day
    """,
}
_NEW_TABLES = {
    "backtest_alert_cases": """
        component:text cutoff:day horizon_days:count kind:text unit_days:count
        expected_at_norm:real expected:real actual:count came_true:flag
    """,
    "feed_checks": """
        feed:text site:text status:text newest_date:day due_date:day step_days:real
        silence_days:real site_attribute:text checked_at:text run_id:count
    """,
    "analysis_inputs": "run_id:count fingerprint:text",
    "log_days": "month:count day:count units:count failures:count units_in_runs:count",
    "packed_spells": "month:count component:text parquet:bytes",
    "watch_cases": """
        cutoff:day horizon_days:count method:text units:count failures:count units_flagged:real
        failures_caught:real failures_predicted:real
    """,
}
_NEW_SOURCE_TABLES = {
    "records": """
        first_date:day last_date:day recorded_from:day recorded_to:day component:text unit_id:text
        failed:flag attributes:text first_hours:real last_hours:real temp_days:count temp_sum:count
        temp_square_sum:count capacity_bytes:count cadence_days:real
    """,
    "events": """
        line:count unit_id:text kind:text started:day restored:day started_at:real
        repair_started_at:real restored_at:real mode:text cost:real hours:real
        started_has_time:flag repair_started_has_time:flag restored_has_time:flag
    """,
    "counts": """
        component:text first_date:day last_date:day unit_days:count failures:count units:count
        capacity_bytes:count
    """,
}
# Earlier runs judged ageing by the plain Weibull, and keep that verdict.
_EARLIER_AGEING = """
    INSERT INTO run_ageing (run_id, position, component, status, reason, verdict, life_model,
        b10_hours, b10_lower, b10_upper, b10_extrapolated)
    SELECT fit.run_id, fit.position, fit.component, fit.status, fit.reason, fit.phase,
        CASE WHEN fit.status = 'ok' THEN 'weibull' WHEN total.failures > 0 THEN 'exponential' END,
        fit.b10_hours, fit.b10_lower, fit.b10_upper, fit.b10_extrapolated
    FROM run_weibull_fits AS fit JOIN run_component_summary AS total USING (run_id, component)
"""
# The texts that later files have to match.
_NAMES = {
    "source_files": ["source"],
    "ingest_findings": ["source"],
    "staged_parts": ["source"],
    "month_components": ["component"],
    "spells": ["component", "unit_id"],
}


def upgrade() -> None:
    """Add the columns and tables, and count the days of the spells already stored."""
    if op.get_bind().dialect.name == "postgresql":
        _mend_garbled_names()
    for table, columns in _NEW_COLUMNS.items():
        for column in _columns(columns):
            op.add_column(table, column)
    tables = {name: op.create_table(name, *_columns(each)) for name, each in _NEW_TABLES.items()}
    for name, columns in _NEW_SOURCE_TABLES.items():
        op.create_table(name, sa.Column("source", sa.Text, nullable=False), *_columns(columns))
        op.create_index(f"ix_{name}_source", name, ["source"])
    for name, columns in _NEW_RESULTS.items():
        run_id = sa.Column("run_id", sa.Integer, nullable=False)
        position = sa.Column("position", sa.BigInteger, nullable=False)
        op.create_table(name, run_id, position, *_columns(columns))
        op.create_index(f"ix_{name}_run_id", name, ["run_id"])
    op.create_index("ix_records_component", "records", ["component"])
    op.create_index("ix_packed_spells_month_component", "packed_spells", ["month", "component"])
    op.execute("UPDATE run_component_summary SET whole_component = component")
    op.execute("UPDATE run_unit_lifetimes SET life = 1")
    op.execute(_EARLIER_AGEING)
    op.bulk_insert(tables["log_days"], _log_days())


def _mend_garbled_names() -> None:
    """Format 0001 stored UTF-8 as if it were in the database's encoding: Ã¼ for ü in LATIN1."""
    connection = op.get_bind()
    if connection.scalar(sa.text("SHOW server_encoding")) in ("UTF8", "SQL_ASCII"):
        return
    # This fails, and all stay as they are, if they were stored rightly (under PGCLIENTENCODING),
    # or if the encoding lacks one of their letters, in which case no later file can bring it.
    with suppress(sa.exc.DataError), connection.begin_nested():
        for table, columns in _NAMES.items():
            for column in columns:
                stored = f"convert_to({column}, current_setting('server_encoding'))"
                connection.exec_driver_sql(
                    f"UPDATE {table} SET {column} = convert_from({stored}, 'UTF8') "
                    f"WHERE {column} ~ '[^[:ascii:]]'"
                )


def _columns(spellings: str) -> list[sa.Column[object]]:
    pairs = (spelling.split(":") for spelling in spellings.split())
    return [sa.Column(name, _TYPES[kind]) for name, kind in pairs]


def _log_days() -> list[dict[str, int]]:
    runs = "SELECT month, first_day, last_day, failed, count(*) FROM spells GROUP BY 1, 2, 3, 4"
    days: dict[tuple[int, int], Counter[str]] = {}
    for month, first, last, failed, units in op.get_bind().execute(sa.text(runs)):
        for day in range(first, last + 1):
            days.setdefault((month, day), Counter()).update(
                units=units,
                failures=units if failed and day == last else 0,
                units_in_runs=units if first < last else 0,
            )
    return [{"month": month, "day": day, **counts} for (month, day), counts in days.items()]
