"""`fleetlife warranty` on one small table, laid out in every way, and `fit --horizon`."""

import re
from datetime import date
from pathlib import Path

import openpyxl
import pytest
from pytest import approx

from pipelines.lifetimes.warranty_rows import shipment_rows
from pipelines.lifetimes.warranty_table import read_warranty
from pipelines.settings import Settings
from pipelines.settings.resources import SAMPLES_DIR
from reliability_core import WarrantyData, fit_warranty

CHART = (
    "Ship month,Shipped,2010-07,2010-08,2010-09|2010-06,100,3,3,5|2010-07,140,,2,4|2010-08,150,,,4"
)
SHIPMENTS = "month,quantity|2010-06,100|2010-07,140|2010-08,150"
RETURNS = (
    "ship_month,return_month,quantity|2010-06,2010-07,3|2010-06,2010-08,3|2010-06,2010-09,5|"
    "2010-07,2010-08,2|2010-07,2010-09,4|2010-08,2010-09,4"
)
LAYOUTS = {
    "calendar": CHART,
    "zeros": "Month,Sold,Jul-10,Aug-10,Sep-10|Jun-10,100,3,3,5|Jul-10,140,0,2,4|Aug-10,150,0,0,4",
    "no years": ",Shipped,Jul,Aug,Sep|June,100,3,3,5|July,140,-,2,4|August,150,-,-,4",
    "numbers": "Period,Qty,2,3,4|1,100,3,3,5|2,140,,2,4|3,150,,,4",
    "numbers and zeros": "Period,Qty,1,2,3,4|1,100,0,3,3,5|2,140,0,0,2,4|3,150,0,0,0,4",
    "ages": "Ship month,Shipped,1,2,3|2010-06,100,3,3,5|2010-07,140,2,4,|2010-08,150,4,,",
    "ages and numbers": "Lot,Shipped,1,2,3|1,100,3,3,5|2,140,2,4,|3,150,4,,",
    "ages and zeros": "Built,Units,M1,M2,M3|2010Q1,100,3,3,5|2010Q2,140,2,4,0|2010Q3,150,4,0,0",
    "named lots": "Lot,Shipped,1 MIS,2 MIS,3 MIS|Ash,100,3,3,5|Oak,140,2,4,|Elm,150,4,,",
    "totals": "Returns by month||Month;Shipped;01/07/2010;01/08/2010;01/09/2010;Total|"
    "01/06/2010;100;3;3;5;11|01/07/2010;140;;2;4;6|01/08/2010;150;;;4;4|Total;390;3;5;13;21",
    "bare totals": f"{CHART}|,390,3,5,13",
    "months to come": "Month,Shipped,Jul 2010,Aug 2010,Sep 2010,Oct 2010,Nov 2010|"
    "Aug 2010,150,0,0,4,0,0|Jul 2010,140,0,2,4,0,0|Jun 2010,100,3,3,5,0,0",
    "same month": "Month,Shipped,2010-06,2010-07,2010-08|"
    "2010-06,100,3,3,5|2010-07,140,,2,4|2010-08,150,,,4",
    "weeks": "Week,Shipped,2021-01-04,2021-01-11,2021-01-18|"
    "2020-12-28,100,3,3,5|2021-01-04,140,,2,4|2021-01-11,150,,,4",
    "two plants": CHART.replace("100,3,3,5", "60,1,,5|2010-06,40,2,3,"),
    "one list": "ship_period,shipped,age,returns|1,100,1,3|1,100,2,3|1,100,3,5|2,140,1,2|2,140,2,4|"
    "3,150,1,4",
}
LIFE = fit_warranty(WarrantyData.from_rows([100, 140, 150], [[3, 3, 5], [2, 4], [4]])).distribution


@pytest.fixture
def warranty(cli):
    def run(table, *options, shipments=None):
        Path("w.csv").write_text(table.replace("|", "\n") + "\n")
        if shipments:
            Path("s.csv").write_text(shipments.replace("|", "\n") + "\n")
            options += ("--shipments", "s.csv")
        return cli("warranty", "w.csv", "--format", "json", *options)

    return run


