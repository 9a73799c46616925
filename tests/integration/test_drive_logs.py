"""The simulated samples of smartmontools, from files to results."""

import json

from pipelines.settings.resources import SAMPLES_DIR
from tests.stores import Store

REPORTS, TICKETS = SAMPLES_DIR / "smartctl.jsonl", SAMPLES_DIR / "smartctl_tickets.csv"


def test_reports_logs_and_tickets_make_a_fleet(store):
    store.load(REPORTS, TICKETS, *SAMPLES_DIR.glob("attrlog.*"))
    rows = store.view("component_summary")
    assert {row["component"]: (row["units"], row["failures"]) for row in rows} == {
        "SIM-SATA-8T": (3, 1), "SIM-NVME-2T": (1, 0), "SIM-SAS-4T": (2, 0), "SIM SAS 6T": (1, 0),
    }  # fmt: skip
    assert store.one("component_summary", "SIM SAS 6T")["unit_days"] == 14
    assert store.one("component_summary", "SIM-NVME-2T")["youngest_hours"] == 5100
    reported = json.loads(REPORTS.read_text().partition("\n")[0])
    capacity = store.one("component_summary", reported["model_name"])["capacity_bytes"]
    assert capacity == reported["user_capacity"]["bytes"]
    assert store.one("fleet_summary")["data_origin"] == "simulated"
    assert not {"duplicate_row", "duplicates_disagree"} & store.quality().keys()


def test_packed_values_of_an_attribute_log_are_decoded(store, tmp_path):
    log = tmp_path / "attrlog.SIM_A-S1.ata.csv"
    hours, temp_c = 151 << 40 | 2725, 38 << 32 | 24 << 16 | 32
    log.write_text(f"2024-03-01 06:00:00;\t9;97;{hours};\t194;68;{temp_c};\n")
    row = store.load(log).one("component_summary")
    assert (row["youngest_hours"], row["mean_temp_c"]) == (2725, 32)


def test_a_file_for_each_reading_gives_what_one_file_does(store, tmp_path):
    files = []
    for number, line in enumerate(REPORTS.read_text().splitlines()):
        files.append(tmp_path / f"{number}.json")
        files[-1].write_text(line)
    apart = Store(tmp_path / "apart").load(TICKETS, *reversed(files))
    whole = store.load(REPORTS, TICKETS)
    assert apart.view("component_summary") == whole.view("component_summary")
