"""Gather the settings from their three sources."""

import difflib
import os
import tomllib
from pathlib import Path
from typing import Any

from pydantic import Field, NonNegativeFloat, SecretStr, ValidationError

from pipelines.errors import InputError
from pipelines.settings.analysis import AnalysisSettings
from pipelines.settings.fleet import FleetSettings
from pipelines.settings.forecast import ForecastSettings
from pipelines.settings.reading import LogSettings
from pipelines.settings.section import Section

_PREFIX = "FLEETLIFE_"


class Settings(LogSettings, FleetSettings, AnalysisSettings, ForecastSettings):
    """Where the store is, and how every step behaves."""

    workspace: Path = Field(
        Path("fleetlife-data"), description="The folder of the store, staged files and report."
    )
    db: SecretStr | None = Field(None, description="A database URL, instead of SQLite.")
    staging: str | None = Field(None, description="A folder or fsspec URL for the staged files.")
    lock_wait_seconds: NonNegativeFloat = Field(
        60.0, description="How long to wait for another job on the same store."
    )
    settle_seconds: NonNegativeFloat = Field(
        0.0, description="Leave files that changed more recently than this for the next run."
    )
    download_base_url: str = Field(
        "https://f001.backblazeb2.com/file/Backblaze-Hard-Drive-Data/",
        description="Where releases are fetched from.",
    )
    dashboard_token: SecretStr | None = Field(
        None, description="Needed to serve the dashboard beyond loopback."
    )

    @property
    def report_dir(self) -> Path:
        """The folder that holds the published report."""
        return self.workspace / "report"

    @property
    def demo_logs_dir(self) -> Path:
        """The folder of the demo's simulated logs."""
        return self.workspace / "demo-logs"

    def describe(self, *sections: type[Section]) -> str:
        """The settings of these sections as JSON, to record or fingerprint them."""
        return self.model_dump_json(include={key for s in sections for key in s.model_fields})


def load_settings(**flags: Any) -> Settings:
    """Settings from `flags` (None means not given), the environment and `fleetlife.toml`.

    The file is the one in the current folder, unless FLEETLIFE_CONFIG names another.
    """
    config = Path(os.environ.get(f"{_PREFIX}CONFIG") or "fleetlife.toml")
    given = {key: (value, f"{config}: {key}") for key, value in _read_config(config).items()}
    for key in Settings.model_fields:
        if text := os.environ.get(variable := _PREFIX + key.upper()):
            given[key] = (text, variable)
    for key, value in flags.items():
        if value is not None and value != []:
            if isinstance(given.get(key, [None])[0], dict) and isinstance(value, list):
                # A flag adds to the file's columns or aliases.
                value = [*(f"{name}={text}" for name, text in given[key][0].items()), *value]
            given[key] = (value, f"option {key}")
    try:
        return Settings(**{key: value for key, (value, _) in given.items()})
    except ValidationError as error:
        first = error.errors()[0]
        key = str(first["loc"][0]) if first["loc"] else ""
        cause = first["msg"].removeprefix("Value error, ")
        if first["type"] == "extra_forbidden":
            close = difflib.get_close_matches(key, Settings.model_fields, n=1)
            cause = "no such setting" + (f"; did you mean {close[0]}?" if close else "")
        raise InputError(f"{given[key][1] if key in given else 'settings'}: {cause}") from None


def _read_config(path: Path) -> dict[str, Any]:
    if not path.exists() and not os.environ.get(f"{_PREFIX}CONFIG"):
        return {}
    try:
        return tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except UnicodeError:
        raise InputError(f"{path}: TOML has to be saved as UTF-8") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: {error}") from None
