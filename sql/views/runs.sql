-- Every analysis.
CREATE VIEW runs AS
SELECT
    run_id, created_at, as_of, version, settings
FROM analysis_runs;
