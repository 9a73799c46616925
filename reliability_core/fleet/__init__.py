"""A fleet in the field: its exposure, its rates and their updates, heat and downtime."""
