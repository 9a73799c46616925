"""Files on a web server, which need offer neither their length nor parts of them."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import IO, TYPE_CHECKING, NamedTuple

from pipelines.errors import InputError, TransientError
from pipelines.readers.limits import check_unpacked

if TYPE_CHECKING:
    from httpx import Response

_TIMEOUT_SECONDS = 60
# Request Timeout and Too Many Requests: the only faults of the client that may pass.
_WORTH_A_RETRY = (408, 429)


def is_on_the_web(url: str) -> bool:
    """Whether it is an HTTP or HTTPS URL."""
    return url.lower().startswith(("http://", "https://"))


class Announcement(NamedTuple):
    """What a server says of a file without sending it. Either is None if it does not say."""

    version: str | None
    seconds_since_change: float | None


def announcement(url: str) -> Announcement:
    """Ask the server about the file."""
    with _request("HEAD", url) as response:
        if response.is_success:
            return Announcement(_version(response), _seconds_since_change(response))
    # Some servers answer only to GET. The body is left unread.
    with _request("GET", url) as response:
        _require_success(response, url)
        return Announcement(_version(response), _seconds_since_change(response))


def fetch(url: str, target: IO[bytes]) -> str:
    """Copy the whole file to `target`, and return a digest of its content."""
    digest = hashlib.sha256()
    with _request("GET", url) as response:
        _require_success(response, url)
        for chunk in response.iter_bytes():
            target.write(chunk)
            digest.update(chunk)
            check_unpacked(target.tell(), response.num_bytes_downloaded)
    return digest.hexdigest()


def may_pass(response: "Response") -> bool:
    """Whether a request that failed with this answer is worth making again."""
    return response.is_server_error or response.status_code in _WORTH_A_RETRY


@contextmanager
def _request(method: str, url: str) -> Iterator["Response"]:
    import httpx

    headers = {"Accept-Encoding": "identity"}
    try:
        with httpx.stream(
            method, url, headers=headers, follow_redirects=True, timeout=_TIMEOUT_SECONDS
        ) as response:
            yield response
    except (httpx.InvalidURL, httpx.UnsupportedProtocol, httpx.TooManyRedirects) as error:
        raise InputError(f"{url}: {error}") from None
    except httpx.DecodingError as error:
        raise InputError(f"{url}: what the server sent cannot be unpacked ({error})") from None
    except httpx.RequestError as error:
        raise TransientError(f"{url}: {str(error) or type(error).__name__}") from None


def _require_success(response: "Response", url: str) -> None:
    if not response.is_success:
        cause = f"{url}: the server answered {response.status_code} {response.reason_phrase}"
        raise TransientError(cause) if may_pass(response) else InputError(cause)


def _version(response: "Response") -> str | None:
    stamps = [response.headers.get(name, "") for name in ("ETag", "Last-Modified")]
    if not any(stamps):
        return None
    described = "\n".join([*stamps, response.headers.get("Content-Length", "")])
    return hashlib.sha256(described.encode()).hexdigest()


def _seconds_since_change(response: "Response") -> float | None:
    """By the server's own clock, where it gives that."""
    changed = _time_in(response, "Last-Modified")
    if changed is None:
        return None
    return ((_time_in(response, "Date") or datetime.now(UTC)) - changed).total_seconds()


def _time_in(response: "Response", header: str) -> datetime | None:
    try:
        moment = parsedate_to_datetime(response.headers.get(header, ""))
    except ValueError:
        return None
    return moment.replace(tzinfo=moment.tzinfo or UTC)
