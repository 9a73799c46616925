"""Workbooks, Parquet and CSV files as other programs write them."""

import io
import random
import struct
import zipfile
from datetime import date, datetime, time, timedelta, timezone
from uuid import UUID

import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from pipelines.errors import InputError
from pipelines.readers import delimited
from pipelines.readers.columns import Column, Layout
from pipelines.readers.opening import sheets_that_fit
from pipelines.readers.tables import open_table
from pipelines.settings.reading import TableSettings

LAYOUT = Layout(
    "test",
    (
        Column("unit", "text"),
        Column("day", "date", required=False, has_clock=True),
        Column("age", "number", ("age", "age_days"), required=False, blank="allow"),
    ),
)
DAY = date(2024, 3, 1)


def read(content):
    """The rows with their lines, and an example of each finding."""
    with open_table(io.BytesIO(content), "file", [LAYOUT], TableSettings()) as table:
        (batch,) = table.batches
    return batch.frame.rows(), {f.reason: (f.row_count, f.example) for f in batch.findings}


def xlsx(*rows, formats=(), epoch=None):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.epoch = epoch or book.epoch
    for row in rows:
        book.active.append(row)
    for name, code in dict(formats).items():
        book.active[name].number_format = code
    book.save(saved)
    return saved.getvalue()


def edited(content, old, new):
    saved, changes = io.BytesIO(), 0
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(saved, "w") as target:
        for name in source.namelist():
            text = source.read(name).decode().replace(" />", "/>").replace("<v></v>", "<v/>")
            changes += old in text
            target.writestr(name, text.replace(old, new))
    assert changes
    return saved.getvalue()


def record(kind, form="", *values, tail=b""):
    body = struct.pack("<" + form, *values) + tail
    return struct.pack("<2H", kind, len(body)) + body


def xls(*cells, counts_from_1904=False):
    """A sheet with the header unit, day, age. Style 1 has the format 000."""
    titles = enumerate([b"unit", b"day", b"age"])
    header = b"".join(record(0x204, "4HB", 0, n, 0, len(t), 0, tail=t) for n, t in titles)
    book = record(0x809, "2H12x", 0x600, 5) + record(0x22, "H", counts_from_1904)
    book += record(0x41E, "2HB", 164, 3, 0, tail=b"000")
    book += record(0xE0, "2H16x", 0, 0) + record(0xE0, "2H16x", 0, 164)
    book += record(0x85, "I4B", len(book) + 20, 0, 0, 4, 0, tail=b"Data") + record(0x0A)
    book += record(0x809, "2H12x", 0x600, 0x10) + header + b"".join(cells) + record(0x0A)
    end, free = 0xFFFFFFFE, 0xFFFFFFFF
    start = struct.pack(
        "<8s16x5H10x8I", bytes.fromhex("d0cf11e0a1b11ae1"), 62, 3, 0xFFFE, 9, 6,
        *(1, 1, 0, 4096, end, 0, end, 0),
    ) + struct.pack("<109I", 0, *[free] * 108)  # fmt: skip
    table = struct.pack("<128I", 0xFFFFFFFD, end, *range(3, 10), end, *[free] * 118)
    entries = b""
    for name, kind, child, *stream in ("Root Entry", 5, 1, end, 0), ("Workbook", 2, free, 2, 4096):
        label = name.encode("utf-16-le"), 2 * len(name) + 2
        entries += struct.pack("<64sH2B3I36xIQ", *label, kind, 1, free, free, child, *stream)
    return start + table + entries.ljust(512, b"\0") + book.ljust(4096, b"\0")


def number(row, column, value, style=0):
    return record(0x203, "3Hd", row, column, style, value)


def parquet(**columns):
    saved = io.BytesIO()
    pq.write_table(pa.table(columns), saved)
    return saved.getvalue()


def test_a_table_away_from_the_corner_keeps_its_zeros_times_and_lines():
    rows = [], [None, "unit", "day", "age"], [None, 7, datetime(2024, 3, 1, 6, 30), 1.234]
    assert read(xlsx(*rows, formats={"B3": "000"})) == ([(3, "007", DAY, 6.5, 1.234)], {})


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("<fill><patternFill/></fill>", "<fill/>"),
        ("schemas.openxmlformats.org/spreadsheetml/2006", "purl.oclc.org/ooxml/spreadsheetml"),
        ("<v>5</v>", "<v>NaN</v>"),
        (' r="A2"', ""),
    ],
)
def test_workbooks_of_other_programs(old, new):
    content = edited(xlsx(["unit", "age"], [7, 5], formats={"A2": "000"}), old, new)
    assert read(content) == ([(2, "007", None if "NaN" in new else 5)], {})


def test_the_1904_system_moves_bare_serials_only():
    serial = (DAY - date(1904, 1, 1)).days
    rows = ["unit", "day"], ["a", serial + 0.25], ["b", DAY], ["c", 20240301], ["d", str(serial)]
    assert [row[2:] for row in read(xlsx(*rows, epoch=CALENDAR_MAC_1904))[0]] == [
        (DAY, 6), (DAY, None), (DAY, None), (DAY, None),
    ]  # fmt: skip


