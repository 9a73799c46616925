-- Exposure and failures by calendar month.
CREATE VIEW failures_by_month AS
SELECT
    component, month, unit_days, failures, afr, afr_lower, afr_upper
FROM run_failures_by_month
WHERE run_id = (SELECT max(run_id) FROM analysis_runs)
ORDER BY position;
