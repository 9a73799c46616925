"""Forms whose state is the URL, with a message beside each field that is wrong."""

import re
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError
from pydantic.fields import FieldInfo
from starlette.datastructures import QueryParams

from pipelines.systems.system_spec import causes_by_key

_MAX_CHARACTERS = 300
# A number with its digits in threes. "1,5" and "0,700" are not: their comma may be a decimal one.
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([,'_\s])\d{3}(\1\d{3})*(\.\d*)?")


class Fields(BaseModel):
    """Each field's title is its label. One that is empty or absent takes its default."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


F = TypeVar("F", bound=Fields)


@dataclass(frozen=True)
class Form(Generic[F]):
    """What was typed, what is wrong with it, and the values with defaults for the wrong ones."""

    values: F
    typed: dict[str, Any]
    errors: dict[str, str]

    @classmethod
    def read(cls, fields: type[F], query: QueryParams) -> "Form[F]":
        """Read the fields from a query, ignoring unknown parameters."""
        typed: dict[str, Any] = {}
        errors = {}
        for name, declared in fields.model_fields.items():
            texts = [text for text in query.getlist(name) if text.strip()]
            if any(len(text) > _MAX_CHARACTERS for text in texts):
                errors[name] = f"is longer than {_MAX_CHARACTERS} characters"
            elif texts:
                typed[name] = texts if isinstance(declared.default, tuple) else texts[-1].strip()
        given = {name: _plain(text, fields.model_fields[name]) for name, text in typed.items()}
        try:
            fields.model_validate(given)
        except ValidationError as error:
            for key, cause in causes_by_key(error).items():
                is_unread = "unable to parse" in cause
                errors[key.partition(".")[0]] = _unread(cause) if is_unread else cause
        good = {name: value for name, value in given.items() if name not in errors}
        return cls(fields.model_validate(good), typed, errors)

    def label(self, name: str) -> str | None:
        """Return the words beside a field."""
        return type(self.values).model_fields[name].title

    def text(self, name: str) -> str:
        """Return what a field should show."""
        value = self.typed.get(name, getattr(self.values, name))
        if value is None:
            return ""
        return f"{value:.10g}" if isinstance(value, float) else str(value)


def _plain(text: str | list[str], declared: FieldInfo) -> str | list[str]:
    """Take the separators out of a number such as 1,000,000."""
    if isinstance(text, list) or isinstance(declared.default, str):
        return text
    grouped = _GROUPED.fullmatch(text)
    return text.replace(grouped[1], "") if grouped else text


def _unread(cause: str) -> str:
    return (
        "must be a whole number"
        if "integer" in cause
        else "must be a number such as 0.7 or 1,000,000"
    )
