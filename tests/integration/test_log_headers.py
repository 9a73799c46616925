"""What the headers, status words and units of a log mean."""

import io
from datetime import date, timedelta

import polars as pl
import pytest

from pipelines.errors import InputError
from pipelines.facts.quality import merge_findings
from pipelines.ingest.formats.format import FileContext
from pipelines.ingest.layouts import format_of, log_layouts
from pipelines.readers.tables import open_table
from pipelines.settings import load_settings

YEAR = {"recorded_from": "2024-01-01", "recorded_to": "2024-12-31"}
RECORDS = "unit,component,installed,removed,failed"


class Log:
    """A small log, read as far as its facts. In a text, | ends a line."""

    def __init__(self, content, name="log", **more):
        if isinstance(content, pl.DataFrame):
            content.write_parquet(stream := io.BytesIO())
            stream.seek(0)
        else:
            stream = io.BytesIO(content.replace("|", "\n").encode() + b"\n")
        settings = load_settings(**more)
        with open_table(stream, name, log_layouts(settings), settings) as table:
            form, file = format_of(table.header), FileContext(name, settings, table.header.titles)
            facts = []
            for batch in table.batches:
                file.findings += batch.findings
                facts += form.facts(batch.frame, file) if batch.frame.height else []
        self.layout, self.meanings, self.remarks = form.name, table.meanings, table.remarks
        self.rows = facts[0].rows.to_dict(as_series=False) if facts else {}
        self.reasons = {each.reason: each.row_count for each in merge_findings(file.findings)}


@pytest.mark.parametrize(
    ("header", "layout"),
    [
        ("timestamp,host,device,model_name,serial_number,smart_status", "snapshots"),
        ("Date,Serial,Model,Ticket,Failed", "snapshots"),
        ("Date,Serial,Model,Ticket", "events"),
        ("Asset No,Asset Type,Start,End,Status", "records"),
        ("WO No,Asset No,Asset Type,Start,End,Status", "events"),
        ("Equipment ID,Model,Date Installed (dd/mm/yyyy),Removal Date,Censored", "records"),
        ("Asset No,Asset Type,Install Date,Disposal Date,Status", "register"),
        ("Date,Asset No,Asset Type,Install Date,Created", "register"),
        ("Work Order,Asset,Model,Install Date,Reported", "events"),
    ],
)
def test_a_header_finds_its_layout(header, layout):
    assert Log(header, **YEAR).layout == layout


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("date,serial,Kind of disk,power_on_hours", "as snapshots, give --column component=HEADER"),
        ("unit,component,installed,failed", "as records, give --column removed=HEADER"),
        ("Asset,Start,End,Status", "--column component=HEADER"),
        ("date,serial,installed,power_on_hours", "as snapshots, give --column component=HEADER"),
        ("Name,Origin|A,simulated", r"the header \(Name, Origin\)"),
        ("date,serial,model,disk_is_dead", '--column "failed=disk_is_dead"'),
        ("date,serial,model,status|2024-01-01,A,M,1", '--word "1=failed"'),
    ],
)
def test_a_doubtful_header_is_asked_about(header, message):
    with pytest.raises(InputError, match=message):
        Log(header, **YEAR)


def test_status_words_are_used_and_recorded():
    days = "|2024-01-01,A,M,Online|2024-01-02,A,M,Kaput|2024-01-02,B,M,Spare"
    log = Log("date,serial,model,State" + days, words={"kaput": "failed", "spare": "ignored"})
    assert (log.rows["failed"], log.reasons) == ([False, True], {"status_ignored": 1})
    assert log.meanings == {"Online": "working", "Kaput": "failed", "Spare": "ignored"}


@pytest.mark.parametrize("header", ["smart_status", "status"])
def test_a_log_that_only_says_passed_has_no_flag(header):
    assert "no_failure_flag" in Log(f"date,serial,model,{header}|2024-01-01,A,M,PASSED").reasons


def test_censored_is_the_reverse_of_failed():
    log = Log("date,serial,model,censored|2024-01-01,A,M,1|2024-01-01,B,M,0")
    assert log.rows["failed"] == [False, True]


