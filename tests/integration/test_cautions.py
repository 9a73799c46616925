"""Nothing large happens quietly."""

import html
from datetime import date

import pytest

from tests.stores import drive, write_log

HEALTHY = [drive(f"U{n}", 40) for n in range(20)]
RECORDS = "unit,component,installed,removed,failed"
WINDOW = {"recorded_from": "2024-01-01", "recorded_to": "2024-03-31"}


@pytest.mark.parametrize(
    ("drives", "words"),
    [
        ([drive("A", 40, fails=[4, 20])], ["1 of 2 failures", "too few", "--repair"]),
        (
            [drive(f"W{n}", range(0, 40, 7)) for n in range(9)],
            ["weekly", "too low", "--cadence-days"],
        ),
        (
            [drive(f"G{n}", [*range(9), *range(35, 40)]) for n in range(4)],
            ["11% of the days", "too high", "--cadence-days"],
        ),
        (
            [drive(f"O{n}", 40, hours=400_000) for n in range(2)],
            ["9% of the days", "hidden", "--max-age-hours"],
        ),
        (
            [drive(f"H{n}", 40, temp=120) for n in range(2)],
            ["9% of the rows", "understated", "--max-temp-c"],
        ),
        ([["2024-02-30,X,M1,4e12,1,5,30"]], ["1 of 1 failure", "too low", "--column"]),
        (
            [["2025-02-28,X,M1,4e12,0,5,30"]],
            ["unit X on 2025-02-28", "log.csv", "too few", "--as-of"],
        ),
    ],
)
def test_the_terminal_the_report_and_the_json_say_what_which_way_and_what_to_do(
    store, tmp_path, cli, drives, words
):
    store.ingest(write_log(tmp_path / "log.csv", *HEALTHY, *drives))
    cautions = cli("analyze", "--format", "json", *store.flags).json["cautions"]
    (caution,) = (each for each in cautions if all(word in each for word in words))
    assert caution in cli("analyze", *store.flags).out
    assert caution in html.unescape(store.report().read_text()).partition("<h2")[0]


def test_what_is_small_gets_a_line_in_data_quality_and_no_caution(store, tmp_path):
    odd = drive("A", 40, fails=[20]), drive("G", [*range(9), *range(35, 40)])
    store.ingest(write_log(tmp_path / "log.csv", *HEALTHY, *odd))
    assert store.analyze().cautions == []
    assert store.quality() == {"after_failure": 19, "unit_gap": 26}


def test_a_rule_that_is_large_for_one_component_alone_names_it(store, tmp_path):
    failed = [drive(f"F{n}", 40, fails=[39]) for n in range(300)]
    store.ingest(
        write_log(
            tmp_path / "log.csv", *failed, drive("P", 40, model="Pump", fails=range(1, 40, 3))
        )
    )
    (caution,) = store.analyze().cautions
    assert "12 of 13 failures and 95% of the days of Pump" in caution


@pytest.mark.parametrize("stray", ["2025-02-28", "2014-02-01", "2024-03-20"])
def test_a_mistyped_date_changes_nothing_else(new_store, tmp_path, stray):
    clean = new_store().load(write_log(tmp_path / "a.csv", *HEALTHY))
    store = new_store().load(
        write_log(tmp_path / "b.csv", *HEALTHY, [f"{stray},U3,M1,4e12,0,1300,30"])
    )
    assert store.results() == clean.results()
    store.assert_every_row_is_accounted_for()
    assert store.analyze(keep_stray_dates=True).fleet["unit_days"] == 801


def test_a_mistyped_window_does_not_move_the_analysis(store, tmp_path):
    records = [f"F{n},Fan,2023-01-01,,0,{'2034' if n == 7 else '2024'}-03-31" for n in range(30)]
    store.ingest(write_log(tmp_path / "r.csv", records, header=f"{RECORDS},recorded_to"), **WINDOW)
    summary = store.analyze()
    assert (summary.fleet["as_of"], summary.fleet["units_in_service"]) == (date(2024, 3, 31), 30)
    assert "unit F7, recorded to 2034-03-31" in summary.cautions[0]


def test_records_that_end_before_the_analysis_say_so(store, tmp_path):
    store.ingest(write_log(tmp_path / "log.csv", *HEALTHY))
    records = write_log(tmp_path / "r.csv", ["F,Fan,2023-01-01,,0"], header=RECORDS)
    store.ingest(records, **WINDOW | {"recorded_to": "2024-01-31"})
    (caution,) = store.analyze().cautions
    assert "1 unit of Fan" in caution and "--recorded-to" in caution


def test_part_of_a_round_under_the_wrong_year(store, tmp_path):
    late = [f"2025-01-30,U{n},M1,4e12,0,1240,30" for n in range(8)]
    store.ingest(write_log(tmp_path / "log.csv", *HEALTHY, late))
    summary = store.analyze()
    assert (summary.fleet["units_in_service"], "dated far" in summary.cautions[0]) == (20, True)
    assert any("ends thin" in each for each in store.analyze(keep_stray_dates=True).cautions)
