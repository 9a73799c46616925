"""The surface in Python: the names in each `__all__`, and what they return."""

import dataclasses
import enum
import inspect
import typing
from pathlib import Path

import pandas as pd

import reliability_core as core
from pipelines import api

# Fits expose these, but what lies behind them is the optimiser's own business.
_NOT_ENTERED = {"region", "terms", "estimators"}
# Deep enough for `fit_weibull().goodness.verdict`.
_DEPTH = 2


def _modules():
    from pipelines import flows

    return core, api, flows


def _is_ours(kind):
    return kind.__module__.partition(".")[0] in ("pipelines", "reliability_core")


def arguments_of(function):
    """Each argument as "POSITION, keyword = DEFAULT", less the parts that it lacks."""
    arguments = {}
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    for position, parameter in enumerate(parameters, 1):
        if parameter.name.startswith("_"):
            continue
        if parameter.kind is parameter.VAR_POSITIONAL:
            arguments["*"] = f"{position} = ()"
        elif parameter.kind is parameter.VAR_KEYWORD:
            arguments["**"] = "keyword = {}"
        else:
            ways = {
                parameter.POSITIONAL_ONLY: f"{position}",
                parameter.POSITIONAL_OR_KEYWORD: f"{position}, keyword",
                parameter.KEYWORD_ONLY: "keyword",
            }
            default = "" if parameter.default is parameter.empty else f" = {parameter.default!r}"
            arguments[parameter.name] = ways[parameter.kind] + default
    return arguments


def _public_names(thing):
    """Of a class or an instance, less those that come from the standard library's base classes."""
    kind = thing if inspect.isclass(thing) else type(thing)
    names = set(getattr(thing, "__dict__", ()))
    for base in filter(_is_ours, kind.__mro__):
        names |= {*vars(base), *inspect.get_annotations(base)}
    return sorted(name for name in names if not name.startswith("_"))


def _describe(path, thing, found, depth=0):
    """Paths name the way to a thing and not its class, which is free to move or be renamed."""
    kind = thing if inspect.isclass(thing) else type(thing)
    if hasattr(thing, "keys") and not inspect.isclass(thing):
        found["keys"][path] = sorted(map(str, thing.keys()))
        members = [each for each in thing.values() if _is_ours(type(each))]
        if members:
            _describe(f"{path}[]", members[0], found, depth)
    elif isinstance(thing, list | tuple) and not _is_ours(kind):
        if thing:
            _describe(f"{path}[]", thing[0], found, depth)
    elif _is_ours(kind):
        found["attributes"][path] = _public_names(thing)
        if not inspect.isclass(thing) and kind.__name__ in core.__all__:
            return
        for name in _public_names(thing):
            if inspect.isroutine(getattr(kind, name, None)) and callable(getattr(kind, name)):
                found["arguments"][f"{path}.{name}"] = arguments_of(getattr(kind, name))
            elif thing is not kind and depth + 1 < _DEPTH and name not in _NOT_ENTERED:
                value = getattr(thing, name)
                if type(value).__name__ not in core.__all__:
                    _describe(f"{path}.{name}", value, found, depth + 1)


def _core_results(samples):
    """A real result of each function that returns more than a number."""
    table = pd.read_csv(samples / "lifetimes.csv")
    data = core.LifeData.from_frame(table, time="time", failed="failed", entry="entry", mode="mode")
    tested = pd.read_csv(samples / "accelerated_test.csv")
    life = core.Weibull(2.5, 1000)
    part = core.Component("part", life, mttr_hours=4)
    fitters = "bathtub defect_wearout exponential limited lognormal modes weibull"
    calls = {f"fit_{name}": (data,) for name in fitters.split()} | {
        "annual_failure_rate": (3, 1000),
        "best_replacement_age": (life, 1, 5),
        "count_parts": ([core.PartLine("resistor", 10, 0.1)],),
        "field_mtbf": (3, 1000),
        "fit_accelerated_test": (
            core.LifeData.from_frame(tested, time="time", count="count"),
            {"temp_c": (tested["temp_c"], "arrhenius")},
        ),
        "fit_weibayes": (data, 2),
        "k_of_n": (1, [part, part]),
        "kaplan_meier": (data,),
        "mix_mechanisms": ([0.9, 0.7], [0.9, 0.1], 85, 150),
        "parallel": (part, part),
        "rank_models": (data,),
        "series": (part, part),
        "standby": (part, part),
        "update_mtbf": (2e6, 3, 1e6),
    }
    results = {f"{name}()": getattr(core, name)(*arguments) for name, arguments in calls.items()}
    weibull, system = results["fit_weibull()"], core.SystemModel(results["series()"], 100)
    results["fit_weibull().survival()"] = weibull.survival([1000.0])
    results["SystemModel().operational"] = system.operational
    return {f"reliability_core.{path}": result for path, result in results.items()}


def _api_results(store, log, samples):
    return {
        "pipelines.api.ingest()": store.ingest(log),
        "pipelines.api.analyze()": store.analyze(),
        "pipelines.api.backtest()": store.backtest(),
        "pipelines.api.load_system()": api.load_system(samples / "storage_node.yaml"),
    }


def python_surface(store, log, samples):
    found = {"names": {}, "arguments": {}, "attributes": {}, "keys": {}, "classes": {}}
    for module in _modules():
        found["names"][module.__name__] = sorted(module.__all__)
        for name in module.__all__:
            path, thing = f"{module.__name__}.{name}", getattr(module, name)
            if not inspect.isclass(thing):
                function = getattr(thing, "fn", thing)
                found["arguments"][path] = arguments_of(function)
                # Running each flow would take too long, so its result is taken as declared.
                returned = typing.get_type_hints(function).get("return")
                if function is not thing and dataclasses.is_dataclass(returned):
                    _describe(f"{path}()", returned, found)
                elif returned in (Path, pd.DataFrame):
                    found["classes"][f"{path}()"] = [returned.__name__]
                continue
            _describe(path, thing, found)
            bases = [b.__name__ for b in thing.__mro__[1:] if b.__name__ in module.__all__]
            if bases:
                found["classes"][path] = bases
            if issubclass(thing, enum.Enum):
                found["keys"][path] = [member.value for member in thing]
            elif not issubclass(thing, Exception):
                found["arguments"][path] = arguments_of(thing)
    for path, result in (_core_results(samples) | _api_results(store, log, samples)).items():
        _describe(path, result, found)
    return {section: dict(sorted(entries.items())) for section, entries in found.items()}
