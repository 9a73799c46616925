"""The options that say which estimates to give, and how sure their bounds are."""

from enum import StrEnum
from functools import partial
from typing import TYPE_CHECKING, Annotated

from typer import Option

from pipelines.cli.output import plain_errors
from pipelines.errors import InputError

if TYPE_CHECKING:
    from reliability_core.estimate import Confidence


class Ending(StrEnum):
    """What stopped a test."""

    TIME = "time"
    FAILURE = "failure"


_option = partial(Option, rich_help_panel="Estimates and their bounds")

BLife = Annotated[list[float] | None, _option(metavar="PERCENT", help="A B-life besides B10.")]
At = Annotated[list[float] | None, _option(metavar="AGE", help="Give survival at this age.")]
Horizon = Annotated[
    float | None, _option(metavar="AGE", help="Forecast failures as survivors age by this.")
]
Level = Annotated[
    float | None,
    _option("--confidence", metavar="P", help="Of the bounds, as a fraction. Default: 0.95."),
]
OneSided = Annotated[
    bool, _option("--one-sided", help="Make each bound hold alone at that confidence.")
]
EndedBy = Annotated[
    Ending, _option(help="For chi-square MTBF bounds: whether a set time or a failure ended it.")
]


def chosen_percents(b_lives: list[float] | None) -> list[float]:
    """The B-lives to give, which always include B10."""
    for percent in b_lives or ():
        if not 0 < percent < 100:
            raise InputError(f"--b-life is a percentage between 0 and 100, not {percent:g}")
    return sorted({10.0, *(b_lives or ())})


def chosen_confidence(level: float | None, one_sided: bool) -> "Confidence":
    """The confidence that the two options ask for."""
    from reliability_core.estimate import Confidence

    with plain_errors("--confidence: "):
        return Confidence(one_sided=one_sided) if level is None else Confidence(level, one_sided)