@pytest.mark.parametrize(
    ("headers", "values"),
    [
        ("smart_9_raw,smart_194_raw", f"{(777 << 32) + 2400},{(45 << 32) + (12 << 16) + 35}"),
        ("Power_On_Hours,Temperature_Celsius", "2400h+05m+01.200s,35 (Min/Max 12/45)"),
        ("smart_9_raw,smart_194_raw", "2400 (3 9 0),0x002d000c0023"),
        ("Age (days),Temp °F", "100,95"),
        ("hours,Temperature [K]", "2400 h,308.15"),
        ("hours,temperature|,,,,days,K", "100,308.15"),
    ],
)
def test_readings_are_decoded_and_converted(headers, values):
    log = Log(f"date,serial,model,failure,{headers}|2024-01-01,A,M,0,{values}")
    assert (log.rows["hours"], log.rows["temp_c"]) == ([2400], [35])
    assert log.remarks


def test_a_packed_value_that_a_spreadsheet_rounded_is_not_decoded():
    log = Log("date,serial,model,smart_9_raw|2024-01-01,A,M,1.71524E+14")
    assert log.rows["hours"] == [1.71524e14]


def test_impossible_dates_and_names_are_bad_rows():
    days = [date(2024, 1, 2), date(9999, 12, 31), date(1, 1, 1), *[date(2024, 1, 2)] * 2]
    names = {"serial": [*"abc", "d\0", "e"], "model": [*"MMMM", "M\0"]}
    log = Log(pl.DataFrame({"date": days, **names, "failure": 0}))
    assert (log.rows["unit_id"], log.reasons) == (["a"], {"bad_row": 4})


@pytest.mark.parametrize("end", ["31.12.9999", "9999-12-31 23:59:59", "1900-01-01", "*", "2958465"])
def test_an_open_end_is_still_in_service(end):
    log = Log(f"{RECORDS}|A,M,2024-01-01,{end},0", **YEAR)
    assert log.rows["last_date"] == [date(2024, 12, 31)]


@pytest.mark.parametrize(
    ("text", "day"),
    [
        ("1887-03-05", date(1887, 3, 5)),
        ("1921", date(1921, 7, 1)),
        ("7805", date(1921, 5, 14)),
        ("25/03/65", date(1965, 3, 25)),
    ],
)
def test_old_assets(text, day):
    log = Log(f"Asset,Model,Installed|A,Main,{text}", **YEAR)
    assert log.rows["first_hours"] == [24 * (date(2024, 1, 1) - day).days]


def test_a_year_of_installation_begins_before_the_removal():
    log = Log(f"{RECORDS}|A,M,2024,2024-01-20,1", **YEAR)
    assert log.rows["first_date"] == [date(2024, 1, 10)]


def test_a_register_counts_what_it_cannot_date():
    log = Log(
        "Asset,Model,Installed,Removed,Status,Cost|A,M,2024-01-01,,In service,1|"
        "B,M,2024-01-01,,Scrapped,1|C,M,2024-01-01,2024-02-01,Sold,1|Total,,,,,3",
        **YEAR,
    )
    assert (log.layout, log.rows["unit_id"]) == ("register", ["A", "C"])
    assert log.reasons == {"summary_row": 1, "removal_undated": 1, "no_failure_flag": 0}


@pytest.mark.parametrize(
    "text",
    [
        "Asset,Model,Installed,Removed,Status|A,M,2024-01-01,2024-02-01,Failed|B,M,2024-01-01,,OK",
        "Asset,Model,Installed,Failure date|A,M,2024-01-01,2024-02-01|B,M,2024-01-01,",
    ],
)
def test_a_register_that_dates_its_failures_has_them(text):
    log = Log(text, **YEAR)
    assert log.rows["failed"] == [True, False]
    assert log.rows["last_date"] == [date(2024, 2, 1), date(2024, 12, 31)]


def aged(header, age_of):
    """Eight units installed a month apart, exported on 2025-02-10. Every other one has failed."""
    rows = [f"{RECORDS},{header}"]
    for n in range(8):
        installed = date(2024, 1, 1) + timedelta(30 * n)
        removed = installed + timedelta(20 + 9 * n) if n % 2 else None
        days = ((removed or date(2025, 2, 10)) - installed).days
        rows.append(f"U{n},M,{installed},{removed or ''},{n % 2},{age_of(days)}")
    return "|".join(rows)


