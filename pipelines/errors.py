"""Errors that a user can act on. Each is one line, and sets the command's exit code."""

from enum import IntEnum


class ExitCode(IntEnum):
    """How a command ended."""

    DONE = 0
    FAILED = 1
    BAD_INPUT = 2
    FILE_REJECTED = 3
    ALERT = 4


class FleetlifeError(Exception):
    """The job could not be done."""

    exit_code = ExitCode.FAILED


class InputError(FleetlifeError):
    """A file, option or store is wrong. The message names the file, the place and the cause."""

    exit_code = ExitCode.BAD_INPUT


class TransientError(FleetlifeError):
    """A fault that may pass, such as a busy store or a lost connection: worth a retry."""


class AccessError(InputError):
    """The account may not do that to the store."""


class EmptyStoreError(InputError):
    """The store does not yet hold what the command needs."""
