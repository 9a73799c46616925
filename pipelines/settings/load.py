"""Gather the settings from their three sources."""

import difflib
import os
import tomllib
from pathlib import Path
from typing import Any

from pydantic import Field, NonNegativeFloat, SecretStr, ValidationError

from pipelines.errors import InputError
from pipelines.settings.analysis import AnalysisSettings
from pipelines.settings.blocks import SourceBlock, beaten_by, laid_over
from pipelines.settings.feeds import FeedSettings
from pipelines.settings.fleet import FleetSettings
from pipelines.settings.forecast import ForecastSettings
from pipelines.settings.reading import LogSettings
from pipelines.settings.section import Section

_PREFIX = "FLEETLIFE_"


class Settings(LogSettings, FleetSettings, AnalysisSettings, ForecastSettings, FeedSettings):
    """Where the store is, and how every step behaves."""

    workspace: Path = Field(
        Path("fleetlife-data"), description="The folder of the store, staged files and report."
    )
    sources: tuple[SourceBlock, ...] = Field(
        (), description="`[[sources]]` blocks: each is a `path`, and settings for reading it."
    )
    db: SecretStr | None = Field(None, description="A database URL, instead of SQLite.")
    staging: str | None = Field(None, description="A folder or fsspec URL for the staged files.")
    lock_wait_seconds: NonNegativeFloat = Field(
        60.0, description="How long to wait for another job on the same store."
    )
    keep_runs: int = Field(
        10, ge=2, description="How many runs keep all their tables. Older ones keep a summary."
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

    def within(self, block: SourceBlock) -> "Settings":
        """The settings for the files that a block covers."""
        return self.model_copy(update=laid_over(dict(self), block.spelt_out) | {"sources": ()})

    def describe(self, *sections: type[Section]) -> str:
        """The settings of these sections as JSON, to record or fingerprint them."""
        return self.model_dump_json(include={key for s in sections for key in s.model_fields})


def config_file() -> Path:
    """Where `fleetlife.toml` is looked for."""
    return Path(os.environ.get(f"{_PREFIX}CONFIG") or "fleetlife.toml")


def load_settings(**flags: Any) -> Settings:
    """Settings from `flags` (None means not given), the environment and `fleetlife.toml`.

    The file is the one in the current folder, unless FLEETLIFE_CONFIG names another. Flags and
    variables beat its blocks. Blocks that are passed as `sources` are taken as they are.
    """
    config, blocks = config_file(), flags.pop("sources", None)
    given = {key: (value, f"{config}: {key}") for key, value in _read_config(config).items()}
    above_file: dict[str, Any] = {}
    for key in Settings.model_fields:
        if key != "sources" and (text := os.environ.get(variable := _PREFIX + key.upper())):
            given[key], above_file[key] = (text, variable), text
    for key, value in flags.items():
        if value is not None and value != []:
            above_file[key] = value
            in_file, _ = given.get(key, (None, ""))
            if isinstance(in_file, dict) and isinstance(value, list):
                # A flag adds to the file's columns or aliases.
                value = [*(f"{name}={text}" for name, text in in_file.items()), *value]
            given[key] = (value, f"option {key}")
    if blocks is not None:
        return _validated(given | {"sources": (blocks, "option sources")})
    settings = _validated(given)
    if not settings.sources:
        return settings
    reading = {key: above_file[key] for key in above_file.keys() & LogSettings.model_fields}
    placed = [block.relative_to(config.parent) for block in settings.sources]
    return settings.model_copy(update={"sources": beaten_by(LogSettings(**reading), placed)})


def _validated(given: dict[str, tuple[Any, str]]) -> Settings:
    """`given` holds each value, and where it came from."""
    try:
        return Settings(**{key: value for key, (value, _) in given.items()})
    except ValidationError as error:
        first = error.errors()[0]
    key, *inner = first["loc"] or ("",)
    place = given[str(key)][1] if key in given else "settings"
    cause, known = first["msg"].removeprefix("Value error, "), Settings.model_fields
    if key == "sources" and len(inner) < 2:
        cause = 'write each as a block: a line [[sources]], and below it path = "..."'
    elif key == "sources":
        place = f"{place}, block {int(inner[0]) + 1}: {inner[1]}"
        key, known = inner[1], SourceBlock.model_fields
    if first["type"] == "extra_forbidden":
        close = difflib.get_close_matches(str(key), known, n=1)
        cause = "no such setting" + (f"; did you mean {close[0]}?" if close else "")
        if key in Settings.model_fields:
            cause = "it holds for all sources, so it goes above the first [[sources]]"
    raise InputError(f"{place}: {cause}")


def _read_config(path: Path) -> dict[str, Any]:
    if not path.exists() and not os.environ.get(f"{_PREFIX}CONFIG"):
        return {}
    try:
        return tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except UnicodeError:
        raise InputError(f"{path}: TOML has to be saved as UTF-8") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: {error}") from None
