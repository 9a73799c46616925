"""The check of the surface fails when something goes, and passes when something is added."""

import copy

import pytest
import yaml

from tests.promises.comparing import broken_promises
from tests.promises.python_names import arguments_of
from tests.promises.record import SURFACES_DIR

PROMISED = yaml.safe_load((SURFACES_DIR / "08cda36.yaml").read_text("utf-8"))


def breaks_after(path, change):
    current = entry = copy.deepcopy(PROMISED)
    for key in path:
        entry = entry[key]
    change(entry)
    return broken_promises(PROMISED, current)


@pytest.mark.parametrize(
    ("path", "name"),
    [
        (("names", "pipelines.flows"), "run_flow"),
        (("arguments",), "reliability_core.LifeData.from_frame"),
        (("arguments", "pipelines.api.read_view"), "component"),
        (("attributes", "reliability_core.fit_weibull()"), "b10"),
        (("attributes", "pipelines.api.ingest()"), "rejected"),
        (("keys", "pipelines.api.analyze().alerts[]"), "message"),
        (("classes", "pipelines.api.InputError"), "FleetlifeError"),
        (("settings",), "lead_time_days"),
        (("commands",), "fleetlife accelerate peck"),
        (("commands", "fleetlife analyze"), "--as-of"),
        (("commands", "fleetlife analyze", "--as-of"), "optional"),
        (("commands", "fleetlife fit", "--model"), "choice bathtub"),
        (("json", "analyze"), "alerts[].kind"),
        (("routes",), "GET /metrics"),
        (("routes", "GET /api/views/alerts"), "limit"),
        (("heeded_parameters", "/modeler"), "fill"),
        (("gauges",), "fleetlife_afr"),
        (("report_files",), "index.html"),
        (("views",), "spares"),
        (("views", "weibull_fits"), "b10_hours"),
        (("views", "forecasts", "lower"), "integer"),
    ],
)
def test_a_removal_is_named(path, name):
    (sentence,) = breaks_after(
        path, lambda entry: entry.pop(name) if isinstance(entry, dict) else entry.remove(name)
    )
    assert name in sentence


@pytest.mark.parametrize(
    ("path", "added", "is_break"),
    [
        (("views", "spares"), {"cost": ["number", "DOUBLE"]}, False),
        (("views",), {"unit_risks": {"probability": ["number"]}}, False),
        (("commands",), {"fleetlife check": {"argument 1": ["value"]}}, False),
        (("commands", "fleetlife analyze"), {"--by": ["value", "optional"]}, False),
        (("commands", "fleetlife analyze"), {"--by": ["value"]}, True),
    ],
)
def test_an_addition_is_a_break_only_if_it_is_required(path, added, is_break):
    assert len(breaks_after(path, lambda entry: entry.update(added))) == is_break


def test_columns_keep_their_order():
    def move_to_the_end(columns):
        columns["lower"] = columns.pop("lower")

    assert breaks_after(("views", "forecasts"), move_to_the_end) == [
        "the columns of forecasts have changed their order"
    ]


@pytest.mark.parametrize(
    ("later", "is_break"),
    [
        (lambda data, shape=1, *, seed=0: None, False),
        (lambda data, shape=1, more=2, *, seed=0, other=3: None, False),
        (lambda data=None, shape=1, seed=0: None, False),
        (lambda data, shape=1, *, seed=0, other: None, True),
        (lambda data, more=2, shape=1, *, seed=0: None, True),
        (lambda table, shape=1, *, seed=0: None, True),
        (lambda data, shape=2, *, seed=0: None, True),
        (lambda data, shape, *, seed=0: None, True),
        (lambda data, *, shape=1, seed=0: None, True),
        (lambda data, /, shape=1, *, seed=0: None, True),
    ],
)
def test_a_signature_may_change_only_if_every_old_call_still_works(later, is_break):
    promised, current = (
        {"arguments": {"fit": arguments_of(function)}}
        for function in (lambda data, shape=1, *, seed=0: None, later)
    )
    assert bool(broken_promises(promised, current)) == is_break
