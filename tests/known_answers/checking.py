"""How a test says which columns it checks, and how rows are compared.

To check a new column, add it to the frame that its view's test expects, and to that test's
`@checks`. Or write a test of your own in any test module of this folder:

    @checks("forecasts", "new_column")
    def test_the_new_column(views):
        expected = [{"component": "SIM-HOT", "horizon_days": 30, "new_column": worked_out}]
        assert_rows(views["forecasts"], expected, keys="component horizon_days", partial=True)

Such a test takes `views` alone, as test_completeness.py calls it again with each column spoilt.
"""

import numpy as np
import pandas as pd

FLEET = "(fleet)"


def checks(view, *columns):
    """Mark a test as the check of these columns, which are separated by spaces."""

    def mark(test):
        named = [(view, column) for column in " ".join(columns).split()]
        test.checked_columns = [*getattr(test, "checked_columns", []), *named]
        return test

    return mark


def rows_of(view, component, **equal):
    """The rows of a component, or of the fleet for None, with these values in other columns."""
    keep = view.component.isna() if component is None else view.component == component
    for column, value in equal.items():
        keep &= view[column] == value
    return view[keep]


def row_of(view, component, **equal):
    rows = rows_of(view, component, **equal)
    assert len(rows) == 1, f"{component} {equal} has {len(rows)} rows"
    return rows.iloc[0]


def assert_close(found, expected, what, rel=1e-9, margin=0.0):
    """Numbers agree within `rel` of the expected value plus `margin`. Null equals only null."""
    found, expected = np.asarray(found, dtype=float), np.asarray(expected, dtype=float)
    assert found.size, f"{what}: there is nothing to compare"
    np.testing.assert_allclose(found, expected, rtol=rel, atol=margin, err_msg=str(what))


def assert_rows(view, expected, keys, rel=1e-9, margin=0.0, partial=False):
    """The view has the expected rows, and unless `partial` no others. Order does not matter."""
    expected, keys = pd.DataFrame(expected), keys.split()
    found, expected = _indexed(view, keys), _indexed(expected, keys)
    assert found.index.is_unique, f"rows repeat the same {keys}"
    missing, extra = set(expected.index) - set(found.index), set(found.index) - set(expected.index)
    assert not missing, f"rows are missing, such as {min(missing)}"
    assert partial or not extra, f"rows are not expected, such as {min(extra)}"
    found = found.loc[expected.index]
    for column in expected.columns.difference(keys):
        if pd.api.types.is_numeric_dtype(expected[column]):
            assert_close(found[column], expected[column], column, rel, margin)
        else:
            assert _as_text(found[column]) == _as_text(expected[column]), column


def _indexed(frame, keys):
    columns = [_as_text(frame[key], FLEET if key == "component" else "null") for key in keys]
    return frame.set_axis([" ".join(each) for each in zip(*columns, strict=True)])


def _as_text(values, null="null"):
    """Equal values give equal text, whichever type the reader chose for dates and numbers."""
    if pd.api.types.is_numeric_dtype(values):
        values = values.astype(float)
    texts = [str(value).removesuffix(" 00:00:00") for value in values.tolist()]
    return [null if is_null else text for text, is_null in zip(texts, values.isna(), strict=True)]