@pytest.mark.parametrize(
    ("header", "age_of", "first_hours"),
    [
        ("Age", lambda days: 24 * days, 0),
        ("Age", lambda days: days // 30, 0),
        ("Age (years)", lambda days: round(days / 365, 1), 0),
        ("Age", lambda days: 5000, 5000),
        ("Age (days)", lambda days: 900, 21_600),
    ],
)
def test_an_age_is_checked_against_the_dates(header, age_of, first_hours):
    assert Log(aged(header, age_of), **YEAR).rows["first_hours"] == [first_hours] * 8


def test_an_age_that_may_be_a_meter_is_asked_about():
    text = aged("Age", lambda days: 10 * days)
    with pytest.raises(InputError, match="may be the present age"):
        Log(text, **YEAR)
    assert Log(text, attributes=["Age"], **YEAR).rows["first_hours"][0] == 0
    assert Log(text, columns={"age_hours": "Age"}, **YEAR).rows["first_hours"][0] == 4060


def test_counts_leave_out_their_totals_and_convert_their_exposure():
    log = Log("Year,Model,Drive years,Failures|2023,A,10,1|2023,B,20,2|2023,All drives,30,3")
    assert (log.rows["unit_days"], log.reasons) == ([3650, 7300], {"summary_row": 1})


def test_a_last_row_with_only_a_sum_is_no_ticket():
    log = Log("WO No,Asset,Reported,Cost|1,A,2024-03-01,5|Total,,,5")
    assert (log.rows["cost"], log.reasons) == ([5], {"summary_row": 1})


@pytest.mark.parametrize(
    ("header", "cell", "size"),
    [
        ("capacity_bytes", "4000787030016", 4_000_787_030_016),
        ("Capacity (TB)", "1.92", 1_920_000_000_000),
        ("size_gib", "2", 2 * 1024**3),
        ("Drive Size", "960 GB", 960_000_000_000),
        ("Capacity TB", "500GB", 500_000_000_000),
        ("Drive Size", "7.3T", None),
    ],
)
def test_a_capacity_is_kept_in_bytes(header, cell, size):
    for text in (
        f"date,serial,model,{header}|2024-01-01,A,M,{cell}",
        f"Asset,Model,Installed,{header}|A,M,2024-01-01,{cell}",
        f"Quarter,Model,Drive days,Failures,{header}|2024Q1,M,900,1,{cell}",
    ):
        assert (
            pl.Series(Log(text, **YEAR).rows["capacity_bytes"], dtype=float).fill_nan(None)[0]
            == size
        )


def test_the_capacity_of_a_pump_is_no_number_of_bytes():
    log = Log("Asset,Model,Installed,Capacity|A,Pump,2024-01-01,5000000", **YEAR)
    assert "capacity_bytes" not in log.rows


@pytest.mark.parametrize(
    ("name", "sheet", "component"),
    [
        ("/plant/Feed pumps.csv.gz", None, "Feed pumps"),
        ("all.zip::pumps_2024-03-01 (2).csv", None, "pumps"),
        ("31.12.2024 KX-2000B.xlsx", "Sheet1", "KX-2000B"),
        ("plant.xlsx", "Fans 2024", "Fans"),
        ("2024Q1.csv", None, "Units"),
    ],
)
def test_a_register_of_like_machines_is_named_after_its_list(name, sheet, component):
    log = Log("Asset,Installed|A,2024-01-01|B,2024-02-01", name, sheet=sheet, **YEAR)
    assert (log.layout, log.rows["component"]) == ("register", [component] * 2)
    assert log.reasons["component_from_name"] == 2


def test_units_with_no_id_do_not_become_one_unit():
    log = Log(f"{RECORDS}|N/A,M,2024-01-01,,0|n/a,M,2024-01-01,,0|NA,M,2024-01-01,,0", **YEAR)
    assert (log.rows["unit_id"], log.reasons) == (["NA"], {"bad_row": 2})


@pytest.mark.parametrize(
    ("text", "words", "kinds"),
    [
        ("Left", {}, ["left"]),
        ("Left bearing repair", {}, ["failure"]),
        ("Oil can leak", {}, []),
        ("Failure finding", {}, []),
        ("", {}, ["failure"]),
        ("", {"blank": "preventive"}, ["service"]),
    ],
)
def test_a_kind_of_event_is_not_guessed_from_a_word_with_two_meanings(text, words, kinds):
    assert Log(f"unit,started,kind|A,2024-03-01,{text}", words=words).rows["kind"] == kinds


def test_a_repeated_header_is_no_bad_row_in_a_list_with_no_numbers():
    log = Log("unit,started|A,2024-03-01|unit,started|B,2024-03-02")
    assert log.reasons == {"repeated_header": 1}
