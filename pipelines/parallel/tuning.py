"""How the command's own processes manage threads and memory. A user's Python is left alone."""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager

# glibc keeps freed blocks up to the size of the largest that it has mapped and unmapped, which may
# be up to 32 MiB: see M_MMAP_THRESHOLD in mallopt(3).
_LARGEST_BLOCK_KEPT = 30 << 20


def tune_process() -> None:
    """Call it before numpy and Polars are imported."""
    # Our matrices are tiny, so BLAS threads would only spin against the threads that do the work.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(100_000)
    # A page that is fresh from the system costs more to touch than to fill. These two have Polars
    # and numpy use their large blocks again, where they would hand each back at once.
    os.environ.setdefault("_RJEM_MALLOC_CONF", "oversize_threshold:0")
    bytes(_LARGEST_BLOCK_KEPT)


@contextmanager
def importing() -> Iterator[None]:
    """Imports make nothing to collect, and the collector would add up to a third to their time."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
