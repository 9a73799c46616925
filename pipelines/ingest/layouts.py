"""The two formats of failure log, as columns to look for."""

from pipelines.readers.columns import Column, Kind, Layout
from pipelines.settings.reading import LogSettings

DAILY_SNAPSHOTS = "daily_snapshots"
SERVICE_RECORDS = "service_records"


def _optional(name: str, kind: Kind, *headers: str) -> Column:
    return Column(name, kind, headers, required=False, blank="ignore")


_UNIT = Column("unit", "text", ("serial_number", "unit", "unit_id", "serial"))
_SHARED = (
    _optional("temp_c", "number", "smart_194_raw", "temp_c", "temperature_c", "temperature"),
    _optional("capacity_bytes", "number"),
    _optional("simulated", "flag"),
)
_COLUMNS = {
    DAILY_SNAPSHOTS: (
        Column("date", "date"),
        _UNIT,
        Column("component", "label", ("model", "component")),
        Column("failed", "flag", ("failure", "failed")),
        _optional("hours", "number", "smart_9_raw", "power_on_hours", "hours", "age_hours"),
        *_SHARED,
    ),
    SERVICE_RECORDS: (
        Column("installed", "date"),
        Column("unit", "text", ("unit", "unit_id", "serial_number", "serial")),
        Column("component", "label", ("component", "model")),
        Column("removed", "date", blank="allow"),
        Column("failed", "flag", ("failed", "failure"), blank="allow", mostly_failures=True),
        Column("age_hours", "number", ("age_hours", "age"), required=False, blank="allow"),
        Column("recorded_from", "date", required=False, blank="allow"),
        Column("recorded_to", "date", required=False, blank="allow"),
        *_SHARED,
    ),
}


def log_layouts(settings: LogSettings) -> list[Layout]:
    """Both formats, under the user's names for their columns."""
    return [
        Layout(
            name,
            tuple(column.named(settings.columns.get(column.name)) for column in columns),
            "name yours with --column ROLE=HEADER",
        )
        for name, columns in _COLUMNS.items()
    ]
