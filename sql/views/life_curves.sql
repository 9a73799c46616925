-- The curves behind the figures.
CREATE VIEW life_curves AS
SELECT
    component, curve, age_hours, value, lower, upper, bridged
FROM run_life_curves
WHERE run_id = (SELECT max(run_id) FROM analysis_runs)
ORDER BY position;
