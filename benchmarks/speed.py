"""The table of docs/performance.md: whole processes, side by side with their peers.

Usage: python -m benchmarks.speed [--release data_2013.zip] [--titan FILE] [--only PART...]
"""

import argparse
import json
import shutil
import zipfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from benchmarks.measuring import ROUNDS, Bench, Cost, gigabytes_in, in_turns

# What was measured, the result, and the target if there is one.
Line = tuple[str, object, str]

_TEN_YEARS_DAYS, _TEN_YEARS_MODELS = 3652, 30
_NIGHTS = 365
# About what Backblaze has published.
_FULL_HISTORY_ROWS = 700_000_000
_WIDE_DRIVES, _WIDE_DAYS = 300_000, 10


def run_2013(bench: Bench, release: Path) -> Iterator[Line]:
    """The main command, and the same again with nothing new."""
    logs = _unpacked(bench, release)
    _set_up_prefect(bench)
    costs = in_turns(
        {
            "usual": lambda: bench.measure("benchmarks.peers", "usual", logs),
            "first": lambda: bench.fleetlife("run", logs, fresh=True),
            "again": lambda: bench.fleetlife("run", logs),
        }
    )
    yield "2013: the usual script", costs["usual"], ""
    yield "2013: `run`", costs["first"].against(costs["usual"], "the usual script"), "1.5 ×"
    yield "2013: the same `run` again", costs["again"].against(costs["first"], "the first"), "0.3 ×"


def ingest_2013(bench: Bench, release: Path) -> Iterator[Line]:
    """With the warning counters, which the floor does not read."""
    logs = _unpacked(bench, release)
    costs = in_turns(
        {
            "floor": lambda: bench.measure("benchmarks.peers", "floor", logs),
            "ingest": lambda: bench.fleetlife("ingest", logs, fresh=True),
        }
    )
    yield "2013: the floor", costs["floor"], ""
    yield "2013: `ingest`", costs["ingest"].against(costs["floor"], "the floor"), "3 ×"


def titan(bench: Bench, records: Path) -> Iterator[Line]:
    """A record is one row however long it lasts, so the window should hardly matter."""

    def ingest(since: str) -> Cost:
        window = ("--recorded-from", since, "--recorded-to", "2019-08-01")
        return bench.fleetlife("ingest", records, *window, fresh=True)

    costs = in_turns({"month": lambda: ingest("2019-07-02"), "all": lambda: ingest("2013-11-01")})
    yield "Titan: `ingest` of one month", costs["month"], ""
    yield "Titan: `ingest` of six years", costs["all"].against(costs["month"], "one month"), "1.5 ×"


def ten_years(bench: Bench, drives: int) -> Iterator[Line]:
    """The new day is the dearest kind: it ends a month, and changes a cutoff of the back-test."""
    *earlier, last = bench.simulated_days(
        drives=drives, models=_TEN_YEARS_MODELS, days=_TEN_YEARS_DAYS, kind="parquet"
    )
    _set_up_prefect(bench)
    inbox, name = _arrive(bench.emptied("inbox"), earlier), f"Ten years of {drives:,} drives"
    first = bench.fleetlife("run", inbox, fresh=True)
    yield f"{name}: first `run`", first, "900 s, 4 GB"
    night = bench.fleetlife("run", _arrive(inbox, [last]))
    yield f"{name}: one more day", night, "90 s"
    gigabytes = gigabytes_in(bench.folder / "workspace")
    yield f"{name}: workspace", f"{gigabytes:.1f} GB", ""
    times = _FULL_HISTORY_ROWS / (drives * _TEN_YEARS_DAYS)
    scaled = (
        f"first `run` {times * first.seconds / 60:.0f} minutes, {times * first.gigabytes:.0f} GB; "
        f"one more day {times * night.seconds:.0f} s; workspace {times * gigabytes:.0f} GB"
    )
    yield f"The full history, scaled by {times:.1f} and not run", scaled, ""
    bench.emptied("workspace")


def nightly(bench: Bench) -> Iterator[Line]:
    """A store that was run every night, against one that was given the same days at once."""
    days = bench.simulated_days(drives=2000, models=3, days=_NIGHTS, kind="parquet")
    earlier, last_nights = days[:-ROUNDS], iter(days[-ROUNDS:])
    _set_up_prefect(bench)
    inbox = bench.emptied("inbox")
    bench.measure("benchmarks.nights", bench.emptied("nightly"), inbox, *earlier)
    bench.fleetlife("report", store="nightly")
    bench.fleetlife("run", inbox, fresh=True)
    costs = in_turns(
        {
            "once": lambda: bench.fleetlife("run", _arrive(inbox, [next(last_nights)])),
            "nightly": lambda: bench.fleetlife("run", inbox, store="nightly"),
        }
    )
    once, every_night = (gigabytes_in(bench.folder / name) for name in ("workspace", "nightly"))
    name, target = f"After {_NIGHTS} nightly runs", "Grows with the data"
    yield "A year loaded at once: one more day", costs["once"], ""
    yield f"{name}: one more day", costs["nightly"].against(costs["once"], "that"), target
    yield "A year loaded at once: workspace", f"{1000 * once:.1f} MB", ""
    grown = f"{1000 * every_night:.1f} MB; {every_night / once:.2f} × that"
    yield f"{name}: workspace", grown, target


