-- The back-test's mean scores.
CREATE VIEW backtest_summary AS
SELECT
    horizon_days,
    method,
    count(*) AS cases,
    CAST(sum(CASE WHEN covered THEN 1 ELSE 0 END) AS double precision) / count(*) AS coverage,
    avg(interval_score) AS interval_score,
    avg(log_score) AS log_score
FROM backtest_cases
GROUP BY horizon_days, method;