def assert_is_the_example(found):
    assert (found["shape"], found["scale"]) == approx((LIFE.shape, LIFE.scale), rel=1e-5)
    assert found["expected"] == approx(15.4, abs=0.05)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same(warranty, layout):
    assert_is_the_example(warranty(LAYOUTS[layout]).json)


def test_two_lists(warranty):
    assert_is_the_example(warranty(RETURNS, shipments=SHIPMENTS).json)
    renamed = RETURNS.replace("ship_month,return_month,quantity", "shipped,returned,Stk")
    assert_is_the_example(warranty(renamed, "--column", "returns=Stk", shipments=SHIPMENTS).json)
    assert "no column returns" in warranty(renamed, shipments=SHIPMENTS).err


def test_lists_of_serials_with_their_days(warranty):
    sold = [f"S{n},2024-0{1 + n // 50}-{1 + n % 28:02}" for n in range(100)]
    back = ["S0,2024-01-20", "S1,2024-02-09", "S2,2024-03-02", "S50,2024-03-05", "S3,2024-04-02"]
    outcome = warranty(
        "|".join(["serial,claim date", *back]), shipments="|".join(["serial,sale date", *sold])
    )
    data = WarrantyData.from_rows([50, 50], [[1, 1, 1], [0, 1]])
    expected = fit_warranty(WarrantyData(data.shipped, data.served, data.returns, 0.5))
    assert outcome.json["shape"] == approx(expected.shape.value)
    assert "Left out: 1 return after 2024-03" in outcome.err


def test_a_workbook_with_dates_for_headers(cli):
    book, months = openpyxl.Workbook(), [date(2010, month, 1) for month in range(6, 10)]
    rows = [[100, 3, 3, 5], [140, None, 2, 4], [150, None, None, 4]]
    book.active.append([None, "Units shipped", *months[1:]])
    for month, row in zip(months, rows, strict=False):
        book.active.append([month, *row])
    book.save("w.xlsx")
    assert_is_the_example(cli("warranty", "w.xlsx", "--format", "json").json)


def test_running_totals(warranty):
    totals = CHART.replace("3,3,5", "3,6,11").replace("2,4", "2,6")
    assert_is_the_example(warranty(totals, "--cumulative").json)


def test_exact_ages_match_other_tools(warranty):
    found = warranty(CHART, "--exact-ages").json
    assert (found["shape"], found["scale"]) == approx((2.493, 6.695), abs=1e-3)
    assert found["expected"] == approx(28.6, abs=0.05)


def test_the_warranty_ends_and_more_units_ship(warranty):
    found = warranty(CHART, "--horizon", 2, "--warranty-length", 3, "--future", "200,300").json
    alive = LIFE.survival(range(4))
    fails = alive[:-1] - alive[1:]
    first = 134 * fails[2] / alive[2] + 146 * fails[1] / alive[1] + 200 * fails[0]
    second = 146 * fails[2] / alive[1] + 200 * fails[1] + 300 * fails[0]
    assert [(each["period"], each["expected"]) for each in found["periods"]] == [
        ("2010-10", approx(first)),
        ("2010-11", approx(second)),
    ]
    assert found["lower"] < found["expected"] == approx(first + second)
    in_chart = f"{CHART}|2010-09,200,,,|2010-10,300,,,"
    assert warranty(in_chart, "--horizon", 2, "--warranty-length", 3).json == found


def test_returns_that_stop_at_one_age_are_pointed_out(warranty):
    rows = [
        f"{ship},{ship + age},9" for ship in range(1, 13) for age in (1, 2, 3) if ship + age < 14
    ]
    returns = "|".join(["ship_period,return_period,returns", *rows])
    shipments = "|".join(["period,shipped", *(f"{ship},900" for ship in range(1, 13))])
    assert "--warranty-length 3" in warranty(returns, shipments=shipments).out
    found = warranty(returns, "--warranty-length", 3, shipments=shipments).json
    assert (found["shape"], found["expected"]) == approx((1, 18), rel=0.02)


def test_the_samples_bad_month_is_found(cli):
    found = cli("warranty", SAMPLES_DIR / "warranty.csv", "--format", "json").json
    assert [each["ship_period"] for each in found["worse_ship_periods"]] == ["2024-07"]


