"""Counts by period, which say nothing of age."""

from datetime import date

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from pipelines.readers.periods import read_periods
from tests.known_answers.pages import Page
from tests.stores import drive, write_log

HEADER = "period,component,unit_days,failures"
QUARTERS = [f"{year}Q{quarter}" for year in (2021, 2022, 2023) for quarter in (1, 2, 3, 4)]


@pytest.mark.parametrize(
    ("texts", "header", "first", "last"),
    [
        (["2024Q1", "Q1 2024", "2024-q1", "Q1-24", "1Q24"], "period", "2024-01-01", "2024-03-31"),
        (
            ["2024-02", "Feb 2024", "02/2024", "Feb-24", "202402"],
            "period",
            "2024-02-01",
            "2024-02-29",
        ),
        (["2024 2"], "Quarter", "2024-04-01", "2024-06-30"),
        (["2024"], "period", "2024-01-01", "2024-12-31"),
        (["Feb-99"], "period", "1999-02-01", "1999-02-28"),
        (["H2 2024"], "period", "2024-07-01", "2024-12-31"),
        (["2024-W09"], "period", "2024-02-26", "2024-03-03"),
        (["2024-01-01", "2024-01-01 00:00"], "Month", "2024-01-01", "2024-01-31"),
        (["2024-06-30"], "Quarter", "2024-04-01", "2024-06-30"),
    ],
)
def test_the_names_of_periods(texts, header, first, last):
    span = (date.fromisoformat(first), date.fromisoformat(last))
    assert read_periods(texts, header, None) == dict.fromkeys(texts, span)


def test_dates_stand_for_periods_as_long_as_their_spacing():
    spans = read_periods(["01/01/2024", "01/04/2024", "01/07/2024"], "period", None)
    assert spans["01/04/2024"] == (date(2024, 4, 1), date(2024, 6, 30))
    spans = read_periods(["2024-01-01", "2024-01-29", "2024-02-26"], "period", None)
    assert spans["2024-01-29"] == (date(2024, 1, 29), date(2024, 2, 25))


def test_a_quarterly_table_gives_rates_forecasts_and_a_back_test_but_no_ages(new_store, tmp_path):
    rng = np.random.default_rng(0)
    failures = {f"M{n}": rng.poisson(40 * (n + 1), 12) for n in range(8)}
    failures["M0"][-1] = 100
    rows = [
        f"{q},{name},920000,{n}"
        for name, each in failures.items()
        for q, n in zip(QUARTERS, each, strict=True)
    ]
    store = new_store().load(write_log(tmp_path / "simulated.csv", rows, header=HEADER))
    summary, total = store.one("component_summary", "M3"), failures["M3"].sum()
    assert (summary["failures"], summary["units_in_service"], summary["age_basis"]) == (
        total,
        10_000,
        "none",
    )
    assert summary["afr_upper"] == approx(
        stats.chi2.ppf(0.975, 2 * total + 2) / 2 / (12 * 920_000) * 365
    )
    assert [row["failures"] for row in store.view("afr_by_period", "M3")] == list(failures["M3"])
    assert (
        store.view("afr_by_age")
        == store.view("failures_by_month")
        == store.view("weibayes_fits")
        == []
    )
    assert {row["status"] for row in store.view("weibull_fits")} == {"no_ages"}
    assert len(store.view("mtbf_updates", "M3")) == 12
    assert [(row["component"], row["kind"]) for row in store.view("alerts")] == [
        ("M0", "rate_jump")
    ]
    assert store.view("forecasts", "M3")[1]["expected"] == approx(160 * 90 / 92, rel=0.08)
    ours = store.backtest().scores[-1]
    assert (ours["horizon_days"], ours["cases"]) == (91, 80) and ours["coverage"] > 0.85
    # The wording cannot depend on the database, and the next test reports counts from both.
    if store.db is None:
        findings = Page(store.report().parent, None).findings
        assert "an AFR of" in findings and "hours" not in findings


def test_no_day_counts_twice(new_store, tmp_path):
    quarters = write_log(
        tmp_path / "q.csv",
        ["2023Q4,M1,1000,2", "2023Q4,M1,500,1", "2024Q1,M1,9000,5"],
        header=HEADER,
    )
    again = write_log(tmp_path / "y.csv", ["2023,M1,7000,9", "2023Q4,m1,1500,3"], header=HEADER)
    log = write_log(tmp_path / "log.csv", drive("A", 80, fails=[79]))
    store = new_store().load(quarters, again, log)
    fleet = store.one("fleet_summary")
    assert (fleet["unit_days"], fleet["failures"]) == (1500 + 80, 3 + 1)
    assert (store.quality()["count_repeated"], store.quality()["count_also_logged"]) == (8500, 9000)
    assert store.analyze(as_of="2024-01-10").fleet["as_of"] == date(2023, 12, 31)
    assert store.report().exists()


def test_one_number_with_no_thousands_mark_leaves_the_others_as_they_are(store, tmp_path):
    rows = ['2024-01,M,"31,000",2', "2024-02,M,29000,1", '2024-03,M,"31,000",3']
    fleet = store.load(write_log(tmp_path / "c.csv", rows, header=HEADER)).one("fleet_summary")
    assert (fleet["unit_days"], fleet["failures"]) == (91_000, 6)


def test_units_stand_in_for_exposure_with_a_caution(store, tmp_path):
    header = "Month,Model,Installed base,Failures"
    store.ingest(
        write_log(tmp_path / "c.csv", ["2024-01,M,100,2", "2024-02,M,110,1"], header=header)
    )
    summary = store.analyze()
    assert summary.fleet["unit_days"] == 100 * 31 + 110 * 29
    assert "whole period" in summary.cautions[0]


def test_exposure_in_thousands_is_doubted(store, tmp_path):
    store.ingest(write_log(tmp_path / "c.csv", ["2024Q1,M,92,30", "2024Q2,M,91,28"], header=HEADER))
    assert "exposure was misread" in store.analyze().cautions[0]


def test_a_mistyped_period_is_named_and_a_small_log_after_large_counts_is_not(store, tmp_path):
    rows = [f"{quarter},M{n},900000,9" for quarter in QUARTERS[:8] for n in range(3)]
    counts = write_log(tmp_path / "c.csv", [*rows, "2032Q4,M0,900000,9"], header=HEADER)
    store.ingest(counts, write_log(tmp_path / "log.csv", drive("A", 3, model="X")))
    summary = store.analyze()
    assert (summary.fleet["as_of"], summary.fleet["unit_days"]) == (
        date(2024, 1, 22),
        24 * 900_000 + 3,
    )
    assert "M0 from 2032-10-01" in summary.cautions[0]


def test_a_capacity_reaches_the_summary_and_the_filters(new_store, tmp_path):
    rows = ["2024Q1,Big,9000,1,16TB", "2024Q1,Boot,9000,1,240 GB", "2024Q1,Other,9000,1,"]
    counts = write_log(tmp_path / "c.csv", rows, header=f"{HEADER},Capacity")
    summaries = new_store().load(counts, min_capacity_tb=1).view("component_summary")
    assert {row["component"]: row["capacity_bytes"] for row in summaries} == {
        "Big": 16 * 10**12,
        "Other": None,
    }
