-- Each component's exposure and rate.
CREATE VIEW component_summary AS
SELECT
    component, units, unit_days, failures, afr, afr_lower, afr_upper, mtbf_hours, mtbf_lower,
    mtbf_upper, units_in_service, first_date, last_date, mean_temp_c, capacity_bytes, age_basis,
    youngest_hours, oldest_hours, unit_days_of_unknown_age
FROM run_component_summary
WHERE run_id = (SELECT max(run_id) FROM analysis_runs)
ORDER BY position;
