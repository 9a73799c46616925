"""The `fleetlife` command."""

import importlib
import importlib.util
import os
import sys
from typing import Annotated

import typer

from pipelines.cli.output import note
from pipelines.errors import ExitCode, FleetlifeError

# Each module adds its commands through `register(app)`; help lists them in this order.
_MODULES = (
    "run", "steps", "sources", "backtest", "planning", "dashboard", "schedule", "download",
    "simulate", "fit", "mtbf", "alt", "system", "availability", "accelerate", "parts_count",
)  # fmt: skip

app = typer.Typer(no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode="markdown")
for _name in _MODULES:
    if importlib.util.find_spec(f"pipelines.cli.{_name}"):
        importlib.import_module(f"pipelines.cli.{_name}").register(app)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"fleetlife {version('fleetlife')}")
        raise typer.Exit


@app.callback(epilog="Example: `fleetlife demo`")
def _root(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    """Turn failure logs into life estimates, forecasts and reports."""


def main(arguments: list[str] | None = None) -> None:
    """Run a command, turning each error that a user can act on into one line and an exit code."""
    try:
        app(arguments, prog_name="fleetlife")
    except FleetlifeError as error:
        note(f"error: {error}")
        sys.exit(error.exit_code)
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough; keep the final flush quiet too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(ExitCode.FAILED)
    except OSError as error:
        note(f"error: {error}")
        sys.exit(ExitCode.FAILED)
