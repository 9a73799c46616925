"""The [[sources]] blocks of fleetlife.toml: where files are, and how those files are read."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from pydantic import Field

from pipelines.settings.reading import LogSettings


class SourceBlock(LogSettings):
    """Only the settings that a block spells out count. The others come from outside it."""

    path: str = Field(min_length=1, description="A file, folder, glob, zip or URL.")

    @property
    def spelt_out(self) -> dict[str, Any]:
        """Its own reading settings, by name."""
        return {key: getattr(self, key) for key in self.model_fields_set - {"path"}}

    def relative_to(self, folder: Path) -> "SourceBlock":
        """The block, with a relative path taken to start in `folder`."""
        if "://" in self.path:
            return self
        path = folder.absolute() / Path(self.path).expanduser()
        return self.model_copy(update={"path": path.as_posix()})


def laid_over(lower: Mapping[str, Any], upper: Mapping[str, Any]) -> dict[str, Any]:
    """The values of `upper`. Its columns and words add to those of `lower`."""
    return {
        key: lower.get(key, {}) | value if isinstance(value, dict) else value
        for key, value in upper.items()
    }


def beaten_by(flags: LogSettings, blocks: Sequence[SourceBlock]) -> tuple[SourceBlock, ...]:
    """The blocks, with what the flags spell out in place of their own values.

    Of a workbook's blocks, `--sheet` picks the one for that sheet, if there is one.
    """
    given = {key: getattr(flags, key) for key in flags.model_fields_set}
    picked = {block.path for block in blocks if flags.sheet and block.sheet == flags.sheet}
    return tuple(
        block.model_copy(update=laid_over(block.spelt_out, given))
        for block in blocks
        if block.path not in picked or block.sheet == flags.sheet
    )
