-- Failures to come among the units now in service.
CREATE VIEW forecasts AS
SELECT
    component, horizon_days, expected, lower, upper, spares, units_in_service, standing,
    drift_sd
FROM run_forecasts
WHERE run_id = (SELECT max(run_id) FROM analysis_runs)
ORDER BY position;
