-- The posterior MTBF at each month's end, from the data until then.
CREATE VIEW mtbf_updates AS
SELECT
    component, prior, as_of, mtbf_hours, mtbf_lower, mtbf_upper, prior_mtbf_hours, prior_weight,
    prior_contradicted, probability_meets_rating, rating_assumed
FROM run_mtbf_updates
WHERE run_id = (SELECT max(run_id) FROM analysis_runs)
ORDER BY position;
