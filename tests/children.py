"""Child processes that can be killed or restricted, forked with the product already imported."""

import importlib
import itertools
import multiprocessing
import os
import pwd
import resource
import signal
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

_FORKS = multiprocessing.get_context("forkserver")
# The server only imports. It has run nothing, so it has no threads that a fork would lose.
_FORKS.set_forkserver_preload(
    [
        "alembic.command",
        "filelock",
        "fsspec",
        "pipelines.api",
        "pipelines.cli.app",
        "psycopg",
        "pytest",
        __name__,
    ]
)


def kill_at(point, *arguments):
    """Run a command, which dies by SIGKILL on entering the nth call of a function.

    `point` is the function's module, its class or "", its name, and n.
    """
    assert _run(_command_that_dies, point, arguments) == -signal.SIGKILL, f"{point} was not reached"


def with_full_disk(limit_bytes, *arguments):
    """Run a command that can write no file beyond a size. Return its exit code and its errors."""
    with tempfile.NamedTemporaryFile("r") as errors:
        return _run(_command_without_room, limit_bytes, errors.name, arguments), errors.read()


@contextmanager
def another_account(warm_up):
    """Yield `call(function, *arguments)`, which runs in a child that is no longer root.

    `warm_up` runs first, still as root, to import what lies where only root may read.
    """
    ours, theirs = _FORKS.Pipe()
    child = _FORKS.Process(target=_serve, args=(theirs, warm_up))
    child.start()
    theirs.close()

    def call(function, *arguments):
        ours.send((function, arguments))
        if isinstance(answer := ours.recv(), Exception):
            raise answer
        return answer

    try:
        yield call
    finally:
        child.kill()
        child.join()
        ours.close()


def _run(target, *arguments):
    child = _FORKS.Process(target=target, args=arguments)
    child.start()
    child.join()
    return child.exitcode


def _command(arguments):
    from pipelines.cli.app import run_command

    run_command([str(argument) for argument in arguments])


def _command_that_dies(point, arguments):
    module, owner, name, nth = point
    target = importlib.import_module(module)
    target = getattr(target, owner) if owner else target
    original, calls = getattr(target, name), itertools.count(1)

    def deadly(*args, **kwargs):
        if next(calls) == nth:
            os.kill(os.getpid(), signal.SIGKILL)
        return original(*args, **kwargs)

    setattr(target, name, deadly)
    _command(arguments)


def _command_without_room(limit_bytes, errors, arguments):
    with Path(errors).open("w") as file:
        os.dup2(file.fileno(), 2)
    sys.stderr = sys.__stderr__
    resource.setrlimit(resource.RLIMIT_FSIZE, (limit_bytes, limit_bytes))
    _command(arguments)


def _serve(pipe, warm_up):
    warm_up()
    if os.geteuid() == 0:
        nobody = pwd.getpwnam("nobody")
        os.setgroups([])
        os.setgid(nobody.pw_gid)
        os.setuid(nobody.pw_uid)
    while True:
        function, arguments = pipe.recv()
        try:
            pipe.send(function(*arguments))
        except Exception as error:
            pipe.send(error)
