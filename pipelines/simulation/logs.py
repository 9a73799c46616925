"""Write a simulated fleet as daily files in Backblaze's format."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from datetime import date, timedelta
from pathlib import Path
from typing import Literal

import numpy as np
import polars as pl

from pipelines.errors import InputError
from pipelines.simulation import TRUTH_FILE
from pipelines.simulation.counters import counters_on, draw_symptoms
from pipelines.simulation.population import DEMO_MODELS, SITES, Population, SimulatedModel

# The SMART attributes of Backblaze's 2024 schema, and those that a typical disk reports.
_ATTRIBUTES = (
    *range(1, 6), *range(7, 14), *range(15, 19), 22, 23, 24, 27, 71, 82, 90, 160, 161,
    *range(163, 185), *range(187, 203), 206, 210, 211, 212, 218, 220, *range(222, 227),
    *range(230, 236), 240, 241, 242, *range(244, 249), 250, 251, 252, 254, 255,
)  # fmt: skip
_REPORTED = (
    *range(1, 6),
    *range(7, 11),
    12,
    187,
    188,
    *range(190, 195),
    *range(196, 200),
    240,
    241,
    242,
)


@dataclass(frozen=True)
class Simulation:
    """A fleet to simulate. With `hole`, nine units in ten go unlogged for a while mid-way."""

    models: Sequence[SimulatedModel] = DEMO_MODELS
    days: int = 540
    start: date = date(2023, 1, 1)
    seed: int = 2
    hole: bool = True
    wide: bool = False

    def with_units(self, units: int) -> "Simulation":
        """With about this many units in all."""
        share = units / sum(model.units for model in self.models)
        models = [replace(each, units=max(1, round(each.units * share))) for each in self.models]
        return replace(self, models=models)

    def daily_frames(self) -> Iterator[tuple[date, pl.DataFrame]]:
        """Each day's rows. A unit that fails in the hole just vanishes, as in the real logs."""
        rng = np.random.default_rng(self.seed)
        populations = [Population.draw(model, self.days, rng) for model in self.models]
        fleet = pl.concat(_as_frame(each, number) for number, each in enumerate(populations))
        has_sites = any(model.bad_site_ratio != 1 for model in self.models)
        fleet = fleet.with_columns(
            datacenter=_sites(populations, self.seed) if has_sites else pl.lit("sim1")
        )
        has_counters = self.wide or any(model.share_warned for model in self.models)
        if has_counters:
            own_rng = np.random.default_rng([self.seed, 2])
            fleet = fleet.hstack(pl.concat(draw_symptoms(each, own_rng) for each in populations))
        fleet = fleet[rng.permutation(fleet.height)].with_row_index()
        fleet = fleet.hstack(_other_columns(fleet.height, rng)) if self.wide else fleet
        hole = range(int(0.4 * self.days), int(0.44 * self.days)) if self.hole else range(0)
        for day in range(self.days):
            logged = pl.col("index") % 10 == 0 if day in hole else pl.lit(True)
            rows = fleet.filter(pl.col("first_day") <= day, pl.col("last_day") >= day, logged)
            noise = pl.Series(rng.normal(0, 1, rows.height))
            today = self.start + timedelta(day)
            rows = rows.with_columns(
                date=today,
                failure=(pl.col("failed") & (pl.col("last_day") == day)).cast(pl.Int8),
                smart_9_raw=(pl.col("entry_hours") + 24 * (day - pl.col("first_day"))).cast(
                    pl.Int64
                ),
                smart_194_raw=(pl.col("temp_c") + noise).round().cast(pl.Int64),
                simulated=pl.lit(1, pl.Int8),
                **(counters_on(day) if has_counters else {}),
            )
            yield today, rows.select(_header(self.wide, has_sites, has_counters))

    def write(self, folder: Path, file_format: Literal["csv", "parquet"] = "csv") -> Iterator[Path]:
        """Write each day and yield its file. An earlier simulation in the folder is replaced."""
        truth = folder / TRUTH_FILE
        earlier = [
            path for path in folder.glob("????-??-??.*") if path.suffix in (".csv", ".parquet")
        ]
        if earlier and not truth.exists():
            raise InputError(
                f"{folder}: it holds logs that are not simulated; choose another folder"
            )
        folder.mkdir(parents=True, exist_ok=True)
        described = {"data": "simulated", **asdict(self)}
        truth.write_text(json.dumps(described, indent=2, default=str) + "\n", encoding="utf-8")
        for path in earlier:
            path.unlink()
        for day, rows in self.daily_frames():
            path = folder / f"{day}.{file_format}"
            rows.write_csv(path) if file_format == "csv" else rows.write_parquet(path)
            yield path


def _header(wide: bool, has_sites: bool, has_counters: bool) -> list[str]:
    """The column `simulated` is how every later output knows to say so."""
    first = ["date", "serial_number", "model", "capacity_bytes", "failure"]
    if not wide:
        site = ["datacenter"] if has_sites else []
        counters = ["smart_5_raw", "smart_197_raw"] if has_counters else []
        return [*first, "smart_9_raw", "smart_194_raw", *counters, *site, "simulated"]
    places = ["datacenter", "cluster_id", "vault_id", "pod_id", "pod_slot_num", "simulated"]
    return [
        *first,
        *places,
        *(f"smart_{n}_{k}" for n in _ATTRIBUTES for k in ("normalized", "raw")),
    ]


def _as_frame(population: Population, number: int) -> pl.DataFrame:
    model = population.model
    columns = {name: values for name, values in vars(population).items() if name != "model"}
    serial = pl.format(
        "SIM{}X{}", pl.lit(number), pl.int_range(pl.len()).cast(pl.String).str.zfill(7)
    )
    return pl.DataFrame(columns).with_columns(
        serial_number=serial,
        model=pl.lit(model.name),
        capacity_bytes=pl.lit(model.capacity_tb * 10**12, pl.Int64),
    )


def _sites(populations: Sequence[Population], seed: int) -> pl.Series:
    """Sites have random numbers of their own, so that they change nothing else in the fleet."""
    rng = np.random.default_rng([seed, 1])
    return pl.Series(SITES).gather(np.concatenate([each.draw_sites(rng) for each in populations]))


def _other_columns(units: int, rng: np.random.Generator) -> pl.DataFrame:
    """Filler, about as long as the real thing, for the columns that the analysis ignores."""
    columns: dict[str, object] = {"cluster_id": 0}
    columns |= {
        name: rng.integers(top, size=units)
        for name, top in (("vault_id", 2000), ("pod_id", 20), ("pod_slot_num", 60))
    }
    empty = pl.Series([None] * units, dtype=pl.Int8)
    for number in _ATTRIBUTES:
        top = 10**11 if number > 240 else 10**8 if number in (1, 7) else 300
        is_reported = number in _REPORTED
        columns[f"smart_{number}_normalized"] = (
            rng.integers(60, 201, units) if is_reported else empty
        )
        columns[f"smart_{number}_raw"] = rng.integers(top, size=units) if is_reported else empty
    return pl.DataFrame(columns)
