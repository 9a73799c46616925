"""How often is the right kind of repair chosen, and how often do the intervals hold the truth?

Every fleet here is simulated: a register and its work orders, joined as `analyze` joins them.
Usage: python -m benchmarks.repairs [--fleets N]
"""

import argparse
import itertools
import tempfile
from dataclasses import dataclass, replace
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import polars as pl

from pipelines import api
from pipelines.analysis.pooling import rate_and_mtbf
from pipelines.analysis.repairs import trend_row
from pipelines.history.catalog import load_catalog
from pipelines.history.derive import derive_past
from pipelines.history.history import History
from pipelines.history.spell_log import day_number
from pipelines.history.stored import load_facts
from pipelines.results.rows import Bounded
from pipelines.settings import load_settings
from pipelines.store.access import reading
from reliability_core import Estimate, mean_cumulative
from reliability_core.forecast.outlook import forecast_fleet
from reliability_core.units import HOURS_PER_DAY, Floats, Ints

START, END = date(2020, 1, 1), date(2023, 12, 31)
WINDOW_DAYS = (END - START).days + 1
UNITS, HORIZON_DAYS, MCF_AGE_DAYS = 80, 180, 1000
UNIT_VARIANCE = 0.8
# Shape, and scale in days.
LAWS = {"renewal": (1.8, 450.0), "minimal": (1.5, 650.0)}
# A forecast takes as long as all the rest, so only one fleet in so many has one.
FORECAST_EVERY = 3


@dataclass(frozen=True)
class Scenario:
    """Units are installed over the window's first three years, and with `is_old` four before."""

    repair: str
    has_bad_actors: bool
    is_old: bool

    @property
    def installed(self) -> Ints:
        """In days from the start of the window."""
        return np.linspace(-1460 if self.is_old else 0, 1095, UNITS).astype(np.int64)

    def failures(self, rng: np.random.Generator) -> tuple[Ints, Floats]:
        """The unit and day of every failure from the window's start to the end of the horizon."""
        shape, scale = LAWS[self.repair]
        multipliers = np.ones(UNITS)
        if self.has_bad_actors:
            multipliers = rng.gamma(1 / UNIT_VARIANCE, UNIT_VARIANCE, UNITS)
        hazards = rng.exponential(size=(UNITS, 150)) / multipliers[:, None]
        if self.repair == "renewal":
            ages = np.cumsum(scale * hazards ** (1 / shape), axis=1)
        else:
            ages = scale * np.cumsum(hazards, axis=1) ** (1 / shape)
        days = self.installed[:, None] + ages
        is_seen = (days >= 0) & (days < WINDOW_DAYS + HORIZON_DAYS)
        return np.nonzero(is_seen)[0], days[is_seen]


class Plant:
    """A scenario's register, loaded once, to which any list of failures can be joined."""

    def __init__(self, scenario: Scenario, folder: Path) -> None:
        rows = [
            f"U{n:03},Pump,{START + timedelta(int(d))}" for n, d in enumerate(scenario.installed)
        ]
        (folder / "register.csv").write_text("\n".join(["unit,component,installed", *rows, ""]))
        (folder / "events.csv").write_text(f"unit,started\nU000,{END}\n")
        workspace = folder / "workspace"
        api.ingest(*folder.glob("*.csv"), workspace=workspace, recorded_from=START, recorded_to=END)
        self.settings = load_settings(workspace=workspace)
        with reading(self.settings) as connection:
            self.catalog = load_catalog(connection, self.settings)
            self.facts = load_facts(connection, self.catalog.components[0], self.settings)

    def history(self, units: Ints, days: Floats) -> History:
        """With these failures, each repaired at once."""
        moments = day_number(START) + days
        events = self.facts.events[np.zeros(units.size, dtype=np.int64)].with_columns(
            event=pl.int_range(pl.len(), dtype=pl.UInt32),
            unit=units,
            started=pl.Series(moments.astype(np.int32)).cast(pl.Date),
            started_at=moments * HOURS_PER_DAY,
        )
        facts, catalog = replace(self.facts, events=events), self.catalog
        return derive_past(catalog.components[0], facts, catalog.period, self.settings).histories[0]


