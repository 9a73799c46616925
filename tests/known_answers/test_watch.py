"""The watch list, against the true risks of a simulated fleet and plain counting."""

import numpy as np
import pandas as pd

from tests.fleets import START
from tests.known_answers.checking import assert_close, assert_rows, checks, row_of, rows_of
from tests.known_answers.warned import FLEET, TODAY
from tests.sickening import SICK_RISK, SOUND_RISK, numbers_of

IS_RARE = np.arange(FLEET.fails_on.size) % 20 == 0
MEMBERS = {"SIM-RARE": IS_RARE, "SIM-MAIN": ~IS_RARE, None: np.ones_like(IS_RARE)}
# The ends of February and March.
CUTOFFS = {day: pd.Timestamp(START) + pd.Timedelta(days=day) for day in (56, 87)}


@checks("unit_risks", "horizon_days probability expected_failures")
def test_every_unit_in_service_has_about_its_true_risk(views):
    risks = views["unit_risks"]
    units = numbers_of(risks.unit_id)
    assert sorted(units) == np.flatnonzero(FLEET.working(TODAY)).tolist()
    assert_close(risks.horizon_days, 30, "horizon_days")
    assert_close(risks.expected_failures, risks.probability, "a unit fails once")
    is_sick = FLEET.sick(TODAY)[units]
    # Each rate rests on some 600 failures, so these are three standard errors.
    assert_close(risks.probability[is_sick].mean(), SICK_RISK, "sick", rel=0.12)
    assert_close(risks.probability[~is_sick].mean(), SOUND_RISK, "sound", rel=0.12)
    assert risks.probability.is_monotonic_decreasing
    assert (risks.reasons.str.startswith("Reallocated sectors 8") == is_sick).all()


@checks("watch_summary", "units units_warning failures_read failures_unwarned")
def test_the_failures_that_gave_no_warning(views):
    was_read = (FLEET.fails_on > 0) & (FLEET.fails_on <= TODAY)
    expected = [
        {
            "component": name,
            "status": "ok",
            "units": (own & FLEET.working(TODAY)).sum(),
            "units_warning": (own & FLEET.sick(TODAY)).sum(),
            "failures_read": (own & was_read).sum(),
            "failures_unwarned": (own & was_read & (FLEET.sick_from >= FLEET.fails_on)).sum(),
        }
        for name, own in MEMBERS.items()
    ]
    assert_rows(views["watch_summary"], expected, keys="component")


@checks("watch_pulls", "units_pulled failures_caught share_caught good_units_pulled")
def test_what_pulling_the_top_would_catch(views):
    risks, expected = views["unit_risks"], []
    for name in MEMBERS:
        chances = (rows_of(risks, name) if name else risks).probability
        for size in (1, 3, 10) if name == "SIM-RARE" else (1, 3, 10, 30, 100, 300):
            top = chances.nlargest(size)
            caught = {"failures_caught": top.sum(), "share_caught": top.sum() / chances.sum()}
            good = {"good_units_pulled": (1 - top).sum()}
            expected.append({"component": name, "units_pulled": size} | caught | good)
    assert_rows(views["watch_pulls"], expected, keys="component units_pulled")
    hundred = row_of(views["watch_pulls"], None, units_pulled=100)
    assert_close(hundred.failures_caught, 100 * SICK_RISK, "the truth", rel=0.2)


@checks("watch_backtests", "horizon_days units failures units_flagged failures_caught")
@checks("watch_backtests", "failures_predicted")
def test_past_lists_against_what_happened(views):
    cases, expected = views["watch_backtests"], []
    for day, cutoff in CUTOFFS.items():
        working, sick = FLEET.working(day), FLEET.sick(day)
        fails = working & ~FLEET.working(day + 30)
        known = {"cutoff": cutoff, "horizon_days": 30, "units": working.sum()}
        known["failures"] = fails.sum()
        flagged = {"any_counter": sick.sum(), "fleetlife": working.sum() / 100}
        flagged["age_alone"] = flagged["fleetlife"]
        expected += [known | {"method": m, "units_flagged": n} for m, n in flagged.items()]
        by_rule = cases[(cases.method == "any_counter") & (pd.to_datetime(cases.cutoff) == cutoff)]
        assert_close(by_rule.failures_caught, (fails & sick).sum(), "caught by the rule")
    assert_rows(cases, expected, keys="cutoff method")
    ours = cases[cases.method == "fleetlife"].sum(numeric_only=True)
    assert_close(ours.failures_predicted, SICK_RISK * ours.units_flagged, "predicted", rel=0.2)
    assert_close(ours.failures_caught, SICK_RISK * ours.units_flagged, "caught", rel=0.3)


@checks("watch_record", "cutoffs failures share_flagged share_caught share_failing")
@checks("watch_record", "observed_to_predicted")
def test_the_record_adds_up_the_cutoffs(views):
    sums = views["watch_backtests"].drop(columns="cutoff").groupby("method").sum(min_count=1)
    expected = {
        "cutoffs": len(CUTOFFS),
        "failures": sums.failures,
        "share_flagged": sums.units_flagged / sums.units,
        "share_caught": sums.failures_caught / sums.failures,
        "share_failing": sums.failures_caught / sums.units_flagged,
        "observed_to_predicted": sums.failures_caught / sums.failures_predicted,
    }
    assert_rows(views["watch_record"], pd.DataFrame(expected).reset_index(), keys="method")
