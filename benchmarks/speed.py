"""Whole-process time and peak memory, beside the peers, in one run.

Usage: python -m benchmarks.speed [--release data_2013.zip] [--only small|year|scaling|weibull]
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import time
import zipfile
from dataclasses import dataclass
from pathlib import Path
from statistics import median

ROUNDS = 3


@dataclass(frozen=True)
class Cost:
    """Wall-clock time, and the peak resident memory of the largest process."""

    seconds: float
    gigabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.gigabytes:.2f} GB"


def measure(module: str, *arguments: object) -> Cost:
    """Run a module as a process of its own."""
    command = [sys.executable, "-m", module, *map(str, arguments)]
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"failed: {' '.join(command)}")
    unit = 1 if sys.platform == "darwin" else 1024
    return Cost(time.perf_counter() - start, usage.ru_maxrss * unit / 1e9)


def typical(costs: list[Cost]) -> Cost:
    """The median time, and the highest memory."""
    return Cost(median(each.seconds for each in costs), max(each.gigabytes for each in costs))


def line(name: str, result: object, target: str = "", met: bool | None = None) -> None:
    """A row of the table."""
    print(
        f"| {name} | {result} | {target} | {'' if met is None else 'met' if met else 'missed'} |",
        flush=True,
    )


@dataclass(frozen=True)
class Bench:
    """A scratch folder, in which simulated data are kept between runs."""

    folder: Path

    def fleet(self, units: int, days: int, kind: str) -> Path:
        """Simulated logs, made if they are not there yet."""
        path = self.folder / f"{kind}-{units}x{days}"
        if len(list(path.glob(f"*.{kind}"))) != days:
            measure("benchmarks.datasets", path, units, days, kind)
        return path

    def fleetlife(self, *arguments: object, fresh: bool = False) -> Cost:
        """A command on the scratch store."""
        if fresh:
            shutil.rmtree(self.folder / "workspace", ignore_errors=True)
        return measure("pipelines", *arguments, "--workspace", self.folder / "workspace")

    def against_peers(self, name: str, logs: Path, packed: Path) -> dict[str, Cost]:
        """The contestants take turns, so that a slow spell of the machine hits them all."""
        rounds = [
            {
                "floor": measure("benchmarks.peers", "floor", logs),
                "usual script": measure("benchmarks.peers", "usual", logs),
                "inflating": measure("benchmarks.peers", "inflate", packed),
                "zip": self.fleetlife("ingest", packed, fresh=True),
                "csv": self.fleetlife("ingest", logs, fresh=True),
                "again": self.fleetlife("ingest", logs),
                "analyze": self.fleetlife("analyze"),
            }
            for _ in range(ROUNDS)
        ]
        costs = {key: typical([each[key] for each in rounds]) for key in rounds[0]}
        for peer in ("floor", "usual script", "inflating"):
            line(f"{name}: {peer}", costs[peer])
        ratio = costs["csv"].seconds / costs["floor"].seconds
        line(f"{name}: `ingest` of CSV", f"{costs['csv']}; {ratio:.1f} × floor", "2 ×", ratio <= 2)
        ratio = costs["zip"].seconds / (costs["inflating"].seconds + costs["floor"].seconds)
        line(
            f"{name}: `ingest` of the zip",
            f"{costs['zip']}; {ratio:.1f} × (inflating + floor)",
            "1.3 ×",
            ratio <= 1.3,
        )
        line(
            f"{name}: `ingest` with nothing new", costs["again"], "2 s", costs["again"].seconds < 2
        )
        return costs

    def small(self, release: Path) -> None:
        """The 2013 release, and ten full-width days."""
        if release.exists():
            with zipfile.ZipFile(release) as archive:
                archive.extractall(
                    self.folder, [n for n in archive.namelist() if n.startswith("2013/2")]
                )
            costs = self.against_peers("2013", self.folder / "2013", release)
            both = costs["csv"].seconds + costs["analyze"].seconds
            ratio = both / costs["usual script"].seconds
            line("2013: `analyze`", costs["analyze"])
            line(
                "2013: `ingest` + `analyze`",
                f"{both:.2f} s; {ratio:.2f} × usual script",
                "0.5 ×",
                ratio <= 0.5,
            )
        else:
            line("2013", "skipped: fetch it with `fleetlife download 2013`, and give --release")
        wide = self.fleet(300_000, 10, "csv")
        if not wide.with_suffix(".zip").exists():
            shutil.make_archive(str(wide), "zip", wide)
        self.against_peers("Full width", wide, wide.with_suffix(".zip"))
        helping = typical([measure("pipelines", "--help") for _ in range(ROUNDS)])
        line("`--help`", helping, "0.4 s", helping.seconds < 0.4)

    def year(self) -> None:
        """300,000 drives for a year. The new day is the last of a month, the dearest case."""
        *earlier, last = sorted(self.fleet(300_000, 365, "parquet").glob("*.parquet"))
        quarter = self.fleetlife("ingest", *earlier[:90], fresh=True)
        full = self.fleetlife("ingest", *earlier, fresh=True)
        line("Year: `ingest` of its first quarter", quarter)
        line(
            "Year: `ingest` of 364 days",
            full,
            "2 GB, flat in time",
            full.gigabytes < min(2, 1.25 * quarter.gigabytes),
        )
        day = self.fleetlife("ingest", last.parent)
        share = day.seconds / full.seconds
        line(
            "Year: `ingest` of one new day",
            f"{day}; {share:.1%} of the full load",
            "5%",
            share <= 0.05,
        )
        analysis = self.fleetlife("analyze")
        line(
            "Year: `analyze`",
            analysis,
            "30 s, 4 GB",
            analysis.seconds < 30 and analysis.gigabytes < 4,
        )
        line("Year: first `backtest`", self.fleetlife("backtest"))
        line("Year: `backtest` again", self.fleetlife("backtest"))
        report = self.fleetlife("report")
        line("Year: `report` of 100 components", report, "30 s", report.seconds < 30)
        size = sum(f.stat().st_size for f in (self.folder / "workspace").rglob("*") if f.is_file())
        line("Year: workspace on disk", f"{size / 1e9:.1f} GB")

    def scaling(self) -> None:
        """`ingest` + `analyze` at ten times the days, and at ten times the drives."""

        def seconds(units: int, days: int) -> float:
            loading = self.fleetlife("ingest", self.fleet(units, days, "parquet"), fresh=True)
            return loading.seconds + self.fleetlife("analyze").seconds

        base = seconds(30_000, 90)
        line("30,000 drives × 90 days: `ingest` + `analyze`", f"{base:.1f} s")
        for name, size in (("days", (30_000, 900)), ("drives", (300_000, 90))):
            ratio = seconds(*size) / base
            line(f"10 × the {name}", f"{ratio:.1f} × the time", "12 ×", ratio <= 12)

    def weibull(self) -> None:
        """The fit alone, as imports would swamp it."""
        measure("benchmarks.peers", "weibull", self.folder / "weibull.json")
        seconds = json.loads((self.folder / "weibull.json").read_text())
        line("Weibull with bounds, 300,000 truncated units", f"{seconds['fleetlife']:.3f} s")
        for peer, target in (("lifelines", 20), ("SurPyval", 4)):
            ratio = seconds[peer] / seconds["fleetlife"]
            line(
                f"The same by {peer}",
                f"{seconds[peer]:.2f} s; {ratio:.1f} × ours",
                f"{target} ×",
                ratio >= target,
            )


def main() -> None:
    """Print a Markdown table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--release", type=Path, default=Path("fleetlife-data/downloads/data_2013.zip")
    )
    parser.add_argument("--folder", type=Path, default=Path("benchmark-data"), help="needs 12 GB")
    parser.add_argument("--only", choices=("small", "weibull", "year", "scaling"))
    arguments = parser.parse_args()
    arguments.folder.mkdir(exist_ok=True)
    bench = Bench(arguments.folder)
    parts = {
        "small": lambda: bench.small(arguments.release),
        "weibull": bench.weibull,
        "year": bench.year,
        "scaling": bench.scaling,
    }
    print("| Measure | Result | Target | |\n|---|---|---|---|")
    for name, part in parts.items():
        if arguments.only in (None, name):
            part()


if __name__ == "__main__":
    main()
