"""How often do the intervals hold the truth, and how often is a healthy fleet alarmed?

Every fleet here is simulated from known parameters. Usage: python -m benchmarks.calibration
"""

import argparse
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from datetime import date, timedelta
from functools import partial

import numpy as np
import polars as pl

from benchmarks import drifting
from pipelines.analysis.backtest import score_cases
from pipelines.analysis.cases import ForecastCase
from pipelines.analysis.comparison import check_rating
from pipelines.analysis.forecasts import outlooks_of
from pipelines.ratings.components import Rating
from pipelines.settings import Settings
from pipelines.simulation.population import Population, SimulatedModel
from reliability_core import (
    Bathtub,
    Exponential,
    Weibull,
    annual_failure_rate,
    fit_bathtub,
    fit_weibull,
)
from reliability_core.estimate import Estimate
from reliability_core.fleet.exposure import Exposure
from reliability_core.fleet.temperature import HeatCells, fit_activation_energy
from reliability_core.forecast.counts import FailureCount
from reliability_core.forecast.evidence import Evidence, observed_afterwards
from reliability_core.units import HOURS_PER_AFR_YEAR, HOURS_PER_DAY

START = date(2021, 1, 1)
YEAR = 365
YEAR_END = START + timedelta(YEAR - 1)

Outcome = dict[str, float]


def _year_of(model: SimulatedModel, seed: int) -> Exposure:
    return Population.draw(model, YEAR, np.random.default_rng(seed)).exposure(START, YEAR)


def _holds(estimate: Estimate | None, truth: float) -> float:
    return np.nan if estimate is None else float(estimate.lower <= truth <= estimate.upper)


def weibull_coverage(life: Weibull, units: int, seed: int) -> Outcome:
    """Whether each 95% interval holds the truth."""
    exposure = _year_of(SimulatedModel("simulated", life, units, 25_000), seed)
    fit = fit_weibull(exposure.life_data(), min_failures=5)
    return {
        "failures": exposure.failures,
        "has a fit": float(fit.shape is not None),
        "shape covered": _holds(fit.shape, float(life.shape)),
        "scale covered": _holds(fit.scale, float(life.scale)),
        "B10 covered": _holds(fit.b10, float(life.quantile(0.1))),
    }


def false_alarms(units: int, seed: int) -> Outcome:
    """A constant rate, rated at exactly its true MTBF, which is the hardest honest case."""
    mtbf_hours, settings = 150_000, Settings.model_validate({})
    exposure = _year_of(SimulatedModel("simulated", Exponential(mtbf_hours), units, 30_000), seed)
    history = drifting.history_of(exposure, YEAR_END)
    check = check_rating(history, Rating("*", mtbf_hours, "the truth"), settings)
    ageing, signs = drifting.examine(history, check)
    wears, alerts = ageing.verdict == "wear_out", signs.alerts
    afr = annual_failure_rate(exposure.failures, exposure.unit_days)
    return {
        "failures": exposure.failures,
        "AFR covered": _holds(afr, HOURS_PER_AFR_YEAR / mtbf_hours),
        "wear-out verdict": float(wears),
        "any alert": float(bool(alerts)),
        "either": float(wears or bool(alerts)),
    }


def bathtub_found(units: int, seed: int) -> Outcome:
    """Found means that both an early and a wear-out phase are kept."""
    life = Bathtub(Weibull(0.4, 3e6), Exponential(300_000), Weibull(6.0, 50_000))
    exposure = _year_of(SimulatedModel("simulated", life, units, 40_000, share_present=0.55), seed)
    fit = fit_bathtub(exposure.life_data())
    return {
        "failures": exposure.failures,
        "found": float({"early", "wearout"} <= set(fit.phases)),
        "wear-out found": float("wearout" in fit.phases),
        "onset covered": _holds(fit.wearout_from, float(life.wearout_from())),
    }


def heat_coverage(units: int, seed: int) -> Outcome:
    """A planted 0.5 eV."""
    model = SimulatedModel(
        "simulated", Exponential(90_000), units, 20_000, temp_sd_c=6, activation_energy_ev=0.5
    )
    effect = fit_activation_energy([HeatCells.of(_year_of(model, seed))])
    return {
        "failures": effect.failures,
        "activation energy covered": _holds(effect.activation_energy_ev, 0.5),
    }


