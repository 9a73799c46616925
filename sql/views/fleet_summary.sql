-- The whole fleet, in one row.
CREATE VIEW fleet_summary AS
SELECT
    components, units, unit_days, failures, afr, afr_lower, afr_upper, mtbf_hours, mtbf_lower,
    mtbf_upper, units_in_service, first_date, last_date, as_of, data_origin
FROM run_fleet_summary
WHERE run_id = (SELECT max(run_id) FROM analysis_runs)
ORDER BY position;