def measure(scenario: Scenario, fleets: int, seed: int) -> dict[str, float]:
    """The share of fleets in which each answer is right."""
    rng = np.random.default_rng(seed)
    with tempfile.TemporaryDirectory() as folder:
        plant = Plant(scenario, Path(folder))
    true_afr, true_mcf = _truths(scenario, rng)
    shape, scale = LAWS[scenario.repair]
    ages_now = WINDOW_DAYS - scenario.installed
    true_mtbf = HOURS_PER_DAY / np.mean(shape / scale * (ages_now / scale) ** (shape - 1))
    outcomes = []
    for fleet in range(fleets):
        units, days = scenario.failures(rng)
        history = plant.history(units[days < WINDOW_DAYS], days[days < WINDOW_DAYS])
        assert history.repairs and history.repeats
        row = trend_row(history, history.repairs, history.repeats)
        counts = {"unit_days": history.unit_days, "failures": history.failures}
        curve = mean_cumulative(history.repeats.fit.data)
        mcf = curve.at(np.array([MCF_AGE_DAYS * HOURS_PER_DAY])).band
        is_renewal = scenario.repair == "renewal"
        outcome = {
            "right repair": row.repair == scenario.repair,
            "right trend": row.trend == ("no_trend_shown" if is_renewal else "worsening"),
            "units differ": row.unit_variance > 0,
            "shape": _holds(row.life_shape if is_renewal else row.shape, shape),
            "MCF": _holds(Estimate(mcf.value[0], mcf.lower[0], mcf.upper[0]), true_mcf),
            "AFR": _holds(rate_and_mtbf(**counts, dispersion=row.dispersion).afr, true_afr),
            "Poisson AFR": _holds(rate_and_mtbf(**counts).afr, true_afr),
        }
        if not is_renewal:
            outcome["present MTBF"] = _holds(row.present_mtbf_hours, true_mtbf)
        if fleet % FORECAST_EVERY == 0:
            outlook = forecast_fleet({"Pump": history.evidence()}, HORIZON_DAYS)["Pump"]
            lower, upper = outlook.failures(HORIZON_DAYS).interval()
            outcome["90% forecast"] = bool(lower <= (days >= WINDOW_DAYS).sum() <= upper)
        outcomes.append(outcome)
    return pl.DataFrame(outcomes).mean().row(0, named=True)


def _truths(scenario: Scenario, rng: np.random.Generator) -> tuple[float, float]:
    """The AFR and the mean cumulative function, from the mean of many fleets."""
    repeats, installed = 1000, scenario.installed
    entry, exit = np.maximum(-installed, 0), WINDOW_DAYS - installed
    failures = mcf = 0.0
    for _ in range(repeats):
        units, days = scenario.failures(rng)
        ages = (days - installed[units])[days < WINDOW_DAYS]
        early = ages[ages <= MCF_AGE_DAYS, None]
        failures += ages.size
        mcf += (1 / ((entry < early) & (early <= exit)).sum(axis=1)).sum()
    return 365 * failures / repeats / (exit - entry).sum(), mcf / repeats


def _holds(estimate: Bounded | None, truth: float) -> bool:
    return estimate is not None and bool(estimate.lower <= truth <= estimate.upper)


def main() -> None:
    """Print a row for each scenario, as a Markdown table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fleets", type=int, default=300, help="How many of each scenario.")
    fleets = parser.parse_args().fleets
    names = ["right repair", "right trend", "units differ", "shape", "present MTBF", "MCF"]
    names += ["AFR", "Poisson AFR", "90% forecast"]
    print(f"| Repair | Bad actors | Older units | {' | '.join(names)} |\n{'|---' * 12}|")
    for seed, choices in enumerate(itertools.product(LAWS, (False, True), (False, True))):
        shares = measure(Scenario(*choices), fleets, seed)
        cells = [choices[0], *("yes" if each else "no" for each in choices[1:])]
        cells += [f"{shares[name]:.1%}" if name in shares else "" for name in names]
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
