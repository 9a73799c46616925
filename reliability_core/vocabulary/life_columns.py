"""Which column of a lifetime table holds what, under the names that the usual tools give."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from reliability_core.vocabulary.headers import (
    find_column,
    header_key,
    header_words,
    names,
    stem_key,
)
from reliability_core.vocabulary.statuses import (
    CENSOR_HEADERS,
    CENSORED_HEADERS,
    FAILED_HEADERS,
    Meaning,
    may_say_failed,
    usual_meaning,
)

_WEIBULL_PLUS_TIMES = names("state_end_time time_to_state time_to_f_or_s time_failed")
_PLAIN_TIMES = names("time hours time_hours age age_hours cycles life")
TIME_HEADERS = (
    *_PLAIN_TIMES,
    *_WEIBULL_PLUS_TIMES,
    *names("""
        time_to_failure ttf failure_time fail_time hours_to_failure cycles_to_failure
        days_to_failure lifetime life_time duration durations survival_time time_to_event futime
        times time_in_service days_in_service months_in_service operating_hours running_hours
        run_hours run_time test_time exit exit_age exit_time tstop stop days weeks months years
        minutes miles mileage km kilometers kilometres distance kilocycles t
    """),
)
_LAST_INSPECTED = names("last_inspected last_inspection last_inspected_time")
LOWER_HEADERS = (
    *names("lower lower_bound lower_time time_lower left time_left interval_start"),
    *_LAST_INSPECTED,
)
UPPER_HEADERS = names("upper upper_bound upper_time time_upper right time_right interval_end")
# Minitab's intervals. Beside a state they could as well be the ages at entry and at exit.
START_HEADERS = names("start start_time from")
END_HEADERS = names("end end_time to")
# Under these, 1 is a failure by a convention that every tool shares.
EVENT_HEADERS = names("event status state event_observed observed e fustat delta dead death died")
_PLAIN_STATES = names("failed failure event status state")
# In order of preference: a header that names the event beats a mere "status".
_STATES = (
    *names("failed failure event"),
    *FAILED_HEADERS,
    *CENSORED_HEADERS,
    *names("status state"),
    *names("state_f_or_s state_f_s f_or_s f_s failure_or_suspension event_observed"),
    *CENSOR_HEADERS,
    *names("observed fustat dead death died result test_result outcome pass_fail"),
)
_ENTRIES = names("""
    entry entry_hours entry_age entry_time age_at_entry tstart left_truncation truncation_time
