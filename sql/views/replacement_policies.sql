-- Whether replacing units early pays. Empty unless both costs are set.
CREATE VIEW replacement_policies AS
SELECT
    component, advice, replacement_age_hours, extrapolated, saving, saving_per_unit_year,
    units_past_age
FROM run_replacement_policies
WHERE run_id = (SELECT max(run_id) FROM analysis_runs)
ORDER BY position;