def full_width(bench: Bench) -> Iterator[Line]:
    """Days as wide and as long as Backblaze's are today."""
    days = bench.simulated_days(drives=_WIDE_DRIVES, models=100, days=_WIDE_DAYS, kind="csv")
    logs = days[0].parent
    packed = logs.with_suffix(".zip")
    if not packed.exists():
        Path(shutil.make_archive(str(bench.emptied("draft")), "zip", logs)).rename(packed)
    costs = in_turns(
        {
            "floor": lambda: bench.measure("benchmarks.peers", "floor", logs),
            "csv": lambda: bench.fleetlife("ingest", logs, fresh=True),
            "zip": lambda: bench.fleetlife("ingest", packed, fresh=True),
        }
    )
    yield "Full width: the floor", costs["floor"], ""
    yield "Full width: `ingest` of CSV", costs["csv"].against(costs["floor"], "the floor"), ""
    yield "Full width: `ingest` of the zip", costs["zip"], ""
    minutes = costs["zip"].seconds / 60 * _FULL_HISTORY_ROWS / (_WIDE_DRIVES * _WIDE_DAYS)
    yield "The full history's zips, scaled and not run", f"{minutes:.0f} minutes", ""


def weibull(bench: Bench) -> Iterator[Line]:
    """The fit alone, as imports would swamp it."""
    bench.measure("benchmarks.peers", "weibull", bench.folder / "weibull.json")
    seconds = json.loads((bench.folder / "weibull.json").read_text())
    ours = seconds.pop("fleetlife")
    yield "Weibull with bounds, 300,000 truncated units", f"{ours:.3f} s", ""
    for peer, theirs in seconds.items():
        yield f"The same by {peer}", f"{theirs:.2f} s; {theirs / ours:.0f} × ours", ""


def _unpacked(bench: Bench, release: Path) -> Path:
    with zipfile.ZipFile(release) as archive:
        archive.extractall(bench.folder, [n for n in archive.namelist() if n.startswith("2013/2")])
    return bench.folder / "2013"


def _arrive(inbox: Path, days: Sequence[Path]) -> Path:
    for day in days:
        (inbox / day.name).hardlink_to(day)
    return inbox


def _set_up_prefect(bench: Bench) -> None:
    """Prefect makes its own database on a machine's first run, which no measure should include."""
    shutil.rmtree(bench.folder / "prefect", ignore_errors=True)
    (day,) = bench.simulated_days(drives=10, models=1, days=1, kind="parquet")
    bench.fleetlife("run", day, fresh=True)


def main() -> None:
    """Print a Markdown table."""
    parts: dict[str, Callable[[], Iterator[Line]]] = {
        "run": lambda: run_2013(bench, given.release),
        "ingest": lambda: ingest_2013(bench, given.release),
        "titan": lambda: titan(bench, given.titan),
        "ten-years": lambda: ten_years(bench, given.drives),
        "nightly": lambda: nightly(bench),
        "full-width": lambda: full_width(bench),
        "weibull": lambda: weibull(bench),
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--release", type=Path, default="fleetlife-data/downloads/data_2013.zip")
    parser.add_argument("--titan", type=Path, default="titan_records.csv")
    parser.add_argument("--folder", type=Path, default="benchmark-data", help="needs 15 GB")
    parser.add_argument("--drives", type=int, default=100_000, help="in the ten simulated years")
    parser.add_argument("--only", nargs="+", choices=list(parts), default=list(parts))
    given = parser.parse_args()
    given.folder.mkdir(parents=True, exist_ok=True)
    bench = Bench(given.folder)
    inputs = {"run": "release", "ingest": "release", "titan": "titan"}
    print("| Measure | Result | Target |\n|---|---|---|")
    for name in given.only:
        if name in inputs and not (path := getattr(given, inputs[name])).exists():
            print(f"| {name} | skipped: {path} is not there; give --{inputs[name]} | |")
            continue
        for measure, result, target in parts[name]():
            print(f"| {measure} | {result} | {target} |", flush=True)


if __name__ == "__main__":
    main()
