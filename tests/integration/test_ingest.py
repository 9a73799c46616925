"""Sources in, spells out: on both databases wherever the store matters."""

import gzip
import os
import random
import zipfile

import polars as pl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from pipelines.errors import InputError
from pipelines.ingest import reduce, step
from tests.stores import HEADER, Store, drive, write_log

FLEET = [
    *drive("A", 30, fails=[20, 25], temp=[30 + day / 10 for day in range(30)]),
    *drive("B", [*range(5), *range(9, 45)], hours=20_000),
    *drive("C", 6, hours=[78_150, 78_174, 10, 34, "", 82], model="M2"),
    *drive("007", range(10, 44), model="m2", fails=[43]),
]


@pytest.fixture(scope="module")
def in_one_file(tmp_path_factory):
    """The results of the fleet, loaded at once."""
    folder = tmp_path_factory.mktemp("one-file")
    return Store(folder / "workspace").load(write_log(folder / "all.csv", FLEET)).results()


@settings(max_examples=8, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    seed=st.integers(0, 10**6),
    files=st.integers(1, 5),
    repeats=st.integers(0, 40),
    by_date=st.booleans(),
)
def test_any_split_order_or_repetition_gives_the_same_views(
    new_store, in_one_file, seed, files, repeats, by_date
):
    rng, mixed = random.Random(seed), new_store()
    rows = FLEET + rng.choices(FLEET, k=repeats)
    rows.sort() if by_date else rng.shuffle(rows)
    cuts = [0, *sorted(rng.sample(range(len(rows)), files - 1)), len(rows)]
    for number in range(files):
        mixed.ingest(
            write_log(mixed.workspace / f"{number}.csv", rows[cuts[number] : cuts[number + 1]])
        )
    mixed.analyze()
    assert mixed.results() == in_one_file
    assert mixed.quality().get("duplicate_row", 0) == repeats
    mixed.assert_every_row_is_accounted_for()


def test_days_added_one_by_one_equal_one_load(new_store, tmp_path, monkeypatch):
    nightly, whole = new_store(), new_store()
    days = sorted({row[:10] for row in FLEET})
    # A month is extended without the database, so one of them need not see every night.
    at_once = 5 if nightly.db else 1
    for first in range(0, len(days), at_once):
        rows = [row for row in FLEET if row[:10] in days[first : first + at_once]]
        write_log(tmp_path / f"logs/{days[first]}.csv", rows)
        assert nightly.ingest(tmp_path / "logs").files_read == 1
    nightly.analyze()
    monkeypatch.setattr(reduce, "_ROWS_AT_ONCE", 10)
    assert nightly.results() == whole.load(tmp_path / "logs").results()


def test_both_databases_give_the_same_results(small_fleet, small_store, new_database, tmp_path):
    other = Store(tmp_path / "other", new_database()).load_in_full(small_fleet)
    ours, theirs = small_store.results(), other.results()
    for row, same in zip(ours.pop("backtest_summary"), theirs.pop("backtest_summary"), strict=True):
        assert row == pytest.approx(same)
    assert ours == theirs


def test_every_container_holds_the_same_rows(store, tmp_path):
    clean = write_log(tmp_path / "in/a.csv", FLEET)
    (tmp_path / "in/b.csv.gz").write_bytes(gzip.compress(clean.read_bytes()))
    pl.read_csv(clean, try_parse_dates=True).write_parquet(tmp_path / "in/c.parquet")
    with zipfile.ZipFile(tmp_path / "in/d.zip", "w") as archive:
        for name in ("top.csv", "one/top.csv", "one/two/top.csv"):
            archive.write(clean, name)
        for junk in ("__MACOSX/._top.csv", "one/.DS_Store", "README.txt"):
            archive.writestr(junk, "Nothing to see")
    summary = store.ingest(tmp_path / "in/*")
    assert (summary.files_read, summary.files_skipped, summary.rejected) == (6, 3, {})
    store.analyze()
    assert store.quality()["duplicate_row"] == 5 * len(FLEET)
    assert summary.rows_set_aside == 5 * len(FLEET)
    assert "duplicates_disagree" not in store.quality()


def test_links_to_files_are_read_and_links_to_folders_are_counted_as_skipped(store, tmp_path):
    write_log(tmp_path / "in/a.csv", drive("A", 2))
    (tmp_path / "in/b.csv").symlink_to(write_log(tmp_path / "elsewhere/b.csv", drive("B", 2)))
    (tmp_path / "in/loop").symlink_to(tmp_path)
    summary = store.ingest(tmp_path / "in")
    assert (summary.files_read, summary.files_skipped, summary.rejected) == (2, 1, {})


def test_running_again_changes_nothing(store, tmp_path):
    write_log(tmp_path / "a.csv", FLEET)
    store.load(tmp_path).report()
    before = (store.workspace / "fleet.db").read_bytes()
    again = store.ingest(tmp_path)
    assert (again.files_read, again.files_unchanged) == (0, 1)
    assert (store.workspace / "fleet.db").read_bytes() == before


def test_a_changed_file_replaces_its_earlier_version(new_store, tmp_path):
    store, log = new_store(), write_log(tmp_path / "a.csv", drive("A", 20))
    store.ingest(log)
    stamps = log.stat()
    write_log(log, drive("B", 20))
    os.utime(log, ns=(stamps.st_atime_ns, stamps.st_mtime_ns))
    assert store.load(log).one("unit_lifetimes")["unit_id"] == "B"
    assert store.load(write_log(log, drive("B", 3))).one("fleet_summary")["unit_days"] == 3
    assert "file_shrank" in store.quality()
    assert len(store.staged_files()) == 2


