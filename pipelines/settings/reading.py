"""Settings that decide how a file is read."""

from datetime import date
from typing import Annotated, Literal

from pydantic import Field, field_validator

from pipelines.settings.section import Pairs, Section, Several
from reliability_core.vocabulary.statuses import Meaning


class TableSettings(Section):
    """What settles an ambiguous table of any kind."""

    date_order: Literal["dmy", "mdy", "ymd"] | None = Field(
        None, description="The order in dates such as 01/02/2024: dmy, mdy or ymd."
    )
    decimal: Literal[".", ","] | None = Field(None, description="The decimal mark.")
    encoding: str | None = Field(None, description="The code page of files that are not Unicode.")
    sheet: str | None = Field(None, description="The sheet to read from workbooks.")

    words: Pairs = Field(
        {},
        description="What a status word or a kind of event means, as WORD=MEANING: failed, "
        "working, preventive, removed or ignored.",
    )

    @field_validator("words")
    @classmethod
    def _have_meanings(cls, words: dict[str, str]) -> dict[str, str]:
        for meaning in words.values():
            if meaning.lower() not in tuple(Meaning):
                raise ValueError(f"{meaning} is not one of {', '.join(Meaning)}")
        return {word: meaning.lower() for word, meaning in words.items()}

    @field_validator("encoding")
    @classmethod
    def _is_known(cls, name: str | None) -> str | None:
        try:
            "a".encode(name or "utf-8")
        except LookupError:
            raise ValueError(f"there is no encoding called {name}") from None
        return name


class CadenceSettings(Section):
    """Given to `ingest`, this stays with the files read. Given to `analyze`, it holds for all."""

    cadence_days: Annotated[float, Field(ge=1, le=3660)] | None = Field(
        None, description="The days between snapshots, instead of what is learnt from the log."
    )


class LogSettings(TableSettings, CadenceSettings):
    """How failure logs are read. A change here makes `ingest` read its files again."""

    layout: str | None = Field(
        None,
        description="snapshots, records, register, events or counts, whatever the header shows.",
    )
    attributes: Several[str] = Field(
        (), description="The headers of columns to keep as dated properties of the units."
    )
    counters: Several[str] = Field(
        (), description="Snapshots: the headers of numeric columns that may foretell a failure."
    )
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
