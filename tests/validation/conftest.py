"""The reference data, which are no part of the project. docs/validation.md says how to get them."""

import os
from dataclasses import dataclass
from pathlib import Path

import pytest

_NAMED = os.environ.get("REFERENCE_DATA")
_FOLDER = Path(_NAMED or Path(__file__).resolve().parents[3] / "shared" / "data").resolve()


@dataclass(frozen=True)
class ReferenceFolder:
    """A test that asks for a file or a pattern that is not there skips, and names it."""

    path: Path

    def __truediv__(self, name):
        """A name with no ending is a folder."""
        if not Path(name).suffix:
            return ReferenceFolder(self.path / name)
        self.glob(name)
        return self.path / name

    @property
    def parent(self):
        return ReferenceFolder(self.path.parent)

    def glob(self, pattern):
        found = sorted(self.path.glob(pattern))
        if not found:
            pytest.skip(f"{self.path / pattern} is absent; see docs/validation.md")
        return found


@pytest.fixture(scope="session")
def shared_data():
    if _NAMED and not _FOLDER.is_dir():
        pytest.fail(f"REFERENCE_DATA names {_FOLDER}, which is no folder", pytrace=False)
    return ReferenceFolder(_FOLDER)
