"""Simulated reports and attribute logs, in the shapes that smartmontools writes."""

import gzip
import json
from datetime import date

import pytest

from pipelines.errors import InputError
from pipelines.readers import decoding
from pipelines.readers.columns import Column, Layout
from pipelines.readers.opening import NothingToReadError, open_cells
from pipelines.settings.reading import TableSettings

NOON = 1_709_294_400  # 2024-03-01 12:00 UTC
IDENTITY = ("date", "serial_number", "model")
USUAL = (*IDENTITY, "smart_9_raw", "smart_194_raw")


def report(serial="S1", hours=100, after_hours=0, **more):
    return {
        "json_format_version": [1, 0],
        "device": {"name": "/dev/sda", "protocol": "ATA"},
        "model_name": "SIM A",
        "serial_number": serial,
        "local_time": {"time_t": NOON + 3600 * after_hours},
        "power_on_time": {"hours": hours},
        "temperature": {"current": 31},
    } | more


def attributes(*rows):
    table = [{"id": n, "name": name, "raw": {"value": v, "string": s}} for n, name, v, s in rows]
    return {"ata_smart_attributes": {"table": table}}


def lines(*reports):
    return "".join(json.dumps(each) + "\n" for each in reports)


@pytest.fixture
def read(tmp_path):
    def read(content, titles=USUAL, name="log.jsonl"):
        path = tmp_path / "content"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        layout = Layout("test", tuple(Column(title, "text", required=False) for title in titles))
        with path.open("rb") as stream:
            (batch,) = open_cells(stream, name, [layout], TableSettings(), {}).batches
        return batch.frame.drop("line").rows(), {f.reason: f.row_count for f in batch.findings}

    return read


