-- The field against each component's rating.
CREATE VIEW handbook_comparison AS
SELECT
    component, rating_basis, rating_source, rating_assumed, handbook_mtbf_hours, handbook_afr,
    arrhenius_afr, field_afr, field_afr_lower, field_afr_upper, verdict, reference_temp_c,
    reference_temp_assumed, activation_energy_ev, observed_failures, expected_failures, ratio,
    ratio_lower, ratio_upper, arrhenius_expected_failures, arrhenius_ratio,
    arrhenius_ratio_lower, arrhenius_ratio_upper
FROM run_handbook_comparison
WHERE run_id = (SELECT max(run_id) FROM analysis_runs)
ORDER BY position;
