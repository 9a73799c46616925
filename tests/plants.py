"""An invented plant of three pumps, small enough to count by hand."""

import openpyxl

ASSETS = [
    ["unit", "component", "installed", "Site"],
    ["P1", "Pump", "2023-01-01", "North"],
    ["P2", "Pump", "2023-01-01", "South"],
    ["P3", "Pump", "2024-01-21", "South"],
]
ORDERS = [
    ["Number", "unit", "started", "kind"],
    ["W1", "P1", "2024-01-11", "Breakdown"],
    ["W2", "P2", "2024-01-15", "Inspection"],
    ["W3", "P2", "2024-01-30", "Breakdown"],
]
WINDOW = {"recorded_from": "2024-01-01", "recorded_to": "2024-01-31"}
# In January, two pumps run for 31 days and one for 11.
UNIT_DAYS, FAILURES = 73, 2


def write_csv(path, rows, header=None):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(",".join(row) + "\n" for row in [header or rows[0], *rows[1:]]))
    return path


def write_book(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def totals(store):
    fleet = store.analyze().fleet
    return fleet["unit_days"], fleet["failures"]


def statuses(store):
    return {row["source"].rpartition("/")[2]: row["status"] for row in store.view("sources")}
