"""What each row of a table of repeated failures is, by the word or number that marks it."""

import re
from collections import Counter
from collections.abc import Mapping
from enum import StrEnum

import polars as pl

from pipelines.facts.events import EventKind, event_kind
from pipelines.text.wording import listed
from reliability_core.checks import RowError
from reliability_core.vocabulary.headers import find_column, header_key
from reliability_core.vocabulary.statuses import (
    CENSOR_HEADERS,
    YES_FAILED,
    Meaning,
    UnclearStatusError,
    read_statuses,
    sense_of,
)


class RowKind(StrEnum):
    """Besides failures and the edges of watching, a row may only show that a unit was watched.

    WORKING is a row marked as no failure, and OTHER an event that is none, such as a service.
    """

    FAILURE = "failure"
    START = "start"
    END = "end"
    WORKING = "working"
    OTHER = "other"


# The words that are peculiar to these tables. SAS marks an end by -1.
_WORDS = {
    RowKind.FAILURE: "recurrence replacement replaced replace repaired report",
    RowKind.START: "start started begin entry enter",
    RowKind.END: "-1 -1.0 e end ended stop stopped exit censored suspended suspension",
}
_KIND_OF = {word: kind for kind, words in _WORDS.items() for word in words.split()}
_OF_MEANING = {
    Meaning.FAILED: RowKind.FAILURE,
    Meaning.WORKING: RowKind.WORKING,
    Meaning.REMOVED: RowKind.END,
    Meaning.PREVENTIVE: RowKind.OTHER,
    Meaning.IGNORED: RowKind.OTHER,
}
_OF_EVENT = {EventKind.FAILURE: RowKind.FAILURE, EventKind.LEFT: RowKind.END}


def row_kinds(
    rows: pl.DataFrame, header: str, own_words: Mapping[str, str], remarks: list[str]
) -> list[RowKind]:
    """Read the column `failed`. An unknown word is a failure only if every unit has a known end."""
    texts = rows["failed"].fill_null("").to_list()
    units = rows["unit"].to_list() if "unit" in rows.columns else [None] * rows.height
    try:
        of_text = _kinds_of(list(dict.fromkeys(texts)), header, own_words)
    except UnclearStatusError as error:
        raise RowError(texts.index(error.word) + 1, f"{error}; {_advice(error.word)}") from None
    kinds = [of_text[text] for text in texts]
    # A unit's only row without a failure is its end. Several are sightings along the way.
    working = Counter(u for u, kind in zip(units, kinds, strict=True) if kind is RowKind.WORKING)
    ended = {unit for unit, kind in zip(units, kinds, strict=True) if kind is RowKind.END}
    for row, unit in enumerate(units):
        if kinds[row] is RowKind.WORKING and working[unit] == 1 and unit not in ended:
            kinds[row] = RowKind.END

    if unknown := [text for text, kind in of_text.items() if kind is None]:
        for text in unknown:
            if re.fullmatch(r"[-+]?[\d.,]+", text):
                cause = f"{text} is neither 0 nor 1; name the column with --count if it counts, or "
                raise RowError(texts.index(text) + 1, cause + _advice(text))
            if not text or ended | working.keys() != set(units):
                cause = f'"{text}" is not known as a failure or an end of watching; '
                raise RowError(texts.index(text) + 1, cause + _advice(text or "blank"))
        remarks.append(f"Counted as failures: {listed(unknown, 8)}. --word WORD=ignored drops one.")
    if others := [text for text, kind in of_text.items() if kind is RowKind.OTHER]:
        remarks.append(f"Not failures: {listed(others, 8)}. --word WORD=failed counts one.")
    return [kind or RowKind.FAILURE for kind in kinds]


def _kinds_of(
    texts: list[str], header: str, own_words: Mapping[str, str]
) -> dict[str, RowKind | None]:
    present, own = {text.casefold() for text in texts}, set(map(header_key, own_words))
    kinds: dict[str, RowKind | None] = {}
    for text in texts:
        first, *rest = re.split(r"[\s_]+|(?<=\w)-", text.casefold())
        if header_key(text) in own:
            continue
        if first == "s" and "e" in present:
            kinds[text] = RowKind.START  # ReliaSoft's sheets have S, F and E.
        elif first in _KIND_OF and rest[:1] in ([], ["of"], ["time"]):
            kinds[text] = _KIND_OF[first]
    sense = sense_of(header) or (
        YES_FAILED if find_column([header], CENSOR_HEADERS) is None else None
    )
    others = [text for text in texts if text not in kinds]
    meanings = read_statuses(others, header, sense, own_words, mostly_failures=True)
    for text, meaning in meanings.items():
        if meaning:
            kinds[text] = _OF_MEANING[meaning]
        elif event := event_kind(text, {}):
            kinds[text] = _OF_EVENT.get(event, RowKind.OTHER)
        else:
            kinds[text] = None
    return kinds


def _advice(text: str) -> str:
    return f'give --word "{text}=failed", "{text}=removed" for an end, or "{text}=ignored"'
