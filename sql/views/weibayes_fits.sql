-- For components with no Weibull fit: life under an assumed shape.
CREATE VIEW weibayes_fits AS
SELECT
    component, status, reason, assumed_shape, b10_hours, b10_lower_one_sided, b10_extrapolated,
    age_basis
FROM run_weibayes_fits
WHERE run_id = (SELECT max(run_id) FROM analysis_runs)
ORDER BY position;
