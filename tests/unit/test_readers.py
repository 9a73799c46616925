import csv
import gzip
import io
from datetime import date

import openpyxl
import polars as pl
import pytest

from pipelines.errors import InputError
from pipelines.readers import decoding, delimited
from pipelines.readers.columns import Column, Layout
from pipelines.readers.dates import read_date
from pipelines.readers.tables import read_table
from pipelines.settings.reading import TableSettings

LAYOUT = Layout(
    "test",
    (
        Column("serial_number", "text"),
        Column("day", "date"),
        Column("failed", "flag"),
        Column("hours", "number"),
    ),
)
CLEAN = "serial_number,day,failed,hours\n007,2024-02-25,1,1234.5\nNÄ,2024-03-01,0,20\n"
ROWS = [("007", date(2024, 2, 25), True, 1234.5), ("NÄ", date(2024, 3, 1), False, 20.0)]


@pytest.fixture
def read(tmp_path):
    def read(content, name="table.csv", **settings):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(path, [LAYOUT], TableSettings(**settings)).frame.drop("line").rows()

    return read


def with_values(*pairs, delimiter=","):
    rows = list(csv.reader(io.StringIO(CLEAN)))
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter).writerows(
        [[dict(pairs).get(c, c) for c in row] for row in rows]
    )
    return out.getvalue()


