"""Time and memory of whole processes, in a scratch folder that keeps the simulated logs."""

import os
import shutil
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import psutil

ROUNDS = 3
_SAMPLE_SECONDS = 0.25


@dataclass(frozen=True)
class Cost:
    """Wall-clock time, and the peak resident memory of a process together with its children."""

    seconds: float
    gigabytes: float

    def __str__(self) -> str:
        seconds = f"{self.seconds:.2f}" if self.seconds < 100 else f"{self.seconds:,.0f}"
        return f"{seconds} s, {self.gigabytes:.2f} GB"

    def against(self, peer: "Cost", name: str) -> str:
        """With its time as a multiple of the peer's."""
        return f"{self}; {self.seconds / peer.seconds:.2f} × {name}"


def in_turns(contestants: dict[str, Callable[[], Cost]]) -> dict[str, Cost]:
    """The median time and the highest memory of each. A slow spell of the machine hits them all."""
    rounds = [{name: each() for name, each in contestants.items()} for _ in range(ROUNDS)]
    return {
        name: Cost(
            median(each[name].seconds for each in rounds),
            max(each[name].gigabytes for each in rounds),
        )
        for name in contestants
    }


def gigabytes_in(path: Path) -> float:
    """The size of a folder's files."""
    return sum(each.stat().st_size for each in path.rglob("*") if each.is_file()) / 1e9


@dataclass(frozen=True)
class Bench:
    """A scratch folder."""

    folder: Path

    def measure(self, module: str, *arguments: object) -> Cost:
        """Run a module as a process of its own."""
        command = [sys.executable, "-m", module, *map(str, arguments)]
        samples, has_ended = [0], threading.Event()
        start = time.perf_counter()
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, env=self._variables()) as process:
            threading.Thread(target=_sample_memory, args=(process.pid, samples, has_ended)).start()
            try:
                _, status, usage = os.wait4(process.pid, 0)
            finally:
                has_ended.set()
        seconds = time.perf_counter() - start
        if status:
            raise SystemExit(f"failed: {' '.join(command)}")
        largest_alone = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        return Cost(seconds, max(largest_alone, *samples) / 1e9)

    def fleetlife(self, *arguments: object, store: str = "workspace", fresh: bool = False) -> Cost:
        """A command on a scratch store."""
        workspace = self.emptied(store) if fresh else self.folder / store
        return self.measure("pipelines", *arguments, "--workspace", workspace)

    def emptied(self, name: str) -> Path:
        """A folder with nothing in it."""
        shutil.rmtree(self.folder / name, ignore_errors=True)
        (self.folder / name).mkdir()
        return self.folder / name

    def simulated_days(self, *, drives: int, models: int, days: int, kind: str) -> list[Path]:
        """The daily files of a simulated fleet, which are written only the first time."""
        path = self.folder / f"simulated-{drives}x{models}x{days}-{kind}"
        if not path.exists():
            draft = self.emptied("draft")
            self.measure("benchmarks.datasets", draft, drives, models, days, kind)
            draft.rename(path)
        return sorted(path.glob(f"*.{kind}"))

    def _variables(self) -> dict[str, str]:
        """Without the user's own settings, which could name a real store or a real server."""
        ours = ("FLEETLIFE_", "PREFECT_")
        variables = {name: each for name, each in os.environ.items() if not name.startswith(ours)}
        variables["PREFECT_HOME"] = str(self.folder.resolve() / "prefect")
        return variables | {"FLEETLIFE_CONFIG": os.devnull}


def _sample_memory(pid: int, samples: list[int], has_ended: threading.Event) -> None:
    while not has_ended.wait(_SAMPLE_SECONDS):
        with suppress(psutil.Error):
            process = psutil.Process(pid)
            family = [process, *process.children(recursive=True)]
            samples.append(sum(each.memory_info().rss for each in family))
