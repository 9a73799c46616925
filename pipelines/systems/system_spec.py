"""The keys of a system file, and errors that name the key and the cause."""

import difflib
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StrictBool,
    ValidationError,
    model_validator,
)

from pipelines.ratings.afr import StatedAfr
from reliability_core.units import ZERO_CELSIUS_K

MAX_GROUP_SIZE = 10_000
_LIVES = (
    "mttf_hours", "mtbf_hours", "fit", "afr", "weibull", "bathtub", "parts_count", "fleet",
    "lognormal", "reliability",
)  # fmt: skip


def _not_a_flag(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("must be a number")
    return value


Number = Annotated[float, BeforeValidator(_not_a_flag)]
Hours = Annotated[Number, Field(ge=0, le=1e15)]
Life = Annotated[Number, Field(gt=0, le=1e30)]
Celsius = Annotated[Number, Field(gt=-ZERO_CELSIUS_K)]
Energy = Annotated[Number, Field(ge=0, le=5)]
Shape = Annotated[Number, Field(ge=0.1, le=100)]
Share = Annotated[Number, Field(ge=0, le=1)]
Size = Annotated[int, BeforeValidator(_not_a_flag), Field(ge=1, le=MAX_GROUP_SIZE)]


class Spec(BaseModel):
    """A mapping with fixed keys."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _knows_its_keys(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            raise ValueError(f"must be a mapping with keys among {', '.join(cls.model_fields)}")
        for key in given:
            if key not in cls.model_fields:
                raise ValueError(f"unknown key {key}; {suggest(str(key), list(cls.model_fields))}")
        return given


class WeibullSpec(Spec):
    """A Weibull life, or one phase of a bathtub."""

    shape: Shape
    scale_hours: Life


class LognormalSpec(Spec):
    """The logarithm of life in hours has the mean `mu`, or that of `median_hours`."""

    sigma: Annotated[Number, Field(ge=0.01, le=10)]
    median_hours: Life | None = None
    mu: Annotated[Number, Field(ge=-20, le=69)] | None = None

    @model_validator(mode="after")
    def _has_one_centre(self) -> Self:
        if (self.median_hours is None) == (self.mu is None):
            raise ValueError("give exactly one of median_hours, mu")
        return self


class BathtubSpec(Spec):
    """Any of the three phases."""

    early: WeibullSpec | None = None
    constant_mttf_hours: Life | None = None
    wearout: WeibullSpec | None = None


class PartsCountSpec(Spec):
    """A bill of materials, relative to the system file."""

    file: str
    environment: str = "GB"


class ComponentSpec(Spec):
    """One life, and how the component is used and repaired."""

    mttf_hours: Life | None = None
    mtbf_hours: Life | None = None
    fit: Life | None = None
    afr: Annotated[StatedAfr, BeforeValidator(StatedAfr.read)] | None = None
    weibull: WeibullSpec | None = None
    bathtub: BathtubSpec | None = None
    parts_count: PartsCountSpec | None = None
    fleet: str | None = None
    lognormal: LognormalSpec | None = None
    reliability: Annotated[Number, Field(gt=0, le=1)] | None = None
    shared: StrictBool | None = None
    model: Literal["weibull", "bathtub", "exponential"] | None = None
    age_hours: Hours = 0.0
    mttr_hours: Hours | None = None
    mldt_hours: Hours | None = None
    temp_c: Celsius | None = None
    reference_temp_c: Celsius | None = None
    activation_energy_ev: Energy | None = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if sum(getattr(self, key) is not None for key in _LIVES) != 1:
            raise ValueError(f"give exactly one of {', '.join(_LIVES)}")
        if self.reliability is not None:
            others = self.model_fields_set - {"reliability", "shared"}
            if others:
                raise ValueError(
                    f"{min(others)} does not go with a fixed reliability; give a life instead"
                )
        if self.model and not self.fleet:
            raise ValueError("model goes with fleet")
        has_derating = self.reference_temp_c is not None or self.activation_energy_ev is not None
        if has_derating and self.temp_c is None:
            raise ValueError("derating needs temp_c, the temperature in use")
        if self.temp_c is not None and self.reference_temp_c is None and not self.fleet:
            raise ValueError(
                "temp_c needs reference_temp_c, the temperature at which the life holds"
            )
        return self


class GroupSpec(Spec):
    """The long form of a block: `of` is a list, or one block that is there `n` times."""

    of: Any
    n: Size | None = None
    k: Size | None = None
    switch_success: Share | None = None
    common_cause: Share | None = None


class SystemSpec(Spec):
    """The whole file. Repair times at this level serve the components that give none."""

    mission_hours: Annotated[Number, Field(gt=0, le=1e12)]
    components: dict[str, ComponentSpec]
    system: Any
    name: str | None = None
    mttr_hours: Hours | None = None
    mldt_hours: Hours = 0.0
    groups: Annotated[int, BeforeValidator(_not_a_flag), Field(ge=1, le=10**12)] = 1


S = TypeVar("S", bound=BaseModel)


def parse(spec: type[S], given: Any, place: str = "") -> S:
    """Raise a ValueError that starts with the path of the wrong key."""
    try:
        return spec.model_validate(given)
    except ValidationError as error:
        key, cause = next(iter(causes_by_key(error).items()))
        path = ".".join(filter(None, [place, key]))
        raise ValueError(f"{path}: {cause}" if path else cause) from None


def causes_by_key(error: ValidationError) -> dict[str, str]:
    """Give each wrong key's path, and what is wrong with it."""
    causes = {}
    for problem in error.errors():
        cause = problem["msg"].removeprefix("Value error, ").replace("Input should", "must")
        if problem["type"] == "missing":
            cause = "is missing"
        elif problem.get("ctx") == {"gt": -ZERO_CELSIUS_K}:
            cause = "is at or below absolute zero"
        elif problem.get("ctx") == {"ge": 0}:
            cause = "must not be negative"
        causes[".".join(map(str, problem["loc"]))] = cause
    return causes


def suggest(word: str, known: list[str]) -> str:
    """Suggest the nearest known word, or else the first few."""
    close = difflib.get_close_matches(word, known, n=1)
    return f"did you mean {close[0]}?" if close else f"there are {', '.join(known[:15])}"
