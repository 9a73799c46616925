"""Put a finished folder in the place of an older one, in one step where the system allows."""

import ctypes
import os
import sys
from pathlib import Path

_CURRENT_FOLDER = -100  # AT_FDCWD
_EXCHANGE = 2  # RENAME_EXCHANGE on Linux, RENAME_SWAP on macOS


def replace_folder(new: Path, target: Path) -> None:
    """Afterwards `target` holds the new content, and `new` the old content, if there was any."""
    if not target.exists():
        new.rename(target)
    elif not _exchange(os.fsencode(new), os.fsencode(target)):
        aside = new.with_name(f"{new.name}-old")
        target.rename(aside)
        new.rename(target)
        aside.rename(new)


def _exchange(first: bytes, second: bytes) -> bool:
    if sys.platform == "win32":
        return False
    library = ctypes.CDLL(None)
    if hasattr(library, "renameat2"):
        return not library.renameat2(_CURRENT_FOLDER, first, _CURRENT_FOLDER, second, _EXCHANGE)
    return hasattr(library, "renamex_np") and not library.renamex_np(first, second, _EXCHANGE)
