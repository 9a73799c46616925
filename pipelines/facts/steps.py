"""How a spell holds its warning counters: each one's first reading, and the days it changed.

They share the text column `counters`, so a counter that the user names needs no migration:

    smart_197=0;smart_5=0,8@12,16@13

Here smart_5 was 0 on the spell's first day, 8 from twelve days later, and 16 from the day after.
A counter that was not read is left out. Nearly all spells have the same text, of zeros alone, and
only distinct texts are parsed.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import polars as pl

from reliability_core.units import Floats, Ints

COUNTERS_COLUMN = "counters"


@dataclass(frozen=True, kw_only=True)
class Steps:
    """One counter's readings, in order of spell and day. Every array has shape (n,).

    Attributes:
        spell: The spell's place.
        offset: The days since its first.
    """

    spell: Ints
    offset: Ints
    value: Floats


def steps_as_text(counters: Mapping[str, Steps], spells: int) -> pl.Series:
    """The text of each spell; null for one with no reading. There must be a counter."""
    parts = pl.DataFrame(
        {name: _as_text(name, counters[name], spells) for name in sorted(counters)}
    )
    text = pl.concat_str(pl.all(), separator=";", ignore_nulls=True)
    return parts.select(text.replace("", None).alias(COUNTERS_COLUMN)).to_series()


def steps_in_text(texts: pl.Series) -> Iterator[tuple[str, Steps]]:
    """The inverse of steps_as_text, a counter at a time."""
    distinct = texts.drop_nulls().unique()
    if distinct.is_empty():
        return
    codes = texts.cast(pl.Enum(distinct)).to_physical().cast(pl.Int64)
    code_of_spell = codes.fill_null(distinct.len()).to_numpy()
    for (name,), steps in (
        _parsed(distinct).sort("name", maintain_order=True).group_by("name", maintain_order=True)
    ):
        in_text = np.bincount(steps["code"].to_numpy(), minlength=distinct.len() + 1)
        in_spell = in_text[code_of_spell]
        spell = np.repeat(np.arange(texts.len()), in_spell)
        nth = np.arange(spell.size) - (np.cumsum(in_spell) - in_spell)[spell]
        row = (np.cumsum(in_text) - in_text)[code_of_spell[spell]] + nth
        offset, value = steps["offset"].to_numpy(), steps["value"].to_numpy()
        yield str(name), Steps(spell=spell, offset=offset[row], value=value[row])


def _as_text(name: str, steps: Steps, spells: int) -> pl.Series:
    is_alone = np.bincount(steps.spell, minlength=spells)[steps.spell] == 1
    is_plain = is_alone & (steps.value == 0) & (steps.offset == 0)
    value = pl.col("value").cast(pl.String).str.strip_suffix(".0")
    step = pl.when(pl.col("offset") == 0).then(value).otherwise(pl.format("{}@{}", value, "offset"))
    others = (
        pl.DataFrame({field: values[~is_plain] for field, values in vars(steps).items()})
        .select("spell", text=step)
        .group_by("spell")
        .agg("text")
    )
    texts = pl.concat([pl.Series([None, "0"], dtype=pl.String), others["text"].list.join(",")])
    place = np.zeros(spells, dtype=np.uint32)
    place[steps.spell[is_plain]] = 1
    place[others["spell"].to_numpy()] = 2 + np.arange(others.height)
    return (f"{name}=" + texts).gather(place)


def _parsed(texts: pl.Series) -> pl.DataFrame:
    """A row for each step of each text, whose place is `code`."""
    counter = pl.col("text").str.split_exact("=", 1).struct
    step = pl.col("text").str.split_exact("@", 1).struct
    return (
        pl.DataFrame({"text": texts.str.split(";")})
        .with_row_index("code")
        .explode("text")
        .select("code", name=counter[0], text=counter[1].str.split(","))
        .explode("text")
        .select(
            "code",
            "name",
            value=step[0].cast(pl.Float64),
            offset=step[1].cast(pl.Int64).fill_null(0),
        )
    )
