-- The stock to hold. The fleet's row is the sum, as components do not share spares.
CREATE VIEW spares AS
SELECT
    component, units_in_service, lead_time_days, service_level, expected_demand, spares
FROM run_spares
WHERE run_id = (SELECT max(run_id) FROM analysis_runs)
ORDER BY position;
