"""From a simulated register and its work orders to the findings on the pages."""

import numpy as np
import pandas as pd
import polars as pl

from pipelines.simulation.lives import Service
from pipelines.simulation.logs import Simulation
from pipelines.simulation.population import DEMO_MODELS
from tests.known_answers.pages import Page
from tests.stores import drive, write_log

START, DAYS = pd.Timestamp("2021-01-01"), 1000


def write_plant(folder):
    rng, site = np.random.default_rng(0), np.arange(240) % 3
    service = Service(born=site * 0, days=DAYS, shape=1.0, scale_days=1500, is_renewed=True)
    spells = service.draw(np.where(site == 2, 3.0, 1.0), rng)
    failures = np.bincount(spells.unit, spells.failed)
    register = {
        "unit": range(240),
        "component": "SIM-PUMP",
        "installed": START.date(),
        "Site": np.array(["North", "East", "<South>"])[site],
        "Tag": [f"T-{unit}" for unit in range(240)],
        "Price": rng.uniform(900, 4000, 240).round(2),
        "Last fitter": np.where(failures > 0, rng.choice(["Ann", "Bo"], 240), ""),
        "simulated": 1,
    }
    days = pd.to_timedelta(spells.end[spells.failed] - 1, "D")
    orders = {"unit": spells.unit[spells.failed], "started": START + days}
    pd.DataFrame(register).to_csv(folder / "register.csv", index=False)
    pd.DataFrame(orders).to_csv(folder / "orders.csv", index=False)
    return folder / "register.csv", folder / "orders.csv"


def test_a_registers_bad_site_reaches_both_pages_and_the_terminal(store, tmp_path, cli):
    last_day = (START + pd.Timedelta(days=DAYS - 1)).date()
    store.load(*write_plant(tmp_path), recorded_from=START.date(), recorded_to=last_day)
    assert {row["factor"]: row["status"] for row in store.view("factor_checks")} == {
        "site": "finding",
        "price": "no_effect_shown",
        "tag": "not_a_grouping",
        "last_fitter": "records_the_outcome",
    }
    (row,) = (row for row in store.view("factor_effects") if row["is_finding"])
    assert row["ratio_lower"] < 3 < row["ratio_upper"]
    index = store.report()
    for page in (index, *index.parent.glob("components/*.html")):
        text = page.read_text("utf-8")
        assert f"Units with site &lt;South&gt; fail {row['hazard_ratio']:.2f} times" in text
        assert "an association" in text
    told = f"cause in SIM-PUMP: Units with site <South> fail {row['hazard_ratio']:.2f} times"
    assert told in cli("analyze", *store.flags).out


def test_the_demos_bad_site_is_found(store, tmp_path):
    models = [model for model in DEMO_MODELS if model.bad_site_ratio > 1]
    days = [rows for _, rows in Simulation(models, days=120).with_units(6000).daily_frames()]
    pl.concat(days).write_parquet(tmp_path / "simulated.parquet")
    store.load(tmp_path / "simulated.parquet")
    (row,) = (row for row in store.view("factor_effects") if row["is_finding"])
    assert (row["factor"], row["level"]) == ("datacenter", "sim-south")
    assert row["ratio_lower"] < models[0].bad_site_ratio < row["ratio_upper"]


def test_with_nothing_to_say_the_pages_say_nothing(store, tmp_path):
    store.load(write_log(tmp_path / "log.csv", drive("A", 5, fails=[4]), drive("B", 5)))
    assert "drivers" not in Page(store.report().parent, None).sections
