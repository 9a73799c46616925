"""What the last check found of each feed, and that in words."""

from dataclasses import dataclass
from datetime import date, datetime
from enum import StrEnum

from sqlalchemy import Connection, select

from pipelines.store.access import newest_run
from pipelines.store.tables import feed_checks
from pipelines.text.wording import counted


class FeedStatus(StrEnum):
    """`replaced` data ended when another kind began. An `unknown` feed has had one day only."""

    ON_TIME = "on_time"
    LATE = "late"
    CLOSED = "closed"
    REPLACED = "replaced"
    UNKNOWN = "unknown"


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """A row of the table feed_checks, whose columns say what each field holds."""

    feed: str
    site: str | None
    status: str
    newest_date: date
    due_date: date | None
    step_days: float | None
    silence_days: float | None
    site_attribute: str | None
    checked_at: str
    run_id: int | None

    @property
    def is_late(self) -> bool:
        """Whether its next data are overdue."""
        return self.status == FeedStatus.LATE

    @property
    def sentence(self) -> str:
        """What a reader must know of a late feed."""
        checked = datetime.fromisoformat(self.checked_at).date()
        where = "" if self.site is None else f" from {self.site}"
        age = counted((checked - self.newest_date).days, "day")
        text = (
            f"No new {self.feed}{where}: they end on {self.newest_date}, {age} before the check "
            f"of {checked}, and more were due by {self.due_date}. "
            f"Later failures{'' if self.site is None else ' there'} may be missing."
        )
        if self.feed == "records":
            text += " If the records go on, move recorded_to forward."
        if self.site is not None and self.feed == "snapshots":
            text += " Its units drop out of the forecasts and spares, which are then too low."
        if self.site is not None:
            text += " If the site has closed, list it in closed_feeds."
        return text


def read_verdicts(connection: Connection) -> list[Verdict]:
    """Those of the last check, the fleet's first. Empty if no run has watched the feeds."""
    verdicts = [Verdict(**row._asdict()) for row in connection.execute(select(feed_checks))]
    return sorted(verdicts, key=lambda each: (each.site or "", each.feed))


def worth_telling(verdicts: list[Verdict]) -> list[Verdict]:
    """The late feeds, but for sites that only stopped along with the whole fleet."""
    late = [each for each in verdicts if each.is_late]
    fleet_ends = {each.feed: each.newest_date for each in late if each.site is None}
    return [
        each
        for each in late
        if each.site is None or (each.due_date or date.min) < fleet_ends.get(each.feed, date.max)
    ]


def late_feed_sentences(connection: Connection) -> list[str]:
    """What the report of the newest run must say. A run that nobody checked says nothing."""
    run_id = newest_run(connection)
    late = worth_telling(read_verdicts(connection))
    return [each.sentence for each in late if each.run_id == run_id]