@pytest.mark.parametrize(("title", "expected"), [("age", [54, 6]), ("Age (days)", [2.25, 0.25])])
def test_durations_come_in_the_unit_of_their_header(title, expected):
    spans = [timedelta(hours=54), timedelta(hours=6)]
    book = xlsx(["unit", title], ["a", spans[0]], ["b", time(6)])
    for content in book, parquet(unit=["a", "b"], **{title: spans}):
        assert [row[2] for row in read(content)[0]] == expected


def test_a_formula_needs_a_stored_value_only_where_it_is_read():
    book = xlsx(["unit", "age", "note"], ["a", "=2+3", "=1"])
    for content in book, edited(book, "<v/>", "<v>0</v>"):
        with pytest.raises(InputError, match=r"sheet Sheet, cell B2: .* open the file .* save it"):
            read(content)
    assert read(edited(book, "2+3</f><v/>", "2+3</f><v>5</v>"))[0] == [(2, "a", 5)]
    assert read(edited(book, '<c r="B2">', '<c r="B2" t="str">'))[0] == [(2, "a", None)]
    saved_by_excel = edited(edited(book, "<v/>", "<v>0</v>"), ' fullCalcOnLoad="1"', "")
    assert read(saved_by_excel)[0] == [(2, "a", 0)]


def test_an_error_cell_is_not_a_blank():
    old = xls(number(1, 0, 1), number(1, 1, 45352), record(0x205, "3H2B", 1, 2, 0, 23, 1))
    for content in old, xlsx(["unit", "age"], ["a", "#REF!"]):
        assert read(content) == ([], {"bad_row": (1, "line 2: age '#REF!' is not a number")})


def test_the_old_binary_format():
    serial = (DAY - date(1904, 1, 1)).days
    cells = number(1, 0, 7, style=1), number(1, 1, serial)
    content = xls(*cells, number(1, 2, 1.5), counts_from_1904=True)
    assert read(content) == ([(2, "007", DAY, None, 1.5)], {})
    assert sheets_that_fit(io.BytesIO(content), [LAYOUT]) == ["Data"]
    formula = record(0x06, "3HB5xH6xHBH", 1, 2, 0, 3, 0xFFFF, 3, 0x1E, 1)
    with pytest.raises(InputError, match="cell C2: the formula has no stored value"):
        read(xls(*cells, formula))


def test_a_stray_cell_far_away_is_named():
    content = edited(xlsx(["unit"], ["a"], ["b"]), 'r="A3"', 'r="XFD1048576"')
    with pytest.raises(InputError, match="reaches to XFD1048576"):
        read(content)


def test_damage_is_one_line_of_bad_input():
    book = xlsx(["unit"], ["a"])
    whole = book, xls(number(1, 0, 7)), parquet(unit=["a"])
    for content in edited(book, "</row>", "<&"), b"<html><table>", *(w[:200] for w in whole):
        with pytest.raises(InputError, match=r"^[^\n]*(damaged|web page)[^\n]*$"):
            read(content)


def test_parquet_zones_identifiers_and_periods():
    west = timezone(-timedelta(hours=3, minutes=30))
    late = pa.array([datetime(2024, 3, 1, 23, tzinfo=west)], pa.timestamp("ns", "-03:30"))
    unit = UUID(int=200)
    content = parquet(unit=pa.array([unit.bytes], pa.uuid()), day=late)
    assert read(content)[0] == [(1, str(unit), DAY, 26.5)]
    days = pd.DataFrame({"unit": [b"a"], "day": pd.period_range("2025-01-01", periods=1)})
    assert read(days.to_parquet())[0] == [(1, "a", date(2025, 1, 1), None)]


def test_a_long_row_and_a_short_one_do_not_cancel_out():
    rows, found = read(b"unit,age,note\na,1,x\nb,1,105,x\nc,7\nd,4,x\n")
    assert rows == [(2, "a", 1), (5, "d", 4)]
    assert found == {"bad_row": (2, "line 3: 4 fields where the header has 3")}


def test_rows_that_habitually_end_early_are_kept():
    rows, found = read(b"unit,age,note\na,1\nb,1,105,x\nc,7\n")
    assert (rows, found["short_row"][0]) == ([(2, "a", 1), (4, "c", 7)], 2)


@pytest.mark.parametrize("ending", [b"a", b"\n"])
@pytest.mark.parametrize("shortest", [0, 63])
def test_delimiters_are_counted_line_by_line_across_slices(monkeypatch, ending, shortest):
    monkeypatch.setattr(delimited, "_SLICE_BYTES", 200)
    rng = random.Random(1)
    lines = [bytes(rng.choices(b"aa,", k=shortest + rng.randrange(20))) for _ in range(400)]
    block = b"\n".join(lines) + ending
    expected = [line.count(b",") for line in block[7:].splitlines()]
    assert delimited._delimiters_by_line(block, 7, ",").tolist() == expected
