-- Exposure by calendar month and by age in steps of 730 hours, to be added up as you like.
CREATE VIEW exposure_cells AS
SELECT
    component, month, age_from_hours, unit_days, failures
FROM run_exposure_cells
WHERE run_id = (SELECT max(run_id) FROM analysis_runs)
ORDER BY position;
