"""The kinds of event, and the words by which tickets and work orders name them."""

import re
from collections.abc import Mapping
from enum import StrEnum


class EventKind(StrEnum):
    """What happened to a unit. Only a failure counts as one, and only leaving ends its service."""

    FAILURE = "failure"
    SERVICE = "service"
    LEFT = "left"
    CANCELLED = "cancelled"


# PM01, PM02 and the like are left out, as their meaning differs from plant to plant.
_WORDS = {
    EventKind.FAILURE: """
        failure failed fail fault faulty defect defective broken dead breakdown bd bm corrective cm
        corr emergency em emer unplanned unscheduled reactive repair incident outage trip rma
        störung instandsetzung korrektiv reparatur correctif panne correctivo avería
    """,
    EventKind.SERVICE: """
        service preventive preventative pm ppm prev planned scheduled routine predictive pdm
        inspection insp calibration cal lubrication lube cleaning test testing audit upgrade update
        firmware install installation commissioning modification improvement project request
        overhaul wartung inspektion vorbeugend préventif preventivo inspección
    """,
    EventKind.LEFT: """
        left retired retirement decommissioned decommission decommissioning disposed disposal
        scrapped sold
    """,
    EventKind.CANCELLED: """
        cancelled canceled can void voided duplicate rejected storniert annulé cancelado anulado
        deleted
    """,
}
_KIND_OF = {word: kind for kind, words in _WORDS.items() for word in words.split()}
# These say what was done and not why, so another word of the same text decides.
_VAGUE = ("repair", "service", "request", "outage", "test")
# Within a longer text these mean something else, as in "Left bearing" and "Can't start".
_ONLY_ALONE = ("left", "can")
# These can reverse the other words: "No fault", or the planned task "Failure finding".
_REVERSING = ("no", "not", "non", "finding")
_CALLED_OFF = re.compile(r"(not|no longer) (required|needed)|(raised|entered|created) in error")
# The meanings of the setting `words`.
_MEANINGS = {
    "failed": EventKind.FAILURE,
    "working": EventKind.SERVICE,
    "preventive": EventKind.SERVICE,
    "removed": EventKind.LEFT,
    "ignored": EventKind.CANCELLED,
}


def event_kind(text: str, own_words: Mapping[str, str]) -> EventKind | None:
    """What a text such as "Corrective maintenance" means; None where that would be a guess."""
    for word, meaning in own_words.items():
        if word.casefold().split() == text.casefold().split():
            return _MEANINGS[meaning]
    words = re.findall(r"[^\W_]+", text.casefold())
    if _CALLED_OFF.fullmatch(" ".join(words)):
        return EventKind.CANCELLED
    if any(word in _REVERSING for word in words):
        return None
    if len(words) > 1:
        words = [word for word in words if word not in _ONLY_ALONE]
    known = [word for word in words if word in _KIND_OF]
    telling = [word for word in known if word not in _VAGUE]
    kinds = {_KIND_OF[word] for word in telling or known}
    return kinds.pop() if len(kinds) == 1 else None
