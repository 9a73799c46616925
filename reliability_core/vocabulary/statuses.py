"""The many spellings of "failed" and "did not fail", and the headers that reverse them."""

import re
from collections.abc import Collection, Mapping
from enum import StrEnum

from reliability_core.vocabulary.headers import header_key, header_words, names, stem_key


class Meaning(StrEnum):
    """What a status says of a unit. A row whose status is `ignored` is left out."""

    FAILED = "failed"
    WORKING = "working"
    PREVENTIVE = "preventive"
    REMOVED = "removed"
    IGNORED = "ignored"


class UnclearStatusError(ValueError):
    """The value `word` can be read in two ways, and only the user knows which is right."""

    def __init__(self, word: str, cause: str) -> None:
        super().__init__(cause)
        self.word = word


# What yes and no mean in a column.
Sense = tuple[Meaning, Meaning]
YES_FAILED: Sense = (Meaning.FAILED, Meaning.WORKING)
YES_SURVIVED: Sense = (Meaning.WORKING, Meaning.FAILED)

# The name of an empty cell among the user's own words.
BLANK = "blank"

FAILED_HEADERS = names("failed failure fail is_failed has_failed failed_flag failure_flag")
CENSORED_HEADERS = names("""
    censored suspended is_censored is_suspended right_censored suspension survived runout
""")
# Minitab and JMP mark a survivor with 1 here, and R and SAS often a failure.
CENSOR_HEADERS = names("censor cens censoring censor_code censor_flag censoring_indicator")
PRESENT_HEADERS = names("active is_active in_service in_use")
GONE_HEADERS = names("retired is_retired inactive scrapped disposed decommissioned")
_SENSES = {
    header_key(header): sense
    for headers, sense in (
        (FAILED_HEADERS, YES_FAILED),
        (CENSORED_HEADERS, YES_SURVIVED),
        (PRESENT_HEADERS, (Meaning.WORKING, Meaning.REMOVED)),
        (GONE_HEADERS, (Meaning.REMOVED, Meaning.WORKING)),
    )
    for header in headers
}

_YES = names("1 true t yes y wahr vrai verdadero ja oui sí si")
_NO = names("0 false no n falsch faux falso nein non")
_MARKS = names("x ✓ ✔ ☑")
_WORDS = {
    Meaning.FAILED: """
        failed failure fail fails faulty faulted fault defective broken broke breakdown dead died
        death event exact uncensored not_censored not_ok nok ng fracture fractured corrective
        unscheduled unplanned failed_in_service ausgefallen ausfall defekt
    """,
    Meaning.WORKING: """
        s c p suspended suspension susp suspend censored censor right right_censored survived
        survivor surviving alive running still_running working still_working ok good healthy pass
        passed run_out runouts no_failure not_failed non_failed unfailed did_not_fail dnf intact
        in_service still_in_service in_use in_operation in_field operating operational active
        installed online up deployed production normal standby ongoing end_of_test not_returned
        in_betrieb
    """,
    Meaning.PREVENTIVE: "preventive preventative pm planned scheduled preventive_replacement",
    Meaning.REMOVED: """
        removed scrapped scrap retired decommissioned disposed sold withdrawn lost stolen
        written_off obsolete upgraded upgrade abandoned demolished no_fault_found nff
    """,
}
_MEANING_OF = {header_key(w): meaning for meaning, words in _WORDS.items() for w in words.split()}
# These are the failures of a table of field returns. Beside "failed" they must be something else.
_RETURNS = names("returned return rma claim claimed")

_FAILURE_WORDS = set(names("failed failure fail dead died broken faulty censored suspended"))
# With one of these, a header is about failures without saying which units had one.
_NOT_A_STATE = set(
    names("""
    count cnt ct total number rate risk probability score predicted prediction predict smart raw
    normalized when mode code class cause type reason description cost date time hours days last
    """)
)


