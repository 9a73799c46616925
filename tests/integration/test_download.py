import io
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from pipelines.errors import InputError, TransientError
from pipelines.ingest.download import download, release_files


def a_zip():
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("2013-04-10.csv", "date\n" * 5000)
    return content.getvalue()


ZIP = a_zip()


class Flaky(BaseHTTPRequestHandler):
    """Acts out the server's script, one step a request, and then behaves."""

    def do_GET(self):
        self.server.ranges.append(self.headers["Range"])
        act = self.server.script.pop(0) if self.server.script else "whole"
        if isinstance(act, int):
            return self.send_error(act)
        start = 0 if act == "no ranges" else int((self.headers["Range"] or "bytes=0-")[6:-1])
        body = (ZIP.replace(b"date", b"fate", 1) if act == "corrupt" else ZIP)[start:]
        self.send_response(206 if start else 200)
        self.send_header("Content-Length", len(body))
        self.end_headers()
        return self.wfile.write(body[:10_000] if act == "cut" else body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    with HTTPServer(("127.0.0.1", 0), Flaky) as made:
        made.script, made.ranges, made.url = [], [], f"http://127.0.0.1:{made.server_port}"
        monkeypatch.setenv("FLEETLIFE_DOWNLOAD_BASE_URL", made.url)
        threading.Thread(target=made.serve_forever, args=(0.01,)).start()
        yield made
        made.shutdown()


def fetch(server, folder):
    return download("data_2013.zip", server.url, folder, lambda *_: None, first_wait_seconds=0)


@pytest.mark.parametrize(
    ("script", "ranges"),
    [
        (["cut", 503, "cut"], [None, "bytes=10000-", "bytes=10000-", "bytes=20000-"]),
        (["cut", "no ranges"], [None, "bytes=10000-"]),
        (["corrupt"], [None, None]),
    ],
)
def test_it_retries_resumes_and_verifies(server, tmp_path, script, ranges):
    server.script = script
    assert fetch(server, tmp_path).read_bytes() == ZIP
    assert server.ranges == ranges


def test_it_gives_up_without_leaving_a_bad_zip(server, tmp_path):
    server.script = ["corrupt"] * 9
    with pytest.raises(TransientError, match="not a sound zip"):
        fetch(server, tmp_path)
    server.script = [404]
    with pytest.raises(InputError, match="404"):
        fetch(server, tmp_path)
    assert not list(tmp_path.iterdir())


def test_the_command_prints_the_terms_and_fetches_once(server, cli):
    outcomes = [cli("download", "2013", "2024Q1", "--to", "zips") for _ in range(2)]
    assert outcomes[1].out.split() == ["zips/data_2013.zip", "zips/data_Q1_2024.zip"]
    assert "do not sell" in outcomes[0].err
    assert len(server.ranges) == 2
    assert len(release_files("2016")) == 4
    assert cli("download", "2014Q1").code == 2
