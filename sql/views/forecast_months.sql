-- The forecast in steps of 30 days.
CREATE VIEW forecast_months AS
SELECT
    component, first_date, last_date, expected, lower, upper
FROM run_forecast_months
WHERE run_id = (SELECT max(run_id) FROM analysis_runs)
ORDER BY position;