def test_a_changed_zip_loses_the_members_that_it_lost(store, tmp_path):
    for names in ("AB", "A"):
        with zipfile.ZipFile(tmp_path / "q.zip", "w") as archive:
            for name in names:
                archive.writestr(f"{name}.csv", "\n".join([HEADER, *drive(name, 2)]))
        assert store.load(tmp_path / "q.zip").one("fleet_summary")["units"] == len(names)


def test_sites_with_one_file_name_both_count_and_one_can_be_withdrawn(new_store, tmp_path, cli):
    store = new_store()
    for site in "AB":
        write_log(tmp_path / f"logs/{site}/2024-01-20.csv", drive(site, 1))
    assert store.load(tmp_path / "logs").one("fleet_summary")["units"] == 2
    assert cli("withdraw", "logs/B", *store.flags).code == 0
    assert [row["status"] for row in cli("sources", *store.flags, "--format", "json").json] == [
        "loaded",
        "withdrawn",
    ]
    assert store.load(tmp_path / "logs").one("unit_lifetimes")["unit_id"] == "A"
    assert cli("ingest", "logs", "--reread", *store.flags).code == 0
    assert store.analyze().fleet["units"] == 2


def test_a_resent_day_keeps_a_failure_that_either_copy_has(store, tmp_path):
    store.load(
        write_log(tmp_path / "a.csv", drive("A", 3, fails=[2])),
        write_log(tmp_path / "b.csv", drive("A", 3)),
    )
    assert (store.one("fleet_summary")["failures"], store.quality()["duplicates_disagree"]) == (
        1,
        1,
    )


def test_a_bad_file_is_rejected_whole_and_the_good_ones_load(new_store, tmp_path, cli):
    store = new_store()
    write_log(tmp_path / "in/good.csv", drive("A", 30), ["2024-01-20,,M1,1,0,5,30"])
    write_log(tmp_path / "in/bad.csv", drive("B", 5), ["never,B,M1,1,0,5,30"] * 2)
    cut = write_log(tmp_path / "in/cut.csv", drive("C", 5))
    cut.write_bytes(cut.read_bytes()[:-25])
    (tmp_path / "in/half.zip").write_bytes(b"PK\x03\x04 and then nothing")
    outcome = cli("ingest", "in", *store.flags)
    assert outcome.code == 3
    for words in (
        "bad.csv: line 7: date 'never'",
        "cut.csv: line 6: the file is cut short",
        "half.zip: the zip",
    ):
        assert words in outcome.err
    assert "1 read, 0 unchanged, 0 skipped, 3 rejected. Rows: 31 read, 1 set aside" in outcome.out
    assert store.analyze().fleet["unit_days"] == 30
    store.assert_every_row_is_accounted_for()
    assert cli("withdraw", "in/bad.csv", "in/cut.csv", "in/half.zip", *store.flags).code == 0
    assert cli("ingest", "in", *store.flags).code == 0
    assert "file_rejected" not in store.quality()


def test_a_file_that_goes_bad_keeps_its_last_good_version(store, tmp_path):
    logs = [write_log(tmp_path / f"{name}.csv", drive(name, 5)) for name in "AB"]
    store.ingest(*logs)
    logs[1].write_text("garbage")
    assert list(store.ingest(*logs).rejected) == [str(logs[1])]
    assert store.analyze().fleet["units"] == 2
    store.ingest(write_log(logs[1], drive("B", 6)))
    assert "file_rejected" not in store.quality()


def test_a_file_that_is_still_being_written_is_noticed(store, tmp_path):
    log = write_log(tmp_path / "a.csv", drive("A", 5))

    def growing(work, jobs, **_):
        write_log(log, drive("A", 6))
        return map(work, jobs)

    with pytest.raises(InputError, match="still being written"):
        step.ingest([log], store.settings(), growing)
    assert store.ingest(log, settle_seconds=600).files_read == 0


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["ingest", "absent.csv"], "absent.csv: no such file"),
        (["run", "absent.csv"], "absent.csv: no such file"),
        (["ingest", "short.csv"], "no column model"),
        (["analyze"], "the store is empty"),
        (["backtest"], "the store is empty"),
        (["report"], "the store is empty"),
        (["show", "alerts"], "the store is empty"),
    ],
)
def test_plain_mistakes_get_one_line_and_leave_no_store(store, tmp_path, cli, arguments, words):
    (tmp_path / "short.csv").write_text("date,serial_number,failure\n2024-01-01,A,0\n")
    outcome = cli(*arguments, *store.flags)
    assert (outcome.code, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert words in outcome.err
    assert not (store.workspace / "fleet.db").exists()


def test_a_lost_staged_file_is_named_and_can_be_made_again(store, tmp_path):
    first, second = (write_log(tmp_path / f"{name}.csv", drive(name, 5)) for name in "AB")
    store.ingest(first)
    for file in store.staged_files():
        file.unlink()
    with pytest.raises(InputError, match=r"A\.csv is missing.*--reread"):
        store.ingest(second)
    step.ingest([first, second], store.settings(), reread=True)
    assert store.analyze().fleet["units"] == 2


def test_the_demos_drives_never_count_in_a_real_fleet(store, tmp_path):
    demo = write_log(store.settings().demo_logs_dir / "a.csv", drive("SIM", 5))
    store.ingest(demo)
    assert (
        store.load(write_log(tmp_path / "a.csv", drive("A", 5))).one("unit_lifetimes")["unit_id"]
        == "A"
    )
    with pytest.raises(InputError, match="another --workspace"):
        store.ingest(demo)
