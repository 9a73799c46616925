"""The SQL store: engine, tables, bulk load and migrations."""
