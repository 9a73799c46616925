"""A tiny fleet with logs in every format, for the tests of what happens to a store."""

import json
from datetime import UTC, datetime, timedelta

from sqlalchemy import select

from pipelines.store.access import reading
from pipelines.store.schema import metadata
from tests.stores import START, drive, write_log

WINDOW = "2024-01-01,2024-03-31"


def write_every_format(folder, units=2):
    """Each of five components has `units` units and one failure. More units change every file."""
    numbers = range(units)
    for half, days in enumerate((range(20), range(20, 50))):
        disks = (drive(f"D{n}", days, model="DISK", fails=[49] * (n == 0)) for n in numbers)
        write_log(folder / f"daily-{half}.csv", *disks)
    write_log(
        folder / "records.csv",
        [f"F{n},FAN,2023-01-01,{'2024-02-01,1' if n == 0 else ',0'},{WINDOW}" for n in numbers],
        header="unit,component,installed,removed,failed,recorded_from,recorded_to",
    )
    write_log(
        folder / "register.csv",
        [f"P{n},PUMP,2023-06-01,{WINDOW}" for n in numbers],
        header="unit,component,installed,recorded_from,recorded_to",
    )
    write_log(
        folder / "events.csv",
        ["P0,2024-02-10,2024-02-12,failure", "S0,2024-01-24,,failure"],
        [f"P{n},2024-03-01,2024-03-01,service" for n in numbers],
        header="unit,started,restored,kind",
    )
    write_log(
        folder / "counts.csv",
        [f"2024Q1,VALVE,{units},{91 * units},1"],
        header="period,component,units,unit_days,failures",
    )
    reports = (_smartctl(f"S{n}", day) for n in numbers for day in range(5))
    (folder / "smartctl.jsonl").write_text("".join(f"{json.dumps(each)}\n" for each in reports))
    return folder


def assert_every_format_counts(store, units=2):
    rows = store.view("component_summary")
    assert {row["component"]: (row["units"], row["failures"]) for row in rows} == dict.fromkeys(
        ["DISK", "FAN", "PUMP", "SSD", "VALVE"], (units, 1)
    )


def tables_of(store):
    """Every row of every table that has any, in a fixed order."""
    with reading(store.settings()) as connection:
        return {
            name: sorted(rows, key=repr)
            for name, table in metadata.tables.items()
            if (rows := connection.execute(select(table)).all())
        }


def _smartctl(serial, day):
    noon = datetime(START.year, START.month, START.day, 12, tzinfo=UTC) + timedelta(day)
    return {
        "json_format_version": [1, 0],
        "device": {"name": "/dev/sda", "protocol": "ATA"},
        "model_name": "SSD",
        "serial_number": serial,
        "local_time": {"time_t": int(noon.timestamp())},
        "power_on_time": {"hours": 100 + 24 * day},
        "ata_smart_attributes": {"table": [{"id": 5, "raw": {"value": day, "string": str(day)}}]},
    }
