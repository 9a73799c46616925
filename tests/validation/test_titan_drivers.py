"""The cages of Titan, against the ratios that R gives when it allows for age and the calendar."""

import pytest


def test_the_warmer_cages_of_the_old_batch_are_findings(store, shared_data):
    window = {"recorded_from": "2013-11-01", "recorded_to": "2019-08-01"}
    store.load(shared_data / "events" / "titan_records.csv", attributes=["cage"], **window)
    found = [row for row in store.view("factor_effects") if row["is_finding"]]
    ratios = {(r["component"], r["level"], r["reference_level"]): r["hazard_ratio"] for r in found}
    assert ratios == pytest.approx({("old", "1", "0"): 3.2, ("old", "2", "0"): 12.9}, rel=0.05)
    assert all(row["change_with_age"] for row in found)
