"""Settings that decide which units make up each component, and as of when."""

from datetime import date

from pydantic import NonNegativeFloat

from pipelines.settings.section import Pairs, Section, Several


class FleetSettings(Section):
    """Which part of the store is analysed."""

    as_of: date | None = None
    aliases: Pairs = {}  # noqa: RUF012 (pydantic copies defaults)
    include: Several[str] = ()
    exclude: Several[str] = ()
    min_capacity_tb: NonNegativeFloat | None = None
    max_capacity_tb: NonNegativeFloat | None = None
