"""A bill of materials, priced in failures by MIL-HDBK-217F or by the user's own rates."""

import difflib
import math
import tomllib
from functools import cache
from pathlib import Path
from typing import Any

from pipelines.errors import InputError
from pipelines.readers.columns import Column, Layout, header_key
from pipelines.readers.tables import read_table
from pipelines.settings.reading import TableSettings
from reliability_core.stress.parts_count import PartLine, PartsCount, count_parts

_RATE = Column("rate_per_million_hours", "number", required=False, blank="allow")
_BILL = Layout(
    "bill of materials",
    (
        Column("part", "text"),
        Column("quantity", "number", ("quantity", "qty", "count")),
        Column("quality", "text", required=False, blank="allow"),
        _RATE,
    ),
)
_OWN_RATES = Layout("part rates", (Column("part", "text"), Column(_RATE.name, "number")))


@cache
def handbook() -> dict[str, Any]:
    """The environments, parts and quality factors that ship with the package."""
    return tomllib.loads(Path(__file__).with_name("mil217f.toml").read_text(encoding="utf-8"))


def list_handbook_parts() -> list[dict[str, str]]:
    """Each part with its quality levels."""
    quality = handbook()["quality"]
    return [
        {
            "part": name,
            "description": part["description"],
            "section": part["section"],
            "quality_levels": ", ".join(quality[part["family"]]["factors"]),
        }
        for name, part in handbook()["parts"].items()
    ]


def count_bill(
    path: Path, environment: str, settings: TableSettings, own_rates: Path | None = None
) -> PartsCount:
    """The parts count of a file. A rate on its line beats `own_rates`, which beat the handbook."""
    environment = environment.upper()
    if environment not in handbook()["environments"]:
        known = ", ".join(handbook()["environments"])
        raise InputError(f"there is no environment {environment}; there are {known}")
    rates = {}
    if own_rates:
        listed = read_table(own_rates, [_OWN_RATES], settings).frame
        rates = dict(zip(map(header_key, listed["part"]), listed[_RATE.name], strict=True))
    table, lines = read_table(path, [_BILL], settings), []
    for index, row in enumerate(table.frame.iter_rows(named=True)):
        rate = row.get(_RATE.name)
        rate = rates.get(header_key(row["part"])) if rate is None else rate
        try:
            if rate is None:
                lines.append(_from_handbook(row, environment))
            elif row.get("quality"):
                raise ValueError("a rate of your own takes no quality level; leave it empty")
            else:
                lines.append(PartLine(row["part"], row["quantity"], rate))
        except ValueError as error:
            raise table.error(index, str(error)) from None
    try:
        return count_parts(lines)
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None


def _from_handbook(row: dict[str, Any], environment: str) -> PartLine:
    parts = handbook()["parts"]
    name = next((each for each in parts if header_key(each) == header_key(row["part"])), None)
    if name is None:
        close = difflib.get_close_matches(row["part"].lower(), parts, n=1)
        hint = f"did you mean {close[0]}?" if close else "`parts-count --list` shows them"
        raise ValueError(f"{row['part']} is not a handbook part and has no {_RATE.name}; {hint}")
    part = parts[name]
    rate = part["rates"][handbook()["environments"].index(environment)]
    if math.isnan(rate):
        raise ValueError(f"the handbook gives no rate for {name} in {environment}")
    quality = handbook()["quality"][part["family"]]
    levels = quality["factors"]
    wanted = header_key(row.get("quality") or "")
    level = next((each for each in levels if header_key(each) == wanted or len(levels) == 1), None)
    if level is None:
        raise ValueError(f"the quality of {name} must be one of {', '.join(levels)}")
    cautions = []
    if part.get("computed"):
        cautions.append(
            "its rate is computed from the handbook's equations, not read from its table"
        )
    if other := part.get("by_equation", {}).get(environment):
        cautions.append(f"its rate of {rate:g} is doubtful, as the equations give {other:g}")
    if level in quality.get("unchecked", ()):
        cautions.append(f"its quality factor of {levels[level]:g} was not cross-checked")
    return PartLine(name, row["quantity"], rate, levels[level], "; ".join(cautions) or None)
