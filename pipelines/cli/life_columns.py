"""The options that say how to read a table of lifetimes."""

import functools
import inspect
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from pipelines.cli.options import COLUMNS_SECTION, column_option, with_parameters
from pipelines.cli.output import note
from pipelines.settings import Settings

if TYPE_CHECKING:
    from pipelines.lifetimes.table import Lifetimes


File = Annotated[Path, Argument(help="A table with time and failed, or with lower and upper.")]
Header = str | None


@dataclass(frozen=True)
class Columns:
    """The options that say what the columns of a lifetime table hold, for `fit` and `alt`."""

    time: Annotated[Header, column_option("The age at failure, or when last seen working.")] = None
    failed: Annotated[Header, column_option("Whether the unit failed: 1 or yes if it did.")] = None
    censored: Annotated[Header, column_option("Whether it survived: 1 or yes if it did.")] = None
    lower: Annotated[Header, column_option("The last age known working; 0 if none is.")] = None
    upper: Annotated[Header, column_option("The first age known failed; empty if none is.")] = None
    entry: Annotated[Header, column_option("The age at which watching began.")] = None
    count: Annotated[Header, column_option("How many units the row stands for.")] = None
    mode: Annotated[Header, column_option("Fit each failure mode, as competing risks.")] = None
    ignore: Annotated[
        list[str] | None, column_option("A column that has no role, whatever its header.")
    ] = None
    all_failed: Annotated[
        bool,
        Option("--all-failed", help="Every row is a failure.", rich_help_panel=COLUMNS_SECTION),
    ] = False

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

    return with_parameters(run, [first, *own, *shared.values()])
