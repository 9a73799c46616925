"""From the columns of a lifetime table, in a file or in a frame, to ages and failures."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reliability_core.checks import RowError, refuse_rows
from reliability_core.units import Bools, Floats
from reliability_core.vocabulary.headers import (
    conversion,
    find_column,
    header_key,
    is_unit,
    unit_in,
)
from reliability_core.vocabulary.life_columns import (
    EVENT_HEADERS,
    NO_END,
    OUTLIVED,
    PLAIN_COUNTS,
    Asking,
    age_stem,
    suspected_role,
)
from reliability_core.vocabulary.statuses import (
    BLANK,
    YES_FAILED,
    YES_SURVIVED,
    Meaning,
    Sense,
    UnclearStatusError,
    is_yes_or_no,
    read_statuses,
    sense_of,
    usual_meaning,
)

Texts = NDArray[np.object_]

_NO_MODE = ("", "0", "none", "na")
_KINDS_OF_INTERVAL = ("interval", "interval censored", "left", "left censored")
_ROLE_NAMES = {
    "count": "how many units a row stands for",
    "entry": "the age at which watching began",
    "failed": "which units failed",
}


@dataclass
class LifeColumns:
    """A table's columns by role, each of shape (n,), and what has been made of them.

    Attributes:
        headers: The header of each role, as `choose_columns` gives it.
        named: The roles that the user named.
        numbers: Any of time, lower, upper, entry and count, with NaN for an empty cell.
        texts: Any of state and mode, with "" for an empty cell.
        outlived: The rows whose age is marked as outlived, as in "500+".
        own_words: The user's meanings of status words.
        units: The unit of time of each role, where something other than its header gives one.
        age_unit: Set by `ages`: the unit of the time or upper column, if one is stated.
        meanings: Set by `ages`: what each status or mode was taken to mean.
        remarks: What was assumed, converted or left out so far, for the user to check.
    """

    headers: Mapping[str, str]
    named: Collection[str]
    numbers: dict[str, Floats]
    texts: dict[str, Texts]
    outlived: Bools
    own_words: Mapping[str, str]
    asking: Asking
    units: Mapping[str, str] = field(default_factory=dict)
    age_unit: str | None = None
    meanings: dict[str, str] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)

    def ages(self) -> tuple[Floats, Floats, Floats]:
        """The lower, upper and entry ages, all in `age_unit`. A survivor's upper is inf."""
        ages = self._in_one_unit()
        failed = self._failed()
        entry = ages.get("entry", np.zeros(self.outlived.size))
        if "time" in ages:
            if "state" in self.texts:
                refuse_rows(failed & self.outlived, "its age is marked as outlived, but it failed")
            return ages["time"], np.where(failed & ~self.outlived, ages["time"], np.inf), entry
        return *self._intervals(ages["lower"], ages["upper"], entry, failed), entry

    def _intervals(
        self, lower: Floats, upper: Floats, entry: Floats, failed: Bools
    ) -> tuple[Floats, Floats]:
        """A failure with no lower age came after entry. A survivor keeps its later age."""
        has_end = np.isfinite(upper)
        if "state" in self.texts and not self._marks_exact_ages(failed, lower == upper):
            refuse_rows(failed & ~has_end, "it failed, but has no upper age")
        else:
            failed = has_end
        failed = failed & ~self.outlived
        refuse_rows(upper < lower, "the upper age is below the lower age")
        lower = np.where(failed & (np.isnan(lower) | (lower == 0)), entry, lower)
        return np.where(~failed & has_end, upper, lower), np.where(failed, upper, np.inf)

    def counts(self) -> Floats:
        """How many units each row stands for. A row whose status is ignored stands for none."""
        counts = self.numbers.get("count", np.ones(self.outlived.size))
        header = self.headers.get("count", "count")
        if "count" not in self.named and header_key(header) not in (*PLAIN_COUNTS, "weights"):
            name, ignore = (self.asking.name(role, header) for role in ("count", "ignore"))
            refuse_rows(counts % 1 > 0, f"{header} is no whole number; give {name} or {ignore}")
        ignored = [text for text, meaning in self.meanings.items() if meaning == Meaning.IGNORED]
        if not ignored or "state" not in self.texts:
            return counts
        states = self.texts["state"]
        is_ignored = np.isin(np.where(states == "", BLANK, states), ignored)
        self.remarks.append(f"rows left out for their status: {is_ignored.sum()}")
        return np.where(is_ignored, 0, counts)

    @property
    def tells_survivors(self) -> bool:
        """Whether anything in the table sets survivors apart from failures."""
        has_marks = bool(self.outlived.any()) or Meaning.WORKING in self.meanings.values()
        return "state" in self.texts or "upper" in self.numbers or has_marks

    def doubts(self, unused: Mapping[str, Sequence[str]], *, all_failed: bool = False) -> list[str]:
        """A question for each unused column that looks as if it would change the answer."""
        questions = []
        for header, values in unused.items():
            role = suspected_role(header, values)
            if problem := self._conflict(header, values):
                ignore = self.asking.name("ignore", header)
                questions.append(f"the column {header} {problem}; mend the table, or give {ignore}")
            if role is None or role in self.headers:
                continue
            if role == "failed" and (all_failed or self.headers.keys() & {"state", "upper"}):
                continue
            advice = self.asking.name(role, header)
            if role == "failed":
                advice = self.how_to_name_the_state(header)
            questions.append(
                f"the column {header} is not used, but may say {_ROLE_NAMES[role]}; give {advice}, "
                f"or else {self.asking.name('ignore', header)}"
            )
        return questions

    def _conflict(self, header: str, values: Sequence[str]) -> str | None:
        """How an unused column contradicts the reading, if it does."""
        distinct = set(values) - {""}
        if all(len(text) > 1 and is_unit(text) for text in distinct):
            units = {unit_in(text, "hours") for text in distinct} - {None}
            return "gives the rows different units of time" if len(units) > 1 else None
        if sense_of(header) != YES_SURVIVED or "state" not in self.texts:
            return None
        try:
            meanings = read_statuses(distinct, header, YES_SURVIVED, {}, mostly_failures=True)
        except UnclearStatusError:
            return None
        for value, failed in zip(values, self._failed(), strict=False):
            if value and meanings[value] is not (Meaning.FAILED if failed else Meaning.WORKING):
                return f"is not the reverse of {self.headers['state']}, so it may count survivors"
        return None

    def how_to_name_the_state(self, header: str) -> str:
        """Advice that gives both ways round, so that following it cannot invert the data."""
        failed, censored = (self.asking.name(role, header) for role in ("failed", "censored"))
        return f"{failed} if 1 or yes marks a failure, or {censored} if it marks a survivor"

    def _in_one_unit(self) -> dict[str, Floats]:
        ages = {role: values for role, values in self.numbers.items() if role != "count"}
        units = {r: self.units.get(r) or unit_in(self.headers[r], "hours") for r in ages}
        target = units.get("time") or units.get("upper")
        for role, unit in units.items():
            if target and (change := conversion(unit, target)):
                ages[role] = ages[role] * change.factor
                self.remarks.append(change.describe(self.headers[role]))
        self.age_unit = target
        return ages

    def _failed(self) -> Bools:
        if "state" in self.texts:
            texts, meanings = self.texts["state"], self._states()
        elif "mode" in self.texts and "time" in self.numbers:
            texts = self.texts["mode"]
            meanings = {text: self._meaning_of_mode(text) for text in sorted(set(texts))}
        else:
            return np.ones(self.outlived.size, dtype=bool)
        self.meanings |= {text or BLANK: meaning.value for text, meaning in meanings.items()}
        return np.array([meanings[text] is Meaning.FAILED for text in texts], dtype=bool)

    def _meaning_of_mode(self, text: str) -> Meaning:
        own = {header_key(word): Meaning(meaning) for word, meaning in self.own_words.items()}
        meaning = own.get(header_key(text or BLANK)) or usual_meaning(text)
        is_failure = meaning is Meaning.FAILED or not (meaning or header_key(text) in _NO_MODE)
        return Meaning.FAILED if is_failure else Meaning.WORKING

    def _states(self) -> dict[str, Meaning]:
        header, texts = self.headers["state"], self.texts["state"]
        distinct = sorted(set(texts))
        words = dict.fromkeys(_KINDS_OF_INTERVAL if "upper" in self.numbers else (), "failed")
        is_r_coding = {re.sub(r"[.,]0*$", "", text) for text in distinct} == {"1", "2"}
        is_explained = self.own_words or "censored" in self.named
        if is_r_coding and header_key(header) in ("status", "event") and not is_explained:
            words |= {"1": "working", "2": "failed"}
            self.remarks.append(f"{header} holds 1 and 2, and was read as R does: 2 is failed")
        words |= self.own_words
        try:
            found = read_statuses(distinct, header, self._sense(), words, mostly_failures=True)
        except UnclearStatusError as error:
            raise ValueError(f"in {header}, {error}; give {self._advice(error.word)}") from None
        if unknown := [text for text, meaning in found.items() if meaning is None]:
            row = int(np.isin(texts, unknown).argmax())
            text = texts[row]
            seen = repr(text[:40]) if text else "empty"
            advice = self._ask_word(text or BLANK)
            if not {"failed", "censored"} & set(self.named):
                advice += f", or {self.asking.name('ignore', header)} if it is no status"
            cause = f"{header} must be 0 or 1, or a known status, and not {seen}; give {advice}"
            raise RowError(row + 1, cause)
        return {text: meaning for text, meaning in found.items() if meaning}

    def _sense(self) -> Sense | None:
        header = self.headers["state"]
        if "censored" in self.named:
            return YES_SURVIVED
        sense = sense_of(header)
        if "failed" in self.named:
            # To name Suspended as the column of failures is far more often a slip than meant.
            return None if sense == YES_SURVIVED else YES_FAILED
        is_event = find_column([header], EVENT_HEADERS, [age_stem(header)]) is not None
        return YES_FAILED if is_event else sense

    def _advice(self, word: str) -> str:
        header = self.headers["state"]
        if not is_yes_or_no(word):
            return self._ask_word(word)
        if "failed" not in self.named:
            return self.how_to_name_the_state(header)
        return (
            f"{self.asking.name('censored', header)} if it marks the survivors, as its header "
            f"says, or else the meaning of each value, as {self.asking.word.format(word, '...')}"
        )

    def _ask_word(self, word: str) -> str:
        word = " ".join(word[:40].split())
        return " or ".join(self.asking.word.format(word, each.value) for each in YES_FAILED)

    def _marks_exact_ages(self, flags: Bools, is_exact: Bools) -> bool:
        """Beside intervals, lifelines' event column says only whether the age is exact."""
        is_coded = all(is_yes_or_no(text) for text in self.meanings)
        is_event = header_key(self.headers["state"]) in ("e", "event", "observed", "eventobserved")
        return is_coded and is_event and bool((flags == is_exact).all())


def cell_texts(cells: Any) -> Texts:
    """A pandas column as trimmed text, with "" for a missing value."""
    codes, distinct = cells.factorize()
    # A missing value has the code -1.
    texts: Texts = np.array([*(str(each).strip() for each in distinct), ""], dtype=object)[codes]
    return texts


def cell_numbers(cells: Any) -> tuple[Floats, Bools]:
    """A pandas column as numbers, and the rows that are marked as outlived."""
    if cells.dtype.kind != "O":
        return cells.to_numpy(dtype=float, na_value=np.nan), np.zeros(len(cells), dtype=bool)
    numbers, outlived = np.full(len(cells), np.nan), np.zeros(len(cells), dtype=bool)
    for row, text in enumerate(cell_texts(cells)):
        if text and not re.match(NO_END, text):
            digits, outlived[row] = re.subn(OUTLIVED, "", text)
            try:
                numbers[row] = float(digits)
            except ValueError:
                raise RowError(row + 1, f"{cells.name} {text[:40]!r} is not a number") from None
    return numbers, outlived
