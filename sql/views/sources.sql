-- Every file seen.
CREATE VIEW sources AS
SELECT
    source, status, layout, simulated, column_count, rows_read, rows_set_aside, unit_days,
    first_date, last_date, error
FROM source_files;
