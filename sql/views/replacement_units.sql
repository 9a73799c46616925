-- Units in service that are past the best replacement age or in the wear-out phase.
CREATE VIEW replacement_units AS
SELECT
    component, unit_id, age_hours, past_replacement_age, in_wearout
FROM run_replacement_units
WHERE run_id = (SELECT max(run_id) FROM analysis_runs)
ORDER BY position;
