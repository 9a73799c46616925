"""Options that commands share. Those that are settings are declared once, by the settings."""

import functools
import inspect
from collections.abc import Callable, Sequence
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from pipelines.errors import InputError
from pipelines.settings import Settings, load_settings


class Format(StrEnum):
    """How results are written to standard output."""

    TABLE = "table"
    CSV = "csv"
    JSON = "json"


OutputFormat = Annotated[Format, Option("--format", help="How to print the result.")]
FailOnAlert = Annotated[
    bool, Option("--fail-on-alert", help="Exit with code 4 if there is an alert.")
]
Plot = Annotated[Path | None, Option(metavar="FILE", help="Save a plot as .png, .svg or .pdf.")]

COLUMNS_SECTION = "What the table's columns hold"

# Settings that go together, and what the value of each looks like. "..." allows repeats,
# and a switch has no value.
Flags = dict[str, str]

STORE: Flags = {"workspace": "DIR", "db": "URL"}
WRITING: Flags = {"staging": "DIR|URL", "lock_wait_seconds": "N"}
TABLES: Flags = {
    "date_order": "ORDER",
    "decimal": "MARK",
    "encoding": "NAME",
    "sheet": "NAME",
    "words": "WORD=MEANING...",
}
LOGS: Flags = {
    "layout": "NAME", "columns": "ROLE=HEADER...", "attributes": "HEADER...", "cadence_days": "N",
    "recorded_from": "DATE", "recorded_to": "DATE", "min_temp_c": "N", "max_temp_c": "N",
    "settle_seconds": "N", "counters": "HEADER...",
}  # fmt: skip
FLEET: Flags = {
    "as_of": "DATE", "by": "ATTRIBUTE", "repair": "PATTERN=RULE...", "cadence_days": "N",
    "aliases": "PATTERN=NAME...", "include": "PATTERN...", "exclude": "PATTERN...",
    "min_capacity_tb": "N", "max_capacity_tb": "N", "max_age_hours": "N", "keep_stray_dates": "",
}  # fmt: skip
ANALYSIS: Flags = {
    "handbook": "FILE", "activation_energy_ev": "EV", "age_bins_hours": "N,N", "min_failures": "N",
    "weibayes_shape": "N", "prior_weight": "N", "horizons_days": "N,N", "lead_time_days": "N",
    "service_level": "0.95", "planned_cost": "N", "unplanned_cost": "N",
}  # fmt: skip
ALERTS: Flags = {name: ANALYSIS[name] for name in ("handbook", "min_failures")}
WHOLE_RUN = (STORE, WRITING, LOGS, TABLES, FLEET, ANALYSIS)

# The section of --help that a group of flags is listed in is the first that has them all.
_SECTIONS = {
    "The store": STORE | WRITING,
    "How logs are read": LOGS,
    "How any table is spelt": TABLES,
    "Which units, and how they are grouped": FLEET,
    "Ratings, fits and forecasts": ANALYSIS,
}

_SINGULAR = {
    "columns": "--column",
    "aliases": "--alias",
    "attributes": "--attribute",
    "words": "--word",
    "counters": "--counter",
}


def column_option(text: str, section: str | None = COLUMNS_SECTION) -> Any:
    """An option that names a column of the command's own table."""
    return Option(metavar="COLUMN", help=text, rich_help_panel=section)


def with_settings(*groups: Flags) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Give a command the flags of these settings. It receives them as its `settings` argument."""
    by_key: dict[str, inspect.Parameter] = {}
    for group in groups:
        section = next(
            (title for title, of in _SECTIONS.items() if group.keys() <= of.keys()), None
        )
        for key, looks in group.items():
            by_key.setdefault(key, _flag(key, looks, section))
    flags = list(by_key.values())

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        @functools.wraps(command)
        def run(**arguments: Any) -> None:
            command(
                load_settings(**{flag.name: arguments.pop(flag.name) for flag in flags}),
                **arguments,
            )

        return with_parameters(
            run, [*list(inspect.signature(command).parameters.values())[1:], *flags]
        )

    return decorate


def taking_workspace(command: Callable[..., None]) -> Callable[..., None]:
    """Let a command with no use for --workspace accept it, so a script can pass it to them all."""
    own = inspect.signature(command).parameters
    if "workspace" in own:
        return command

    @functools.wraps(command)
    def run(workspace: str | None, **arguments: Any) -> None:
        command(**arguments)

    return with_parameters(
        run, [*own.values(), _keyword("workspace", str | None, Option(hidden=True))]
    )


def parse_pairs(texts: Sequence[str] | None, separator: str, looks: str) -> dict[str, str]:
    """Repeated NAME=VALUE options."""
    pairs = [text.rpartition(separator) for text in texts or ()]
    for name, _, value in pairs:
        if not name:
            raise InputError(f"{value}: write it as {looks}")
    return {name.strip(): value.strip() for name, _, value in pairs}


def _flag(key: str, looks: str, section: str | None) -> inspect.Parameter:
    field = Settings.model_fields[key]
    help_text = field.description
    if field.default:
        values = field.default if isinstance(field.default, tuple) else (field.default,)
        shown = ",".join(f"{each:g}" if isinstance(each, float) else str(each) for each in values)
        help_text = f"{help_text} Default: {shown}."
    if key == "columns":
        help_text = f"{help_text} The roles are listed below."
    name = _SINGULAR.get(key, f"--{key.replace('_', '-')}")
    if not looks:
        return _keyword(key, bool | None, Option(name, help=help_text, rich_help_panel=section))
    kind = list[str] | None if looks.endswith("...") else str | None
    option = Option(
        name, metavar=looks.removesuffix("..."), help=help_text, rich_help_panel=section
    )
    return _keyword(key, kind, option)


def _keyword(name: str, kind: Any, option: Any) -> inspect.Parameter:
    annotation = Annotated[kind, option]
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
    )


def with_parameters(
    run: Callable[..., None], parameters: list[inspect.Parameter]
) -> Callable[..., None]:
    """Give a command these options and arguments, which Typer reads from its signature."""
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    return run
