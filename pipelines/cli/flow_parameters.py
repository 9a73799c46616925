"""Turn a command's settings and sources into the parameters that Prefect records."""

import json
import os
from pathlib import Path
from typing import Any

from pipelines.settings import Settings

# Prefect's default limit is 512 KiB, and this leaves room for its own encoding.
_MAX_PARAMETER_BYTES = 500_000
_PATHS_RECORDED = 20


def flow_parameters(settings: Settings, sources: list[str], dask: str | None) -> dict[str, Any]:
    """Absolute paths, as the flow may run elsewhere. Secrets go by the environment, unrecorded."""
    from pipelines.ingest.locations import normalise, storable
    from pipelines.ingest.sources import places_to_read
    from pipelines.ingest.ways import Ways

    # These refuse what no run could use, such as a misspelt role or a URL with a password.
    places_to_read(sources, settings)
    Ways(settings)
    if settings.db:
        os.environ["FLEETLIFE_DB"] = settings.db.get_secret_value()
    given = with_absolute_paths(settings).model_dump(
        mode="json",
        exclude_unset=True,
        exclude={"db", "dashboard_token", "download_base_url", "sources"},
    )
    # Even with none, or the flow would read the blocks again and take every option for a flag.
    given["sources"] = [
        block.model_copy(update={"path": storable(block.path)}).model_dump(
            mode="json", exclude_unset=True
        )
        for block in settings.sources
    ]
    places = [storable(normalise(source)) for source in sources]
    return {"sources": places, "options": given, "dask": dask}


def with_absolute_paths(settings: Settings) -> Settings:
    """A scheduled flow, or a Dask worker, has another current folder."""
    from pipelines.ingest.locations import normalise

    paths: dict[str, Any] = {"workspace": Path(normalise(str(settings.workspace)))}
    if settings.handbook:
        paths["handbook"] = Path(normalise(str(settings.handbook)))
    if settings.staging:
        paths["staging"] = normalise(settings.staging)
    return settings.model_copy(update=paths)


def is_too_large(parameters: dict[str, Any]) -> bool:
    """Whether Prefect would refuse them."""
    return len(json.dumps(parameters)) > _MAX_PARAMETER_BYTES


def cut_to_size(parameters: dict[str, Any]) -> dict[str, Any]:
    """What Prefect records. The flow itself has every path and block from its `Host`."""
    if not is_too_large(parameters):
        return parameters
    sources = parameters["sources"]
    if len(sources) > _PATHS_RECORDED:
        sources = [*sources[:_PATHS_RECORDED], f"and {len(sources) - _PATHS_RECORDED:,} more"]
    return parameters | {"sources": sources, "options": parameters["options"] | {"sources": []}}
