"""Settings of the watch for data that have stopped arriving."""

from typing import Annotated

from pydantic import Field

from pipelines.settings.section import Section, Several


class FeedSettings(Section):
    """Whether a run expects fresh data, from where, and how soon."""

    watch_feeds: bool | None = Field(
        None, description="Say when data stop arriving. Unless set, only scheduled runs do."
    )
    feed_delay_days: Annotated[int, Field(ge=0, le=3660)] = Field(
        2, description="How long data take to arrive, such as 31 for a monthly export."
    )
    site_attribute: str | None = Field(
        None, description="The attribute that names sites, if not site, datacenter or location."
    )
    closed_feeds: Several[str] = Field(
        (), description="Sites, or kinds of data such as events, that have stopped on purpose."
    )
