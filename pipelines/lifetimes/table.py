"""Read a lifetime table: times with flags, or inspection intervals."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from pipelines.errors import InputError
from pipelines.facts.names import name_key, tidy_name
from pipelines.lifetimes.age_units import AgeUnit
from pipelines.lifetimes.covariates import in_natural_order
from pipelines.readers.columns import Column, Header, Layout
from pipelines.readers.tables import Table, read_header, read_table
from pipelines.settings.reading import TableSettings
from reliability_core.checks import RowError
from reliability_core.life.columns import LifeColumns, Texts
from reliability_core.life.data import LifeData
from reliability_core.vocabulary.headers import find_column, unit_in
from reliability_core.vocabulary.life_columns import (
    END_HEADERS,
    TIME_HEADERS,
    UPPER_HEADERS,
    Asking,
    age_stem,
    choose_columns,
)

_ADVICE = "name yours with --time, or with --lower and --upper"
_ASKING = Asking(role='--{} "{}"', word='--word "{}={}"')
_AGES = ("time", "lower", "upper", "entry")
_COLUMNS = {
    "time": Column("time", "number", has_open_end=True),
    **{role: Column(role, "number", blank="allow", has_open_end=True) for role in _AGES[1:]},
    "count": Column("count", "number"),
    "state": Column("state", "text", blank="allow"),
    "mode": Column("mode", "text", blank="allow"),
    "by": Column("by", "text"),
}
# Keeps an unused column apart from a role of the same name.
_UNUSED = "unused "


@dataclass(frozen=True)
class Lifetimes:
    """The data, row for row with the table that they came from.

    `headers` has the header of each role, and `remarks` whatever was assumed or converted.
    """

    table: Table
    data: LifeData
    headers: dict[str, str] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)

    @property
    def age_unit(self) -> AgeUnit:
        """The unit of the ages, which is that of every result."""
        role = "time" if "time" in self.headers else "upper"
        return AgeUnit.of(self.headers[role], self.table.units.get(role, ""))

    def unit_of(self, role: str, like: str) -> str | None:
        """The unit that the table states for a column, if it measures what `like` does."""
        return unit_in(self.table.units.get(role, ""), like) or unit_in(self.headers[role], like)

    def groups(self) -> list[tuple[str | None, LifeData]]:
        """Split the data by group, in natural order. Without a `by` column the group is None."""
        if "by" not in self.table.frame.columns:
            return [(None, self.data)]
        spellings = self.table.frame["by"].to_list()
        keys = {spelling: name_key(spelling) for spelling in set(spellings)}
        labels = np.array([keys[spelling] for spelling in spellings])
        # Each group goes by its commonest spelling.
        names = {
            keys[each]: tidy_name(each) for each, _ in reversed(Counter(spellings).most_common())
        }
        return [(names[key], self.data.select(labels == key)) for key in in_natural_order(names)]


def read_lifetimes(
    path: Path,
    headers: Mapping[str, str | None],
    settings: TableSettings,
    *,
    all_failed: bool = False,
    stresses: Sequence[str] = (),
    ignore: Sequence[str] = (),
) -> Lifetimes:
    """Read a table of lifetimes.

    `headers` gives the user's names for time, failed, censored, lower, upper, entry, count, by and
    mode. Stresses come back as the columns stress_0, stress_1 and so on.
    """
    wanted = {role: name for role, name in headers.items() if name}
    wanted |= {f"stress_{n}": name for n, name in enumerate(stresses)}
    cells = [cell.strip() for cell in read_header(path, _any_table(wanted), settings).cells]
    try:
        named = {role: _as_written(name, cells) for role, name in wanted.items()}
        ignored = [_as_written(name, cells) for name in ignore]
        free = [cell for cell in cells if cell and cell not in ignored]
        # Results may be split by the state or the mode, but a Frequency to split by is no count.
        roles = {role: name for role, name in named.items() if role != "by"}
        chosen = choose_columns(free, roles, _ASKING, all_failed=all_failed)
        if "by" in named:
            if chosen.get("count") == named["by"] and "count" not in named:
                del chosen["count"]
            chosen["by"] = named["by"]
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None
    kinds = _COLUMNS | {r: Column(r, "text", blank="allow") for r in chosen if "covariate" in r}
    own = tuple(kinds.get(r, Column(r, "number")).named(name) for r, name in chosen.items())
    table = read_table(path, [Layout("lifetimes", own, others_as=_unused_column)], settings)
    columns = _life_columns(table, chosen, named, settings)
    try:
        modes = columns.texts["mode"] if "mode" in named else None
        data = LifeData(*columns.ages(), columns.counts(), modes)
        data.modes  # noqa: B018 (refuses a failure with no mode)
        _refuse_doubts(table, columns, ignored, all_failed)
    except RowError as error:
        raise table.error(error.row - 1, f"{error.cause} (data row {error.row})") from None
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None
    return Lifetimes(table, data, chosen, [*table.remarks.values(), *_remarks(columns)])


def _any_table(wanted: Mapping[str, str]) -> list[Layout]:
    """Finds the header line, which is the first that has a column of ages."""
    name = wanted.get("time") or wanted.get("upper")
    usual = (*TIME_HEADERS, *UPPER_HEADERS, *END_HEADERS)
    ages = Column("time", "text", (name,) if name else usual)
    # The first takes any note in brackets, and the second a unit of time without them.
    return [
        Layout("lifetimes", (each,), _ADVICE, accepts=_is_no_setting)
        for each in (ages, replace(ages, unit="hours"))
    ]


def _is_no_setting(header: Header) -> bool:
    """A line above the header, such as "Duration, 5000 h", is not the header."""
    filled = [cell.strip() for cell in header.cells if cell.strip()]
    return len(filled) != 2 or not filled[1][0].isdigit()


def _as_written(name: str, cells: Sequence[str]) -> str:
    place = find_column(cells, [name], [age_stem(cell) for cell in cells])
    if place is None:
        raise ValueError(f"the header ({', '.join(cells[:12])}) has no column {name}")
    return cells[place]


def _unused_column(header: str) -> Column:
    return Column(_UNUSED + header.strip(), "label", (header,), required=False, blank="ignore")


def _life_columns(
    table: Table, chosen: Mapping[str, str], named: Mapping[str, str], settings: TableSettings
) -> LifeColumns:
    frame = table.frame
    marks = [frame[f"{role}_open"].to_numpy() for role in _AGES[:3] if role in chosen]
    numbers = {role: frame[role].to_numpy() for role in (*_AGES, "count") if role in chosen}
    if "entry" in numbers:
        numbers["entry"] = np.nan_to_num(numbers["entry"])
    return LifeColumns(
        headers=chosen,
        named=named,
        numbers=numbers,
        texts={role: _texts(table, role) for role in ("state", "mode") if role in chosen},
        outlived=np.logical_or.reduce(marks),
        own_words=settings.words,
        asking=_ASKING,
        units={r: unit for r, text in table.units.items() if (unit := unit_in(text, "hours"))},
    )


def _texts(table: Table, name: str) -> Texts:
    return np.array(table.frame[name].fill_null("").to_list(), dtype=object)


def _refuse_doubts(
    table: Table, columns: LifeColumns, ignored: Sequence[str], all_failed: bool
) -> None:
    """Taking survivors for failures, or a row for one unit, gives a plausible and wrong life."""
    unused = [header for header in table.unused if header not in ignored]
    if unused and not columns.tells_survivors and not all_failed:
        raise ValueError(
            f"no column says which units failed (unused: {', '.join(unused)}); name it with "
            "--failed if 1 or yes marks a failure, or with --censored if it marks a survivor, or "
            "give --all-failed"
        )
    values = {h: list(_texts(table, _UNUSED + h)) for h in unused if _UNUSED + h in table.frame}
    if doubts := columns.doubts(values, all_failed=all_failed):
        raise ValueError(doubts[0])


def _remarks(columns: LifeColumns) -> list[str]:
    remarks = list(columns.remarks)
    if columns.meanings.items() - {("1", "failed"), ("0", "working")}:
        header = columns.headers.get("state") or columns.headers["mode"]
        pairs = [f"{word} = {meaning}" for word, meaning in columns.meanings.items()]
        remarks.append(f"in {header}, {', '.join(pairs[:12])}")
    if columns.outlived.any():
        remarks.append("an age marked with + or > is a survivor's")
    if columns.age_unit not in (None, "hours"):
        remarks.append(f"ages and results are in {columns.age_unit}")
    return remarks
