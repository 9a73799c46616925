import csv
from pathlib import Path

import openpyxl
import pytest
from pytest import approx

from pipelines.errors import InputError
from pipelines.ratings.afr import StatedAfr
from pipelines.ratings.components import own_ratings
from pipelines.settings import load_settings
from tests.stores import drive, write_log


def rows_of(name):
    return list(csv.DictReader(Path(name).read_text("utf-8-sig").splitlines()))


def test_the_file_to_fill_in_is_taken_half_filled(cli, store, tmp_path):
    days = {"SMALL": 5, "-Groß, 2": 30, "ST1000NM0033": 20, "MIDDLE": 10}
    drives = [drive(f"S{n}", n, model=f'"{model}"') for model, n in days.items()]
    store.load(write_log(tmp_path / "log.csv", *drives))
    assert "3 of 4, with 69% of the exposure" in cli("ratings", "first.csv", *store.flags).out
    rows = rows_of("first.csv")
    assert [row["unit_days"] for row in rows] == ["30", "20", "10", "5"]

    rows[0] |= {"afr": "0.876%", "source": "a data sheet"}
    rows[2]["reference_temp_c"] = 30
    with Path("filled.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([rows[0], *(row.values() for row in rows)])
    store.analyze(handbook="filled.csv")
    rated = [row for row in store.view("handbook_comparison") if not row["rating_assumed"]]
    assert {row["component"]: row["handbook_mtbf_hours"] for row in rated} == approx(
        {"-Groß, 2": 1e6, "ST1000NM0033": 2e6}
    )

    assert cli("ratings", "filled.csv", *store.flags).code == 2
    assert cli("ratings", "next.csv", "--handbook", "filled.csv", *store.flags).code == 0
    assert [(row["mtbf_hours"], row["source"]) for row in rows_of("next.csv")] == [
        ("1000000", "a data sheet"), ("", ""), ("", ""), ("", ""),
    ]  # fmt: skip


@pytest.fixture
def afr_in_file(tmp_path):
    def read(title, written):
        (tmp_path / "ratings.csv").write_text(f"model,{title}\nM,{written}\n")
        return 8760 / own_ratings(load_settings(handbook=tmp_path / "ratings.csv"))[0].mtbf_hours

    return read


@pytest.mark.parametrize(("written", "afr"), [("0.007", 0.007), ("0.7%", 0.007), ("25 %", 0.25)])
def test_an_afr_is_a_fraction_or_has_its_sign(afr_in_file, written, afr):
    readings = [
        StatedAfr.read(written).fraction,
        afr_in_file("afr", written),
        afr_in_file("AFR %", 100 * afr),
    ]
    assert readings == approx([afr] * 3)


@pytest.mark.parametrize("written", ["0.7", "0", "-1%", "low"])
def test_a_doubtful_afr_is_refused(afr_in_file, written):
    with pytest.raises(InputError, match="line 2: afr"):
        afr_in_file("afr", written)


def test_a_file_with_no_column_of_ratings_is_not_taken_for_unfilled(afr_in_file):
    with pytest.raises(InputError, match="the header has none of mtbf_hours"):
        afr_in_file("life", 1000)
    with pytest.raises(InputError, match=r"line 2: .* MTTF is not read"):
        afr_in_file("afr,MTTF", ",1000")


def test_an_mtbf_may_be_in_the_unit_of_its_header(afr_in_file):
    assert afr_in_file("MTBF (days)", 36_500) == approx(0.01)


@pytest.mark.parametrize("title", ["afr", "AFR (%)"])
def test_a_cell_formatted_as_a_percentage_is_read_as_it_is_shown(tmp_path, title):
    book = openpyxl.Workbook()
    book.active.append(["model", title])
    book.active.append(["M", 0.25])
    book.active["B2"].number_format = "0.00%"
    book.save(tmp_path / "ratings.xlsx")
    (rating,) = own_ratings(load_settings(handbook=tmp_path / "ratings.xlsx"))
    assert rating.mtbf_hours == approx(8760 / 0.25)


@pytest.mark.parametrize(
    ("written", "afr", "is_doubted"), [("0.7%", 0.007, False), ("0.7", 0.7, True)]
)
def test_an_option_and_a_diagram_read_an_afr_alike(cli, tmp_path, written, afr, is_doubted):
    option = cli("availability", "--afr", written, "--format", "json")
    diagram = tmp_path / "one.yaml"
    diagram.write_text(f"mission_hours: 1\ncomponents:\n  a: {{afr: {written}}}\nsystem: a\n")
    system = cli("system", diagram, "--format", "json")
    assert [option.json["mttf_hours"], system.json["mttf_hours"]] == approx([8760 / afr] * 2)
    assert ["70% a year" in each.out + each.err for each in (option, system)] == [is_doubted] * 2
