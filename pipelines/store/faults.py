"""The wording that the faults of both databases share."""

from pipelines.errors import FleetlifeError

_MAX_CAUSE_CHARACTERS = 300


def cause_of(error: BaseException) -> str:
    """A driver's message, as one line."""
    return " ".join(str(error).split())[:_MAX_CAUSE_CHARACTERS]


def unexpected(message: str) -> FleetlifeError:
    """The error for a fault that is not the input's and will not pass, such as a full disk."""
    return FleetlifeError(f"{message}; the store keeps its last complete state")