SAVINGS = {
    "clean": CLEAN,
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    **{repr(end): CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n\n", ",\n")},
    "no last line end": CLEAN.rstrip(),
    "gzip": gzip.compress(CLEAN.encode()),
    "semicolons": with_values(("1234.5", "1234,5"), delimiter=";"),
    "grouped, German": with_values(("1234.5", "1.234,50"), delimiter=";"),
    "grouped, French": with_values(("1234.5", "1\u202f234,5"), delimiter="\t"),
    "grouped, English": with_values(("1234.5", "1,234.5")),
    "exponent": with_values(("1234.5", "1.2345E+03")),
    "header spelling": CLEAN.replace("serial_number,day", " Serial Number ,DAY"),
    "title": "Export of hours, March\n\nsep=,\n" + CLEAN + ",,,\n",
    "padded": CLEAN.replace(",", " , "),
    "quoted": "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.splitlines()),
    "formula": with_values(("007", '="007"')),
    "totals": CLEAN + "Total,2024-03-01,1,1254.5\n",
    "subtotal": CLEAN.replace("NÄ", "Subtotal February,,1,1234.5\nNÄ"),
    "units": CLEAN.replace("007", ",yyyy-mm-dd,,[h]\n007"),
    "header twice": CLEAN.replace("NÄ", "serial_number,day,failed,hours\nNÄ"),
    **{
        f"flags {yes}": with_values(("1", yes), ("0", no))
        for yes, no in [
            ("1.0", "0.0"),
            ("TRUE", "FALSE"),
            ("yes", "No"),
            ("F", "S"),
            ("T", "F"),
            ("failed", "suspended"),
            ("Returned", "In service"),
            ("X", ""),
        ]
    },
    **{
        first: with_values(("2024-02-25", first), ("2024-03-01", second))
        for first, second in [
            ("2/25/24", "3/1/24"),
            ("25/02/2024", "01/03/2024"),
            ("25.02.2024", "01.03.2024"),
            ("2024/2/25", "2024/3/1"),
        ]
    },
}


@pytest.mark.parametrize("saving", SAVINGS)
def test_an_ordinary_saving_reads_as_the_clean_file(read, saving):
    assert read(SAVINGS[saving]) == ROWS


@pytest.mark.parametrize(
    "text",
    [
        "20240225",
        "2024-02-25T23:10:00Z",
        "2/25/2024 1:05 PM",
        "25-Feb-24",
        "Sunday, February 25th, 2024",
        "45347",
    ],
)
def test_date_spellings(text):
    assert read_date(text, "mdy") == date(2024, 2, 25)


def test_the_order_that_is_given_holds_beside_the_name_of_a_month():
    assert read_date("24-Feb-25", "ymd") == read_date("25 Feb 2024", "ymd") == date(2024, 2, 25)


def test_workbooks_and_parquet(read):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Notes only"])
    sheet = book.create_sheet("Data")
    for row in (
        ["A title"],
        [],
        ["Serial number", "Day", "Failed", "Hours"],
        (7, *ROWS[0][1:]),
        ROWS[1],
    ):
        sheet.append(row)
    sheet["A4"].number_format = "000"
    book.save(saved)
    assert read(saved.getvalue(), "table.xlsx") == ROWS
    book.copy_worksheet(sheet)
    book.save(saved := io.BytesIO())
    with pytest.raises(InputError, match="--sheet"):
        read(saved.getvalue(), "table.xlsx")
    assert read(saved.getvalue(), "table.xlsx", sheet="Data") == ROWS
    pl.DataFrame(ROWS, schema=CLEAN.split("\n")[0].split(","), orient="row").write_parquet(
        saved := io.BytesIO()
    )
    assert read(saved.getvalue(), "table.parquet") == ROWS


def test_day_and_month_are_settled_by_the_name_or_an_option_and_never_guessed(read):
    text = "serial_number,day,failed,hours\nA,03/04/2024,1,5\n"
    with pytest.raises(
        InputError, match=r"table\.csv: line 2: .*2024-03-04 or 2024-04-03.*--date-order"
    ):
        read(text)
    assert read(text, "2024-03-04.csv")[0][1] == date(2024, 3, 4)
    assert (
        read(text, "log_20240403.csv")[0][1]
        == read(text, date_order="dmy")[0][1]
        == date(2024, 4, 3)
    )


def test_a_later_block_settles_an_earlier_one(read, monkeypatch):
    monkeypatch.setattr(decoding, "BLOCK_BYTES", 64)
    rows = read(
        "serial_number,day,failed,hours\n"
        + "".join(f"A,{day}/01/2024,0,5\n" for day in range(2, 20))
    )
    assert [row[1] for row in rows] == [date(2024, 1, day) for day in range(2, 20)]


def test_a_mark_that_could_be_either_is_refused(read):
    text = "serial_number;day;failed;hours\nA;2024-01-01;1;1.234\n"
    with pytest.raises(InputError, match=r"line 2.*--decimal"):
        read(text)
    assert (read(text, decimal=",")[0][3], read(text, decimal=".")[0][3]) == (1234, 1.234)
    assert read(text + "B;2024-01-01;1;2,5\n")[0][3] == 1234


def test_another_code_page_needs_its_name(read):
    content = CLEAN.replace("NÄ", "Диск").encode("cp1251")
    with pytest.raises(InputError, match=r"line 3.*--encoding"):
        read(content)
    assert read(content, encoding="cp1251")[1][0] == "Диск"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        (CLEAN.replace("hours", "h"), "no column hours"),
        (CLEAN.replace("\n", ",hours\n"), "hours twice"),
        (CLEAN.replace("20\n", "twenty\n"), "line 3: hours 'twenty' is not a number"),
        (CLEAN.replace("02-25", "02-30"), "line 2: day '2024-02-30' is not a date"),
        (CLEAN.replace(",0,", ",2,"), "line 3: failed '2' is not a flag"),
        (CLEAN.replace("1234.5", "1234,5"), "line 2: 5 fields where the header has 4"),
        (CLEAN[:-6], "line 3: the file is cut short"),
        (CLEAN.replace("007", '"007'), "line 2: a quotation mark is left open"),
        (CLEAN.encode() + bytes(50), "line 4: a zero byte"),
        (CLEAN.encode() + b"\xe9,2024-01-01,1,1\n", "neither all UTF-8"),
        (with_values(("1", "F"), ("0", "F")), "F could mean failed or false"),
        (
            with_values(("2024-02-25", "2/25/24"), ("2024-03-01", "25/2/24")),
            "day first and others the month",
        ),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], "cut short"),
        (b"PAR1 and no more", "Parquet file is damaged"),
        (CLEAN + "x" * (2 << 20), "line 4: a line is longer than the limit"),
        ("a," * 6000 + "\n", "past the limit of 5,000"),
        (
            gzip.compress(CLEAN.encode() + b"\n" * (60 << 20), mtime=0),
            "unpacks to more than the limit",
        ),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_file_is_refused_with_its_name_place_and_cause(read, content, message):
    with pytest.raises(InputError, match=rf"table\.csv: .*{message}"):
        read(content)


@pytest.mark.parametrize("saving", ["clean", "utf-8-sig", r"'\r\n'", "quoted", "semicolons"])
def test_regular_files_keep_the_fast_path(read, monkeypatch, saving):
    monkeypatch.delattr(delimited, "gather_rows")
    assert read(SAVINGS[saving]) == ROWS