""")
PLAIN_COUNTS = names("count quantity qty")
_COUNTS = (
    *PLAIN_COUNTS,
    *names("""
        frequency freq counts number_in_state number_in_group number_of_units no_of_units
        unit_count weights
    """),
)
_MODES = names("mode failure_mode cause failure_cause cause_of_failure")

_COUNT_WORDS = set(names("count counts qty quantity freq frequency weight units pieces pcs"))
_NOT_COUNT_WORDS = set(names("hz khz mhz rpm cycle cycles kg g lb lbs error errors sector"))
_ENTRY_WORDS = set(names("entry entered truncation truncated"))
_FIRST_WORDS = set(names("start starting initial install installation installed prior first"))
_AGE_WORDS = set(names("age time hours cycles days months years miles km"))

# An age that the unit outlived, as in "500+" or ">500", and an interval's missing end.
OUTLIVED = r"^>=?\s*|^≥\s*|\s*\+$"
NO_END = r"(?i)^(\*|\.|[+-]?(inf|infinity|∞))$"


@dataclass(frozen=True)
class Asking:
    """How a caller's user names things, so that a message gives advice that they can follow.

    `role` has a place for a role and one for a header, and `word` for a word and its meaning.
    """

    role: str
    word: str

    def name(self, role: str, header: str) -> str:
        """How to give a column a role, or to ignore it."""
        return self.role.format(role, header)


def choose_columns(
    headers: Sequence[str], named: Mapping[str, str], asking: Asking, *, all_failed: bool = False
) -> dict[str, str]:
    """The header of each role: the user's choice, or else the usual name.

    The roles are time or lower and upper, and any of state, entry, count and mode. `named` may
    give the state as failed or as censored.
    """
    if "failed" in named and "censored" in named:
        raise ValueError("name either the column of failures or that of survivors, not both")
    if "time" in named and named.keys() & {"lower", "upper"}:
        raise ValueError("name either the column time, or the columns lower and upper")
    chosen = {"state" if r in ("failed", "censored") else r: name for r, name in named.items()}

    def find(wanted: Sequence[str], is_count: bool = False) -> str | None:
        free = [header for header in headers if header not in chosen.values()]
        # "Frequency (Hz)" is no count.
        place = find_column(free, wanted, [] if is_count else [age_stem(h) for h in free])
        return None if place is None else free[place]

    def take(role: str, wanted: Sequence[str]) -> None:
        if role not in chosen and (header := find(wanted, role == "count")):
            chosen[role] = header

    take("state", _PLAIN_STATES if all_failed else _STATES)
    if "time" not in chosen:
        if "lower" in chosen or "upper" in chosen or find(_LAST_INSPECTED):
            take("lower", (*LOWER_HEADERS, *START_HEADERS))
            take("upper", (*UPPER_HEADERS, *END_HEADERS, *_WEIBULL_PLUS_TIMES, "time"))
        elif find(LOWER_HEADERS) and find(UPPER_HEADERS) and not find(_PLAIN_TIMES):
            take("lower", LOWER_HEADERS)
            take("upper", UPPER_HEADERS)
        elif find(TIME_HEADERS):
            take("time", TIME_HEADERS)
        elif (start := find(START_HEADERS)) and (end := find(END_HEADERS)):
            if "state" in chosen:
                raise ValueError(
                    f"{start} and {end} could be inspections or the ages at entry and exit; give "
                    f"{asking.name('lower', start)} {asking.name('upper', end)}, or "
                    f"{asking.name('entry', start)} {asking.name('time', end)}"
                )
            chosen |= {"lower": start, "upper": end}
        elif "entry" in chosen:
            take("time", END_HEADERS)
    if "time" not in chosen and not {"lower", "upper"} <= chosen.keys():
        raise ValueError("name either the column time, or the columns lower and upper")
    time_key = header_key(chosen.get("time", ""))
    take("entry", (*_ENTRIES, "start") if time_key == "stop" else _ENTRIES)
    take("count", _COUNTS)
    if time_key == "t" and not all_failed:
        take("state", ("e",))
    if time_key and "state" not in chosen and not all_failed:
        take("mode", _MODES)
    return chosen


def age_stem(header: str) -> str:
    """The key of a header without its unit of time, or without whatever is in brackets."""
    return stem_key(header, "hours") or stem_key(header, None)


def suspected_role(header: str, values: Collection[str]) -> str | None:
    """The role, of count, entry and failed, that an unused column looks as if it had."""
    filled = [value for value in values if value]
    if not filled:
        return None
    numbers = [number for value in filled if (number := _number(value)) is not None]
    if len(numbers) == len(filled):
        if _looks_like_counts(header, numbers):
            return "count"
        if _looks_like_entry_ages(header, numbers):
            return "entry"
    meanings = {usual_meaning(value) for value in set(filled)}
    is_state = None not in meanings and bool(meanings - {Meaning.FAILED})
    is_flag = may_say_failed(header) or find_column([header], _STATES) is not None
    return "failed" if is_state or is_flag or {"F", "S"} == set(filled) else None


def _looks_like_counts(header: str, numbers: list[float]) -> bool:
    words, key = set(header_words(header)), header_key(header)
    is_number_of = key in ("n", "number", "num") or re.match("(number|no|num)(of|failed)", key)
    if not (is_number_of or words & _COUNT_WORDS) or words & _NOT_COUNT_WORDS:
        return False
    is_whole = all(number >= 0 and number.is_integer() for number in numbers)
    is_row_numbers = len(numbers) > 2 and numbers == list(range(1, len(numbers) + 1))
    return is_whole and not is_row_numbers and set(numbers) != {1}


def _looks_like_entry_ages(header: str, numbers: list[float]) -> bool:
    words = set(header_words(header))
    is_first_age = words & _FIRST_WORDS and words & _AGE_WORDS
    is_entry = bool(words & _ENTRY_WORDS or is_first_age or header_key(header) == "start")
    return is_entry and "date" not in words and set(numbers) != {0}


def _number(text: str) -> float | None:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return None
