"""Files whose headers or values were once misread, against the answers that come with them."""

import pytest
from pytest import approx

from pipelines.lifetimes.table import read_lifetimes
from pipelines.settings.reading import TableSettings
from reliability_core import fit_weibull


@pytest.fixture
def cases(shared_data):
    return shared_data.parent / "cases"


@pytest.mark.parametrize(
    ("name", "named", "by_survreg"),
    [
        ("suspended_yes_no", {}, (0.8217, 49_758)),
        ("censor_is_one", {"censored": "Censor"}, (0.8217, 49_758)),
        ("frequency", {}, (1.7208, 606.53)),
        ("mode_blank", {"mode": "mode"}, (1.7208, 606.53)),
        ("intervals_with_state", {}, (1.4854, 71.69)),
        ("status_1_2", {}, (1.1746, 411.7)),
        *(
            (n, {}, (2.2916, 122_192))
            for n in ("pass_fail", "plus_sign", "x_or_blank", "totals_row")
        ),
    ],
)
def test_lifetime_tables(cases, name, named, by_survreg):
    fit = fit_weibull(read_lifetimes(cases / f"tables/{name}.csv", named, TableSettings()).data)
    assert (fit.shape.value, fit.scale.value) == approx(by_survreg, rel=1e-4)


@pytest.mark.parametrize("name", ["records_with_present_age", "records_open_end_9999"])
def test_service_records(store, cases, name):
    store.load(cases / f"logs/{name}.csv", recorded_from="2018-01-01", recorded_to="2023-12-31")
    fit = store.one("weibull_fits")
    assert (fit["shape"], fit["scale_hours"]) == approx((2.08, 50_200), rel=2e-3)


def test_runs_with_status_words(store, cases):
    window = {"recorded_from": "2020-01-01", "recorded_to": "2024-12-31"}
    fleet = store.load(cases / "logs/runs_with_status_words.xlsx", **window).one("fleet_summary")
    assert (fleet["failures"], fleet["units_in_service"]) == (95, 54)
    assert fleet["unit_days"] == approx(90_930, rel=0.002)
