"""Invented drives, in the plain text that smartctl prints without --json."""

import io
import re
from datetime import date

import pytest

from pipelines.ingest.layouts import log_layouts
from pipelines.readers.tables import open_table
from pipelines.settings import load_settings

BANNER = """\
smartctl 7.2 2020-12-30 r5155 [x86_64-linux-5.15.0] (local build)
Copyright (C) 2002-20, Bruce Allen, Christian Franke, www.smartmontools.org

"""
ATA = """\
=== START OF INFORMATION SECTION ===
Model Family:     Simulated disks
Device Model:     SIM A
Serial Number:    S1
User Capacity:    4,000,787,030,016 bytes [4.00 TB]
Local Time is:    Fri Mar  1 23:30:00 2024 PST
SMART overall-health self-assessment test result: FAILED!
ID# ATTRIBUTE_NAME          FLAG     VALUE WORST THRESH TYPE      UPDATED  WHEN_FAILED RAW_VALUE
  5 Reallocated_Sector_Ct   0x0033   009   009   010    Pre-fail  Always   FAILING_NOW 8
  9 Power_On_Hours          0x0032   099   099   000    Old_age   Always       -       1380h+05m
188 Command_Timeout         0x0032   100   100   000    Old_age   Always       -       1 2 3
194 Temperature_Celsius     0x0022   069   040   ---    Old_age   Always       -       31 (0 22 0)
"""
NVME = """\
=== START OF INFORMATION SECTION ===
Model Number:                       SIM N
Serial Number:                      S2
Total NVM Capacity:                 1,000,204,886,016 [1.00 TB]
Local Time is:                      Sat Mar  2 01:00:00 2024 UTC
Critical Warning:                   0x04
Temperature:                        25 Celsius
Available Spare:                    97%
Available Spare Threshold:          10%
Power On Hours:                     2,608
Temperature Sensor 1:               48 Celsius
"""
SCSI = """\
=== START OF INFORMATION SECTION ===
Vendor:               SIM
Product:              S
User Capacity:        800,176,914,432 bytes [800 GB]
Serial number:        S3
Device type:          disk
Local Time is:        Sat Mar  2 01:00:00 2024 UTC
SMART Health Status: OK
Current Drive Temperature:     28 C
Drive Trip Temperature:        70 C
Accumulated power on time, hours:minutes 45063:15
Elements in grown defect list: 12
read:          9        0         0         9          0     723754.391           2
write:         0        0         0         0          0     818404.477           1
"""
UNOPENED = "Smartctl open device: /dev/sdz failed: No such device\n"
ALL = "".join(f"### a collector's note\n{BANNER}{each}\n" for each in (ATA, NVME, SCSI))
MARCH_1, MARCH_2 = date(2024, 3, 1), date(2024, 3, 2)
KEYS = ("date", "unit", "component", "hours", "temp_c", "capacity_bytes")
ROWS = [
    (MARCH_1, "S1", "SIM A", 1380, 31, 4_000_787_030_016),
    (MARCH_2, "S2", "SIM N", 2608, 25, 1_000_204_886_016),
    (MARCH_2, "S3", "SIM S", 45_063, 28, 800_176_914_432),
]
SAVINGS = {
    "-a": ALL,
    "-x": ALL.replace("0x0032", "-O--CK").replace("Old_age   Always       -", "-"),
    "no banners": ATA + NVME + SCSI,
    "Windows": ALL.replace("\n", "\r\n"),
    **{f"thousands {mark!r}": re.sub(r"(?<=\d),(?=\d)", mark, ALL) for mark in ".\u202f"},
}


def read(text):
    settings = load_settings()
    with open_table(io.BytesIO(text.encode()), "a.txt", log_layouts(settings), settings) as table:
        (batch,) = table.batches
    return batch.frame, {each.reason: each.example for each in batch.findings}


@pytest.mark.parametrize("saving", SAVINGS)
def test_every_kind_of_drive_gives_its_readings(saving):
    assert read(SAVINGS[saving])[0].select(KEYS).rows() == ROWS


def test_the_warning_counters_and_the_health_check_are_read():
    rows, found = read(ALL)
    assert rows.select("smart_5", "smart_188").row(0) == (8, 3)
    assert rows.select("critical_warning", "available_spare").row(1) == (4, 97)
    assert rows.select("grown_defects", "uncorrected_errors").row(2) == (12, 3)
    assert found == {"health_check_failed": "line 2: S1"}


def test_a_drive_that_did_not_answer_is_counted():
    rows, found = read(BANNER + UNOPENED + BANNER + NVME)
    assert rows["unit"].to_list() == ["S2"]
    assert found == {"no_drive": f"line 1: smartctl said: {UNOPENED.strip()}"}


def test_output_that_was_pasted_into_a_ticket_is_no_reading():
    rows, _ = read(f'serial,failure_date,note\nS9,2024-03-05,"See:\n{ATA.replace(",", "")}"\n')
    assert rows["unit"].to_list() == ["S9"]
