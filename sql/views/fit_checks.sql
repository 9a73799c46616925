-- Observed against expected failures by age, for each fit.
CREATE VIEW fit_checks AS
SELECT
    component, model, age_from_hours, age_to_hours, observed, expected
FROM run_fit_checks
WHERE run_id = (SELECT max(run_id) FROM analysis_runs)
ORDER BY position;
