"""`fleetlife check`, and the [[sources]] blocks that it writes."""

import json
import tempfile
import tomllib
from datetime import date
from pathlib import Path

import pytest

from pipelines import api
from pipelines.cli.flow_parameters import flow_parameters
from pipelines.ingest.ways import Ways
from pipelines.settings import load_settings
from pipelines.settings.resources import SAMPLES_DIR
from tests.plants import ASSETS, FAILURES, ORDERS, UNIT_DAYS, totals, write_book, write_csv
from tests.stores import drive, write_log

BLOCKS = """
recorded_to = 2024-01-31
date_order = "mdy"
columns.component = "Kind of thing"

[[sources]]
path = "in"
date_order = "dmy"
columns.unit = "Thing"

[[sources]]
path = "in/a*.csv"
recorded_from = 2024-01-01
columns.unit = "Plate"
"""


def blocks_in(outcome):
    return outcome.out[outcome.out.index("[[sources]]") :]


@pytest.fixture
def plant(tmp_path):
    """Two files that call the unit by different names, and the blocks that read them."""
    header = ["Plate", "Kind of thing", "installed", "Site"]
    write_csv(tmp_path / "plant/in/assets.csv", ASSETS, header)
    write_csv(tmp_path / "plant/in/orders.csv", ORDERS, ["Number", "Thing", "started", "kind"])
    (tmp_path / "plant/fleetlife.toml").write_text(BLOCKS)
    return tmp_path / "plant"


def test_it_tells_the_reading_guesses_the_window_and_stores_nothing(cli, tmp_path, monkeypatch):
    write_book(
        tmp_path / "b.xlsx", Assets=ASSETS, Orders=[*ORDERS, ["W4", "X", "2024-05-05", "CM"]]
    )
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    told = cli("check", "b.xlsx", "--attribute", "Site", "--format", "json").json
    assert [path.name for path in tmp_path.iterdir()] == ["b.xlsx"]
    assets, orders = told["sources"]
    assert (assets["layout"], assets["attributes"]) == ("register", ["Site"])
    assert (assets["recorded_from"], assets["recorded_to"]) == ("2024-01-11", "2024-01-30")
    assert (assets["window_is_guess"], orders["window_is_guess"]) == (True, False)
    assert orders["columns"] == {"unit": "unit", "started": "started", "kind": "kind"}
    assert (orders["unused"], orders["rows_read"]) == (["Number"], 4)
    assert orders["words"] == {"Breakdown": "failure", "CM": "failure", "Inspection": "service"}
    found = {each["reason"]: each["row_count"] for each in told["findings"]}
    assert found["event_of_unknown_unit"] == 1


def test_what_it_prints_is_all_that_an_ingest_needs(cli, tmp_path, store):
    write_csv(tmp_path / 'the "assets".csv', ASSETS, ["Nº\\", "component", "installed", "Site"])
    write_csv(tmp_path / "orders.csv", ORDERS, ["Number", "Nº\\", "started", "kind"])
    outcome = cli("check", 'the "assets".csv', "orders.csv", "--column", "unit=Nº\\")
    assert (outcome.code, "GUESS" in blocks_in(outcome)) == (0, True)
    Path("fleetlife.toml").write_text(blocks_in(outcome), "utf-8")
    assert cli("ingest", *store.flags).code == 0
    # From the 11th to the 30th, two pumps run for 20 days and one for 10.
    assert totals(store) == (50, FAILURES)
    again = cli("check")
    assert "GUESS" not in again.out
    assert tomllib.loads(blocks_in(again)) == tomllib.loads(blocks_in(outcome))


def test_records_are_guessed_to_start_at_their_first_failure(cli, tmp_path):
    rows = [
        ["unit", "component", "installed", "removed", "failed"],
        ["A", "Fan", "2010-01-01", "2023-03-01", "1"],
        ["B", "Fan", "2023-06-01", "", "0"],
        ["C", "Fan", "2010-01-01", "2023-04-01", "1"],
    ]
    write_csv(tmp_path / "fans.csv", rows)
    for flags, end in (
        ([], date(2023, 6, 1)),
        (["--recorded-to", "2023-12-31"], date(2023, 12, 31)),
    ):
        (block,) = tomllib.loads(blocks_in(cli("check", "fans.csv", *flags)))["sources"]
        assert (block["recorded_from"], block["recorded_to"]) == (date(2023, 3, 1), end)
    write_csv(tmp_path / "fans.csv", rows[:3])
    assert "recorded_from = 2010-01-01" in cli("check", "fans.csv").out


def test_like_files_are_told_once_and_a_rejected_one_keeps_its_block(cli, tmp_path):
    for week in range(6):
        write_log(tmp_path / f"in/day-{week}.csv", drive("A", [7 * week]), drive("B", [7 * week]))
    write_csv(tmp_path / "in/odd.csv", [["what", "when"], ["A", "2024-01-01"]])
    outcome = cli("check", "in", "--format", "json")
    told = json.loads(outcome.out)
    days, odd = told["sources"]
    assert (outcome.code, len(days["files"]), days["rows_read"]) == (3, 6, 12)
    assert "weekly" in days["cadence"]
    assert any("between their sightings" in each for each in told["cautions"])
    assert (odd["status"], "--column" in odd["cause"]) == ("rejected", True)
    paths = [block["path"] for block in tomllib.loads(told["toml"])["sources"]]
    assert paths == ["in", "in/day-*.csv", "in/odd.csv"]