TWO = [report(), report("S2", 7)]
SAVINGS = {
    "lines": lines(*TWO),
    "end to end": "".join(json.dumps(each, indent=2) for each in TWO),
    "array": json.dumps(TWO, indent=0),
    "one long line": json.dumps([each | {"log": ["a" * 600_000]} for each in TWO]),
    "by device": json.dumps({"/dev/sda": TWO[0], "/dev/sdb": TWO[1]}),
    "wrapped": lines(*({"host": "a", "smartctl": each} for each in TWO)),
    "numbers as text": json.dumps(json.loads(json.dumps(TWO), parse_int=str)),
    "gzip": gzip.compress(lines(*TWO).encode()),
    "PowerShell": lines(*TWO).replace("\n", "\r\n").encode("utf-16"),
    "power cut": lines(TWO[0]) + "\0" * 500 + lines(TWO[1]),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("block_bytes", [64, 1 << 24])
def test_every_saving_gives_the_same_rows(read, monkeypatch, saving, block_bytes):
    monkeypatch.setattr(decoding, "BLOCK_BYTES", max(block_bytes, len(SAVINGS[saving]) // 50))
    assert read(SAVINGS[saving], name="any") == (
        [("2024-03-01", "S1", "SIM A", "100", "31"), ("2024-03-01", "S2", "SIM A", "7", "31")],
        {},
    )


def test_decoded_values_beat_raw_ones(read):
    table = attributes(
        (5, "Reallocated_Sector_Ct", 2000 << 16 | 8, "8 (2000 0)"),
        (9, "Power_On_Minutes", 6030, "100h+30m"),
        (188, "Command_Timeout", 65537, "0 1 1"),
        (190, "Airflow_Temperature_Cel", 40 << 24 | 29, "29 (Min/Max 0/40)"),
        (194, "Host_Writes", 5000, "5000"),
    )
    decoded, bare = report(hours=99, **table), report("S2", power_on_time=0, temperature=0, **table)
    titles = ("smart_9_raw", "smart_194_raw", "smart_5_raw", "smart_188_raw")
    rows, _ = read(lines(decoded, bare), titles)
    assert rows == [("99", "31", "8", "65537"), ("100", "29", "8", "65537")]


def test_nvme_and_scsi_have_their_own_counters(read):
    nvme = report(nvme_smart_health_information_log={"media_errors": 7}, firmware_version="N1")
    pages = {"read": {"total_uncorrected_errors": 2}, "verify": {"total_uncorrected_errors": 3}}
    scsi = report("S2", model_name=None, scsi_vendor="SIM", scsi_product="B", scsi_revision="R2")
    scsi |= {"scsi_grown_defect_list": 56, "scsi_error_counter_log": pages}
    titles = ("model", "firmware_version", "media_errors", "grown_defects", "uncorrected_errors")
    rows, _ = read(lines(nvme, scsi), titles)
    assert rows == [("SIM A", "N1", "7", None, None), ("SIM B", "R2", None, "56", "5")]


def test_the_day_is_the_hosts(read):
    auckland = {"time_t": NOON, "asctime": "Sat Mar  2 01:00:00 2024 NZDT"}
    both = lines(report(local_time=auckland), report("S2", local_time=None))
    assert read(both, ["date"], "a-2024-03-05.json")[0] == [("2024-03-02",), ("2024-03-05",)]


@pytest.mark.parametrize("step", [1, -1])
def test_the_latest_reading_of_a_day_is_used(read, step):
    readings = [report(hours=100 + n, after_hours=n) for n in (0, 6, 11, 12)][::step]
    rows, found = read(lines(*readings), ("date", "smart_9_raw"))
    assert sorted(rows) == [("2024-03-01", "111"), ("2024-03-02", "112")]
    assert found == {"read_again_that_day": 2}


UNUSABLE = {
    "No access": {"smartctl": {"version": [7], "messages": [{"string": "No access"}]}},
    "--scan": {"json_format_version": [1, 0], "devices": []},
    "add -i": report(model_name=None, serial_number=None),
    "RAID volume": report(device={"protocol": "SCSI"}, power_on_time=0, temperature={"current": 0}),
    "virtual disk": report(model_name="QEMU HARDDISK"),
    "no serial": report(""),
    "no usable local_time": report(local_time={"time_t": 1e30}),
    "not the output of smartctl": {"seed": 2},
    **{
        f"{serial} is blanked": report(serial)
        for serial in ("XXXXXXXX", "WD-XXXXXXXXXXXX", "0000", "0123456789ABCDEF", "<redacted>", "-")
    },
}  # fmt: skip


@pytest.mark.parametrize("cause", UNUSABLE)
def test_what_is_no_drive_is_skipped_alone_and_counted_among_others(read, cause):
    with pytest.raises(NothingToReadError, match=cause):
        read(lines(UNUSABLE[cause]))
    rows, found = read(lines(UNUSABLE[cause], report()))
    assert len(rows) == 1
    assert found in ({"no_drive": 1}, {"serial_unusable": 1})


def test_two_drives_under_one_serial_are_told_from_two_paths_to_one(read):
    second = {"device": {"name": "/dev/sdb"}}
    shared = [report(), report(hours=9000, **second), report(after_hours=24)]
    two_paths = [report("9RK1XXXX"), report("9RK1XXXX", **second)]
    rows, found = read(lines(*shared, *two_paths), ["serial_number"])
    assert rows == [("9RK1XXXX",)]
    assert (found["serial_unusable"], found["serial_partly_blanked"]) == (2, 1)


@pytest.mark.parametrize("kept", range(1, 70, 3))
def test_a_broken_line_costs_one_reading_and_a_cut_end_the_file(read, kept):
    cut = json.dumps(report("S3"))[:kept]
    rows, found = read(lines(TWO[0]) + cut + "\n" + lines(TWO[1]))
    assert (len(rows), found) == (2, {"bad_row": 1})
    with pytest.raises(InputError, match="line 3: the JSON is cut short"):
        read(lines(*TWO) + cut)


def test_an_array_that_never_closes_is_cut_short(read):
    with pytest.raises(InputError, match="cut short"):
        read(json.dumps(TWO)[:-1])


ATA_LOG = "".join(
    f"{date(2024, 3, day)} {hour:02}:00:00;\t5;100;{day};\t9;99;{24 * day + hour};\t190;70;30;\n"
    for day in (1, 2)
    for hour in (3, 9, 20)
)


@pytest.mark.parametrize(
    ("name", "serial", "model"),
    [
        ("a/attrlog.WDC_WD30SIMX_68EUZN0-WD_WCC4N2.ata.csv", "WD-WCC4N2", "WDC WD30SIMX-68EUZN0"),
        ("a.zip::ST4000SIM0_1F2168-Z30.ata.csv.1.gz", "Z30", "ST4000SIM0-1F2168"),
        ("attrlog.Sim_SSD_860-S3Y-n1.nvme.csv", "S3Y", "Sim SSD 860"),
        ("attrlog.SIM-HUS7260-N4G.scsi.csv-20240303", "N4G", "SIM HUS7260"),
    ],
)
def test_an_attribute_log_is_a_row_a_day_of_the_drive_in_its_name(read, name, serial, model):
    rows, found = read(ATA_LOG, (*USUAL, "smart_5_raw"), name)
    assert rows == [
        ("2024-03-01", serial, model, "44", "30", "1"),
        ("2024-03-02", serial, model, "68", "30", "2"),
    ]
    assert found == {"read_again_that_day": 4}


def test_attribute_logs_of_named_counters(read):
    log = (
        "2024-03-01\t06:02:03;\tread-gb-processed;77.668;\tread-total-unc-errors;1;"
        "\twrite-total-unc-errors;2;\ttemperature;27;\n2024-03-02 06:00:00;\tread-gb\n"
    )
    titles = ("smart_194_raw", "uncorrected_errors")
    assert read(log, titles, "attrlog.A-B-C1.scsi.csv") == ([("27", "3")], {"bad_row": 1})


@pytest.mark.parametrize(
    ("content", "name", "error", "cause"),
    [
        (ATA_LOG, "renamed.csv", InputError, "attrlog.MODEL-SERIAL"),
        (ATA_LOG[:-3], "attrlog.A-S1.ata.csv", InputError, "line 6: the file is cut short"),
        (ATA_LOG, "attrlog.A-00000000.ata.csv", NothingToReadError, "blanked"),
        (ATA_LOG, "attrlog.A-.ata.csv", NothingToReadError, "no serial"),
        ("", "attrlog.A-S1.ata.csv", NothingToReadError, "empty"),
    ],
)
def test_attribute_logs_that_cannot_be_used(read, content, name, error, cause):
    with pytest.raises(InputError, match=cause) as raised:
        read(content, name=name)
    assert raised.type is error
