"""`fit --covariate` and the test of `fit --by`, on simulated tables and a textbook's."""

import numpy as np
import pandas as pd
import pytest
from lifelines import WeibullAFTFitter
from lifelines.statistics import multivariate_logrank_test
from scipy import optimize, stats

# Freireich's leukaemia trial, weeks in remission; a negative time is censored.
TREATED = [6, 6, 6, -6, 7, -9, 10, -10, -11, 13, 16, -17, -19, -20, 22, 23, -25, -32, -32, -34, -35]
PLACEBO = [1, 1, 2, 2, 3, 4, 4, 5, 5, 8, 8, 8, 8, 11, 11, 12, 12, 15, 17, 22, 23]


def simulated(units=600):
    rng = np.random.default_rng(0)
    table = pd.DataFrame({"cage": np.arange(units) % 3, "load": rng.uniform(0, 10, units).round(2)})
    ratio = np.exp(0.1 * table.load) * np.where(table.cage == 2, 3, 1)
    life = 1000 * (rng.exponential(size=units) / ratio) ** 0.5
    return table.assign(time=np.minimum(life, 800), failed=(life < 800).astype(int))


@pytest.fixture
def fit(cli, tmp_path):
    def run(table, *options):
        table.to_csv(tmp_path / "simulated.csv", index=False)
        return cli("fit", "simulated.csv", *options)

    return run


def test_the_textbook_trial_with_its_ties_counted(fit):
    weeks = np.array(TREATED + PLACEBO)
    rows = pd.DataFrame({"time": abs(weeks), "failed": weeks > 0, "arm": ["a"] * 21 + ["b"] * 21})
    counted = rows.value_counts().reset_index()
    (row,) = fit(counted, "--covariate", "arm", "--format", "json").json
    found = [row[name] for name in ("hazard_ratio", "ratio_lower", "ratio_upper")]
    assert found == pytest.approx([4.817, 2.147, 10.81], rel=1e-3)
    records = fit(counted, "--by", "arm", "--format", "json").json
    expected = multivariate_logrank_test(rows.time, rows.arm, rows.failed).p_value
    assert [each["groups_p_value"] for each in records] == pytest.approx([expected] * 2)
    assert "The groups differ" in fit(counted, "--by", "arm").out


def test_late_entry_against_a_plain_partial_likelihood(fit):
    table = simulated().assign(entry=np.arange(600) % 7 * 50.0).query("time > entry")
    (row,) = fit(table, "--covariate", "load", "--format", "json").json
    dead, load = table[table.failed == 1], table.load.to_numpy()
    ages = dead.time.to_numpy()[:, None]
    at_risk = (table.entry.to_numpy() < ages) & (table.time.to_numpy() >= ages)
    best = optimize.minimize_scalar(
        lambda b: np.log(at_risk @ np.exp(b * load)).sum() - b * dead.load.sum()
    )
    assert row["hazard_ratio"] == pytest.approx(np.exp(best.x), rel=1e-4)


def test_a_log_rank_test_is_not_fooled_by_late_entry(fit):
    table = simulated(1500).query("cage < 2")
    table = table.assign(entry=table.cage * 450.0).query("time > entry")
    assert multivariate_logrank_test(table.time, table.cage, table.failed).p_value < 1e-4
    assert fit(table, "--by", "cage", "--format", "json").json[0]["groups_p_value"] > 0.05


def test_codes_are_levels_and_a_twin_is_named(fit):
    table = simulated().assign(hot=lambda t: np.where(t.cage == 2, "yes", "no"))
    options = [part for name in ("cage", "load", "hot") for part in ("--covariate", name)]
    one, two, load, hot = fit(table, *options, "--format", "json").json
    assert [row["is_finding"] for row in (one, two, load, hot)] == [False, True, True, False]
    assert two["ratio_lower"] < 3 < two["ratio_upper"] and two["confounded_with"] == "hot"
    assert load["ratio_lower"] < np.exp(0.1) < load["ratio_upper"]
    assert hot["hazard_ratio"] is None and "cage" in hot["reason"]


def test_inspection_data_against_lifelines_weibull_regression(fit):
    table = simulated().assign(hot=lambda t: (t.cage == 2) * 1, lower=lambda t: t.time // 200 * 200)
    table = table.assign(upper=np.where(table.failed, table.lower + 200, np.inf))
    table = table[["lower", "upper", "hot"]]
    apart, together = (
        WeibullAFTFitter().fit_interval_censoring(
            each.replace({"lower": {0: 1e-6}}), "lower", "upper"
        )
        for each in (table, table[["lower", "upper"]])
    )
    expected = np.exp(-apart.params_["lambda_", "hot"] * np.exp(apart.params_["rho_", "Intercept"]))
    table = table.replace(np.inf, np.nan)
    (row,) = fit(table, "--covariate", "hot", "--format", "json").json
    assert row["hazard_ratio"] == pytest.approx(expected, rel=1e-3)
    p_value = fit(table, "--by", "hot", "--format", "json").json[0]["groups_p_value"]
    gain = apart.log_likelihood_ - together.log_likelihood_
    assert stats.chi2.isf(p_value, 1) == pytest.approx(2 * gain, rel=1e-3)


def test_many_levels_are_shrunk(fit):
    table = simulated().assign(pod=lambda t: t.index // 20)
    table.loc[table.pod == 4, "time"] /= 4
    rows = fit(table, "--covariate", "pod:categorical", "--format", "json").json
    assert [row["level"] for row in rows if row["is_finding"]] == ["4"]
    assert all(0.6 < row["hazard_ratio"] < 1.5 for row in rows if row["level"] != "4")


def test_what_cannot_be_estimated_is_said(fit):
    table = simulated().assign(fate=lambda t: np.where(t.failed, "x", "y"), same=1.5)
    rows = fit(table, "--covariate", "fate", "--covariate", "same", "--format", "json").json
    assert [(row["hazard_ratio"], row["is_finding"]) for row in rows] == [(None, False)] * 2
    table = table.astype({"load": object})
    table.loc[3, "load"] = None
    assert "blank covariate are left out: 1," in fit(table, "--covariate", "load").err
    table.loc[5, "load"] = "high"
    refused = fit(table, "--covariate", "load")
    assert refused.code == 2 and 'simulated.csv: --covariate load: "high"' in refused.err
