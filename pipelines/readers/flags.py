"""The many spellings of "failed" and "did not fail"."""

import re
from collections.abc import Collection

_TRUE = {"true", "t", "yes", "y", "wahr", "vrai", "verdadero", "ja", "oui", "sí"}
_FALSE = {"false", "no", "n", "falsch", "faux", "falso", "nein", "non"}
_FAILED = {"failed", "failure", "fail"}
_SURVIVED = {
    "s",
    "suspended",
    "suspension",
    "c",
    "censored",
    "survived",
    "running",
    "working",
    "ok",
}


def read_flag(text: str, f_means_failed: bool | None) -> bool | None:
    """None if `text` is no flag."""
    text = text.casefold()
    if match := re.fullmatch(r"([01])([.,]0*)?(e\+?0+)?", text):
        return match[1] == "1"
    if text == "f":
        return f_means_failed
    if text in _TRUE | _FAILED:
        return True
    return False if text in _FALSE | _SURVIVED else None


def meaning_of_f(texts: Collection[str]) -> bool | None:
    """Beside T it is "false", and beside S "failed"; None if the other flags do not say."""
    others = {text.casefold() for text in texts}
    beside_true, beside_survived = bool(others & {"t", "true"}), bool(others & _SURVIVED)
    return beside_survived if beside_true != beside_survived else None
