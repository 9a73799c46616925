"""Cells from smartd's attribute logs, which have no header and name their drive in the file name.

A line is a time and then, for ATA, `id;normalized;raw;` for each attribute. For SCSI and NVMe it is
`name;value;` for each counter.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import datetime

from pipelines.errors import InputError
from pipelines.readers.cells import Cells
from pipelines.readers.columns import Layout
from pipelines.readers.drives import HOURS, TEMPERATURE, DriveLog, Sighting

# smartd may be given any prefix, and logrotate adds endings.
FILE_NAME = re.compile(r"([^./\\:]+-[^./\\:]*)\.(ata|scsi|nvme)\.csv[^/\\]*$", re.IGNORECASE)

_TIME = re.compile(r"(\d{4}-\d\d-\d\d)[ \tT](\d\d:\d\d(?::\d\d)?)\s*;")
_ATA = re.compile(r"(?:\s*\d{1,3};\d{1,3};\d{1,20};)+")
_NAMED = re.compile(r"(?:\s*[a-z][a-z0-9_-]*;-?\d{1,40}(?:\.\d+)?;)+")
_HEADERS = {"temperature": TEMPERATURE, "power_on_hours": HOURS}
# Seagate and Western Digital put a hyphen before the code of a model's variant.
_VARIANT = re.compile(r"^((?:WDC )?WD\d\w+|ST\d\w+) (\w{6,7})$")


def open_attribute_log(blocks: Iterator[bytes], name: str, layouts: Sequence[Layout]) -> Cells:
    """A row for each day. smartd writes every half hour, so only a day's last line is split up."""
    model, serial, protocol = _drive_in(name)
    log = DriveLog()
    latest: dict[str, tuple[datetime, str, int]] = {}
    lines_by_day: Counter[str] = Counter()
    lines = (text for block in blocks for text in block.decode().splitlines(keepends=True))
    for line, whole in enumerate(lines, 1):
        text = whole.replace('"', "").strip(" \t\r\n;\ufeff") + ";"
        if text == ";":
            continue
        stamp = _TIME.match(text)
        rest = text[stamp.end() :] if stamp else ""
        if not whole.endswith(("\n", "\r", ";", '"')):
            raise InputError(f"line {line}: the file is cut short, or still being written")
        if stamp and not rest:
            log.count("no_drive", line, "smartd logged no values")
        elif stamp and (_ATA.fullmatch(rest) or _NAMED.fullmatch(rest)) and (taken := _time(stamp)):
            lines_by_day[stamp[1]] += 1
            latest[stamp[1]] = max(latest.get(stamp[1], (taken, rest, line)), (taken, rest, line))
        else:
            log.count("bad_row", line, f"{text[:40]!r} is not a line as smartd writes them")
    for day, (taken, rest, line) in latest.items():
        if lines_by_day[day] > 1:
            log.count("read_again_that_day", line, f"{serial} on {day}", lines_by_day[day] - 1)
        log.add(Sighting(line, taken, serial, model, _values(rest) | {"protocol": protocol}))
    return log.cells(name, layouts)


def _drive_in(name: str) -> tuple[str, str, str]:
    """The model, serial and protocol. smartd writes _ for anything but a letter or a digit."""
    if not (found := FILE_NAME.search(name)):
        raise InputError(
            "it is an attribute log of smartd, whose drive is known only by the file's name; "
            "name it attrlog.MODEL-SERIAL.ata.csv again"
        )
    protocol = {"ata": "ATA", "scsi": "SCSI", "nvme": "NVMe"}[found[2].lower()]
    parts = found[1].split("-")
    if protocol == "NVMe" and len(parts) > 2 and re.fullmatch(r"n\d+", parts[-1]):
        parts.pop()
    words = parts[-3:-1] if protocol == "SCSI" else parts[-2:-1]
    model = " ".join("_".join(words).replace("_", " ").split())
    return _VARIANT.sub(r"\1-\2", model), parts[-1].strip("_").replace("_", "-"), protocol


def _time(stamp: re.Match[str]) -> datetime | None:
    try:
        return datetime.fromisoformat(f"{stamp[1]} {stamp[2]}")
    except ValueError:
        return None


def _values(text: str) -> dict[str, str]:
    fields = [field.strip() for field in text.split(";")[:-1]]
    values: dict[str, str] = {}
    if fields[0].isdecimal():
        for number, normalized, raw in zip(fields[::3], fields[1::3], fields[2::3], strict=True):
            values |= {f"smart_{number}_normalized": normalized, f"smart_{number}_raw": raw}
        if TEMPERATURE not in values and "smart_190_raw" in values:
            values[TEMPERATURE] = values["smart_190_raw"]
        return values
    for name, value in zip(fields[::2], fields[1::2], strict=True):
        title = name.replace("-", "_")
        values[_HEADERS.get(title, title)] = value
    if errors := [float(value) for name, value in values.items() if name.endswith("_unc_errors")]:
        values["uncorrected_errors"] = f"{sum(errors):.0f}"
    return values
