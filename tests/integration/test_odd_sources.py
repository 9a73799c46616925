"""Files that are damaged, oddly named, no logs, very many, or on a plain web server."""

import io
import os
import sys
import threading
import time
import zipfile
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import polars as pl
import pytest

from pipelines.errors import InputError, TransientError
from pipelines.ingest import stage, staging, step
from pipelines.readers.opening import NothingToReadError
from pipelines.simulation.logs import Simulation
from tests.plants import statuses, totals
from tests.stores import HEADER, Store, drive, write_log


def log(serial, days):
    return "\n".join([HEADER, *drive(serial, days), ""]).encode()


def zipped(members, packing=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", packing) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return bytearray(data.getvalue())


def make_reader_raise(monkeypatch, error):
    real = stage.open_table

    def open_table(stream, name, *more):
        if name.endswith("odd.csv"):
            raise error
        return real(stream, name, *more)

    monkeypatch.setattr(stage, "open_table", open_table)


@pytest.fixture
def folder(tmp_path):
    return write_log(tmp_path / "in/good.csv", drive("A", 3)).parent


@pytest.mark.parametrize(
    "error",
    [KeyError("\0\udcff"), MemoryError(), OSError(5, "I/O"), pl.exceptions.PanicException()],
)
def test_whatever_a_reader_raises_rejects_only_its_file(store, folder, monkeypatch, error):
    make_reader_raise(monkeypatch, error)
    odd = write_log(folder / "odd.csv", drive("B", 3))
    summary = store.ingest(folder)
    assert (summary.files_read, list(summary.rejected)) == (1, [str(odd)])


def test_bad_zips_and_links_are_rejected_alone_with_advice(store, folder):
    for name, packing in (("bz", zipfile.ZIP_BZIP2), ("xz", zipfile.ZIP_LZMA)):
        data = zipped({"a.csv": log("B", 200)}, packing)
        data[60:90] = b"\xff" * 30
        (folder / f"{name}.zip").write_bytes(data)
    data = zipped({"a.csv": log("B", 2)})
    data[8] = data[data.rindex(b"PK\x01\x02") + 10] = 9
    (folder / "d64.zip").write_bytes(data)
    (folder / "link.csv").symlink_to(folder / "nowhere")
    os.mkfifo(folder / "pipe.csv")
    summary = store.ingest(folder)
    causes = {name.rpartition("/")[2]: cause for name, cause in summary.rejected.items()}
    assert (summary.files_read, summary.files_skipped, len(causes)) == (1, 1, 4)
    assert "damaged" in causes["bz.zip::a.csv"] and "damaged" in causes["xz.zip::a.csv"]
    assert "Deflate64" in causes["d64.zip::a.csv"] and "repack" in causes["d64.zip::a.csv"]


def test_a_name_that_is_not_utf8_is_spelt_out(new_store, folder, cli):
    store = new_store()
    write_log(folder / os.fsdecode(b"d\xe9/caf\xe9.csv"), drive("B", 2))
    (folder / os.fsdecode(b"d\xe9/\xff.doc")).touch()
    assert store.ingest(folder).files_read == 2
    assert store.ingest(r"in/d\xe9/caf\xe9.csv").files_unchanged == 1
    assert (totals(store), statuses(store)[r"caf\xe9.csv"]) == ((5, 0), "loaded")
    assert cli("withdraw", os.fsdecode(b"in/d\xe9"), *store.flags).code == 0
    assert totals(store) == (3, 0)


def test_files_with_nothing_to_read_are_skipped_with_their_reasons(store, folder, monkeypatch):
    make_reader_raise(monkeypatch, NothingToReadError("no drive answered"))
    (folder / "odd.csv").touch()
    (folder / "settings.json").write_text('{"seed": 1}')
    for summary in (store.ingest(folder), store.ingest(folder)):
        assert (summary.files_skipped, summary.rejected) == (2, {})
        told = "\n".join(summary.remarks)
        assert "odd.csv: no drive answered" in told and "settings.json: " in told
    assert statuses(store)["odd.csv"] == "skipped"


def test_tiny_files_share_staged_files_yet_come_and_go_alone(store, tmp_path):
    rows = drive("A", 20, fails=[19]) + drive("B", 20, hours=5000)
    for number, row in enumerate(rows):
        write_log(tmp_path / f"in/{number}.csv", [row])
    store.ingest(tmp_path / "in")
    assert len(list(store.workspace.glob("staged/*/*"))) == 4, "sightings and spells of two months"
    step.withdraw([str(tmp_path / "in/39.csv")], store.settings())
    store.analyze()
    whole = Store(tmp_path / "whole").load(write_log(tmp_path / "all.csv", rows[:39]))
    assert store.results() == whole.results()


@pytest.mark.parametrize("rows_at_once", [1, 100, 10_000])
def test_files_of_any_kind_and_span_share_staged_files(store, tmp_path, monkeypatch, rows_at_once):
    monkeypatch.setattr(staging, "_MAX_WAITING_ROWS", rows_at_once)
    for number in range(6):
        log = write_log(tmp_path / f"in/{number}.csv", drive(f"U{number}", 70 + number))
        if number % 2:
            pl.read_csv(log).write_parquet(log.with_suffix(".parquet"))
            log.unlink()
    store.ingest(tmp_path / "in")
    # The months are built again from what is staged.
    step.withdraw([str(tmp_path / "in/2.csv")], store.settings())
    store.analyze()
    days = {row["unit_id"]: row["unit_days"] for row in store.view("unit_lifetimes")}
    assert days == {"U0": 70, "U1": 71, "U3": 73, "U4": 74, "U5": 75}


def test_a_rotation_loses_no_day(store, tmp_path):
    current = write_log(tmp_path / "in/drives.csv", drive("A", 3))
    store.ingest(current.parent)
    current.rename(tmp_path / "in/drives.csv.1")
    write_log(current, drive("A", [3, 4], hours=1072))
    write_log(tmp_path / "in/other.CSV-20240131", drive("B", 2))
    write_log(tmp_path / "in/drives.csv.tmp", drive("C", 9))
    summary = store.ingest(current.parent)
    assert (summary.files_read, summary.files_skipped, totals(store)) == (3, 1, (7, 0))


def test_a_simulation_does_not_count_its_own_parameters_as_skipped(store, tmp_path):
    list(Simulation(days=2).with_units(20).write(tmp_path / "in"))
    summary = store.ingest(tmp_path / "in")
    assert (summary.files_read, summary.files_skipped) == (2, 0)
    assert set(statuses(store).values()) == {"loaded"}


class PlainServer(BaseHTTPRequestHandler):
    """Sends no length and no ranges. It answers HEAD only if it gives stamps."""

    def do_HEAD(self):
        self.start(200 if self.server.has_stamps else 501)

    def do_GET(self):
        content = self.server.files.get(self.path, 404)
        self.start(content if isinstance(content, int) else 200)
        if not isinstance(content, int):
            self.server.sent += 1
            self.wfile.write(content)

    def start(self, status):
        self.send_response(status)
        if self.server.has_stamps:
            self.send_header("ETag", f'"{hash(bytes(self.server.files[self.path]))}"')
        if self.path in self.server.ages:
            changed = time.time() - self.server.ages[self.path]
            self.send_header("Last-Modified", formatdate(changed, usegmt=True))
        self.end_headers()

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setitem(sys.modules, "aiohttp", None)
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), PlainServer) as web:
        web.files, web.ages, web.sent, web.has_stamps = {}, {}, 0, False
        web.url = f"http://127.0.0.1:{web.server_port}"
        threading.Thread(target=web.serve_forever, args=(0.01,)).start()
        yield web
        web.shutdown()


