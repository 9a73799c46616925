"""The base of every group of settings."""

from typing import Annotated, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict


def _split(value: object) -> object:
    if isinstance(value, str):
        return [item.strip() for item in value.split(",") if item.strip()]
    return [value] if isinstance(value, int | float) else value


def _pairs(value: object) -> object:
    items = _split(value)
    if not isinstance(items, list | tuple):
        return value
    pairs = [str(item).partition("=") for item in items]
    if not all(equals for _, equals, _ in pairs):
        raise ValueError("write each as NAME=VALUE")
    return {name.strip(): text.strip() for name, _, text in pairs}


T = TypeVar("T")
# Flags and environment variables spell a list as "a,b" and a mapping as "a=1,b=2".
Several = Annotated[tuple[T, ...], BeforeValidator(_split)]
Pairs = Annotated[dict[str, str], BeforeValidator(_pairs)]


class Section(BaseModel):
    """Frozen settings that refuse a misspelt key."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        defer_build=True,
        hide_input_in_errors=True,
    )
