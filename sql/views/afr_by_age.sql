-- AFR in age bins. The fleet's rows pool different populations.
CREATE VIEW afr_by_age AS
SELECT
    component, age_from_hours, age_to_hours, unit_days, failures, afr, afr_lower, afr_upper,
    age_basis
FROM run_afr_by_age
WHERE run_id = (SELECT max(run_id) FROM analysis_runs)
ORDER BY position;
