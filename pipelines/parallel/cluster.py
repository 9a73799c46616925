"""Spread a step's jobs over an existing Dask cluster."""

import uuid
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

from pipelines.errors import InputError, TransientError
from pipelines.parallel.local import Job, Mapper, Result


@contextmanager
def dask_mapper(address: str) -> Iterator[Mapper]:
    """Workers need this package, the sources, the staging area and the store, but not Prefect.

    Dask runs again whatever a lost worker held. That is safe, as jobs only read the store, and a
    staged file counts only once the ledger names it.
    """
    try:
        import distributed
    except ImportError:
        raise InputError("--dask needs the extra: install fleetlife[dask]") from None
    connect: Any = distributed.Client
    try:
        client = connect(address, timeout=15, set_as_default=False)
    except (OSError, ValueError) as error:
        raise TransientError(f"{address}: no Dask scheduler answers ({error})") from None

    def mapper(
        work: Callable[[Job], Result], jobs: Sequence[Job], *, label: str, threads: int = 1
    ) -> Iterator[Result]:
        # A closure keeps Dask from looking into the job for futures and collections.
        futures = [
            client.submit(
                lambda job=job: work(job), key=f"{label}-{uuid.uuid4().hex}", priority=-number
            )
            for number, job in enumerate(jobs)
        ]
        while futures:
            try:
                yield futures.pop(0).result()
            except (distributed.KilledWorker, CancelledError) as error:
                raise TransientError(f"{address}: the cluster lost a job ({error})") from None

    with client:
        try:
            client.wait_for_workers(1, timeout=60)
        except TimeoutError:
            raise TransientError(f"{address}: the Dask cluster has no worker") from None
        yield mapper
