"""The commands that fetch or make data to work on."""

import shutil
from datetime import datetime
from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from pipelines.cli.options import with_settings
from pipelines.cli.output import note, say
from pipelines.cli.progress import progress_bar, tracked
from pipelines.errors import InputError
from pipelines.settings import Settings
from pipelines.settings.resources import SAMPLES_DIR


class FileFormat(StrEnum):
    """How simulated days are saved."""

    CSV = "csv"
    PARQUET = "parquet"


@with_settings({"workspace": "DIR", "download_base_url": "URL"})
def download(
    settings: Settings,
    releases: Annotated[list[str], Argument(help="Years, or quarters such as 2024Q1.")],
    to: Annotated[
        Path | None, Option(metavar="DIR", help="Default: downloads in the workspace.")
    ] = None,
) -> None:
    """Fetch Backblaze's Drive Stats, resuming where an earlier try stopped.

    Example: fleetlife download 2013 2024Q1
    """
    from pipelines.ingest import download as step

    names = [name for release in releases for name in step.release_files(release)]
    note(step.TERMS)
    for name in names:
        with progress_bar() as bar:
            task = bar.add_task(name, total=None)
            path = step.download(
                name,
                settings.download_base_url,
                to or settings.workspace / "downloads",
                lambda held, size: bar.update(task, completed=held, total=size),  # noqa: B023
            )
        say(str(path))


def simulate(
    folder: Annotated[Path, Argument(help="Where to write a file for each day.")],
    units: Annotated[int | None, Option(min=6, help="In all. Default: 11,150.")] = None,
    days: Annotated[int, Option(min=1, max=20_000, help="The length of the log.")] = 540,
    start: Annotated[
        datetime, Option(formats=["%Y-%m-%d"], show_default="2023-01-01", help="Its first day.")
    ] = datetime(2023, 1, 1),
    seed: Annotated[int, Option(min=0, help="The same seed gives the same files.")] = 2,
    hole: Annotated[bool, Option(help="Leave a hole in the log.")] = True,
    wide: Annotated[
        bool, Option("--wide", help="Write 197 columns, as today's logs have.")
    ] = False,
    file_format: Annotated[FileFormat, Option(help="How to save the days.")] = FileFormat.CSV,
) -> None:
    """Write a simulated fleet in Backblaze's format, with its true parameters beside it.

    Example: fleetlife simulate simulated-logs --units 2000 --days 180
    """
    from pipelines.simulation.logs import Simulation

    simulation = Simulation(days=days, start=start.date(), seed=seed, hole=hole, wide=wide)
    simulation = simulation.with_units(units) if units else simulation
    files = list(tracked(simulation.write(folder, file_format.value), days, "simulate"))
    say(f"Wrote {len(files):,} days of simulated logs to {folder}; simulation.json has the truth.")


def samples(
    folder: Annotated[Path, Argument(help="Where to put them.")] = Path("data_samples"),
) -> None:
    """Copy out the sample files, one for each format. All are simulated or invented.

    Example: fleetlife samples data_samples
    """
    if folder.exists():
        raise InputError(f"{folder}: it exists already; name a new folder")
    shutil.copytree(SAMPLES_DIR, folder)
    for path in sorted(folder.iterdir()):
        say(str(path))
