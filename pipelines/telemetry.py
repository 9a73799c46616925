"""Keep Prefect from reporting to its makers, unless the user has asked for that."""

import os


def turn_telemetry_off() -> None:
    """Call it before Prefect is imported. Processes that are started later inherit it."""
    os.environ.setdefault("PREFECT_SERVER_ANALYTICS_ENABLED", "false")
    os.environ.setdefault("DO_NOT_TRACK", "1")
