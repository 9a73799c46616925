-- The fits as block diagrams use them.
CREATE VIEW life_models AS
SELECT
    component, model, parameters, draws
FROM run_life_models
WHERE run_id = (SELECT max(run_id) FROM analysis_runs)
ORDER BY position;
