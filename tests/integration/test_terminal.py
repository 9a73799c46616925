"""What a terminal shows of tables and analyses, and what a pipe keeps."""

import csv
import io
import json
import math
import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipelines.cli import view_focus
from pipelines.cli.help import ROLES
from pipelines.cli.screen import Focus, record_lines, table_lines
from pipelines.ingest.formats import FORMATS
from pipelines.settings.resources import SAMPLES_DIR
from pipelines.store.views import VIEWS
from pipelines.text.decisions import action_sentence, forecast_sentence, stock_sentence
from pipelines.text.system_words import odds, result_rows
from reliability_core import Component, Exponential, SystemModel
from tests.stores import drive, write_log
from tests.terminals import as_prose, on_terminal, table_rows, widest_line

HOSTILE = ["[red]a[/]", "=1+1", "$x^$", "盘盘", "b\x1b[2Jc", "d\x9b1me", "f\u202eg"]


@pytest.mark.parametrize("view", ["", *VIEWS])
def test_every_view_fits(small_store, view):
    for width in (80, 160) if view else (40, 80):
        shown = on_terminal(width, "show", *view.split(), *small_store.flags)
        assert widest_line(shown) <= width
        assert not re.search("testable|not_rejected|None", shown, re.IGNORECASE)


def test_what_matters_in_a_view_is_declared_by_its_real_columns():
    assert view_focus.ORDERS.keys() <= VIEWS.keys()
    for view, names in view_focus.LEADING.items():
        assert set(names.split()) <= set(VIEWS[view].column_names), view


def test_a_terminal_has_the_most_failures_first_and_a_pipe_has_everything(cli, small_store):
    arguments = "show", "component_summary", *small_store.flags
    stored = small_store.view("component_summary")
    worst = max(stored, key=lambda row: row["failures"])
    shown = on_terminal(80, *arguments, "--limit", 2)
    first, _ = table_rows(shown)
    assert first.split()[:2] == [worst["component"], f"{worst['afr']:.2%}"]
    assert re.search(r"Left out: 4 rows; the columns mtbf_hours.*--format csv", as_prose(shown))
    header, _, *piped = cli(*arguments).out.splitlines()
    assert header.split() == VIEWS["component_summary"].column_names
    assert [line.split()[0] for line in piped] == [row["component"] for row in stored]


def test_the_fleet_is_named_and_first_and_only_chooses_the_columns(cli, small_store):
    arguments = "show", "spares", "--only", "spares,component", *small_store.flags
    rows = [line.split() for line in table_rows(on_terminal(100, *arguments))]
    stocks = [int(stock) for stock, _ in rows]
    assert rows[0][1] == "(fleet)" and stocks[0] == sum(stocks[1:])
    assert stocks == sorted(stocks, reverse=True)
    assert "(fleet)" not in cli(*arguments, "--format", "csv").out


def test_figures_that_cannot_be_leant_on_are_marked_even_without_their_reasons():
    def row(name, lower, goodness="adequate", is_far=False):
        b10 = {"b10_hours": 900.0, "b10_lower": lower, "b10_upper": 2000.0}
        return {"component": name, **b10, "b10_extrapolated": is_far, "goodness": goodness}

    rows = [row("a", 500.0), row("b", 500.0, "poor"), row("c", 0.5), row("d", 500.0, is_far=True)]
    focus = Focus(columns=["component", "b10_hours"], are_asked_for=True)
    shown = "\n".join(table_lines(rows, focus.columns, focus, 80))
    assert [line.split()[2:] for line in table_rows(shown)] == [[], ["!"], ["?"], ["*"]]
    assert all(words in shown for words in ("! The model fits poorly", "? The bounds", "* Extra"))


@given(
    st.lists(st.text("a_ 盘é\u0301\n\t\x1b\x9b", max_size=150), min_size=1, max_size=3),
    st.integers(30, 170),
)
def test_any_text_fits_and_no_number_is_cut(texts, width):
    rows = [{"name": text, "count": 123_456_789, "remark": text * 3} for text in texts]
    lines = table_lines(rows, list(rows[0]), Focus(), width)
    assert "123,456,789" in "".join(lines)
    lines += record_lines({texts[0]: texts[-1]}, width)
    assert widest_line("\n".join(lines)) <= width
    assert not re.search(r"[\x00-\x1f\x7f-\x9f]", "".join(lines))


