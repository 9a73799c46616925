"""Settings that decide how a file is read."""

from datetime import date
from typing import Annotated, Literal

from pydantic import Field, field_validator

from pipelines.settings.section import Pairs, Section

_LOG_ROLES = (
    "date", "unit", "component", "failed", "hours", "temp_c", "capacity_bytes",
    "installed", "removed", "age_hours", "recorded_from", "recorded_to",
)  # fmt: skip


class TableSettings(Section):
    """What settles an ambiguous table of any kind."""

    date_order: Literal["dmy", "mdy", "ymd"] | None = Field(
        None, description="The order in dates such as 01/02/2024: dmy, mdy or ymd."
    )
    decimal: Literal[".", ","] | None = Field(None, description="The decimal mark.")
    encoding: str | None = Field(None, description="The code page of files that are not Unicode.")
    sheet: str | None = Field(None, description="The sheet to read from workbooks.")

    @field_validator("encoding")
    @classmethod
    def _is_known(cls, name: str | None) -> str | None:
        try:
            "a".encode(name or "utf-8")
        except LookupError:
            raise ValueError(f"there is no encoding called {name}") from None
        return name


class LogSettings(TableSettings):
    """How failure logs are read. A change here makes `ingest` read its files again."""

    columns: Pairs = Field({}, description="The header that holds each role, as ROLE=HEADER.")
    recorded_from: date | None = Field(
        None, description="Service records: the first day on which failures were recorded."
    )
    recorded_to: date | None = Field(
        None, description="Service records: the last day on which failures were recorded."
    )
    max_bad_row_share: Annotated[float, Field(ge=0, le=1)] = Field(
        0.1, description="A file with more bad rows than this share, and than one, is rejected."
    )
    min_temp_c: Annotated[float, Field(ge=-200)] = Field(
        -40.0, description="Lower temperatures count as empty."
    )
    max_temp_c: Annotated[float, Field(le=2000)] = Field(
        100.0, description="Higher temperatures count as empty."
    )

    @field_validator("columns")
    @classmethod
    def _are_roles(cls, columns: dict[str, str]) -> dict[str, str]:
        for role in columns:
            if role not in _LOG_ROLES:
                raise ValueError(f"{role} is not one of {', '.join(_LOG_ROLES)}")
        return columns
