"""Forms whose state is the URL, with a message beside each field that is wrong."""

from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError
from starlette.datastructures import QueryParams

from pipelines.systems.system_spec import causes_by_key

_MAX_CHARACTERS = 300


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
        try:
            fields.model_validate(typed)
        except ValidationError as error:
            errors |= {key.partition(".")[0]: cause for key, cause in causes_by_key(error).items()}
        good = {name: value for name, value in typed.items() if name not in errors}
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