def test_analyze_leads_with_the_decision_and_names_stay_text(cli, store, tmp_path):
    drives = [
        drive(f"{n}-{m}", 9, model=name, fails=[8] * m)
        for n, name in enumerate(HOSTILE)
        for m in (0, 1)
    ]
    store.ingest(write_log(tmp_path / "log.csv", *drives))
    action, forecast, stock, *_ = cli("analyze", *store.flags).out.splitlines()
    fleet = {
        view: [r for r in store.view(view) if not r["component"]]
        for view in ("forecasts", "spares")
    }
    assert re.match("Act on|No component has an alert", action)
    assert f"next 30 days (90% interval {fleet['forecasts'][0]['lower']} to" in forecast
    assert stock.startswith(f"Stock {fleet['spares'][0]['spares']} spares")

    show = "show", "component_summary", *store.flags
    for form in ("table", "csv", "json"):
        shown = on_terminal(80, *show, "--format", form)
        assert all(name in shown for name in HOSTILE[:4])
        assert not re.search("[\x1b\x9b\u202e]", shown)
    assert {row["component"] for row in json.loads(cli(*show, "--format", "json").out)} == set(
        HOSTILE
    )
    cells = [row[0] for row in csv.reader(io.StringIO(cli(*show, "--format", "csv").out))]
    assert "'=1+1" in cells and "=1+1" not in cells


def test_the_decisions_in_words():
    alerts = [{"component": name} for name in "BAB"]
    assert action_sentence(alerts, 9) == "Act on 2 of 9 components: B and A."
    fleet = {"component": None, "units_in_service": 9, "expected": 4.0, "lower": 1, "upper": 8}
    forecasts = [fleet | {"horizon_days": days, "standing": "untested"} for days in (90, 30)]
    assert forecast_sentence(forecasts) == (
        "Expect 4.00 failures in the next 30 days (90% interval 1 to 8), though the log is too "
        "short to check that."
    )
    stocks = {None: 15, "a": 1, "b": 5, "c": 2, "d": 4, "e": 3, "f": 0}
    spares = [{"component": name, "spares": n, "lead_time_days": 7} for name, n in stocks.items()]
    assert stock_sentence(spares) == (
        "Stock 15 spares for a lead time of 7 days: 5 of b, 4 of d, 3 of e and 3 of 2 other "
        "components."
    )


def test_a_system_opens_with_a_sentence_and_has_no_powers_of_ten(cli):
    Path("s.yaml").write_text(
        "mission_hours: 8760\nmttr_hours: 1\ncomponents: {'[b]d': {mttf_hours: 1000000}}\n"
        "system: {parallel: {n: 4, of: '[b]d'}}"
    )
    shown = on_terminal(80, "system", "s.yaml")
    # (1 - exp(-0.00876))^4 is 1 in 172.8 million.
    assert as_prose(shown).startswith(
        "Over a mission of 8,760 h (1.0 years), the chance of failure is under 1 in a trillion "
        "with repair, and 1 in 173 million without."
    )
    assert widest_line(shown) <= 80 and not re.search(r"\de[-+]\d|1 −|_hours", shown)
    assert "unreliability_with_repair" in cli("system", "s.yaml").out


def test_a_system_whose_fits_allow_almost_anything_gets_bounds_and_no_figure():
    lives = tuple(Exponential(1000 / -math.log1p(-chance)) for chance in (1e-5, 0.2))
    unit = Component("unit", Exponential(1e5), alternatives=lives)
    reliability, chance, *_ = result_rows({"Field": SystemModel(unit, 1000)})
    assert reliability.texts == ["at least 80.00%"]
    assert chance.texts == ["anywhere from 1 in 100,000 to 20.00%"]


def test_odds():
    worded = [odds(chance) for chance in (0, 0.25, 2e-5, 5e-8, 0.9999)]
    assert worded == ["0%", "25.00%", "1 in 50,000", "1 in 20.0 million", "over 99.9%"]


@pytest.mark.parametrize(
    "command",
    [
        "parts-count bill_of_materials.csv",
        "parts-count --list",
        "recurrence repairs.csv --curve",
        "accelerate mechanisms mechanisms.csv --use-temp-c 85 --stress-temp-c 150",
    ],
)
def test_the_tables_of_other_commands_fit(command, monkeypatch):
    monkeypatch.chdir(SAMPLES_DIR)
    assert widest_line(on_terminal(60, *command.split())) <= 60


def test_help_is_in_sections_and_lists_the_roles_of_every_format(cli):
    declared = {
        form.name: tuple(
            {c.name for c in form.columns if c.required is need} for need in (True, False)
        )
        for form in FORMATS
    }
    assert {
        name: tuple(set(each.split()) for each in roles) for name, roles in ROLES.items()
    } == declared
    text = cli("run", "--help").out
    assert re.search(r"The store:\n  --workspace.*How logs are read:\n  --layout", text, re.S)
    assert re.search(r"Roles for --column.*events +unit, started\.", text, re.S)
    assert re.search(r"with no store:\n  fit .*  accelerate ", cli("--help").out, re.S)
