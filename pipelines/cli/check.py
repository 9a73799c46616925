"""The command that shows how sources would be read."""

import typer

from pipelines.cli import options
from pipelines.cli.options import Format, OutputFormat, with_settings
from pipelines.cli.output import note, print_record, print_rows, say
from pipelines.cli.progress import with_progress
from pipelines.cli.steps import Sources
from pipelines.errors import ExitCode
from pipelines.settings import Settings
from pipelines.settings.load import config_file


@with_settings(options.STORE, options.WRITING, options.LOGS, options.TABLES)
def check(settings: Settings, sources: Sources = None, form: OutputFormat = Format.TABLE) -> None:
    """Show how sources would be read, and the blocks for fleetlife.toml. Nothing is stored.

    Example: fleetlife check assets.csv tickets.csv
    """
    from pipelines.check import step, telling

    result = step.check(sources or [], settings, with_progress())
    if form is Format.JSON:
        print_record(telling.as_record(result), form)
    elif form is Format.CSV:
        print_rows([telling.flat_row(group, result) for group in result.groups], form)
    else:
        for line in telling.as_lines(result):
            say(line)
        if result.toml:
            say(f"# Nothing was stored. Put these lines at the end of {config_file().name},")
            say("# and then `fleetlife run` needs no arguments.")
            say(result.toml.rstrip())
    if rejected := result.rejected:
        (name, cause), *others = rejected.items()
        note(f"rejected: {name}: {cause}" + (f" (and {len(others):,} more)" if others else ""))
        is_any_usable = any(group.status == "read" for group in result.groups)
        raise typer.Exit(ExitCode.FILE_REJECTED if is_any_usable else ExitCode.BAD_INPUT)