@pytest.mark.parametrize("has_stamps", [True, False])
def test_files_on_the_web_are_read_once_for_each_version(store, server, has_stamps):
    server.has_stamps = has_stamps
    server.files = {
        "/a.csv": log("A", 3),
        "/z.zip": zipped({"b.csv": log("B", 4), "c.csv": log("C", 1)}),
    }
    urls = [server.url + name for name in server.files]
    first, again = store.ingest(*urls), store.ingest(*urls)
    assert (first.files_read, again.files_read, again.files_unchanged) == (3, 0, 3)
    assert server.sent == 2 or not has_stamps
    assert totals(store) == (8, 0)
    server.files = {"/a.csv": log("A", 6), "/z.zip": zipped({"b.csv": log("B", 4)})}
    store.ingest(*urls)
    assert totals(store) == (10, 0)


def test_a_file_on_the_web_is_left_to_settle(store, server):
    server.files = {"/old.csv": log("A", 3), "/new.csv": log("B", 4), "/undated.csv": log("C", 1)}
    server.ages = {"/old.csv": 7200, "/new.csv": 5}
    summary = store.ingest(*(server.url + name for name in server.files), settle_seconds=3600)
    assert (summary.rows_read, summary.files_skipped) == (4, 1)
    assert summary.remarks == [f"{server.url}/new.csv: changed just now; left for the next run"]


@pytest.mark.parametrize(("status", "error"), [(404, InputError), (503, TransientError)])
def test_only_a_servers_own_fault_is_worth_a_retry(store, server, status, error):
    server.files["/a.csv"] = status
    with pytest.raises(error, match=f"a.csv: the server answered {status}"):
        store.ingest(f"{server.url}/a.csv")
