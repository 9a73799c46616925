"""Each way of reading a view gives the numbers that the other modules have checked."""

import io
import re

import pandas as pd

from tests.known_answers import plant, warned, workshop
from tests.known_answers.checking import assert_close, row_of
from tests.known_answers.counting import summary
from tests.known_answers.likelihood import shape_of, weibull
from tests.promises.web import Dashboard


def test_files_and_routes_hold_the_views(known_store, report_dir, views):
    dashboard = Dashboard(known_store)
    for name, columns in dashboard.view_columns().items():
        numeric = [column for column, kind in columns.items() if kind in ("number", "integer")]
        if not numeric or name in (*plant.VIEWS, *workshop.VIEWS, *warned.VIEWS):
            continue
        copies = {
            "CSV file": pd.read_csv(report_dir / f"{name}.csv"),
            "JSON file": pd.read_json(report_dir / f"{name}.json", precise_float=True),
            "route": pd.read_json(
                io.StringIO(dashboard.get(f"/api/views/{name}").text), precise_float=True
            ),
        }
        for where, copy in copies.items():
            assert_close(copy[numeric], views[name][numeric], f"{name} in its {where}")


def test_the_gauges(known_store, views):
    text = Dashboard(known_store).get("/metrics").text
    gauges = dict(re.findall(r"^fleetlife_(\S+) (\S+)$", text, re.M))
    name = "SIM-WEAROUT"
    columns = ("units_in_service", "unit_days", "failures", "afr", "afr_lower", "afr_upper")
    own = {column: summary(name)[column] for column in columns}
    own["weibull_shape"] = shape_of(weibull(name).life)
    own["spares"] = row_of(views["spares"], name).spares
    expected = {f'{gauge}{{component="{name}"}}': value for gauge, value in own.items()}
    ahead = row_of(views["forecasts"], name, horizon_days=90).expected
    expected[f'forecast_failures{{component="{name}",horizon_days="90"}}'] = ahead
    expected["fleet_afr"] = summary(None)["afr"]
    for gauge, value in expected.items():
        assert_close(float(gauges[gauge]), value, gauge, 1e-4)
