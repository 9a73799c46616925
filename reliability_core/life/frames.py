"""Read the columns of a pandas frame as a lifetime table."""

import re
import warnings
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from reliability_core.checks import RowError, require_ages
from reliability_core.life.columns import LifeColumns, Texts, cell_numbers, cell_texts
from reliability_core.units import Bools, Floats
from reliability_core.vocabulary.headers import unit_in
from reliability_core.vocabulary.life_columns import Asking, choose_columns
from reliability_core.vocabulary.summary_rows import TOTALS, are_units

if TYPE_CHECKING:
    import pandas as pd

_ASKING = Asking(role="{}={!r}", word="words={{{!r}: {!r}}}")
_ROWS_TO_JUDGE_BY = 10_000
_AGES = ("time", "lower", "upper", "entry")
_NUMBERS = (*_AGES, "count")


def read_frame(
    frame: "pd.DataFrame", named: Mapping[str, str], words: Mapping[str, str], ignore: Sequence[str]
) -> tuple[Floats, Floats, Floats, Floats, Texts | None]:
    """The lower, upper and entry ages, the counts and the modes. Warns of whatever it assumes."""
    for name in (*named.values(), *ignore):
        if name not in frame:
            raise ValueError(f"no column {name!r}; there are {', '.join(map(str, frame))}")
    frame = frame.rename(columns=str)
    named = {role: str(name) for role, name in named.items()}
    headers = [header for header in frame if header not in ignore]
    chosen = choose_columns(headers, named, _ASKING)
    require_ages(**{chosen[role]: frame[chosen[role]] for role in _AGES if role in chosen})
    is_data, units = _data_rows(frame, chosen)
    rows = frame[is_data]
    try:
        read = {role: cell_numbers(rows[chosen[role]]) for role in _NUMBERS if role in chosen}
        columns = LifeColumns(
            headers=chosen,
            named=named,
            numbers={role: numbers for role, (numbers, _) in read.items()},
            texts={r: cell_texts(rows[chosen[r]]) for r in ("state", "mode") if r in chosen},
            outlived=np.logical_or.reduce([marks for _, marks in read.values()]),
            own_words=words,
            asking=_ASKING,
            units=units,
        )
        if "entry" in chosen and "entry" not in named:
            columns.numbers["entry"] = np.nan_to_num(columns.numbers["entry"])
        lower, upper, entry = columns.ages()
        counts = columns.counts()
    except RowError as error:
        raise RowError(int(np.flatnonzero(is_data)[error.row - 1]) + 1, error.cause) from None
    unused = [header for header in headers if header not in chosen.values()]
    top = rows.head(_ROWS_TO_JUDGE_BY)
    notes = columns.doubts({h: _as_text(top[h]) for h in unused if top[h].ndim == 1})
    notes += columns.remarks
    for row in np.flatnonzero(~is_data):
        notes.append(f"row {row + 1} holds totals or units, and was left out")
    for role, changes in (("entry", entry.any()), ("count", (counts != 1).any())):
        if role in chosen and role not in named and changes:
            use, leave = (_ASKING.name(each, chosen[role]) for each in (role, "ignore"))
            notes.append(f"the column {chosen[role]} was used as {role}; give {use} or {leave}")
    for note in notes:
        warnings.warn(note, stacklevel=3)
    return lower, upper, entry, counts, columns.texts["mode"] if "mode" in named else None


def _as_text(cells: "pd.Series") -> list[str]:
    """Unlike cell_texts, this takes any object, as an unused column may hold lists."""
    return [str(cell).strip() for cell in cells.astype(object).where(cells.notna(), "")]


def _data_rows(frame: "pd.DataFrame", chosen: Mapping[str, str]) -> tuple[Bools, dict[str, str]]:
    """The rows that hold neither totals nor units, and the units of time that a row gives."""
    is_data = np.ones(len(frame), dtype=bool)
    if len(frame) < 2:
        return is_data, {}
    if frame.iloc[:, 0].dtype.kind == "O":
        labels = _as_text(frame.iloc[:, 0])
        totals = [label for label in set(labels) if re.match(TOTALS, label)]
        if len(totals) < len(set(labels)):
            is_data = np.array([label not in totals for label in labels])
    first = {r: cell_texts(frame[chosen[r]].head(1))[0] for r in _NUMBERS if r in chosen}
    if not are_units(first.values()):
        return is_data, {}
    is_data[0] = False
    return is_data, {r: unit for r, text in first.items() if (unit := unit_in(text, "hours"))}
