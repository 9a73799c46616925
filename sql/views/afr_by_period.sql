-- AFR by calendar quarter.
CREATE VIEW afr_by_period AS
SELECT
    component, period, unit_days, failures, afr, afr_lower, afr_upper
FROM run_afr_by_period
WHERE run_id = (SELECT max(run_id) FROM analysis_runs)
ORDER BY position;
