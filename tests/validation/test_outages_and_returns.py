"""The GPU servers and a warranty chart, against their published answers."""

import re

from pytest import approx

from tests.known_answers.pages import Page


def test_the_gpu_servers(store, shared_data, cli, tmp_path):
    files = sorted((shared_data / "events").glob("gpu_server*.csv"))
    store.load(*files, recorded_from="2024-03-30", recorded_to="2025-03-13")
    row, modes = store.one("field_availability"), store.view("failure_modes")
    assert row["availability"] == approx(0.9769, abs=5e-5)
    assert sum(each["downtime_hours"] for each in modes) / 24 == approx(3231.3, abs=0.05)
    assert sum(each["failures"] + each["further_faults"] for each in modes) == 584
    first = re.search(r'class="leads">\s*<li>(.*?)</li>', store.report().read_text())[1]
    assert "The most downtime came from GPU (32%)" in first
    assert Page(store.workspace / "report", None).tiles["Availability"] == "97.69%"

    diagram = "mission_hours: 720\ncomponents: {server: {fleet: GPU server}}\nsystem: server"
    (tmp_path / "one.yaml").write_text(diagram)
    found = cli("system", "one.yaml", *store.flags, "--format", "json").json
    assert found["operational_availability"] == approx(row["availability"], rel=1e-9)


def test_the_warranty_chart(shared_data, cli):
    chart = shared_data.parent / "cases" / "tables" / "warranty_chart.csv"
    for options, expected in (((), (1.454, 120.8)), (("--exact-ages",), (1.745, 77.8))):
        found = cli("warranty", chart, *options, "--format", "json").json
        assert (found["shape"], found["scale"]) == approx(expected, rel=1e-3)