def test_no_returns_give_a_reason_and_no_number(warranty):
    found = warranty("Month,Shipped,2010-07,2010-08|2010-06,100,0,0|2010-07,140,,0").json
    assert (found["status"], found["expected"]) == ("too_few_failures", None)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("100,3", "10,3", "2010-06 has 11 returns of 10 shipped"),
        ("150,,,4", "150,1,,4", "line 4: 2010-08 has returns from before it was shipped"),
        ("3,3,5", "3,0.3,5", "line 2: 0.3 is not a number of units"),
        ("3,3,5", "3,x,5", "line 2: 2010-08 'x' is not a number"),
        ("140,", ",", "line 3: Shipped is empty"),
        ("|2010-07", "|soon", "line 3: 'soon' is not a period"),
        ("|2010-07", "|2010Q3", "differ in length"),
        ("Shipped", "Stk", "--column shipped=HEADER"),
        (",2010-08,", ",Agosto,", "Agosto is not a period"),
    ],
)
def test_bad_input_is_named(warranty, old, new, message):
    outcome = warranty(CHART.replace(old, new))
    assert outcome.code == 2 and "w.csv" in outcome.err and message in outcome.err


def test_fit_forecasts_the_survivors_and_notices_whole_periods(cli):
    rows = "time,failed,count|1,1,9|2,1,7|3,1,5|1,0,146|2,0,134|3,0,89"
    Path("t.csv").write_text(rows.replace("|", "\n") + "\n")
    exact = cli("fit", "t.csv", "--horizon", 1, "--format", "json")
    assert exact.json[0]["expected"] == approx(28.6, abs=0.05) and "--period 1" in exact.err
    assert_is_the_example(
        cli("fit", "t.csv", "--horizon", 1, "--period", 1, "--format", "json").json[0]
    )


@pytest.mark.parametrize(
    ("table", "shipments", "roles"),
    [
        (CHART.replace("Ship month,Shipped", "Los,Stk"), None, ["shipped"]),
        (RETURNS.replace("return_month,quantity", "Back,Stk"), SHIPMENTS, ["return_period"]),
        (RETURNS, SHIPMENTS.replace("quantity", "Stk"), ["shipped"]),
        ("serial,Back|S1,2024-01-20", SHIPMENTS, ["return_period"]),
        ("Out,Back|2024-01,2024-02", SHIPMENTS, ["ship_period", "return_period"]),
    ],
)
def test_an_error_asks_only_for_the_columns_that_need_naming(warranty, table, shipments, roles):
    outcome = warranty(table, shipments=shipments)
    assert outcome.code == 2 and re.findall(r"--column (\w+)=", outcome.err) == roles


def test_the_period_in_which_the_warranty_ends_is_counted_apart(warranty):
    chart = LAYOUTS["same month"]
    assert "fit: 12 returns after the warranty." in warranty(chart, "--warranty-length", 1).err
    told = warranty(chart, "--warranty-length", 1, "--mid-period").err
    assert "5 returns after the warranty, and 7 returns in the month in which" in told


def test_a_forecast_says_what_it_assumes_and_what_is_extrapolated(warranty):
    told = warranty(CHART).err
    assert "390 units listed and no later shipments" in told and "warranty with no end" in told
    assert "ages up to 3, in months" in told
    near, far = (warranty(CHART, "--future", 50, "--warranty-length", n) for n in (4, 5))
    assert "and 50 to come, under a warranty of 4 months" in near.err
    flag = "share_returned_in_warranty_extrapolated"
    assert (near.json[flag], far.json[flag]) == (False, True)


def test_each_shipment_is_drawn_against_the_rates_of_the_usual_ones(cli):
    chart = "Lot,Shipped,1 MIS,2 MIS,3 MIS\nAsh,1000,10,0,9\nOak,500,50,0,\nElm,2000,20,,\n"
    Path("w.csv").write_text(chart)
    found = cli("warranty", "w.csv", "--format", "json", "--plot", "w.svg").json
    rows = shipment_rows(read_warranty(Path("w.csv"), Settings()), found)
    drawn = {row["period"]: (row["returns"], row["expected"], row["is_worse"]) for row in rows}
    assert drawn == {
        "Ash": (19, approx(19), False),
        "Oak": (50, approx(5), True),
        "Elm": (20, approx(20), False),
    }
    assert "Returns by ship period" in Path("w.svg").read_text()
