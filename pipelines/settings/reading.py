"""Settings that decide how a file is read."""

from typing import Literal

from pipelines.settings.section import Pairs, Section


class TableSettings(Section):
    """What settles an ambiguous table of any kind."""

    date_order: Literal["dmy", "mdy"] | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None
    sheet: str | None = None


class LogSettings(TableSettings):
    """How failure logs are read. A change here makes `ingest` read its files again."""

    columns: Pairs = {}  # noqa: RUF012 (pydantic copies defaults)
