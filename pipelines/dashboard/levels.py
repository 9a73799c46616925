"""Rates at one value of an attribute, counted from the stored facts by the run's own rules."""

import json
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from sqlalchemy import Connection

from pipelines.analysis.rates import component_rates
from pipelines.dashboard.narrowing import Views
from pipelines.facts.names import name_key
from pipelines.history.attributes import UNKNOWN, Attribute
from pipelines.history.catalog import load_catalog
from pipelines.history.derive import derive_past
from pipelines.history.history import History
from pipelines.history.spell_log import Notebook
from pipelines.history.split import split_by
from pipelines.history.stored import load_facts
from pipelines.results.rows import Row, flatten
from pipelines.settings import Settings


def levels_of(connection: Connection, settings: Settings, run: Row, attribute: str) -> list[str]:
    """List an attribute's values, each in one spelling."""
    levels = {
        name_key(level): level
        for _, values in _histories(connection, _of_run(settings, run), run, attribute)
        for level in values.levels
    }
    return [levels[key] for key in sorted(levels, key=lambda key: (len(key), key))]


def rates_at_level(
    connection: Connection, settings: Settings, run: Row, attribute: str, level: str
) -> dict[str, Views]:
    """Count each component's days at that value, as `analyze --by` would."""
    settings, found = _of_run(settings, run), {}
    for history, values in _histories(connection, settings, run, attribute):
        is_level = np.array([name_key(each) == name_key(level) for each in values.levels])
        chosen = replace(
            values, levels=[level], values=np.where(is_level[values.values], 0, UNKNOWN)
        )
        assert history.log is not None
        part = split_by(chosen, history, history.log, Notebook(history.unit_ids))[-1]
        if part.level == level and part.unit_days:
            part = replace(part, component=history.component, level=history.level)
            rates, cells = component_rates(part, settings.age_bins_hours)
            views: Views = {"afr_by_age": [], "exposure_cells": []}
            for row in (*rates.rows, *cells):
                views.setdefault(row.view, []).append(flatten(row))
            found[history.component] = views
    return found


def _of_run(settings: Settings, run: Row) -> Settings:
    """The dashboard may have been started with other settings than the analysis had."""
    used = json.loads(run["settings"])
    known = {name: value for name, value in used.items() if name in Settings.model_fields}
    return Settings.model_validate(dict(settings) | known)


def _histories(
    connection: Connection, settings: Settings, run: Row, attribute: str
) -> Iterator[tuple[History, Attribute]]:
    catalog = load_catalog(connection, settings)
    if catalog.period.as_of != run["as_of"]:
        # Later days have been loaded since the run.
        settings = settings.model_copy(update={"as_of": run["as_of"]})
        catalog = load_catalog(connection, settings)
    for component in catalog.components:
        facts = load_facts(connection, component, settings)
        if not any(attribute in values for values in facts.attribute_sets):
            continue
        for history in derive_past(component, facts, catalog.period, settings).histories:
            for values in history.attributes:
                if values.name == attribute and history.log is not None:
                    yield history, values
