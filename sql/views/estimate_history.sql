-- How each component's estimates moved from run to run.
CREATE VIEW estimate_history AS
SELECT
    run_id, created_at, as_of, component, unit_days, failures, afr, afr_lower, afr_upper,
    status, shape, shape_lower, shape_upper, phase
FROM analysis_runs
JOIN run_component_summary USING (run_id)
JOIN run_weibull_fits USING (run_id, component);
