"""How a step spreads independent pieces of work: over threads, processes or a cluster."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Protocol, TypeVar

from pipelines.parallel.processes import map_with_processes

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
    """The same, but work that threads cannot speed up is shared with other processes.

    Like any use of multiprocessing, this needs a main module that is safe to import.
    """
    if threads > 1:
        return map_locally(work, jobs, label=label, threads=threads)
    return map_with_processes(work, jobs, label)
