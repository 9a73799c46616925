"""Cells from the output of smartctl, for ATA, NVMe and SCSI drives."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import datetime, time, timedelta
from typing import Any

from pipelines.readers.cells import Cells, NothingToReadError
from pipelines.readers.columns import Layout
from pipelines.readers.dates import read_date, span_in_name
from pipelines.readers.drives import HOURS, TEMPERATURE, DriveLog, Sighting
from pipelines.readers.json_values import Broken
from pipelines.readers.smartctl_text import NVME_LOG, Report

# Each header, and the places that may hold it. Version 7.3 put scsi_ before some names.
_TEXTS = {
    "firmware_version": ("firmware_version", "scsi_revision", "revision"),
    "protocol": ("device.protocol",),
    "device": ("device.info_name", "device.name"),
    "form_factor": ("form_factor.name",),
    "smart_passed": ("smart_status.passed",),
}
_NUMBERS = {
    HOURS: ("power_on_time.hours", f"{NVME_LOG}.power_on_hours"),
    TEMPERATURE: ("temperature.current", f"{NVME_LOG}.temperature"),
    "capacity_bytes": ("user_capacity.bytes", "user_capacity.bytes.n", "nvme_total_capacity"),
    "grown_defects": ("scsi_grown_defect_list",),
    "percentage_used": (f"{NVME_LOG}.percentage_used", "scsi_percentage_used_endurance_indicator"),
}
_GIVEN_OTHERWISE = (
    "date", "timestamp", "serial_number", "model", "model_name", "power_on_hours", "temperature",
    HOURS, TEMPERATURE,
)  # fmt: skip
# Makers use these numbers for other things too, so smartctl's name for the attribute must fit.
_STAND_INS = (
    (HOURS, 9, re.compile("power_on_(hours|minutes|seconds|half)", re.IGNORECASE)),
    (TEMPERATURE, 194, re.compile("temp(?!.*10x)", re.IGNORECASE)),
    (TEMPERATURE, 190, re.compile("temp(?!.*diff)", re.IGNORECASE)),
)
_NUMBER = re.compile(r"-?\d{1,30}(\.\d+)?")
_SHOWN_NUMBER = re.compile(r"(\d+)( \(.*|h\+.*)?")
_VIRTUAL = re.compile(
    r"virtual|logical volume|\b(raid|qemu|vbox|vmware|perc)\b|elastic block store", re.IGNORECASE
)
_ASCTIME = re.compile(r"\w{3} (\w{3}) +(\d+) (\d\d:\d\d:\d\d) (\d{4})")
_WIDEST_ZONE = timedelta(hours=15)
_DEEPEST_WRAPPING = 4


def open_smartctl(
    values: Iterator[tuple[int, object]], name: str, layouts: Sequence[Layout]
) -> Cells:
    """A row for each drive and day, from the file's values and the lines on which they start."""
    log, has_reports, has_other_json = DriveLog(), False, False
    for line, value in values:
        if isinstance(value, Broken):
            log.count("bad_row", line, value.cause)
            continue
        reports = list(_reports_in(value, _DEEPEST_WRAPPING))
        if reports:
            has_reports = True
        else:
            has_other_json = True
            log.count("no_drive", line, "it is not the output of smartctl")
        for report in reports:
            _add(report, line, name, log)
    if has_other_json and not has_reports:
        raise NothingToReadError("it is JSON, but not the output of smartctl --json")
    return log.cells(name, layouts)


def _reports_in(value: object, depth: int) -> Iterator[Report]:
    """Collectors often wrap reports, by host or by device. A wrapper's plain values are kept."""
    if isinstance(value, dict) and _is_report(value):
        yield value
    elif depth and isinstance(value, dict | list):
        labels = _plain_values(value) if isinstance(value, dict) else {}
        for each in value.values() if isinstance(value, dict) else value:
            yield from (labels | report for report in _reports_in(each, depth - 1))


def _is_report(value: Report) -> bool:
    marks = ("json_format_version", "smartctl.version", "device.protocol", "local_time.time_t")
    has_mark = any(_at(value, mark) is not None for mark in marks)
    return has_mark or ("serial_number" in value and _at(value, "power_on_time.hours") is not None)


def _add(report: Report, line: int, file_name: str, log: DriveLog) -> None:
    values = _values(report)
    serial = _text(report, "serial_number")
    model = _text(report, "model_name", "scsi_model_name", "device_model") or " ".join(
        filter(None, (_text(report, f"scsi_{part}", part) for part in ("vendor", "product")))
    )
    if fault := _why_no_drive(report, model, values):
        log.count("no_drive", line, fault)
    elif (taken := _time_taken(report, file_name)) is None:
        log.count("no_drive", line, "it has no usable local_time, and the file's name no date")
    else:
        log.add(Sighting(line, taken, serial, model, values))


