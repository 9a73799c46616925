"""The options that say how sure bounds are."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

from typer import Option

from pipelines.cli.output import plain_errors

if TYPE_CHECKING:
    from reliability_core.estimate import Confidence


class Ending(StrEnum):
    """What stopped a test."""

    TIME = "time"
    FAILURE = "failure"


Level = Annotated[
    float | None,
    Option("--confidence", metavar="P", help="Of the bounds, as a fraction. Default: 0.95."),
]
OneSided = Annotated[
    bool, Option("--one-sided", help="Make each bound hold alone at that confidence.")
]
EndedBy = Annotated[
    Ending, Option(help="For chi-square MTBF bounds: whether a set time or a failure ended it.")
]


def chosen_confidence(level: float | None, one_sided: bool) -> "Confidence":
    """The confidence that the two options ask for."""
    from reliability_core.estimate import Confidence

    with plain_errors("--confidence: "):
        return Confidence(one_sided=one_sided) if level is None else Confidence(level, one_sided)
