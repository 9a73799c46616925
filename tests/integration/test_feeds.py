"""Dead feeds: when each kind of data is late, and who is told."""

import asyncio
from datetime import UTC, date, datetime, time, timedelta

import httpx
import numpy as np
import pytest
from prometheus_client.parser import text_string_to_metric_families

from pipelines.dashboard.app import create_app
from pipelines.errors import InputError
from pipelines.feeds.rhythms import random_rhythm
from pipelines.feeds.step import check_feeds
from pipelines.feeds.verdicts import late_feed_sentences
from pipelines.store.access import reading
from tests.plants import write_csv
from tests.stores import HEADER, START, drive, write_log


def day(number):
    return START + timedelta(number)


def check(store, on, **settings):
    on = day(on) if isinstance(on, int) else on
    return check_feeds(store.settings(**settings), datetime.combine(on, time(6), UTC))


def names(verdicts):
    return [each.site or each.feed for each in verdicts]


def statuses(summary):
    return {(each.feed, each.site): each.status for each in summary.verdicts}


def sentences(store):
    with reading(store.settings()) as connection:
        return late_feed_sentences(connection)


def write_sites(path, **days_by_site):
    units = [
        [f"{row},{site}" for row in drive(f"{site}{number}", days)]
        for site, days in days_by_site.items()
        for number in range(3)
    ]
    return write_log(path, *units, header=f"{HEADER},datacenter")


# The log starts on a Saturday. Each is allowed its longest usual gap, and two days to arrive.
@pytest.mark.parametrize(
    ("days", "settings", "last_day_on_time"),
    [
        pytest.param(range(30), {}, 29 + 1 + 2, id="daily"),
        pytest.param([d for d in range(35) if d % 7 > 1], {}, 34 + 3 + 2, id="weekdays"),
        pytest.param(range(0, 71, 7), {}, 70 + 10 + 2, id="weekly"),
        pytest.param([0, 31, 60, 91, 121], {}, 121 + 45 + 2, id="monthly"),
        pytest.param([*range(20), *range(80, 90)], {}, 89 + 1 + 2, id="after an outage"),
        pytest.param(range(30), {"feed_delay_days": 31}, 29 + 1 + 31, id="exported monthly"),
        pytest.param([0], {"cadence_days": 14}, 21 + 2, id="a given cadence"),
    ],
)
def test_snapshots_are_late_by_their_own_cadence(store, tmp_path, days, settings, last_day_on_time):
    store.ingest(write_log(tmp_path / "log.csv", drive("A", days), drive("B", days)))
    assert check(store, last_day_on_time, **settings).late == []
    (late,) = check(store, last_day_on_time + 1, **settings).late
    assert (late.newest_date, late.due_date) == (day(days[-1]), day(last_day_on_time))


def test_one_snapshot_has_no_rhythm_to_judge_by(store, tmp_path):
    store.ingest(write_log(tmp_path / "log.csv", drive("A", 1)))
    assert statuses(check(store, 500)) == {("snapshots", None): "unknown"}


def test_stray_and_future_rows_are_no_sign_of_life(store, tmp_path):
    fleet = [drive(f"U{number}", 20) for number in range(6)]
    future = [drive(f"F{number}", [9000]) for number in range(6)]
    store.ingest(write_log(tmp_path / "log.csv", *fleet, *future, drive("X", [49])))
    assert [each.newest_date for each in check(store, 50).late] == [day(19)]


def test_a_site_dies_stays_dead_and_recovers(new_store, tmp_path):
    store = new_store()
    store.ingest(write_sites(tmp_path / "1.csv", North=40, South=30, Weekly=range(0, 36, 7)))
    first, second = check(store, 40), check(store, 41)
    assert (names(first.late), names(first.newly_late)) == (["South"], ["South"])
    assert (names(second.late), second.newly_late) == (["South"], [])
    assert "drop out of the forecasts and spares" in first.late[0].sentence

    # By now its last spells lie before the months that are searched.
    later = write_sites(tmp_path / "2.csv", North=range(40, 300), Weekly=range(42, 300, 7))
    store.ingest(later)
    assert [(each.site, each.newest_date) for each in check(store, 300).late] == [
        ("South", day(29))
    ]

    store.ingest(write_sites(tmp_path / "3.csv", South=[299]))
    back = check(store, 300)
    assert (back.late, names(back.recovered)) == ([], ["South"])


def test_a_dead_fleet_is_told_once_and_a_closed_site_not_at_all(store, tmp_path):
    store.ingest(write_sites(tmp_path / "log.csv", North=40, East=39, South=20))
    assert names(check(store, 60).late) == ["snapshots", "South"]
    closed = check(store, 40, closed_feeds=["sou*"])
    assert (closed.late, statuses(closed)["snapshots", "South"]) == ([], "closed")
    assert names(closed.recovered) == ["snapshots"]
    with pytest.raises(InputError, match="ingest with --attribute hall"):
        check(store, 40, site_attribute="hall")


