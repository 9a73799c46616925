"""The views of ratings, MTBF updates and heat."""

from functools import cache

import pandas as pd
import pytest

from tests.known_answers import ratings
from tests.known_answers.checking import assert_rows, checks, row_of
from tests.known_answers.counting import WITH_FLEET, by_month
from tests.known_answers.fleet import AS_OF, SETTINGS, TRUTH
from tests.known_answers.heat import heat_effect

UPDATE = "mtbf_hours mtbf_lower mtbf_upper prior_mtbf_hours prior_weight probability_meets_rating"


@checks("handbook_comparison", "handbook_mtbf_hours handbook_afr reference_temp_c")
@checks("handbook_comparison", "field_afr field_afr_lower field_afr_upper activation_energy_ev")
@checks("handbook_comparison", "observed_failures expected_failures ratio ratio_lower ratio_upper")
def test_the_field_against_its_rating(views):
    expected = pd.DataFrame(map(ratings.comparison, TRUTH)).filter(regex="^(?!arrhenius)")
    assert expected.verdict.nunique() == 3
    assert_rows(views["handbook_comparison"], expected, keys="component")


@checks("handbook_comparison", "arrhenius_afr arrhenius_expected_failures")
@checks("handbook_comparison", "arrhenius_ratio arrhenius_ratio_lower arrhenius_ratio_upper")
def test_the_rating_at_the_temperatures_observed(views):
    expected = pd.DataFrame(map(ratings.comparison, TRUTH)).filter(regex="^(component|arrhenius)")
    # The product knows only each month's mean and spread. Without the spread it would be 0.5% off.
    assert_rows(views["handbook_comparison"], expected, keys="component", rel=0.002)


@cache
def updates(prior):
    rows = []
    for name in TRUTH:
        weight = SETTINGS["prior_weight"]
        rated = weight, weight * ratings.rated_mtbf_hours(name)
        for month in by_month(name).month:
            belief = rated if prior == "handbook" else ratings.fleet_prior(name, month)
            key = {"component": name, "as_of": min(month + pd.offsets.MonthEnd(), AS_OF)}
            rows.append(key | ratings.update(name, month, belief))
    return pd.DataFrame(rows)


@checks("mtbf_updates", UPDATE)
def test_mtbf_updates_from_the_rating(views):
    found = views["mtbf_updates"].query("prior == 'handbook'")
    assert_rows(found, updates("handbook"), keys="component as_of", rel=1e-6, margin=1e-12)


@checks("mtbf_updates", UPDATE)
def test_mtbf_updates_from_the_other_components(views):
    found = views["mtbf_updates"].query("prior == 'fleet'")
    # The two sides integrate on different grids, which can tip a borderline contradiction.
    expected = updates("fleet").drop(columns="prior_contradicted")
    assert_rows(found, expected, keys="component as_of", rel=0.03, margin=0.002)


def heat_rows(columns):
    rows = pd.DataFrame({"component": name} | heat_effect(name) for name in WITH_FLEET)
    return rows.assign(assumed_ev=SETTINGS["activation_energy_ev"])[["component", *columns.split()]]


@checks("temperature_effects", "activation_energy_ev ea_lower ea_upper")
def test_activation_energies(views):
    expected = heat_rows("status activation_energy_ev ea_lower ea_upper")
    # The intervals are 0.2 to 0.5 eV wide.
    assert_rows(views["temperature_effects"], expected, keys="component", margin=0.01)


@checks("temperature_effects", "failures mean_temp_c temp_spread_c factor_per_10_c")
@checks("temperature_effects", "assumed_ev ten_degree_rule_ev")
def test_the_facts_beside_an_activation_energy(views):
    for columns, tolerance in (
        ("failures assumed_ev", 1e-9),
        ("mean_temp_c ten_degree_rule_ev", 0.001),
        ("temp_spread_c factor_per_10_c", 0.012),
    ):
        assert_rows(views["temperature_effects"], heat_rows(columns), "component", rel=tolerance)


@pytest.mark.parametrize("name", ["SIM-BATHTUB", "SIM-HOT", "SIM-INFANT", "SIM-WEAROUT"])
def test_the_bounds_hold_the_true_activation_energy(views, name):
    row = row_of(views["temperature_effects"], name)
    assert row.ea_lower < TRUTH[name].true_ev < row.ea_upper
