"""Every numeric column of every view has a check, and that check notices when it is wrong."""

import importlib
from collections import ChainMap
from pathlib import Path

import pandas as pd
import pytest

from tests.promises.web import Dashboard


def named_columns():
    """Each (view, column, test) that a `@checks` in this folder names."""
    return [
        (view, column, test)
        for path in sorted(Path(__file__).parent.glob("test_*.py"))
        if path.name != Path(__file__).name
        for test in vars(importlib.import_module(f"tests.known_answers.{path.stem}")).values()
        for view, column in getattr(test, "checked_columns", ())
    ]


def test_every_numeric_column_has_a_check(known_store):
    numeric = {
        f"{view}.{column}"
        for view, columns in Dashboard(known_store).view_columns().items()
        for column, kind in columns.items()
        if kind in ("number", "integer")
    }
    named = {f"{view}.{column}" for view, column, _ in named_columns()}
    assert sorted(numeric - named) == [], "these need a check; checking.py says how to add one"
    assert sorted(named - numeric) == [], "these are not numeric columns"


@pytest.mark.parametrize("view", sorted({view for view, _, _ in named_columns()}))
def test_each_check_fails_when_its_column_is_wrong(views, view):
    unnoticed = []
    for column, test in [(c, test) for v, c, test in named_columns() if v == view]:
        wrong = pd.to_numeric(views[view][column]) * 1.25
        if column == "drift_sd":
            wrong += 0.15  # Its truth is zero, so its check is only a range.
        try:
            test(ChainMap({view: views[view].assign(**{column: wrong})}, views))
        except AssertionError:
            continue
        unnoticed.append(f"{test.__name__}: {column}")
    assert unnoticed == []
