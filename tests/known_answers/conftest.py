"""The simulated fleet, put through the product once. Tests must not change the store."""

import os
from unittest import mock

import pytest

from pipelines import api
from tests.known_answers import fleet, plant, warned, workshop
from tests.stores import Store


class Views(dict):
    """Views by name, each read when it is first asked for. Some are those of the plant's store."""

    def __init__(self, store, plant_store=None, workshop_store=None):
        self.store, self.plant_store, self.workshop_store = store, plant_store, workshop_store

    def __missing__(self, name):
        store = self.plant_store if name in plant.VIEWS else self.store
        store = self.workshop_store if name in workshop.VIEWS else store
        self[name] = api.read_view(name, **vars(store))
        return self[name]


@pytest.fixture(scope="session")
def analysed(tmp_path_factory):
    """The store after two runs, and views of the first: of the whole log, and then as of AS_OF."""
    folder = tmp_path_factory.mktemp("known-answers")
    store = Store(folder / "workspace")
    settings = fleet.SETTINGS | {"handbook": fleet.write_ratings(folder / "ratings.csv")}
    outside = {name: text for name, text in os.environ.items() if not name.startswith("FLEETLIFE_")}
    with mock.patch.dict(os.environ, outside, clear=True):
        store.ingest(fleet.write_log(folder / "simulated.parquet"))
        store.analyze(**settings)
        first = {name: Views(store)[name] for name in ("alerts", "forecasts", "fleet_summary")}
        store.analyze(as_of=fleet.AS_OF.date(), **settings)
        store.backtest(as_of=fleet.AS_OF.date(), backtest_horizon_days=fleet.BACKTEST_DAYS)
    return store, first


@pytest.fixture(scope="session")
def known_store(analysed):
    return analysed[0]


@pytest.fixture(scope="session")
def plant_store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("known-plant")
    return Store(folder / "workspace").load(plant.write(folder / "logs"), **plant.WINDOW)


@pytest.fixture(scope="session")
def workshop_store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("known-workshop")
    return Store(folder / "workspace").load(workshop.write(folder / "logs"), **workshop.WINDOW)


@pytest.fixture(scope="session")
def views(known_store, plant_store, workshop_store, tmp_path_factory):
    """As of AS_OF, when every rate is steady."""
    views = Views(known_store, plant_store, workshop_store)
    views.update(warned.views(tmp_path_factory.mktemp("known-warned")))
    return views


@pytest.fixture(scope="session")
def views_after_jump(analysed):
    """As of LAST_DAY, 30 days after SIM-STEADY's rate has jumped."""
    return analysed[1]


@pytest.fixture(scope="session")
def report_dir(known_store):
    return known_store.report().parent