def test_like_sheets_get_blocks_that_are_commented_out(cli, tmp_path):
    write_book(tmp_path / "b.xlsx", Old=ORDERS, New=ORDERS)
    outcome = cli("check", "b.xlsx")
    assert (outcome.code, tomllib.loads(blocks_in(outcome))) == (
        2,
        {"sources": [{"path": "b.xlsx"}]},
    )
    assert '# sheet = "Old"' in outcome.out and '# sheet = "New"' in outcome.out


def test_a_block_does_not_turn_a_status_of_1_into_a_failure(cli, tmp_path, store):
    rows = [["unit", "installed", "removed", "Status"], ["A", "2024-01-01", "2024-01-10", "1"]]
    write_csv(tmp_path / "Fans.csv", rows)
    window = ("--recorded-from", "2024-01-01", "--recorded-to", "2024-01-31")
    Path("fleetlife.toml").write_text(blocks_in(cli("check", "Fans.csv", *window)), "utf-8")
    store.ingest()
    assert (totals(store), store.one("component_summary")["component"]) == ((10, 0), "Fans")


def test_a_rejected_list_gets_a_line_to_fill_in_and_holds_back_the_guess(cli, tmp_path):
    write_csv(tmp_path / "assets.csv", ASSETS)
    write_csv(tmp_path / "orders.csv", ORDERS, ["Number", "Thing", "started", "kind"])
    outcome = cli("check", "assets.csv", "orders.csv")
    assert "--column holds for every file" in outcome.out
    filled_in = blocks_in(outcome).replace('# columns.unit = "HEADER"', 'columns.unit = "Thing"')
    Path("fleetlife.toml").write_text(filled_in, "utf-8")
    told = cli("check", "--format", "json").json
    assert (told["fleet"]["unit_days"], told["fleet"]["failures"]) == (50, FAILURES)


def test_a_table_that_is_no_log_is_sent_to_its_own_command(cli, tmp_path):
    write_csv(tmp_path / "rma.csv", [["RMA No", "Serial", "Return date"], ["1", "A", "2024-05-01"]])
    write_csv(tmp_path / "log.csv", [["Date", "Serial", "Hours"], ["2024-05-01", "A", "9"]])
    commands = {
        SAMPLES_DIR / "warranty.csv": "`fleetlife warranty FILE`",
        tmp_path / "rma.csv": "`fleetlife warranty RETURNS --shipments SHIPMENTS`",
        SAMPLES_DIR / "lifetimes.csv": "`fleetlife fit FILE`",
        SAMPLES_DIR / "inspections.csv": "`fleetlife fit FILE`",
        SAMPLES_DIR / "ratings.csv": "--handbook FILE`",
    }
    told = json.loads(cli("check", *commands, "log.csv", "--format", "json").out)
    for path, command in commands.items():
        assert command in told["rejected"][str(path)]
    assert "looks like" not in told["rejected"][str(tmp_path / "log.csv")]
    assert [block["path"] for block in tomllib.loads(told["toml"])["sources"]] == ["log.csv"]


def test_blocks_serve_from_any_folder_and_for_files_that_are_named(plant, store, monkeypatch):
    monkeypatch.setenv("FLEETLIFE_CONFIG", str(plant / "fleetlife.toml"))
    assert store.ingest(plant / "in/assets.csv").files_read == 1
    bare = api.ingest(workspace=store.workspace)
    assert (bare.files_read, bare.files_unchanged, bare.rejected) == (1, 1, {})
    assert totals(store) == (UNIT_DAYS, FAILURES)


def test_flags_beat_blocks_which_beat_the_file_in_a_flow_too(plant, monkeypatch):
    monkeypatch.chdir(plant)
    settings = load_settings(recorded_from="2024-01-21", columns=["removed=Gone"])
    sent = json.loads(json.dumps(flow_parameters(settings, [], None)))
    for each in (settings, load_settings(**sent["options"])):
        (assets,), (orders,) = (
            Ways(each).of(f"{plant}/in/{name}.csv").settings for name in ("assets", "orders")
        )
        assert assets.columns == {"component": "Kind of thing", "unit": "Plate", "removed": "Gone"}
        assert (assets.recorded_from, assets.date_order) == (date(2024, 1, 21), "mdy")
        assert (orders.columns["unit"], orders.date_order) == ("Thing", "dmy")


@pytest.mark.parametrize(
    ("toml", "words"),
    [
        ("", "name a source, or list some as [[sources]]"),
        ('sources = ["a.csv"]', "write each as a block"),
        ('[[sources]]\nlayout = "events"', "block 1: path: Field required"),
        ('[[sources]]\npath = "."\nshet = "A"', "shet: no such setting; did you mean sheet?"),
        ('[[sources]]\npath = "."\nlead_time_days = 3', "above the first [[sources]]"),
        ('[[sources]]\npath = "a.csv"\nlayout = "logs"', "a.csv: layout: logs is not one of"),
        ('[[sources]]\npath = "b.csv"', "b.csv: no such file"),
    ],
)
def test_a_wrong_block_gets_one_line(cli, tmp_path, toml, words):
    write_log(tmp_path / "a.csv", drive("A", 1))
    Path("fleetlife.toml").write_text(toml)
    outcome = cli("ingest")
    assert (outcome.code, outcome.err.count("\n")) == (2, 1)
    assert words in outcome.err
