-- A Weibull for each component, with profile-likelihood bounds.
CREATE VIEW weibull_fits AS
SELECT
    component, status, reason, shape, shape_lower, shape_upper, scale_hours, scale_lower,
    scale_upper, b10_hours, b10_lower, b10_upper, phase, mean_life_hours, b10_extrapolated,
    scale_extrapolated, mean_life_extrapolated, log_likelihood, aic, goodness, goodness_p_value,
    age_basis
FROM run_weibull_fits
WHERE run_id = (SELECT max(run_id) FROM analysis_runs)
ORDER BY position;
