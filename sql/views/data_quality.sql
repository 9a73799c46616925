-- Every row that was set aside or repaired, and every remark on the logs.
CREATE VIEW data_quality AS
SELECT source, reason, row_count, example, effect, failures
FROM ingest_findings
UNION ALL
SELECT source, reason, row_count, example, effect, failures
FROM run_data_quality
WHERE run_id = (SELECT max(run_id) FROM analysis_runs);