def _why_no_drive(report: Report, model: str, values: dict[str, str]) -> str | None:
    if "devices" in report and not model:
        return "it is a list of devices from --scan; run smartctl --json -a on each"
    if not model:
        messages = _at(report, "smartctl.messages")
        if isinstance(messages, list) and messages and not values.keys() & {HOURS, TEMPERATURE}:
            return f"smartctl said: {' '.join(_text(messages[-1], 'string').split())[:200]}"
        return "it names no model; run smartctl with -a, or add -i"
    if (kind := _text(report, "device_type.name")) not in ("", "disk") and HOURS not in values:
        return f"{model} is a device of type {kind}, and not a disk"
    health = {HOURS, TEMPERATURE, "grown_defects", "uncorrected_errors"}
    if _VIRTUAL.search(model) or (values.get("protocol") == "SCSI" and not health & values.keys()):
        return (
            f"{model} looks like a RAID volume or a virtual disk; "
            "read the drives behind it with smartctl -d, such as -d megaraid,0"
        )
    return None


def _time_taken(report: Report, file_name: str) -> datetime | None:
    """By the host's own clock, as tickets are dated; in UTC where that is not to be had."""
    in_utc = local = None
    with suppress(OverflowError, ValueError):
        in_utc = datetime(1970, 1, 1) + timedelta(seconds=float(_text(report, "local_time.time_t")))
    shown = _ASCTIME.match(_text(report, "local_time.asctime"))
    if shown and (day := read_date(f"{shown[2]} {shown[1]} {shown[4]}", None)):
        with suppress(ValueError):
            local = datetime.combine(day, time.fromisoformat(shown[3]))
    if local and (in_utc is None or abs(local - in_utc) < _WIDEST_ZONE):
        return local
    if in_utc:
        return in_utc
    day = read_date(_text(report, "date", "timestamp"), None)
    if day is None and (span := span_in_name(file_name)) and span[0] == span[1]:
        day = span[0]
    return datetime.combine(day, time()) if day else None


def _values(report: Report) -> dict[str, str]:
    """The cells by header. What smartctl has decoded comes last, and so wins over raw values."""
    values = _plain_values(report) | _plain_values(report.get(NVME_LOG))
    values = {title: text for title, text in values.items() if title not in _GIVEN_OTHERWISE}
    values |= _ata_values(report)
    values |= {title: text for title, paths in _TEXTS.items() if (text := _text(report, *paths))}
    for title, paths in _NUMBERS.items():
        if numbers := _numbers(report, paths):
            values[title] = _as_text(numbers[0])
    # A device with no sensor reports 0.
    if values.get(TEMPERATURE) == "0":
        del values[TEMPERATURE]
    paths = tuple(
        f"scsi_error_counter_log.{page}.total_uncorrected_errors"
        for page in ("read", "write", "verify")
    )
    if errors := _numbers(report, paths):
        values["uncorrected_errors"] = _as_text(sum(errors))
    naa, maker, number = (_at(report, f"wwn.{part}") for part in ("naa", "oui", "id"))
    if all(isinstance(part, int) for part in (naa, maker, number)):
        values["wwn"] = f"{naa:x}{maker:06x}{number:09x}"
    return values


def _ata_values(report: Report) -> dict[str, str]:
    table = _at(report, "ata_smart_attributes.table")
    rows = {_text(row, "id"): row for row in table} if isinstance(table, list) else {}
    values = {}
    for number, row in rows.items():
        shown = _SHOWN_NUMBER.fullmatch(_text(row, "raw.string"))
        values[f"smart_{number}_raw"] = shown[1] if shown else _text(row, "raw.value")
        values[f"smart_{number}_normalized"] = _text(row, "value")
    fitting = [
        (title, values[f"smart_{number}_raw"])
        for title, number, name in _STAND_INS
        if name.search(_text(rows.get(str(number)), "name"))
    ]
    # Attributes 9 and 194 stay only if their names fit, and the first stand-in that does wins.
    values |= {HOURS: "", TEMPERATURE: ""}
    values |= {title: text for title, text in reversed(fitting) if text.isdecimal()}
    return {title: text for title, text in values.items() if text}


def _plain_values(value: object) -> dict[str, str]:
    items = value.items() if isinstance(value, dict) else ()
    return {key: text for key, each in items if (text := _as_text(each))}


def _at(value: Any, path: str) -> Any:
    for key in path.split("."):
        value = value.get(key) if isinstance(value, dict) else None
    return value


def _text(report: object, *paths: str) -> str:
    """The first plain value at any of the paths, or an empty text."""
    return next((text for path in paths if (text := _as_text(_at(report, path)))), "")


def _numbers(report: Report, paths: Sequence[str]) -> list[float]:
    """The numbers at the paths, even if a converter has put them in quotation marks."""
    texts = (_text(report, path) for path in paths)
    return [float(text) for text in texts if _NUMBER.fullmatch(text)]


def _as_text(value: object) -> str:
    if isinstance(value, str):
        # JSON can spell a zero byte or half a character, which no database would store.
        return value.encode(errors="replace").decode().replace("\0", "").strip()
    if isinstance(value, bool):
        return str(value).lower()
    is_number = isinstance(value, int) or (isinstance(value, float) and math.isfinite(value))
    return str(value).removesuffix(".0") if is_number else ""
