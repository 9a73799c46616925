"""Where the SQL files and the samples are, in a wheel and in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
_ROOT = _PACKAGE / "_data" if (_PACKAGE / "_data").is_dir() else _PACKAGE.parent

SQL_DIR = _ROOT / "sql"
SAMPLES_DIR = _ROOT / "data_samples"
