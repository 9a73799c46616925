"""The last check of the feeds, as gauges for Prometheus."""

from collections.abc import Iterator
from datetime import UTC, datetime, time

from sqlalchemy import Connection

from pipelines.feeds.verdicts import read_verdicts
from pipelines.results.rows import Row

# Its name, its meaning, and its samples as labels and a value.
Gauge = tuple[str, str, list[tuple[Row, float]]]


def feed_gauges(connection: Connection) -> Iterator[Gauge]:
    """There are none until a run has watched the feeds. The whole fleet has the empty site."""
    verdicts = read_verdicts(connection)
    if not verdicts:
        return
    late: list[tuple[Row, float]] = []
    newest: list[tuple[Row, float]] = []
    for each in verdicts:
        labels = {"feed": each.feed, "site": each.site or ""}
        late.append((labels, int(each.is_late)))
        newest.append((labels, datetime.combine(each.newest_date, time(), UTC).timestamp()))
    checked = datetime.fromisoformat(verdicts[0].checked_at).replace(tzinfo=UTC).timestamp()
    yield "feed_late", "1 if the feed's next data were overdue at the last check.", late
    yield "feed_newest_timestamp_seconds", "The last day of the feed's data.", newest
    yield "feed_checked_timestamp_seconds", "When the feeds were last checked.", [({}, checked)]
