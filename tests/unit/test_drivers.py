"""What drives failures, in simulated fleets whose truth is known."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from lifelines import CoxPHFitter

from benchmarks.drivers import CASES, effects_in_fleet
from pipelines.analysis.drivers import driver_rows, examine_spells
from pipelines.results.factors import ENTRY_QUARTER, FactorCheckRow, FactorEffectRow
from pipelines.simulation.lives import Service
from reliability_core.factors.spells import BLANK, Factor

DAYS, UNITS = 730, 4000
BORN = np.random.default_rng(0).integers(-1200, 600, UNITS)
SITE = np.arange(UNITS) % 3


def draw(multipliers=1.0, born=BORN, **more):
    service = Service(**{"born": born, "days": DAYS, "shape": 2.0, "scale_days": 2500} | more)
    return service.draw(multipliers * np.ones(born.size), np.random.default_rng(1))


def examine(spells, gone=False, **attributes):
    """Each attribute has a value, or None, for each unit."""
    factors = []
    for name, values in attributes.items():
        codes, levels = pd.factorize(pd.Series(values), sort=True)
        assert codes.min() >= BLANK
        factors.append(Factor(name=name, levels=list(map(str, levels)), codes=codes[spells.unit]))
    is_in_service = (spells.end == DAYS) & ~spells.failed & ~np.asarray(gone)
    return examine_spells("SIM", spells, is_in_service, factors, log_start=0)


def outcome(examined):
    rows = list(driver_rows(examined))
    found = {
        (r.factor, r.level): r for r in rows if isinstance(r, FactorEffectRow) and r.is_finding
    }
    return found, {row.factor: row.status for row in rows if isinstance(row, FactorCheckRow)}


@cache
def bad_site():
    return draw(np.where(SITE == 2, 3.0, 1.0))


def test_a_bad_site_agrees_with_cox_regression():
    spells = bad_site()
    found, _ = outcome(examine(spells, site=SITE))
    (row,) = found.values()
    table = {"entry": spells.start - spells.born, "age": spells.end - spells.born}
    table |= {"failed": spells.failed} | {
        str(site): site == SITE for site in range(3) if str(site) != row.reference_level
    }
    cox = CoxPHFitter().fit(pd.DataFrame(table), "age", "failed", entry_col="entry").summary
    expected = np.exp(cox.loc["2", ["coef", "coef lower 95%", "coef upper 95%"]].to_numpy(float))
    assert (row.hazard_ratio, row.ratio_lower, row.ratio_upper) == pytest.approx(expected, rel=0.02)
    assert row.ratio_lower < 3 < row.ratio_upper
    assert row.excess_failures_per_year == pytest.approx(row.failures * (2 / 3) / 2, rel=0.1)
    assert row.change_with_age is None


def test_an_attribute_that_only_tracks_age_is_no_finding():
    spells = draw(shape=4.0, scale_days=1700)
    is_old = BORN + np.random.default_rng(2).normal(0, 150, UNITS) < -500
    assert spells.failed[is_old].mean() > 5 * spells.failed[~is_old].mean()
    assert outcome(examine(spells, series=is_old, year=2020 + BORN // 365))[0] == {}


def test_two_batches_of_two_dates_cannot_be_told_from_age_and_time():
    born = np.where(SITE == 0, -400, -100)
    found, status = outcome(examine(draw(np.where(SITE == 0, 2, 1), born), batch=SITE == 0))
    assert (found, status) == ({}, {"batch": "inseparable"})


def test_twins_are_named_and_a_bystander_is_explained():
    rng = np.random.default_rng(3)
    maker = np.where(rng.random(UNITS) < 0.7, SITE == 2, rng.random(UNITS) < 0.5)
    found, status = outcome(examine(bad_site(), site=SITE, voltage=SITE == 2, maker=maker))
    (row,) = found.values()
    assert {row.factor, row.confounded_with} == {"site", "voltage"}
    assert status["maker"] == "explained_by_another"


def test_a_ratio_holds_a_confounder_equal():
    maker = np.random.default_rng(4).random(UNITS) < np.where(SITE == 2, 0.8, 0.2)
    spells = draw(np.where(SITE == 2, 2, 1) * np.where(maker, 3, 1))
    found, _ = outcome(examine(spells, site=SITE, maker=maker))
    assert set(found) == {("site", "2"), ("maker", "True")}
    assert found["site", "2"].ratio_lower < 2 < found["site", "2"].ratio_upper


def test_one_bad_pod_among_many_stands_out_and_the_rest_are_shrunk():
    pod = np.arange(UNITS) % 100
    examined = examine(draw(np.where(pod == 7, 10, 1)), pod=pod)
    found, _ = outcome(examined)
    assert list(found) == [("pod", "7")]
    assert found["pod", "7"].ratio_lower < 10 < found["pod", "7"].ratio_upper
    others = [row.hazard_ratio for row in examined[0].levels if row.level != "7"]
    assert 0.75 < min(others) < max(others) < 1.33


def test_a_bad_quarter_of_entry_is_found_but_not_among_units_already_there():
    born = np.random.default_rng(5).integers(-400, 640, 8000)
    is_bad = ((born >= 181) & (born < 273)) | ((born >= -184) & (born < -92))
    examined = examine(draw(np.where(is_bad, 3, 1), born, shape=1.0, scale_days=6000))
    assert list(outcome(examined)[0]) == [(ENTRY_QUARTER, "1970-Q3")]
    assert min(row.level for row in examined[0].levels) == "1970-Q1"


def test_hazards_that_are_not_proportional_are_said_to_be():
    steep, flat = draw(shape=3.0, scale_days=1300), draw(shape=1.0, scale_days=6000)
    mixed = {n: np.where(SITE == 2, vars(steep)[n], vars(flat)[n]) for n in vars(steep)}
    (row,) = outcome(examine(type(steep)(**mixed), site=SITE))[0].values()
    words = row.change_with_age.split()
    assert float(words[0]) < row.hazard_ratio < float(words[-3])


def test_a_quantity_is_compared_by_quartiles():
    load = np.random.default_rng(6).uniform(40, 100, UNITS).round(1)
    found, _ = outcome(examine(draw(np.where(load > 85, 3, 1)), load=load))
    ((_, level),) = found
    assert level == f"85 to {load.max()}"


@pytest.mark.parametrize("is_renewed", [False, True])
def test_no_column_that_records_the_outcome_is_a_driver(is_renewed):
    spells, rng = draw(is_renewed=is_renewed), np.random.default_rng(7)
    failures = np.bincount(spells.unit, spells.failed)
    failed, half = failures > 0, rng.random(UNITS) < 0.5
    sold = rng.random(UNITS) < 0.05
    gone = sold | (failed & (half | (not is_renewed)))
    columns = {
        "status": np.where(failed & half, "x", "y"),
        "zustand": np.where(gone, "aus", "an"),
        "grund": np.where(gone, np.where(failed, "kaputt", "verkauft"), None),
        "ticket_by": np.where(failed & half, "Ann", "nobody"),
        "fitter": np.where(failed & half, np.where(SITE, "Ann", "Bo"), None),
        "place": np.where(gone & (rng.random(UNITS) < 0.25), "yard", SITE.astype(str)),
        "cleared": np.where(failed, None, SITE),
        "flag": np.where(failed | half, "look", "fine"),
        "spend": failures * rng.uniform(100, 900, UNITS).round(2),
        "some_spend": failures * half * rng.uniform(100, 900, UNITS).round(2),
        "visits": failures.astype(int),
        "serial": [f"S{unit}" for unit in range(UNITS)],
        "seen": [f"2024-0{1 + int(each)}-01" for each in failed & half],
    }
    if not is_renewed:
        columns["run"] = 24 * (spells.end - spells.born)
    found, status = outcome(examine(spells, gone[spells.unit], **columns))
    assert found == {}
    assert status["place"] == "no_effect_shown"
    assert status["zustand"] == status["spend"] == status["cleared"] == "records_the_outcome"
    assert status["serial"] == "not_a_grouping"


def test_a_site_is_found_where_every_unit_fails_again_and_again():
    site = np.arange(90) % 3
    spells = draw(
        np.where(site == 2, 3, 1), np.full(90, 0), shape=1.0, scale_days=400, is_renewed=True
    )
    assert list(outcome(examine(spells, site=site))[0]) == [("site", "2")]


def test_findings_allow_for_the_rest_of_the_fleet():
    examined = examine(draw(np.where(SITE == 2, 1.4, 1)), site=SITE)
    p_value = min(examined[0].p_values)
    assert outcome(examined)[0] and p_value > 1e-6
    assert not outcome(examined[:1] * int(0.03 / p_value))[0]


def test_units_that_fail_again_and_again_make_no_false_findings():
    (case,) = (each for each in CASES if "lemons" in each.name)
    false = [any(row.is_finding for row in effects_in_fleet(case, seed)) for seed in range(10)]
    assert not any(false)
