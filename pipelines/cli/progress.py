"""Progress bars, shown only on a terminal."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from pipelines.parallel.local import Job, Mapper, Result, map_on_all_cores

if TYPE_CHECKING:
    from rich.progress import Progress


def progress_bar() -> "Progress":
    """A bar on standard error that clears itself."""
    from rich.console import Console
    from rich.progress import Progress

    return Progress(
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        disable=not sys.stderr.isatty(),
    )


def tracked(items: Iterable[Result], total: int, label: str) -> Iterator[Result]:
    """The items, counted off on a bar."""
    if not (total and sys.stderr.isatty()):
        yield from items
        return
    with progress_bar() as bar:
        yield from bar.track(items, total, description=label.capitalize())


def with_progress(mapper: Mapper | None = None) -> Mapper:
    """A mapper, by default all of this machine's cores, with a bar for each step."""

    def watched(
        work: Callable[[Job], Result], jobs: Sequence[Job], *, label: str, threads: int = 1
    ) -> Iterator[Result]:
        results = (mapper or map_on_all_cores)(work, jobs, label=label, threads=threads)
        return tracked(results, len(jobs), label)

    return watched
