-- What needs attention.
CREATE VIEW alerts AS
SELECT
    component, kind, message, is_new
FROM run_alerts
WHERE run_id = (SELECT max(run_id) FROM analysis_runs)
ORDER BY position;