def forecast_scores(life: Weibull, horizon_days: int, seed: int) -> Outcome:
    """Five components with no drift, after a year, beside the true model and the baseline."""
    rng, days = np.random.default_rng(seed), YEAR + horizon_days
    cases: dict[str, ForecastCase] = {}
    true_widths, true_hits = [], []
    for units in (2000, 4000, 8000, 12_000, 20_000):
        own = replace(life, scale=life.scale * rng.uniform(0.8, 1.25))
        population = Population.draw(SimulatedModel("simulated", own, units, 15_000), days, rng)
        known, whole = population.exposure(START, YEAR), population.exposure(START, days)
        observed = observed_afterwards(known, whole, YEAR_END, horizon_days)
        cases[str(units)] = Evidence.of(known, YEAR_END), observed
        truth = own.hazard(observed.age_days * HOURS_PER_DAY) @ observed.unit_days * HOURS_PER_DAY
        lower, upper = FailureCount.poisson(float(truth)).interval()
        true_widths.append(upper - lower)
        true_hits.append(lower <= observed.failures.sum() <= upper)
    outlooks = outlooks_of({name: evidence for name, (evidence, _) in cases.items()}, horizon_days)
    rows = pl.DataFrame([vars(score) for _, score in score_cases(cases, outlooks)])
    ours, baseline = (rows.filter(method=method) for method in ("fleetlife", "constant_afr"))
    return {
        "failures": ours["actual"].to_numpy().mean(),
        "90% covered": ours["covered"].to_numpy().mean(),
        "true model covered": float(np.mean(true_hits)),
        "baseline covered": baseline["covered"].to_numpy().mean(),
        "width / true model's": (ours["upper"] - ours["lower"]).to_numpy().sum() / sum(true_widths),
        "interval score": ours["interval_score"].to_numpy().mean(),
        "baseline's score": baseline["interval_score"].to_numpy().mean(),
    }


STUDIES: dict[str, Callable[[int], Outcome]] = {
    "Weibull 0.6, 2,000 units": partial(weibull_coverage, Weibull(0.6, 400_000), 2000),
    "Weibull 1, 2,000 units": partial(weibull_coverage, Weibull(1.0, 150_000), 2000),
    "Weibull 3, 2,000 units": partial(weibull_coverage, Weibull(3.0, 50_000), 2000),
    "Weibull 2, 200 units": partial(weibull_coverage, Weibull(2.0, 60_000), 200),
    "Constant, 300 units": partial(false_alarms, 300),
    "Constant, 2,000 units": partial(false_alarms, 2000),
    "Constant, 10,000 units": partial(false_alarms, 10_000),
    "Bathtub, 1,000 units": partial(bathtub_found, 1000),
    "Bathtub, 5,000 units": partial(bathtub_found, 5000),
    "Heat, 2,000 units": partial(heat_coverage, 2000),
    "Forecast 30 days, constant": partial(forecast_scores, Weibull(1.0, 150_000), 30),
    "Forecast 30 days, ageing": partial(forecast_scores, Weibull(3.0, 50_000), 30),
    "Forecast 365 days, constant": partial(forecast_scores, Weibull(1.0, 150_000), 365),
    "Forecast 365 days, ageing": partial(forecast_scores, Weibull(3.0, 50_000), 365),
    **drifting.STUDIES,
}


def main() -> None:
    """Print the mean of each outcome in each study."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--fleets",
        type=int,
        default=1000,
        help="in each study; a fifth for forecasts and nightly runs",
    )
    parser.add_argument("--only", default="", help="run the studies whose name holds this")
    arguments = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        for number, (name, study) in enumerate(STUDIES.items()):
            if arguments.only not in name:
                continue
            is_slow = name.startswith(("Forecast", "Nightly"))
            fleets = arguments.fleets // 5 if is_slow else arguments.fleets
            seeds = range(number * 10**6, number * 10**6 + fleets)
            outcomes = list(pool.map(study, seeds, chunksize=10))
            means = (
                f"{key} {np.nanmean([each[key] for each in outcomes]):.4g}" for key in outcomes[0]
            )
            print(f"{name} ({fleets:,} fleets): {'; '.join(means)}", flush=True)


if __name__ == "__main__":
    main()
