"""Run commands with a real pseudo-terminal as their standard output."""

import contextlib
import fcntl
import os
import pty
import struct
import termios
import tty
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

from rich.cells import cell_len

from pipelines.cli.app import run_command


def on_terminal(width, *arguments):
    """What a command that must succeed shows on a terminal so wide."""
    reader, writer = pty.openpty()
    tty.setraw(writer)
    fcntl.ioctl(writer, termios.TIOCSWINSZ, struct.pack("HHHH", 24, width, 0, 0))
    with ThreadPoolExecutor(1) as pool:
        shown = pool.submit(_read_to_the_end, reader)
        # The shell's own COLUMNS would hide the size of this terminal.
        with (
            os.fdopen(writer, "w", encoding="utf-8") as screen,
            contextlib.redirect_stdout(screen),
            mock.patch.dict(os.environ, COLUMNS=""),
        ):
            try:
                run_command([str(argument) for argument in arguments])
            except SystemExit as stop:
                assert not stop.code
        return shown.result().decode()


def widest_line(text):
    return max(map(cell_len, text.splitlines()))


def as_prose(text):
    """Without the line breaks that wrapping put in."""
    return " ".join(text.split())


def table_rows(text):
    """The lines of the first table, from its rule to the empty line after it."""
    return text.partition("─\n")[2].partition("\n\n")[0].splitlines()


def _read_to_the_end(reader):
    blocks = []
    # Linux reports the closing of a terminal as an error.
    with contextlib.suppress(OSError):
        while block := os.read(reader, 1 << 16):
            blocks.append(block)
    os.close(reader)
    return b"".join(blocks)
