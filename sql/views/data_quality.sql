-- Every row that was set aside or repaired, and every remark on the logs.
CREATE VIEW data_quality AS
SELECT source, reason, row_count, example, effect, failures
FROM ingest_findings
-- A day on which nothing failed is no remark, once snapshots of the same width have had a failure.
WHERE example <> 'a status that never says failed' OR source NOT IN (
    SELECT source FROM source_files WHERE column_count IN (
        SELECT column_count FROM source_files
        WHERE layout = 'daily_snapshots' AND unit_days > 0
            AND source NOT IN (SELECT source FROM ingest_findings WHERE reason = 'no_failure_flag')
    )
)
UNION ALL
SELECT source, reason, row_count, example, effect, failures
FROM run_data_quality
WHERE run_id = (SELECT max(run_id) FROM analysis_runs);
