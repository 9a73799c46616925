"""Real output of smartctl (from AnalogJ/scrutiny, MIT), and the table of ratings."""

import csv

import pytest

from pipelines.ingest.layouts import log_layouts
from pipelines.ratings.components import load_ratings
from pipelines.readers.opening import NothingToReadError
from pipelines.readers.tables import open_table
from pipelines.settings import load_settings


def reading_in(path):
    settings = load_settings()
    with path.open("rb") as file, open_table(file, path.name, log_layouts(settings), settings) as t:
        return next(t.batches).frame.select("hours", "temp_c").row(0)


@pytest.mark.parametrize(
    ("name", "expected"), [("ata", (1730, 32)), ("nvme", (2401, 36)), ("scsi", (43549, 34))]
)
def test_hours_and_temperatures(shared_data, name, expected):
    assert reading_in(shared_data / f"smartctl/smart-{name}.json") == expected


@pytest.mark.parametrize("name", ["fail", "sat", "raid", "megaraid0", "megaraid1"])
def test_no_usable_drive(shared_data, name):
    with pytest.raises(NothingToReadError):
        reading_in(shared_data / f"smartctl/smart-{name}.json")


def test_the_built_in_ratings_are_those_with_a_source(shared_data):
    _, *rows = csv.reader((shared_data / "ratings/drive_ratings.csv").read_text().splitlines())
    assert [
        [r.pattern, str(r.mtbf_hours), str(r.reference_temp_c or ""), r.basis, r.source]
        for r in load_ratings(load_settings())
    ] == rows
