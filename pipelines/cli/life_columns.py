"""The options that say how to read a table of lifetimes."""

import functools
import inspect
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from pipelines.cli.output import note
from pipelines.settings import Settings

if TYPE_CHECKING:
    from pipelines.lifetimes.table import Lifetimes


def column_option(text: str) -> Any:
    """An option that names a column."""
    return Option(metavar="COLUMN", help=text)


File = Annotated[Path, Argument(help="A table with time and failed, or with lower and upper.")]
Time = Annotated[str | None, column_option("The age at failure, or when last seen working.")]
Failed = Annotated[str | None, column_option("Whether the unit failed: 1 or yes if it did.")]
Censored = Annotated[str | None, column_option("Whether the unit survived: 1 or yes if it did.")]
Lower = Annotated[str | None, column_option("The last age known working; 0 if never seen working.")]
Upper = Annotated[str | None, column_option("The first age known failed; empty for a survivor.")]
Entry = Annotated[str | None, column_option("The age at which watching began.")]
Count = Annotated[str | None, column_option("How many units the row stands for.")]
Mode = Annotated[
    str | None, column_option("Fit each failure mode in this column, as competing risks.")
]
AllFailed = Annotated[bool, Option("--all-failed", help="Every row is a failure.")]
Ignore = Annotated[
    list[str] | None, column_option("A column that has no role, whatever its header.")
]


@dataclass(frozen=True)
class Columns:
    """The options that say what the columns of a lifetime table hold."""

    time: Time = None
    failed: Failed = None
    censored: Censored = None
    lower: Lower = None
    upper: Upper = None
    entry: Entry = None
    count: Count = None
    mode: Mode = None
    ignore: Ignore = None
    all_failed: AllFailed = False

    def read(
        self,
        file: Path,
        settings: Settings,
        by: str | None = None,
        stresses: Sequence[str] = (),
        covariates: Sequence[str] = (),
    ) -> "Lifetimes":
        """Read the table, and say what was assumed."""
        from pipelines.lifetimes.covariates import name_and_kind
        from pipelines.lifetimes.table import read_lifetimes

        headers: dict[str, Any] = asdict(self) | {"by": by}
        headers |= {f"covariate_{n}": name_and_kind(each)[0] for n, each in enumerate(covariates)}
        ignore, all_failed = headers.pop("ignore") or (), headers.pop("all_failed")
        lifetimes = read_lifetimes(
            file, headers, settings, all_failed=all_failed, stresses=stresses, ignore=ignore
        )
        for remark in lifetimes.remarks:
            note(f"{file.name}: {remark}")
        if unused := lifetimes.table.unused:
            note(f"Columns not used: {', '.join(unused[:12])}.")
        return lifetimes


def with_columns(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the options of Columns. It receives them as its second argument."""
    shared = inspect.signature(Columns).parameters
    first, _, *own = inspect.signature(command).parameters.values()

    @functools.wraps(command)
    def run(settings: Settings, **arguments: Any) -> None:
        command(settings, Columns(**{name: arguments.pop(name) for name in shared}), **arguments)

    run.__signature__ = inspect.Signature([first, *own, *shared.values()])  # type: ignore[attr-defined]
    return run
