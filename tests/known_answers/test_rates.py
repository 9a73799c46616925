"""The views that count, against counts of the simulated log's rows."""

from functools import cache

import pandas as pd

from tests.known_answers import counting, fleet
from tests.known_answers.checking import assert_close, assert_rows, checks
from tests.known_answers.counting import WITH_FLEET, rates_by, summary
from tests.known_answers.fleet import AS_OF, LAST_DAY, SETTINGS, TRUTH, days_of

RATE = "unit_days failures afr afr_lower afr_upper"
TOTALS = f"{RATE} units units_in_service mtbf_hours mtbf_lower mtbf_upper"


@cache
def rates_by_age():
    (width,) = SETTINGS["age_bins_hours"]
    frames = []
    for name in WITH_FLEET:
        days = days_of(name).dropna(subset="hours")
        rows = rates_by(days, age_from_hours=days.hours // width * width)
        frames.append(rows.assign(component=name, age_to_hours=rows.age_from_hours + width))
    return pd.concat(frames)


@cache
def rates_by_quarter():
    frames = []
    for name in WITH_FLEET:
        rows = rates_by(days_of(name), period=days_of(name).date.dt.quarter)
        frames.append(rows.assign(component=name, period="2023Q" + rows.period.astype(str)))
    return pd.concat(frames)


@cache
def exposure_cells():
    days = days_of()
    cells = rates_by(
        days,
        component=days.component,
        month=counting.month_of(days),
        age_from_hours=days.hours // 730 * 730,
    )
    return cells.drop(columns=["afr", "afr_lower", "afr_upper"])


@checks("fleet_summary", TOTALS, "components")
def test_fleet_summary(views):
    expected = summary(None) | {"components": len(TRUTH), "data_origin": "simulated"}
    assert_rows(views["fleet_summary"], [expected | {"as_of": AS_OF}], keys="as_of")


def test_the_analysis_is_as_of_the_last_day_unless_told(views_after_jump):
    expected = summary(None, LAST_DAY) | {"as_of": LAST_DAY}
    assert_rows(views_after_jump["fleet_summary"], [expected], keys="as_of")


@checks("component_summary", TOTALS)
@checks("component_summary", "capacity_bytes youngest_hours oldest_hours unit_days_of_unknown_age")
def test_component_summary(views):
    expected = [
        summary(name)
        | {
            "component": name,
            "capacity_bytes": truth.capacity_tb * 10**12,
            "youngest_hours": days_of(name).hours.min(),
            "oldest_hours": days_of(name).hours.max() + 24,
            "unit_days_of_unknown_age": days_of(name).hours.isna().sum(),
            "age_basis": "power_on_hours",
        }
        for name, truth in TRUTH.items()
    ]
    assert_rows(views["component_summary"], expected, keys="component")


@checks("component_summary", "mean_temp_c")
def test_the_mean_temperature_leaves_out_days_of_failure(views):
    expected = [
        {"component": name, "mean_temp_c": counting.readings(name).month_temp_c.mean()}
        for name in TRUTH
    ]
    # Counting the days of failure would add 0.03 °C.
    assert_rows(views["component_summary"], expected, keys="component", margin=0.01)


@checks("afr_by_age", RATE, "age_from_hours age_to_hours")
def test_afr_by_age(views):
    assert_rows(views["afr_by_age"], rates_by_age(), keys="component age_from_hours")


@checks("afr_by_period", RATE)
def test_afr_by_period(views):
    assert_rows(views["afr_by_period"], rates_by_quarter(), keys="component period")


@checks("failures_by_month", RATE)
def test_failures_by_month(views):
    expected = pd.concat(map(counting.by_month, WITH_FLEET))
    assert_rows(views["failures_by_month"], expected, keys="component month")


@checks("exposure_cells", "age_from_hours unit_days failures")
def test_exposure_cells(views):
    assert_rows(views["exposure_cells"], exposure_cells(), keys="component month age_from_hours")


@checks("unit_lifetimes", "unit_days entry_hours exit_hours")
def test_unit_lifetimes(views):
    units = pd.concat([counting.units_of(name) for name in TRUTH], ignore_index=True)
    units["failure_date"] = units.last_date.where(units.failed == 1)
    assert_rows(views["unit_lifetimes"], units.drop(columns="failed"), keys="component unit_id")


@checks("estimate_history", RATE, "run_id")
@checks("runs", "run_id")
def test_each_run_is_kept_with_its_own_counts(views):
    runs = [{"run_id": 1, "as_of": LAST_DAY}, {"run_id": 2, "as_of": AS_OF}]
    assert_rows(views["runs"], runs, keys="run_id")
    expected = [
        run | {"component": name} | {key: summary(name, run["as_of"])[key] for key in RATE.split()}
        for run in runs
        for name in TRUTH
    ]
    assert_rows(views["estimate_history"], expected, keys="run_id component")


@checks("sources", "column_count rows_read rows_set_aside unit_days")
def test_sources(views):
    usable = len(fleet.whole_log()) + fleet.DUPLICATE_ROWS + fleet.ROWS_AFTER_FAILURE
    expected = {
        "status": "loaded",
        "column_count": len([*fleet.whole_log().columns, "simulated"]),
        "rows_read": usable + fleet.BAD_ROWS,
        "rows_set_aside": fleet.BAD_ROWS,
        "unit_days": usable,
        "first_date": fleet.FIRST_DAY,
        "last_date": LAST_DAY,
    }
    assert_rows(views["sources"], [expected], keys="status")


@checks("data_quality", "row_count")
def test_data_quality_counts_each_flaw(views):
    quality = views["data_quality"]
    set_aside = quality[quality.effect == "set_aside"].groupby("reason").row_count.sum()
    assert set_aside.to_dict() == {
        "bad_row": fleet.BAD_ROWS,
        "duplicate_row": fleet.DUPLICATE_ROWS,
        "after_failure": fleet.ROWS_AFTER_FAILURE,
        "after_as_of": len(fleet.whole_log()) - len(days_of()),
    }
    unaged = quality[quality.reason == "age_unknown"].row_count
    assert_close(unaged.sum(), days_of().hours.isna().sum(), "age_unknown")
