-- Each unit, from first sight to its first failure or last sight.
CREATE VIEW unit_lifetimes AS
SELECT
    unit_id, component, first_date, last_date, failure_date, unit_days, entry_hours, exit_hours,
    age_basis
FROM run_unit_lifetimes
WHERE run_id = (SELECT max(run_id) FROM analysis_runs)
ORDER BY position;
