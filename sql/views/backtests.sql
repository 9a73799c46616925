-- Forecasts made at past month-ends, against what happened.
CREATE VIEW backtests AS
SELECT
    component, cutoff, horizon_days, method, expected, lower, upper, actual, unit_days, covered,
    interval_score, log_score
FROM backtest_cases;
