"""Which units will fail next, as learnt from the warning counters of a fleet."""

HORIZON_DAYS = 30
