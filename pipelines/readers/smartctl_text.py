"""The plain text of `smartctl -a` or `-x`, as the reports that `--json` would have given."""

import re
from collections.abc import Iterator
from typing import Any

Report = dict[str, Any]

# The first line of smartctl's output, or the first that is left where that was cut off.
_REPORT_START = re.compile(r"^(smartctl \d+\.\d+ .*\[|=== START OF INFORMATION)", re.MULTILINE)

NVME_LOG = "nvme_smart_health_information_log"
# Each label, in lower case, and the place of its value in a report.
_TEXTS = {
    "device model": "model_name",
    "model number": "model_name",
    "vendor": "vendor",
    "product": "product",
    "serial number": "serial_number",
    "firmware version": "firmware_version",
    "revision": "revision",
    "form factor": "form_factor.name",
    "device type": "device_type.name",
    "local time is": "local_time.asctime",
}
_NUMBERS = {
    "user capacity": "user_capacity.bytes",
    "namespace 1 size/capacity": "user_capacity.bytes",
    "total nvm capacity": "nvme_total_capacity",
    "temperature": "temperature.current",
    "current drive temperature": "temperature.current",
    "power on hours": "power_on_time.hours",
    "available spare": f"{NVME_LOG}.available_spare",
    "percentage used": f"{NVME_LOG}.percentage_used",
    "media and data integrity errors": f"{NVME_LOG}.media_errors",
    "percentage used endurance indicator": "scsi_percentage_used_endurance_indicator",
    "elements in grown defect list": "scsi_grown_defect_list",
}
_PROTOCOLS = {"device model": "ATA", "model number": "NVMe", "product": "SCSI"}
_HEALTH_LABELS = ("smart overall-health self-assessment test result", "smart health status")
# These are all whole numbers, so any mark between digits groups thousands, as the locale has it.
_WHOLE_NUMBER = re.compile(r"-?\d+([,.'’\s]\d{3}(?!\d))*")
_SCSI_HOURS = re.compile(
    r"(?:Accumulated power on time, hours:minutes|number of hours powered up =) (\d+)"
)
_SCSI_ERRORS = re.compile(r"(read|write|verify):(?:\s+[\d.,]+){6}\s+(\d+)")
# -a prints a type and when it is updated, and -x leaves those two out.
_ATA_ATTRIBUTE = re.compile(
    r"(?P<id>\d{1,3}) (?P<name>\S+)\s+(0x[0-9a-f]{4}|[POSRCK-]{6}\+?)\s+(?P<value>[\d-]{3})"
    r"\s+[\d-]{3}\s+[\d-]{3}\s+((Pre-fail|Old_age)\s+\S+\s+)?\S+\s+(?P<raw>\d.*)"
)


def is_smartctl_text(head: bytes) -> bool:
    """Whether a file starts so. After a quotation mark, it is only pasted into a ticket."""
    return _REPORT_START.search(head.partition(b'"')[0].decode("latin-1")) is not None


def text_reports(blocks: Iterator[bytes]) -> Iterator[tuple[int, Report]]:
    """(line, report) of each drive. Lines that a collector put between reports are passed over."""
    lines = (text for block in blocks for text in block.decode().splitlines())
    report: Report = {}
    first_line, is_after_banner = 0, False
    for line, text in enumerate(lines, 1):
        if _REPORT_START.match(text):
            is_banner = text.startswith("smartctl")
            if is_banner or not is_after_banner:
                if first_line:
                    yield first_line, report
                # This key marks a report, however little else it comes to hold.
                report, first_line = {"json_format_version": [1, 0]}, line
            is_after_banner = is_banner
        elif first_line:
            _take(text.strip(), report)
    if first_line:
        yield first_line, report


def _take(text: str, report: Report) -> None:
    """Put what a line says into the report."""
    label, _, value = text.partition(":")
    label, value = label.lower(), value.strip()
    if label in _PROTOCOLS:
        _put(report, "device.protocol", _PROTOCOLS[label])
    if label in _TEXTS:
        _put(report, _TEXTS[label], value)
    elif label in _NUMBERS and (number := _WHOLE_NUMBER.match(value)):
        _put(report, _NUMBERS[label], re.sub(r"[^\d-]", "", number[0]))
    elif label in _HEALTH_LABELS:
        _put(report, "smart_status.passed", value in ("PASSED", "OK"))
    elif label == "critical warning":
        _put(report, f"{NVME_LOG}.critical_warning", value)
    elif label == "lu wwn device id":
        _put(report, "wwn", value.replace(" ", ""))
    elif label.startswith("smartctl open device"):
        _put(report, "smartctl.messages", [{"string": text}])
    elif hours := _SCSI_HOURS.match(text):
        _put(report, "power_on_time.hours", hours[1])
    elif errors := _SCSI_ERRORS.fullmatch(text):
        _put(report, f"scsi_error_counter_log.{errors[1]}.total_uncorrected_errors", errors[2])
    elif row := _ATA_ATTRIBUTE.fullmatch(text):
        raw = {"string": row["raw"], "value": row["raw"]}
        normalized = int(row["value"]) if row["value"].isdecimal() else None
        table = report.setdefault("ata_smart_attributes", {"table": []})["table"]
        table.append({"id": row["id"], "name": row["name"], "value": normalized, "raw": raw})


def _put(report: Report, path: str, value: object) -> None:
    """The first value stays, as the logs further down use some of the same labels."""
    *outer, key = path.split(".")
    for name in outer:
        report = report.setdefault(name, {})
    report.setdefault(key, value)
