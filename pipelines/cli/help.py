"""Plain help in sections. Typer has sections only in Rich's help, which takes twice as long."""

from collections.abc import Iterable
from typing import Any

from typer.core import TyperCommand, TyperGroup

# The formats declare these, but importing them would slow every --help. A test compares the two.
ROLES = {
    "snapshots": (
        "date unit component",
        "failed hours temp_c capacity_bytes cadence_days removed smart_5 smart_187 smart_188 "
        "smart_197 smart_198 media_errors critical_warning percentage_used available_spare "
        "grown_defects uncorrected_errors",
    ),
    "records": (
        "unit component installed removed failed",
        "age_hours recorded_from recorded_to temp_c capacity_bytes",
    ),
    "register": (
        "unit installed",
        "component removed status failed_on age_hours recorded_from recorded_to temp_c "
        "capacity_bytes",
    ),
    "events": (
        "unit started",
        "restored downtime_hours repair_started kind mode cost hours status",
    ),
    "counts": ("period component failures", "unit_days unit_hours units year capacity_bytes"),
}

_Entry = tuple[str, str]


class SectionedCommand(TyperCommand):
    """Lists each option under its `rich_help_panel`, and the roles that --column takes."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        entries: list[tuple[str, _Entry]] = []
        for parameter in self.get_params(ctx):
            if entry := parameter.get_help_record(ctx):
                kind = "Arguments" if parameter.param_type_name == "argument" else "Options"
                entries.append((getattr(parameter, "rich_help_panel", None) or kind, entry))
        entries.sort(key=lambda pair: (pair[0] != "Arguments", pair[0] != "Options"))
        if any(parameter.name == "columns" for parameter in self.params):
            entries += [("Roles for --column, by layout", entry) for entry in _roles()]
        _write_sections(formatter, entries)


class SectionedGroup(TyperGroup):
    """Lists each command under its `rich_help_panel`."""

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, self.commands))
        entries = []
        for name, command in self.commands.items():
            panel = getattr(command, "rich_help_panel", None)
            title = panel if isinstance(panel, str) else "Commands"
            entries.append((title, (name.ljust(width), command.short_help or "")))
        _write_sections(formatter, entries)


def _roles() -> list[_Entry]:
    return [
        (layout, f"{needed.replace(' ', ', ')}. Optional: {optional.replace(' ', ', ')}.")
        for layout, (needed, optional) in ROLES.items()
    ]


def _write_sections(formatter: Any, entries: Iterable[tuple[str, _Entry]]) -> None:
    sections: dict[str, list[_Entry]] = {}
    for title, entry in entries:
        sections.setdefault(title, []).append(entry)
    for title, own in sections.items():
        with formatter.section(title):
            formatter.write_dl(own)
