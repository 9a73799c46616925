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
    alt,
    check,
    dashboard,
    data,
    feeds,
    flows,
    lifetimes,
    planning,
    recurrence,
    steps,
    systems,
    views,
)
from pipelines.cli.help import SectionedCommand, SectionedGroup
from pipelines.cli.options import taking_workspace
from pipelines.cli.output import note
from pipelines.cli.ratings import ratings
from pipelines.cli.warranty import warranty
from pipelines.errors import ExitCode, FleetlifeError

_Sections = dict[str, list[Callable[..., None]]]

_CALCULATORS = "Calculators, which need no file"
_COMMANDS: _Sections = {
    "From logs to a report": [
        flows.demo, check.check, flows.run, flows.schedule, dashboard.dashboard,
    ],
    "The steps of a run, one at a time": [
        steps.ingest, steps.analyze, feeds.feeds, steps.backtest, steps.report,
    ],
    "What the store holds": [views.show, views.sources, steps.withdraw, ratings],
    "Life data in one table, with no store": [
        lifetimes.fit, alt.alt, recurrence.recurrence, warranty,
    ],
    "Systems and assemblies": [systems.system, systems.parts_count],
    "Data to try": [data.samples, data.simulate, data.download],
    _CALCULATORS: [
        planning.mtbf, planning.update_mtbf, planning.availability, planning.spares,
        planning.replacement,
    ],
}  # fmt: skip


def _group(sections: _Sections, about: str | None) -> typer.Typer:
    # Plain help takes half the time of Rich's, and its errors read well in a job's log.
    group = typer.Typer(
        cls=SectionedGroup,
        help=about,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"max_content_width": 100},
    )
    for title, commands in sections.items():
        for command in commands:
            text = re.sub(" +", " ", inspect.getdoc(command) or "")
            register = group.command(
                cls=SectionedCommand,
                help=text,
                short_help=text.partition("\n")[0],
                rich_help_panel=title,
            )
            register(taking_workspace(command))
    return group


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"fleetlife {version('fleetlife')}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    pass


def _app(first_word: str = "") -> typer.Typer:
    """Typer reads the options of every command that it is given, so give it only the one named."""
    named: _Sections = {
        title: [command]
        for title, commands in _COMMANDS.items()
        for command in commands
        if command.__name__.replace("_", "-") == first_word
    }
    root = _group(named or _COMMANDS, __doc__)
    root.callback()(_root)
    if not named:
        root.add_typer(
            _group(accelerate.COMMANDS, accelerate.__doc__),
            name="accelerate",
            short_help="Acceleration factors and test plans.",
            rich_help_panel=_CALCULATORS,
        )
    return root


app = _app()


def run_command(arguments: list[str] | None = None) -> None:
    """Run a command, turning each error that a user can act on into one line and an exit code."""
    words = sys.argv[1:] if arguments is None else arguments
    try:
        _app(*words[:1])(arguments, prog_name="fleetlife")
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