def test_quarterly_counts_have_half_a_quarter_to_arrive_until_a_log_replaces_them(store, tmp_path):
    rows = [["period", "component", "unit_days", "failures"], ["2023Q4", "M1", "9000", "1"]]
    store.ingest(write_csv(tmp_path / "counts.csv", rows))
    due = date(2023, 12, 31) + timedelta(92 + 46 + 2)
    assert (check(store, due).late, names(check(store, due + timedelta(1)).late)) == (
        [],
        ["counts"],
    )
    store.ingest(write_log(tmp_path / "log.csv", drive("A", 200)))
    assert statuses(check(store, 200)) == {
        ("counts", None): "replaced",
        ("snapshots", None): "on_time",
    }


def test_work_orders_are_late_once_their_silence_is_beyond_chance(store, tmp_path):
    assets = [["unit", "component", "installed", "Site"]]
    assets += [[site, "Pump", "2020-01-01", site] for site in ("Busy", "Calm")]
    orders = [["unit", "started"]]
    orders += [["Busy", str(day(number))] for number in range(0, 201, 4)]
    orders += [["Calm", str(day(number))] for number in (2, 90, 150)]
    files = write_csv(tmp_path / "assets.csv", assets), write_csv(tmp_path / "orders.csv", orders)

    def late_on(number, window_end):
        window = {"recorded_from": START, "recorded_to": day(window_end)}
        store.ingest(*files, attributes=["Site"], **window)
        return [(each.feed, each.site) for each in check(store, number).late]

    # Fifty gaps of four days allow 200 (1000^(1/50) - 1) = 29.6 days, and two more to arrive.
    assert late_on(225, window_end=225) == []
    assert late_on(232, window_end=232) == [("events", None)]
    orders += [["Calm", str(day(231))]]
    write_csv(files[1], orders)
    assert late_on(231, window_end=231) == []
    assert late_on(232, window_end=232) == [("events", "Busy")]
    # The orders go on, but the analysis cannot pass the end of the window.
    assert ("records", None) in late_on(231, window_end=150)


def test_a_live_feed_of_random_events_is_called_dead_once_in_a_thousand_gaps():
    gaps = np.random.default_rng(1).exponential(100, (8000, 6))
    allowed = [random_rhythm(np.cumsum(row).astype(np.int64)).silence_days for row in gaps]
    # The chance that the next gap is longer is known exactly.
    assert np.mean(np.exp(-np.array(allowed) / 100)) == pytest.approx(0.001, rel=0.4)


def test_only_a_checked_run_says_so_and_the_metrics_keep_saying_it(store, tmp_path, cli):
    def feed_metrics():
        client = httpx.AsyncClient(transport=httpx.ASGITransport(create_app(store.settings())))
        answer = asyncio.run(client.get("http://127.0.0.1/metrics"))
        families = text_string_to_metric_families(answer.raise_for_status().text)
        return {
            (family.name.removeprefix("fleetlife_feed_"), sample.labels.get("site")): sample.value
            for family in families
            for sample in family.samples
            if family.name.startswith("fleetlife_feed_")
        }

    today = (datetime.now(UTC).date() - START).days
    days = {"North": range(today - 20, today), "South": range(today - 20, today - 9)}
    store.load(write_sites(tmp_path / "log.csv", **days))
    assert (sentences(store), feed_metrics()) == ([], {})

    outcome = cli("feeds", *store.flags, "--fail-on-alert")
    assert (outcome.code, sentences(store)) == (4, outcome.err.splitlines())
    assert outcome.err.startswith(f"No new snapshots from South: they end on {day(today - 10)}, ")
    metrics = feed_metrics()
    assert [metrics["late", site] for site in ("", "North", "South")] == [0, 0, 1]
    assert metrics["newest_timestamp_seconds", "South"] == 86_400 * (
        (day(today - 10) - date(1970, 1, 1)).days
    )

    store.analyze(as_of=day(today - 15))
    assert (sentences(store), feed_metrics()) == ([], metrics)
    assert cli("feeds", *store.flags, "--closed-feeds", "south", "--fail-on-alert").code == 0


def test_every_page_tells_of_a_dead_feed_though_no_analysis_ran_since(store, tmp_path):
    def pages():
        return [page.read_text("utf-8") for page in store.report().parent.rglob("*.html")]

    store.load(write_sites(tmp_path / "log.csv", north=30, south=12))
    assert not any("out of date" in page for page in pages())
    check(store, 30)
    assert all("No new snapshots from south: they end on 2024-01-31" in page for page in pages())
    check(store, 30, closed_feeds=["south"])
    assert not any("out of date" in page for page in pages())
