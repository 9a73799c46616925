"""Check each feed against today's date. It needs no analysis, so it works when that is skipped."""

import math
from dataclasses import asdict, dataclass, field
from datetime import UTC, date, datetime, timedelta

from sqlalchemy import delete

from pipelines.facts.names import matches, name_key
from pipelines.feeds.arrivals import Arrivals, Feed
from pipelines.feeds.rhythms import Rhythm
from pipelines.feeds.verdicts import FeedStatus, Verdict, read_verdicts, worth_telling
from pipelines.settings import Settings
from pipelines.store.access import exclusive, newest_run
from pipelines.store.bulk import insert
from pipelines.store.tables import feed_checks


@dataclass(frozen=True, kw_only=True)
class FeedSummary:
    """What a check found.

    Attributes:
        late: The late feeds that are worth telling.
        newly_late: Those of them that the check before did not tell.
        recovered: The feeds that it told as late, and that are on time again.
    """

    verdicts: list[Verdict] = field(default_factory=list)
    late: list[Verdict] = field(default_factory=list)
    newly_late: list[Verdict] = field(default_factory=list)
    recovered: list[Verdict] = field(default_factory=list)


def check_feeds(settings: Settings, now: datetime | None = None) -> FeedSummary:
    """Judge every feed as of `now`, and store that for the report and the metrics."""
    now = now or datetime.now(UTC)
    today = now.date()
    with exclusive(settings) as database, database.transaction(write=True) as connection:
        # East of Greenwich it may be tomorrow already.
        arrivals = Arrivals(connection, settings, last_date=today + timedelta(1))
        earlier, run_id = read_verdicts(connection), newest_run(connection)
        verdicts = []
        for feed, rhythm in _with_remembered(arrivals, earlier).items():
            due_date = _due_date(rhythm, settings.feed_delay_days)
            verdicts.append(
                Verdict(
                    feed=feed.kind,
                    site=feed.site,
                    status=_status(feed, due_date, today, arrivals, settings).value,
                    due_date=due_date,
                    site_attribute=arrivals.site_attribute,
                    checked_at=f"{now:%Y-%m-%d %H:%M:%S}",
                    run_id=run_id,
                    **asdict(rhythm),
                )
            )
        connection.execute(delete(feed_checks))
        insert(connection, feed_checks, [asdict(each) for each in verdicts])
        return _changes(earlier, read_verdicts(connection))


def _with_remembered(arrivals: Arrivals, earlier: list[Verdict]) -> dict[Feed, Rhythm]:
    """A silent site keeps its rhythm as it slips out of the part of the log that is searched."""
    rhythms = dict(arrivals.rhythms)
    found = {(feed.kind, name_key(feed.site)): feed for feed in rhythms if feed.site}
    for each in earlier:
        if each.feed != "snapshots" or not each.site:
            continue
        if each.site_attribute != arrivals.site_attribute:
            continue
        before = Rhythm(
            newest_date=each.newest_date, step_days=each.step_days, silence_days=each.silence_days
        )
        feed = found.get((each.feed, name_key(each.site)))
        if feed is None and each.newest_date < arrivals.sites_since:
            rhythms[Feed(each.feed, each.site)] = before
        elif feed and rhythms[feed].step_days is None and before.step_days:
            rhythms[feed] = rhythms[feed].every(before.step_days)
    return rhythms


def _due_date(rhythm: Rhythm, delay_days: int) -> date | None:
    if rhythm.silence_days is None:
        return None
    days = math.floor(rhythm.silence_days) + delay_days
    # Two events that lie years apart allow a silence of millennia.
    return rhythm.newest_date + timedelta(min(days, (date.max - rhythm.newest_date).days))


def _status(
    feed: Feed, due_date: date | None, today: date, arrivals: Arrivals, settings: Settings
) -> FeedStatus:
    names = filter(None, feed)
    if any(matches(name, pattern) for name in names for pattern in settings.closed_feeds):
        return FeedStatus.CLOSED
    if due_date is None:
        return FeedStatus.UNKNOWN
    if today <= due_date:
        return FeedStatus.ON_TIME
    return FeedStatus.REPLACED if _is_replaced(feed.kind, arrivals) else FeedStatus.LATE


def _is_replaced(kind: str, arrivals: Arrivals) -> bool:
    """Whether another kind took over, as when counts cover the years before a log began."""
    if kind not in arrivals.first_dates:
        return False
    own = arrivals.rhythms.get(Feed(kind))
    if own is None:
        return False
    return any(
        (own.newest_date - first_date).days < (own.step_days or 1)
        and Feed(other) in arrivals.rhythms
        and arrivals.rhythms[Feed(other)].newest_date > own.newest_date
        for other, first_date in arrivals.first_dates.items()
    )


def _changes(earlier: list[Verdict], verdicts: list[Verdict]) -> FeedSummary:
    told = {(each.feed, each.site) for each in worth_telling(earlier)}
    late = worth_telling(verdicts)
    on_time = [each for each in verdicts if each.status == FeedStatus.ON_TIME]
    return FeedSummary(
        verdicts=verdicts,
        late=late,
        newly_late=[each for each in late if (each.feed, each.site) not in told],
        recovered=[each for each in on_time if (each.feed, each.site) in told],
    )
