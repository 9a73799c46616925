"""The simulated fleet with a warning counter, for the views of the watch list."""

from pipelines import api
from tests.fleets import save
from tests.sickening import Sickening
from tests.stores import Store

FLEET = Sickening.draw(units=6000, days=120)
TODAY = FLEET.days - 1
VIEWS = ("unit_risks", "watch_summary", "watch_pulls", "watch_backtests", "watch_record")


def views(folder):
    store = Store(folder / "workspace").load(save(FLEET.daily(), folder / "simulated.parquet"))
    store.backtest()
    return {name: api.read_view(name, **vars(store)) for name in VIEWS}
