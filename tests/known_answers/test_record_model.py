"""What the log's cadence, lives and events come to."""

from tests.known_answers import fleet, plant
from tests.known_answers.checking import assert_close, assert_rows, checks
from tests.known_answers.test_rates import days_of


@checks("cadences", "step_days units unit_days")
def test_the_log_is_daily(views):
    expected = [
        {"component": name, "step_days": 1, "units": units, "unit_days": days}
        for name, units, days in views["component_summary"][
            ["component", "units", "unit_days"]
        ].values
    ]
    assert_rows(views["cadences"], expected, keys="component")


@checks("unit_lifetimes", "life")
def test_a_drive_has_one_life(views):
    assert_close(views["unit_lifetimes"].life, 1, "life")


@checks("data_quality", "failures")
def test_the_failures_among_the_later_rows(views):
    quality, days = views["data_quality"], days_of()
    later = quality[quality.reason == "after_as_of"].failures.sum()
    assert_close(later, fleet.whole_log().failed.sum() - days.failed.sum(), "after_as_of")


@checks("event_uses", "cost hours")
def test_every_work_order_counts(views):
    orders = plant.work_orders()
    expected = orders[["cost", "hours"]].assign(unit_id=orders.unit, started=orders.started.dt.date)
    uses = views["event_uses"].query("component == 'SIM-PUMP'")
    assert_rows(uses, expected, keys="unit_id started")
    assert set(uses.use) == {"counted"}
