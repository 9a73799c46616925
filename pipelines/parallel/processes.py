"""Share jobs between this process and others, for work that threads cannot speed up.

This process never waits for another to start: it takes jobs from the first moment, and the others
join in once their imports are done. They then stay for the later steps of a run.
"""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from importlib import import_module
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Any, Generic, TypeVar

from pipelines.errors import TransientError
from pipelines.parallel.tuning import importing, tune_process

_MAX_PROCESSES = 4
# A new process spends a second or two on imports. It is started if, after waiting so many seconds
# more, so many jobs are still left.
_WORTH_A_PROCESS = ((0.3, 8), (4.0, 1))

Job = TypeVar("Job")
Result = TypeVar("Result")


def map_with_processes(
    work: Callable[[Job], Result], jobs: Sequence[Job], label: str
) -> Iterator[Result]:
    """Yield the results in the jobs' order."""
    queue = _Queue(work, jobs, label)
    for worker in _WORKERS:
        threading.Thread(target=queue.feed, args=(worker,), daemon=True).start()
    try:
        while queue.outcomes:
            outcome = queue.outcomes.popleft()
            while not outcome.done() and queue.do_next(work):
                pass
            yield outcome.result()
    finally:
        queue.close()


def start_processes(*modules: str) -> None:
    """Have the other processes import the modules of coming steps while they would be idle.

    They import the first at once, and one more each time that they run out of a step's jobs.
    """
    for worker in _WORKERS:
        worker.to_import = deque(modules)
        threading.Thread(target=worker.start_ahead, daemon=True).start()


class _Worker:
    """Another process, which makes one call at a time. Hold `lock` to use it."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.to_import: deque[str] = deque()
        self._process: BaseProcess | None = None

    @property
    def is_running(self) -> bool:
        return self._process is not None and self._process.is_alive()

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, its_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(its_end,), daemon=True)
        self._process.start()
        its_end.close()

    def start_ahead(self) -> None:
        with self.lock, suppress(TransientError, OSError):
            self.get_ready(_import)
            self.import_next()

    def import_next(self) -> None:
        if self.to_import:
            self.call("new", _import, self.to_import.popleft())

    def get_ready(self, work: object) -> None:
        if not self.is_running:
            self._start()
        self.call("new", _get_ready, Path.cwd(), dict(os.environ), work)

    def call(self, label: str, function: Callable[..., Any], *arguments: object) -> Any:
        try:
            self._pipe.send((function, arguments))
            result, error = self._pipe.recv()
        except (EOFError, OSError):
            # Its pipe closes before it has ended, and until then it would pass for running.
            self.kill()
            raise TransientError(f"a {label} process died, perhaps for lack of memory") from None
        if error:
            raise error
        return result

    def kill(self) -> None:
        if self._process:
            self._process.kill()
            self._process.join()


_WORKERS = [_Worker() for _ in range(min(os.cpu_count() or 1, _MAX_PROCESSES) - 1)]


class _Queue(Generic[Job, Result]):
    """The jobs of one step, which each process takes as it becomes free."""

    def __init__(self, work: Callable[[Job], Result], jobs: Sequence[Job], label: str) -> None:
        self.outcomes: deque[Future[Result]] = deque(Future() for _ in jobs)
        self._waiting = deque(zip(jobs, self.outcomes, strict=True))
        self._work, self._label = work, label
        self._busy: set[_Worker] = set()
        self._closed = threading.Event()

    def do_next(self, do: Callable[[Job], Result]) -> bool:
        """Do the next job that nobody has taken, and say whether there was one."""
        try:
            job, outcome = self._waiting.popleft()
        except IndexError:
            return False
        try:
            outcome.set_result(do(job))
        except Exception as error:
            self._waiting.clear()
            outcome.set_exception(error)
        return True

    def feed(self, worker: _Worker) -> None:
        """Hand jobs to a worker. One that cannot start leaves them all to the others."""
        with worker.lock, suppress(TransientError, OSError):
            if not (worker.is_running or self._is_worth_a_process()):
                return
            worker.get_ready(self._work)
            self._busy.add(worker)
            while self.do_next(partial(worker.call, self._label, self._work)):
                pass
            self._busy.discard(worker)
            worker.import_next()

    def close(self) -> None:
        """Where the step was cut short, no job may go on writing behind its back."""
        self._waiting.clear()
        self._closed.set()
        if self.outcomes:
            for worker in list(self._busy):
                worker.kill()

    def _is_worth_a_process(self) -> bool:
        return any(
            not self._closed.wait(seconds) and len(self._waiting) >= jobs
            for seconds, jobs in _WORTH_A_PROCESS
        )


def _get_ready(folder: Path, variables: dict[str, str], work: object) -> None:
    """Catch up with the parent's surroundings. To receive `work` has imported what it needs."""
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(variables)


def _import(module: str) -> None:
    with importing():
        import_module(module)


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    tune_process()
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(EOFError, BrokenPipeError):
        while True:
            pipe.send(_outcome_of(*pipe.recv()))


def _outcome_of(
    function: Callable[..., object], arguments: tuple[object, ...]
) -> tuple[object, Exception | None]:
    try:
        return function(*arguments), None
    except Exception as error:
        return None, error


def _end_with_parent() -> None:
    """A worker whose parent was killed would otherwise finish its job, however long."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
