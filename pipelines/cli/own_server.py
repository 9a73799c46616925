"""Find the user's own Prefect server, and tell any server's faults in one line."""

from collections.abc import Iterator
from contextlib import contextmanager

from pipelines.errors import FleetlifeError

START_A_SERVER = (
    "start one with `prefect server start`, then run "
    "`prefect config set PREFECT_API_URL=http://127.0.0.1:4200/api`"
)


@contextmanager
def prefect_faults() -> Iterator[None]:
    """The steps tell their own faults, so any that httpx raises is of the Prefect server."""
    import httpx

    try:
        yield
    except httpx.HTTPStatusError as error:
        answer = f"{error.response.status_code} {error.response.reason_phrase}"
        raise FleetlifeError(f"the Prefect server answered {answer}") from None
    except httpx.RequestError as error:
        cause = str(error) or type(error).__name__
        raise FleetlifeError(f"the Prefect server stopped answering ({cause})") from None


def server_url() -> str | None:
    """The user's Prefect server, which must answer; None if they have set none."""
    from prefect import get_client
    from prefect.settings import get_current_settings

    if url := get_current_settings().api.url:
        with get_client(sync_client=True) as client, prefect_faults():
            if client.api_healthcheck():
                raise FleetlifeError(
                    f"no Prefect server answers at PREFECT_API_URL; {START_A_SERVER}"
                )
            # The health check needs no password, and this does.
            client.api_version()
    return url
