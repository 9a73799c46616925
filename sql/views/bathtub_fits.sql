-- The phases of the hazard that the data support.
CREATE VIEW bathtub_fits AS
SELECT
    component, status, reason, phases, early_shape, early_shape_lower, early_shape_upper,
    early_scale_hours, constant_afr, wearout_shape, wearout_shape_lower, wearout_shape_upper,
    wearout_scale_hours, useful_life_from_hours, useful_life_from_lower, useful_life_from_upper,
    wearout_from_hours, wearout_from_lower, wearout_from_upper, log_likelihood, aic, goodness,
    goodness_p_value, age_basis
FROM run_bathtub_fits
WHERE run_id = (SELECT max(run_id) FROM analysis_runs)
ORDER BY position;
