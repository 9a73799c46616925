"""Jobs shared with other processes."""

import os
import signal
import sys
from functools import partial
from pathlib import Path

import pytest

from pipelines.errors import InputError, TransientError
from pipelines.parallel import processes
from pipelines.parallel.local import map_on_all_cores
from tests.servers import wait_until

pytestmark = pytest.mark.skipif(not processes._WORKERS, reason="there is one core")


@pytest.fixture(autouse=True)
def start_at_once(monkeypatch, tmp_path):
    monkeypatch.setattr(processes, "_WORTH_A_PROCESS", ((0, 0),))
    monkeypatch.chdir(tmp_path)


def elsewhere(parent, act, job):
    """The parent dwells on its job until another process has marked the current folder."""
    if os.getpid() != parent:
        Path("taken").touch()
        return act(job)
    wait_until(Path("taken").exists)
    return job


def shared(act):
    return list(map_on_all_cores(partial(elsewhere, os.getpid(), act), range(6), label="test"))


def refuse(job):
    raise InputError("no good")


def die(job):
    os.kill(os.getpid(), signal.SIGKILL)


def test_a_death_is_a_passing_fault_and_the_next_step_has_a_new_process():
    with pytest.raises(TransientError, match="a test process died"):
        shared(die)
    Path("taken").unlink()
    assert shared(abs) == [0, 1, 2, 3, 4, 5]


def test_an_error_comes_back_as_it_is():
    with pytest.raises(InputError, match="no good"):
        shared(refuse)


def has_imported_ahead(job):
    return "tabnanny" in sys.modules


def test_a_process_that_was_started_ahead_has_its_imports_and_takes_jobs():
    processes.start_processes("colorsys", "tabnanny")

    def is_imported_elsewhere():
        Path("taken").unlink(missing_ok=True)
        return any(each is True for each in shared(has_imported_ahead))

    wait_until(is_imported_elsewhere, seconds=60)
