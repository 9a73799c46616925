"""How a step spreads independent pieces of work: over threads, processes or a cluster."""

import gc
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from typing import Protocol, TypeVar

from pipelines.errors import TransientError

_MAX_PROCESSES = 4
# A new process spends about a second on imports.
_WORTH_PROCESSES_SECONDS = 10.0

Job = TypeVar("Job")
Result = TypeVar("Result")


class Mapper(Protocol):
    """Apply `work` to each job, and yield the results in the jobs' order.

    `work` is a module-level function that may safely be run twice. A job holds paths, URLs and
    settings, never frames or engines, and `str(job)` names it. `label` says what the step does.
    """

    def __call__(
        self, work: Callable[[Job], Result], jobs: Sequence[Job], *, label: str, threads: int = 1
    ) -> Iterator[Result]:
        """`threads` is how many jobs one machine should hold in memory at once."""


def map_locally(
    work: Callable[[Job], Result], jobs: Sequence[Job], *, label: str, threads: int = 1
) -> Iterator[Result]:
    """The default mapper: this process, with a few threads where the step allows them."""
    threads = min(threads, len(jobs), 2 * (os.cpu_count() or 1))
    if threads <= 1:
        yield from map(work, jobs)
        return
    pool = ThreadPoolExecutor(threads, thread_name_prefix=label)
    try:
        yield from pool.map(work, jobs)
    finally:
        pool.shutdown(cancel_futures=True)


def map_on_all_cores(
    work: Callable[[Job], Result], jobs: Sequence[Job], *, label: str, threads: int = 1
) -> Iterator[Result]:
    """The same, but work that threads cannot speed up moves to processes once that is worthwhile.

    Like any use of multiprocessing, this needs a main module that is safe to import.
    """
    processes = min(os.cpu_count() or 1, _MAX_PROCESSES)
    if threads > 1 or processes == 1:
        yield from map_locally(work, jobs, label=label, threads=threads)
        return
    done, start = 0, time.monotonic()
    for done, job in enumerate(jobs, 1):
        yield work(job)
        if _is_worth_processes(time.monotonic() - start, done, left=len(jobs) - done):
            break
    if done < len(jobs):
        pool = ProcessPoolExecutor(
            processes, multiprocessing.get_context("spawn"), _end_with_parent
        )
        try:
            yield from pool.map(work, jobs[done:])
        except BrokenExecutor:
            raise TransientError(f"a {label} process died, perhaps for lack of memory") from None
        finally:
            pool.shutdown(cancel_futures=True)


def _is_worth_processes(seconds_spent: float, done: int, left: int) -> bool:
    # The first jobs pay for imports, so the time is spread over two more than were done.
    seconds_left = seconds_spent / (done + 2) * left
    return left > 1 and seconds_left > _WORTH_PROCESSES_SECONDS


def _end_with_parent() -> None:
    """A worker whose parent was killed would otherwise wait for ever."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(100_000)
    threading.Thread(target=watch, daemon=True).start()
