"""The `fleetlife` command."""

import os
import sys
from collections.abc import Callable
from typing import Annotated

import typer

from pipelines.cli import accelerate, dashboard, data, flows, lifetimes, planning, steps, systems
from pipelines.cli.options import taking_workspace
from pipelines.cli.output import note
from pipelines.errors import ExitCode, FleetlifeError

_COMMANDS: dict[str, list[Callable[..., None]]] = {
    "Run": [flows.demo, flows.run, flows.schedule, dashboard.dashboard],
    "Single steps": [steps.ingest, steps.analyze, steps.backtest, steps.report, steps.show],
    "Data": [steps.sources, steps.withdraw, data.download, data.simulate, data.samples],
    "Models": [
        lifetimes.fit, lifetimes.alt, systems.system, systems.availability, systems.parts_count,
        planning.update_mtbf, planning.spares, planning.replacement,
    ],
}  # fmt: skip

app = typer.Typer(no_args_is_help=True, pretty_exceptions_enable=False)
for _panel, _commands in _COMMANDS.items():
    for _command in _commands:
        app.command(rich_help_panel=_panel)(taking_workspace(_command))
_accelerate = typer.Typer(no_args_is_help=True, help=accelerate.__doc__)
for _command in accelerate.COMMANDS:
    _accelerate.command()(taking_workspace(_command))
app.add_typer(_accelerate, name="accelerate", rich_help_panel="Models")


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
    """Turn failure logs into life estimates, forecasts and reports.

    Example: fleetlife demo
    """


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
