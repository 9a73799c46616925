"""What each row of a table of repeated failures is, by the word or number that marks it."""

import re
from collections.abc import Mapping
from enum import StrEnum

import polars as pl

from pipelines.facts.events import EventKind, event_kind
from pipelines.readers.flags import read_flag
from pipelines.text.wording import listed
from reliability_core.checks import RowError


class RowKind(StrEnum):
    """SEEN says only that the unit was watched up to then. After an END it is not."""

    FAILURE = "failure"
    START = "start"
    END = "end"
    SEEN = "seen"


_WORDS = {
    RowKind.FAILURE: "f event recurrence replacement replaced replace repaired report claim",
    RowKind.START: "start started begin entry enter",
    RowKind.END: """
        e end ended stop stopped exit censor censored censoring c suspended suspension s truncated
    """,
}
_KIND_OF = {word: kind for kind, words in _WORDS.items() for word in words.split()}
_OF_EVENT = {
    EventKind.FAILURE: RowKind.FAILURE,
    EventKind.LEFT: RowKind.END,
    EventKind.SERVICE: RowKind.SEEN,
    EventKind.CANCELLED: RowKind.SEEN,
}


def row_kinds(
    rows: pl.DataFrame, own_words: Mapping[str, str], remarks: list[str]
) -> list[RowKind]:
    """Read the column `failed`. An unknown word is a failure only if every unit has a known end."""
    texts = rows["failed"].fill_null("").to_list()
    present = {text.casefold() for text in texts}
    kinds = {text: _kind(text, present, own_words) for text in dict.fromkeys(texts)}
    if unknown := [text for text, kind in kinds.items() if kind is None]:
        units = rows["unit"] if "unit" in rows.columns else [None] * rows.height
        ended = {u for u, text in zip(units, texts, strict=True) if kinds[text] is RowKind.END}
        if ended != set(units) or any(_is_number(text) for text in unknown):
            raise RowError(texts.index(unknown[0]) + 1, _advice(unknown[0]))
        remarks.append(
            f"Counted as failures: {listed(unknown, 8)}. --word WORD=ignored changes that."
        )
    passed_over = [
        text
        for text, kind in kinds.items()
        if kind is RowKind.SEEN and text and read_flag(text, False) is None
    ]
    if passed_over:
        remarks.append(f"Not failures: {listed(passed_over, 8)}. --word WORD=failed counts one.")
    return [kinds[text] or RowKind.FAILURE for text in texts]


def _kind(text: str, present: set[str], own_words: Mapping[str, str]) -> RowKind | None:
    key = " ".join(text.casefold().split())
    own = any(key == " ".join(word.casefold().split()) for word in own_words)
    if not own:
        # ReliaSoft's sheets have S, F and E; SAS marks an end by -1; F beside T is "false".
        if key == "s" and "e" in present:
            return RowKind.START
        if re.fullmatch(r"-1([.,]0*)?", key):
            return RowKind.END
        if not key or (key == "f" and present & {"t", "true"}):
            return RowKind.SEEN
        first, *rest = re.split(r"[\s_-]+", key)
        if first in _KIND_OF and rest[:1] in ([], ["of"], ["time"]):
            return _KIND_OF[first]
        if (flag := read_flag(key, True)) is not None:
            return RowKind.FAILURE if flag else RowKind.SEEN
    kind = event_kind(text, own_words)
    return _OF_EVENT[kind] if kind else None


def _is_number(text: str) -> bool:
    return bool(re.fullmatch(r"[-+]?[\d.,]+", text))


def _advice(text: str) -> str:
    words = f'give --word "{text}=failed", "{text}=removed" for an end, or "{text}=ignored"'
    if _is_number(text):
        return f"{text} is neither 0 nor 1; name the column with --count if it counts, or {words}"
    return f'"{text}" is not known as a failure or an end of watching; {words}'
