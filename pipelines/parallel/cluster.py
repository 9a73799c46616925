"""Spread a step's jobs over an existing Dask cluster."""

import pickle
import time
import uuid
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from importlib.metadata import version
from typing import Any

from pipelines.errors import InputError, TransientError
from pipelines.parallel.local import Job, Mapper, Result

_CONNECT_SECONDS = 15
_LOOK_EVERY_SECONDS = 1.0


@contextmanager
def dask_mapper(address: str, worker_wait_seconds: float = 60.0) -> Iterator[Mapper]:
    """A mapper that gives up once the cluster has had no worker for `worker_wait_seconds`.

    Workers need this package, the sources, the staging area and the store, but not Prefect. The
    scheduler needs only Dask. It runs again whatever a lost worker held. That is safe, as jobs only
    read the store, and a staged file counts only once the ledger names it.
    """
    try:
        import distributed
    except ImportError:
        raise InputError("--dask needs the extra: install fleetlife[dask]") from None
    connect: Any = distributed.Client
    try:
        client = connect(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except ValueError as error:
        raise InputError(f"--dask {address}: write it as tcp://HOST:PORT ({error})") from None
    except OSError as error:
        raise TransientError(f"{address}: no Dask scheduler answers ({error})") from None
    with client:
        cluster = _Cluster(client, address, worker_wait_seconds)
        # Before the step takes the store's lock.
        cluster.wait_for_a_worker()
        yield cluster.map


class _Cluster:
    """A connected client, whose faults become one-line errors."""

    def __init__(self, client: Any, address: str, worker_wait_seconds: float) -> None:
        self._client, self._address = client, address
        self._worker_wait_seconds = worker_wait_seconds

    def map(
        self, work: Callable[[Job], Result], jobs: Sequence[Job], *, label: str, threads: int = 1
    ) -> Iterator[Result]:
        """The `Mapper`. Each worker's own number of threads holds, whatever `threads` says."""
        ours = version("fleetlife")
        with self._lost_scheduler():
            futures = deque(
                self._client.submit(
                    _sealed(work, job, ours), key=f"{label}-{uuid.uuid4().hex}", priority=-number
                )
                for number, job in enumerate(jobs)
            )
        while futures:
            yield self._result_of(futures.popleft())

    def wait_for_a_worker(self) -> None:
        """Return at once if there is one."""
        deadline = time.monotonic() + self._worker_wait_seconds
        with self._lost_scheduler():
            while not self._client.nthreads():
                if time.monotonic() >= deadline:
                    raise TransientError(
                        f"{self._address}: the Dask cluster has had no worker "
                        f"for {self._worker_wait_seconds:g} s"
                    )
                time.sleep(min(_LOOK_EVERY_SECONDS, self._worker_wait_seconds))

    def _result_of(self, future: Any) -> Any:
        from distributed import KilledWorker

        # With no worker left, Dask would keep the job waiting for ever.
        while not self._has_ended(future):
            self.wait_for_a_worker()
        try:
            return future.result()
        except (KilledWorker, CancelledError) as error:
            cause = _in_one_line(error)
            raise TransientError(f"{self._address}: the cluster lost a job ({cause})") from None
        except ImportError as error:
            raise InputError(f"{self._address}: {error}") from None

    def _has_ended(self, future: Any) -> bool:
        with self._lost_scheduler():
            try:
                future.exception(timeout=_LOOK_EVERY_SECONDS)
            except TimeoutError:
                return False
        return True

    @contextmanager
    def _lost_scheduler(self) -> Iterator[None]:
        """Around calls that only talk to the scheduler."""
        try:
            yield
        except Exception as error:
            # A client that has closed itself raises errors of any type.
            if isinstance(error, OSError | CancelledError) or self._client.status != "running":
                cause = _in_one_line(error)
                raise TransientError(f"{self._address}: the scheduler is lost ({cause})") from None
            raise


def _in_one_line(error: BaseException) -> str:
    return " ".join(str(error).split()) or type(error).__name__


def _sealed(work: Callable[[Job], Result], job: Job, our_version: str) -> Callable[[], Any]:
    """The job as a function that unpickles without this package, since the scheduler does that.

    So `run` must name nothing of ours.
    """
    pickled = pickle.dumps((work, job))

    def run() -> Any:
        from importlib import metadata, util

        from distributed import get_worker

        advice = f"install fleetlife {our_version} on every worker"
        if util.find_spec("pipelines") is None:
            raise ImportError(f"the worker {get_worker().address} has no fleetlife; {advice}")
        # A checkout that is only on the path has no version to compare.
        installed = next(iter(metadata.distributions(name="fleetlife")), None)
        if installed and (theirs := installed.version) != our_version:
            raise ImportError(f"the worker {get_worker().address} has fleetlife {theirs}; {advice}")
        work, job = pickle.loads(pickled)
        return work(job)

    return run
