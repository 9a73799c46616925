"""Turn failure logs into life estimates, forecasts and reports.

Example: fleetlife demo
"""

import inspect
import os
import re
import sys
from collections.abc import Callable
from typing import Annotated

import typer

from pipelines.cli import (
    accelerate,
    check,
    dashboard,
    data,
    flows,
    lifetimes,
    planning,
    recurrence,
    steps,
    systems,
)
from pipelines.cli.options import taking_workspace
from pipelines.cli.output import note
from pipelines.cli.ratings import ratings
from pipelines.cli.warranty import warranty
from pipelines.errors import ExitCode, FleetlifeError

_COMMANDS: list[Callable[..., None]] = [
    flows.demo, flows.run, flows.schedule, dashboard.dashboard,
    check.check, steps.ingest, steps.analyze, steps.backtest, steps.report, steps.show,
    steps.sources, steps.withdraw, ratings, data.download, data.simulate, data.samples,
    lifetimes.fit, lifetimes.alt, systems.system, systems.availability, systems.parts_count,
    planning.mtbf, planning.update_mtbf, planning.spares, planning.replacement, warranty,
    recurrence.recurrence,
]  # fmt: skip


def _group(commands: list[Callable[..., None]], about: str | None) -> typer.Typer:
    # Plain help takes half the time of Rich's, and its errors read well in a job's log.
    group = typer.Typer(
        help=about,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"max_content_width": 100},
    )
    for command in commands:
        text = re.sub(" +", " ", inspect.getdoc(command) or "")
        group.command(help=text, short_help=text.partition("\n")[0])(taking_workspace(command))
    return group


app = _group(_COMMANDS, __doc__)
app.add_typer(_group(accelerate.COMMANDS, accelerate.__doc__), name="accelerate")


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"fleetlife {version('fleetlife')}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    pass


def run_command(arguments: list[str] | None = None) -> None:
    """Run a command, turning each error that a user can act on into one line and an exit code."""
    try:
        app(arguments, prog_name="fleetlife")
    except FleetlifeError as error:
        note(f"error: {error}".replace("\n", " "))
        sys.exit(error.exit_code)
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough; keep the final flush quiet too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(ExitCode.FAILED)
    except OSError as error:
        note(f"error: {error}")
        sys.exit(ExitCode.FAILED)
