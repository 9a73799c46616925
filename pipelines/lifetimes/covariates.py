"""The covariates of a lifetime table, as numbers or as levels."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from pipelines.facts.names import name_key, tidy_name
from reliability_core.units import Bools, Floats

MOST_PLAIN_LEVELS = 12
_KINDS = ("numeric", "categorical")
_MISSING = r"(?i)^(|-+|\?+|n/?a|null|nan)$"


@dataclass(frozen=True, kw_only=True)
class Covariate:
    """Each row's number, or else its place in `levels`. A blank is NaN."""

    name: str
    values: Floats
    levels: list[str] | None = None

    @classmethod
    def of(cls, option: str, texts: pl.Series) -> "Covariate":
        """Whole numbers that count up in a short row, like cages 0 to 2, are taken for names."""
        name, kind = name_and_kind(option)
        texts = texts.cast(pl.String).fill_null("").str.strip_chars()
        is_blank = texts.str.contains(_MISSING).to_numpy()
        numbers = texts.str.replace(r",(\d\d?)$", ".$1").cast(pl.Float64, strict=False).to_numpy()
        is_word = ~is_blank & ~np.isfinite(numbers)
        distinct = np.unique(numbers[np.isfinite(numbers)])
        is_measured = distinct.size > MOST_PLAIN_LEVELS and is_word.mean() < 0.5
        if is_word.any() and (kind == "numeric" or (kind is None and is_measured)):
            row = int(is_word.argmax())
            raise ValueError(
                f'--covariate {name}: "{texts[row]}" in data row {row + 1} is not a number; '
                f"mend it, or give {name}:categorical"
            )
        is_coded = not is_measured and (distinct % 1 == 0).all() and (np.diff(distinct) == 1).all()
        if kind == "numeric" or (kind is None and not is_word.any() and not is_coded):
            return cls(name=name, values=numbers)

        counts = Counter(texts.filter(~is_blank).to_list())
        spelling = {name_key(text): tidy_name(text) for text, _ in reversed(counts.most_common())}
        keys = in_natural_order(spelling)
        place_of_key = {key: place for place, key in enumerate(keys)}
        places = {text: place_of_key[name_key(text)] for text in counts}
        values = np.array([places.get(text, np.nan) for text in texts], dtype=float)
        return cls(name=name, values=values, levels=[spelling[key] for key in keys])

    @property
    def is_shrunk(self) -> bool:
        """Whether it has too many levels to give each a free ratio."""
        return self.levels is not None and np.unique(self.values).size > MOST_PLAIN_LEVELS

    def select(self, keep: Bools) -> "Covariate":
        """The rows that `keep` marks."""
        return replace(self, values=self.values[keep])


def in_natural_order(keys: Iterable[str]) -> list[str]:
    """Sort whole numbers by value, and then other names by the alphabet."""
    return sorted(keys, key=lambda key: (False, key.zfill(30)) if key.isdigit() else (True, key))


def name_and_kind(option: str) -> tuple[str, str | None]:
    """Split COLUMN:numeric or COLUMN:categorical. Any other colon belongs to the name."""
    name, _, kind = option.rpartition(":")
    return (name, kind) if name and kind in _KINDS else (option, None)
