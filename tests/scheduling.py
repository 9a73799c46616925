"""A pytest plugin that shares tests out among workers with little waste. `make test` loads it."""

import gc

import pytest

# The slow folders go first, so that no worker is left alone with a long file at the end.
_FIRST = ("validation", "integration", "known_answers", "promises")
# Each worker that gets one of these files would simulate and analyse the same fleets again.
_KEPT_TOGETHER = "known_answers"


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """For `--dist loadgroup`, which sends all the tests of a group to one worker."""

    def rank(item):
        folder = item.path.parent.name
        return _FIRST.index(folder) if folder in _FIRST else len(_FIRST)

    items.sort(key=rank)
    for item in items:
        folder = item.path.parent.name
        group = folder if folder == _KEPT_TOGETHER else f"{folder}.{item.path.stem}"
        item.add_marker(pytest.mark.xdist_group(group))


def pytest_collection_finish():
    """As in the command itself, the collector need not keep walking all that was imported."""
    gc.freeze()
    gc.set_threshold(100_000)
