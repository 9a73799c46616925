"""From the cells of a flag or a status to what they say of a unit."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import polars as pl

from pipelines.errors import InputError
from pipelines.readers.cells import AmbiguousError
from pipelines.readers.columns import Column, header_key
from pipelines.readers.tidying import distinct_texts, translate
from reliability_core.vocabulary.statuses import (
    BLANK,
    GONE_HEADERS,
    YES_FAILED,
    Meaning,
    Sense,
    UnclearStatusError,
    read_statuses,
    sense_of,
)

_DATE = re.compile(r"\d{1,4}[-./ ]\w{1,9}[-./ ]\d{2,4}")


@dataclass
class FlagReader:
    """Reads one column, batch by batch. A word such as F is judged by all that came with it.

    Attributes:
        title: The column's header in the file.
        own_words: The setting `words`.
        meanings: Fills with what each word was taken to mean.
    """

    column: Column
    title: str
    own_words: Mapping[str, str]
    meanings: dict[str, str]
    _seen: set[str] = field(default_factory=set)

    @property
    def is_plain(self) -> bool:
        """Whether 1 is a failure and 0 is none, so that typed cells need no translation."""
        has_legend = "=" in self.title or ":" in self.title
        if self.own_words or has_legend or self.column.has_meanings:
            return False
        return self._sense == YES_FAILED

    def learn(self, texts: pl.Series) -> None:
        """Remember the words of a batch."""
        self._seen.update(distinct_texts(texts))

    def read(self, texts: pl.Series) -> pl.Series:
        """Whether each cell says that its unit failed; null where that is not known."""
        if texts.dtype == pl.Boolean:
            return texts
        if texts.dtype.is_numeric():
            wrong = (texts != 0) & (texts != 1)
            return (texts == 1).set(wrong.fill_null(False), None) if wrong.any() else texts == 1
        return self.read_meanings(texts) == Meaning.FAILED.value

    def read_meanings(self, texts: pl.Series) -> pl.Series:
        """The meaning of each cell; null where it is not known."""
        texts = texts.cast(pl.String).fill_null("")
        here = distinct_texts(texts)
        self._refuse_dates_of_removal(here)
        try:
            meanings = read_statuses(
                sorted(self._seen.union(here)),
                self.title,
                self._sense,
                self.own_words,
                mostly_failures=self.column.mostly_failures,
            )
        except UnclearStatusError as error:
            if self.column.blank == "ignore":
                return translate(texts, dict.fromkeys(here), pl.String())
            raise AmbiguousError(f"in {self.title}, {error}; {_ask_about(error.word)}") from None
        known = {text: meaning.value for text in here if (meaning := meanings[text])}
        # That flag is the only one that is no status.
        if self.column.name != "simulated":
            self.meanings.update({text or BLANK: meaning for text, meaning in known.items()})
        return translate(texts, dict.fromkeys(here) | known, pl.String())

    def advice(self, word: str) -> str:
        """What to do about a word that is not known."""
        if self.column.required or sense_of(self.title):
            return _ask_about(word)
        return f'{_ask_about(word)}, or --attribute "{self.title}" if it does not tell of failures'

    def _refuse_dates_of_removal(self, texts: list[str]) -> None:
        """Under Retired, a date taken for an unknown word would leave its unit in service."""
        if self.column.is_named or header_key(self.title) not in map(header_key, GONE_HEADERS):
            return
        if dates := [text for text in texts if _DATE.search(text)]:
            raise InputError(
                f"{self.title} holds dates, such as {min(dates)[:40]}, and not yes or no; "
                f'give --column "removed={self.title}"'
            )

    @property
    def _sense(self) -> Sense | None:
        """Under a header such as Status, 1 is a failure only if the user names it as the flag."""
        is_declared = self.column.is_named or not self.column.headers
        return sense_of(self.title) or (YES_FAILED if is_declared else None)


def _ask_about(word: str) -> str:
    word = " ".join(word.split())
    return f'give --word "{word}=failed" or --word "{word}=working" (=ignored leaves its rows out)'
