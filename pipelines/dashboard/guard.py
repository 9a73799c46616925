"""Who may ask: anyone on loopback under a loopback name, and otherwise whoever has the token."""

import base64
import ipaddress
import re
import secrets
from dataclasses import dataclass

from fastapi import Request
from fastapi.responses import PlainTextResponse, Response

from pipelines.errors import InputError
from pipelines.settings import Settings

MAX_URL_CHARACTERS = 16_000


def is_loopback(host: str) -> bool:
    """Say whether a name or address can only mean this machine."""
    try:
        return host.lower() == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


@dataclass(frozen=True)
class Guard:
    """Without a token, the Host check keeps other sites' pages from reading the store."""

    token: bytes | None

    @classmethod
    def of(cls, settings: Settings, host: str) -> "Guard":
        """Make the guard of a server that listens on `host`."""
        secret = settings.dashboard_token
        token = secret.get_secret_value().encode() if secret else b""
        if not token and not is_loopback(host):
            raise InputError(f"to listen on {host}, set a secret in FLEETLIFE_DASHBOARD_TOKEN")
        return cls(token if token else None)

    def refusal(self, request: Request) -> Response | None:
        """Answer a request that may not go on, or return None if it may."""
        if self.token is None:
            name = re.sub(r":\d+$", "", request.headers.get("host", "")).strip("[]")
            if not is_loopback(name):
                return PlainTextResponse("This dashboard answers only under a loopback name.", 400)
        elif not secrets.compare_digest(
            _offered(request.headers.get("authorization", "")), self.token
        ):
            challenge = {"WWW-Authenticate": 'Basic realm="fleetlife"'}
            return PlainTextResponse(
                "Give the token as a password or a bearer token.", 401, challenge
            )
        if len(request.scope["query_string"]) > MAX_URL_CHARACTERS:
            return PlainTextResponse("The address is too long.", 414)
        return None


def _offered(header: str) -> bytes:
    scheme, _, value = header.partition(" ")
    if scheme.lower() != "basic":
        return value.encode("latin-1")
    try:
        return base64.b64decode(value).partition(b":")[2]
    except ValueError:
        return b""
