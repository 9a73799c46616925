"""Folders that the user may not read. Root reads everything, so a child gives that up first."""

import json
import subprocess
import sys

import pytest

from tests.servers import environment

# It works in a folder of its own, as pytest's are closed to other accounts.
SCENES = """
import contextlib, io, json, os, tempfile
from pathlib import Path
from pipelines.cli.app import run_command
from tests.stores import Store, drive, write_log

def ingest(*sources):
    out, err, store = io.StringIO(), io.StringIO(), Store(Path("store"))
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            run_command(["ingest", *sources, *store.flags, "--format", "json"])
        except SystemExit as stop:
            code = stop.code or 0
    ledger = {row["source"]: row["status"] for row in store.view("sources")}
    scene = {"code": code, "error": err.getvalue(), "ledger": ledger}
    scene |= json.loads(out.getvalue() or "{}")
    return json.loads(json.dumps(scene).replace(os.getcwd() + "/", ""))

@contextlib.contextmanager
def closed(folder, mode=0):
    os.chmod(folder, mode)
    yield
    os.chmod(folder, 0o755)

@contextlib.contextmanager
def some_logs():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name in ("in/north/2024/a.csv", "in/south/2024/b.csv"):
            write_log(Path(name), drive(name, 3))
        os.mkdir("in/lost+found")
        yield ingest("in")

if os.getuid() == 0:
    # This makes the late imports, since Python itself may lie in root's home.
    with some_logs():
        os.setgid(65534)
    os.setuid(65534)
scenes = {}
with some_logs():
    with closed("in/south/2024"):
        scenes["deep"], scenes["again"] = ingest("in"), ingest("in")
        scenes["glob"] = ingest("in/*/*/*.csv")
        scenes["beside the glob"] = ingest("in/n*/*/*.csv")
        scenes["alone"] = ingest("in/south/2024")
        scenes["named"] = ingest("in/north", "in/south/2024/b.csv")
    scenes["mended"] = ingest("in")
    with closed("in/south/2024", 0o444):
        scenes["names only"] = ingest("in/**/*.csv")
    scenes["glob mended"] = ingest("in/**/*.csv")
    with closed("in/lost+found"):
        scenes["the system's"] = ingest("in")
print(json.dumps(scenes))
"""
LOADED = {"in/north/2024/a.csv": "loaded", "in/south/2024/b.csv": "loaded"}


@pytest.fixture(scope="module")
def scenes(pytestconfig):
    printed = subprocess.check_output(
        [sys.executable, "-c", SCENES], cwd=pytestconfig.rootpath, env=environment(TMPDIR="/tmp")
    )
    return json.loads(printed)


@pytest.mark.parametrize("name", ["deep", "again", "glob", "names only"])
def test_it_is_a_rejection_and_its_files_stay_loaded(scenes, name):
    scene = scenes[name]
    assert (scene["code"], scene["files_unchanged"]) == (3, 1)
    assert scene["rejected"] == {"in/south/2024": "the folder cannot be read (Permission denied)"}
    assert scene["ledger"] == LOADED | {"in/south/2024": "rejected"}


@pytest.mark.parametrize("name", ["mended", "glob mended"])
def test_the_rejection_goes_once_it_can_be_read(scenes, name):
    assert (scenes[name]["code"], scenes[name]["ledger"]) == (0, LOADED)


@pytest.mark.parametrize("name", ["beside the glob", "the system's"])
def test_one_that_could_hold_no_log_does_no_harm(scenes, name):
    assert (scenes[name]["code"], scenes[name]["rejected"]) == (0, {})


def test_what_is_named_is_not_called_missing(scenes):
    assert scenes["named"]["code"] == 3
    assert scenes["named"]["rejected"] == {
        "in/south/2024/b.csv": "it cannot be reached (Permission denied)"
    }
    assert scenes["alone"]["code"] == 2
    assert "in/south/2024: the folder cannot be read" in scenes["alone"]["error"]
