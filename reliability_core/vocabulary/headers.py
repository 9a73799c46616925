"""Headers as people write them: in any case and spacing, with a unit or a legend."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_SPELLINGS = {
    "seconds": "s sec secs second seconds",
    "minutes": "min mins minute minutes",
    "hours": "h hr hrs hour hours",
    "days": "d day days",
    "weeks": "wk wks week weeks",
    "months": "mo mos mth mths month months",
    "years": "y yr yrs year years",
    "°C": "c degc celsius centigrade",
    "°F": "f degf fahrenheit",
    "K": "k degk kelvin kelvins",
}
_UNIT_OF = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
# What may stand between a name and its unit, as in "Age in years" or "Temp deg F".
_FILLERS = ("in", "deg", "degree", "degrees")
HOURS_IN = {
    "seconds": 1 / 3600,
    "minutes": 1 / 60,
    "hours": 1.0,
    "days": 24.0,
    "weeks": 168.0,
    "months": 730.5,
    "years": 8766.0,
}


@dataclass(frozen=True)
class Conversion:
    """A value in the unit `source` is (value - zero) × factor in the unit `target`."""

    source: str
    target: str
    factor: float
    zero: float = 0.0

    def describe(self, header: str) -> str:
        """A remark for whoever checks how a file was read."""
        return f"{header} is in {self.source}, and was converted to {self.target}"


_TO_CELSIUS = {"K": Conversion("K", "°C", 1.0, 273.15), "°F": Conversion("°F", "°C", 5 / 9, 32.0)}


def names(text: str) -> tuple[str, ...]:
    """A list of headers, written with spaces between them."""
    return tuple(text.split())


@lru_cache(maxsize=4096)
def header_key(text: str) -> str:
    """A header without its case, spacing and punctuation."""
    return re.sub(
        r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold().replace("%", "percent")
    )


@lru_cache(maxsize=4096)
def header_words(text: str) -> tuple[str, ...]:
    """The words of a header, in lower case. "TempF" has two."""
    text = unicodedata.normalize("NFKC", text.replace("º", "°"))
    return tuple(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold()))


def without_brackets(header: str) -> str:
    """The header without its notes in brackets."""
    return _BRACKETS.sub(" ", header)


def unit_in(header: str, like: str) -> str | None:
    """The unit that a header states, if it measures what the unit `like` does.

    >>> unit_in("Age (yrs)", "hours"), unit_in("TempF", "°C"), unit_in("Hours per day", "hours")
    ('years', '°F', None)
    """
    words = header_words(header)
    if "per" in words:
        return None
    noted = [word for note in _BRACKETS.findall(header) for word in header_words(note)]
    noted = [word for word in noted if word not in _FILLERS]
    # Within a name only a whole word counts: "min_age" is not in minutes.
    whole = [word for word in words if len(word) > 3 and word.endswith(("s", "kelvin", "heit"))]
    for word in (*(noted if len(noted) == 1 else ()), *words[-1:], *whole):
        if word in _UNIT_OF and (_UNIT_OF[word] in HOURS_IN) == (like in HOURS_IN):
            return _UNIT_OF[word]
    return None


def is_unit(text: str) -> bool:
    """Whether a cell holds a unit and nothing else."""
    words = [word for word in header_words(text) if word not in _FILLERS]
    return len(words) == 1 and words[0] in _UNIT_OF


def conversion(source: str | None, target: str) -> Conversion | None:
    """How to get from one unit to another of its kind; None if there is nothing to do."""
    if source is None or source == target:
        return None
    if target == "°C":
        return _TO_CELSIUS[source]
    return Conversion(source, target, HOURS_IN[source] / HOURS_IN[target])


@lru_cache(maxsize=16384)
def stem_key(header: str, unit: str | None) -> str:
    """The key of a header without what it adds to a name.

    With a `unit`, that is a unit of the same kind and nothing else, because "Age (km)" is not an
    age in hours. Without one, it is anything in brackets.
    """
    if re.search(r"[;\t|]", without_brackets(header)):
        return ""
    if unit is None:
        return header_key(without_brackets(header))
    words = list(header_words(header))
    if len(words) < 2 or unit_in(words[-1], unit) is None:
        return ""
    words.pop()
    while words and words[-1] in _FILLERS:
        words.pop()
    return "".join(words)


def find_column(
    headers: Sequence[str], wanted: Iterable[str], stems: Sequence[str] = ()
) -> int | None:
    """The place of the first wanted name among the headers, or failing that among their stems."""
    keys = [header_key(header) for header in headers]
    wanted_keys = [key for name in wanted if (key := header_key(name))]
    for spellings in (keys, stems):
        present = set(spellings)
        for key in wanted_keys:
            if key in present:
                return spellings.index(key)
    return None
