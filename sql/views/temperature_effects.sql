-- The association of heat with failure, within component and age.
CREATE VIEW temperature_effects AS
SELECT
    component, status, reason, activation_energy_ev, ea_lower, ea_upper, failures, mean_temp_c,
    temp_spread_c, factor_per_10_c, assumed_ev, ten_degree_rule_ev
FROM run_temperature_effects
WHERE run_id = (SELECT max(run_id) FROM analysis_runs)
ORDER BY position;
