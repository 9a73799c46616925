"""How often simulated fleets get a false finding, and how well a true one is found and measured.

Run `python -m benchmarks.drivers [FLEETS]`.
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pipelines.analysis.drivers import driver_rows, examine_spells
from pipelines.results.factors import FactorEffectRow
from pipelines.simulation.lives import Service
from reliability_core.factors.spells import Factor
from reliability_core.units import Floats, Ints

_DAYS = 730


@dataclass(frozen=True, kw_only=True)
class Case:
    """A kind of simulated fleet. Site 0, one of three, fails `ratio` times as often."""

    name: str
    units: int = 3000
    components: int = 1
    shape: float = 1.0
    scale_days: float = 8000
    drift_sd: float = 0.0
    frailty: Callable[[int, np.random.Generator], Floats] | None = None
    tracks_age: bool = False
    ratio: float = 1.0


def _gamma(units: int, rng: np.random.Generator) -> Floats:
    return rng.gamma(1.0, size=units)


def _lemons(units: int, rng: np.random.Generator) -> Floats:
    return np.where(rng.random(units) < 0.02, 30.0, 1.0)


CASES = (
    Case(name="3,000 units"),
    Case(name="300 units", units=300),
    Case(name="Five components, drifting", units=1000, components=5, drift_sd=0.5),
    Case(name="Wear-out, attributes track age", shape=4, scale_days=1800, tracks_age=True),
    Case(name="Early failures, drift, the same", shape=0.5, drift_sd=0.5, tracks_age=True),
    Case(name="60 repaired, unequal", units=60, shape=1.5, scale_days=200, frailty=_gamma),
    Case(name="400 repaired, unequal", units=400, scale_days=400, frailty=_gamma),
    Case(name="400 repaired, 2% lemons", units=400, scale_days=1000, frailty=_lemons),
    Case(name="A site twice as bad", shape=2, scale_days=4000, drift_sd=0.5, ratio=2),
    Case(name="The same, 400 repaired", units=400, scale_days=400, frailty=_gamma, ratio=2),
)


def effects_in_fleet(case: Case, seed: int) -> list[FactorEffectRow]:
    """Five attributes, of 2 to 200 levels, go through the product's own analysis."""
    rng, examined = np.random.default_rng(seed), []
    for number in range(case.components):
        born = rng.integers(-1500, _DAYS - 100, case.units)
        attributes = _attributes(case, born, rng)
        multipliers = np.where(attributes["site"] == 0, case.ratio, 1.0)
        service = Service(
            born=born,
            days=_DAYS,
            shape=case.shape,
            scale_days=case.scale_days,
            drift_sd=case.drift_sd,
            is_renewed=case.frailty is not None,
        )
        if case.frailty:
            multipliers *= case.frailty(case.units, rng)
        spells = service.draw(multipliers, rng)
        factors = [
            Factor(
                name=name,
                levels=[f"{name}-{level}" for level in range(codes.max() + 1)],
                codes=codes[spells.unit],
            )
            for name, codes in attributes.items()
        ]
        is_in_service = (spells.end == _DAYS) & ~spells.failed
        examined += examine_spells(f"SIM-{number}", spells, is_in_service, factors, log_start=0)
    return [row for row in driver_rows(examined) if isinstance(row, FactorEffectRow)]


def _attributes(case: Case, born: Ints, rng: np.random.Generator) -> dict[str, Ints]:
    sizes = {"site": 3, "maker": 2, "bay": 8, "rack": 20, "pod": min(200, case.units // 4)}
    attributes = {name: rng.integers(size, size=born.size) for name, size in sizes.items()}
    if case.tracks_age:
        blurred = born + rng.normal(0, 150, born.size)
        attributes["maker"] = (born > -500).astype(np.int64)
        attributes["bay"] = np.digitize(blurred, [-1000, -500, 0])
        attributes["rack"] = (born - born.min()) // 91
    return attributes


def measure(case: Case, fleets: int) -> str:
    """One line of the table."""
    false, found, held = [], [], []
    for seed in range(fleets):
        rows = effects_in_fleet(case, seed)
        bad = [row for row in rows if row.level == "site-0" and case.ratio > 1]
        false.append(any(row.is_finding and row not in bad for row in rows))
        found += [row.is_finding for row in bad]
        held += [(row.ratio_lower or 0) <= case.ratio <= (row.ratio_upper or 0) for row in bad]
    shares = [f"{np.mean(each):.1%}" if each else "" for each in (false, found, held)]
    return f"| {' | '.join([case.name, *shares])} |"


def main(fleets: int) -> None:
    """Print the table of docs/drivers.md."""
    print("| Simulated fleet | Any false finding | Site found | Its bounds hold the truth |")
    print("|---|---|---|---|")
    for case in CASES:
        print(measure(case, fleets), flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 150)