def read_statuses(
    texts: Collection[str],
    header: str,
    sense: Sense | None,
    own_words: Mapping[str, str],
    *,
    mostly_failures: bool = False,
) -> dict[str, Meaning | None]:
    """What each distinct value of a column means; None for one that is not known.

    The user's own words come first, then a legend in the header, then the usual words. `sense`
    says what yes and no mean, if that is known. The text "" stands for an empty cell.
    `mostly_failures` says whether a column of nothing but F means failed.
    """
    given = _legend(header) | {_key(word): Meaning(each) for word, each in own_words.items()}
    keys = {text: _key(text) for text in texts}
    present = set(keys.values())
    meanings = {
        text: given.get(key) or _usual(text, present, sense, mostly_failures)
        for text, key in keys.items()
        if text
    }
    if "" in keys:
        # Where only the failures are marked, or only the survivors, an empty cell is the other.
        is_marked = sense and set(meanings.values()) == {sense[0]} and "1" not in present
        meanings[""] = given.get(BLANK) or (sense[1] if sense and is_marked else None)
    return meanings


def sense_of(header: str) -> Sense | None:
    """What yes and no mean under this header, if it says."""
    return _SENSES.get(header_key(header)) or _SENSES.get(stem_key(header, None))


def is_yes_or_no(text: str) -> bool:
    """Whether a value takes its meaning from its header."""
    return _key(text) in (*_YES, *_NO, *_MARKS)


def usual_meaning(text: str) -> Meaning | None:
    """What a word means under any header. A single letter could be a label, and means nothing."""
    return _MEANING_OF.get(_key(text)) if len(text) > 1 else None


def may_say_failed(header: str) -> bool:
    """Whether a header that has no role looks like a failure flag."""
    words = set(header_words(header))
    return bool(words & _FAILURE_WORDS) and not words & _NOT_A_STATE


def _key(text: str) -> str:
    """A value without its spelling: "1.0" is "1", and "Not OK" is "notok"."""
    if number := re.fullmatch(r"(-?\d+)([.,]0*)?(e\+?0+)?", text.strip().casefold()):
        return number[1]
    return header_key(text) if re.search(r"[^\W\d_]", text) else text.strip()


def _usual(
    text: str, present: set[str], sense: Sense | None, mostly_failures: bool
) -> Meaning | None:
    """The meaning of a value, given the keys of all the values that are `present` beside it."""
    key = _key(text)
    others = {_MEANING_OF.get(each) for each in present}
    if key == "f":
        beside_true = bool(present & {"t", "true"})
        beside_survivor = bool(others - {None, Meaning.FAILED})
        is_alone = mostly_failures and present <= {"f", ""}
        if is_alone or (beside_survivor and not beside_true):
            return Meaning.FAILED
        if beside_survivor or not beside_true:
            raise UnclearStatusError(text, "F could mean failed or false")
        key = "false"
    if key in _RETURNS:
        return None if Meaning.FAILED in others or "f" in present else Meaning.FAILED
    if not is_yes_or_no(key):
        return _MEANING_OF.get(key)
    if sense is None:
        raise UnclearStatusError(text, f"{text} could mean that a unit failed or that it did not")
    return sense[1] if key in _NO else sense[0]


def _legend(header: str) -> dict[str, Meaning]:
    """The codes that a header such as "Status (0 = failed, 1 = suspended)" explains."""
    legend = {}
    for pair in re.findall(r"(\w+)\s*[=:]\s*([^\W\d_](?:[\w -](?!\w*\s*[=:]))*|\d+)", header):
        for code, word in (pair, pair[::-1]):
            meaning = Meaning.FAILED if _key(word) == "f" else _MEANING_OF.get(_key(word))
            if meaning and len(code.strip()) == 1:
                legend[_key(code)] = meaning
                break
    # "Status (0 = failed)" explains 1 too.
    for code, other in (("0", "1"), ("1", "0")):
        if legend.keys() == {code}:
            legend[other] = Meaning.WORKING if legend[code] is Meaning.FAILED else Meaning.FAILED
    return legend
