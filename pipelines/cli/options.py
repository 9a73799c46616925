"""Options that several commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Option


class Format(StrEnum):
    """How results are written to standard output."""

    TABLE = "table"
    CSV = "csv"
    JSON = "json"


def _store(text: str, metavar: str) -> object:
    return Option(help=text, metavar=metavar, rich_help_panel="Store")


def _reading(text: str, metavar: str) -> object:
    return Option(help=text, metavar=metavar, rich_help_panel="Ambiguous files")


OutputFormat = Annotated[Format, Option("--format", help="How to print the result.")]
Workspace = Annotated[
    Path | None,
    _store("Folder of the store, staged files and report (default ./fleetlife-data).", "DIR"),
]
Db = Annotated[str | None, _store("Database URL (default: SQLite in the workspace).", "URL")]

DateOrder = Annotated[str | None, _reading("Whether 01/02/2024 is day or month first.", "dmy|mdy")]
Decimal = Annotated[str | None, _reading("The decimal mark.", ".|,")]
Encoding = Annotated[str | None, _reading("The code page, such as cp1251.", "NAME")]
Sheet = Annotated[str | None, _reading("The sheet of a workbook.", "NAME")]
