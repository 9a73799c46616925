"""A system's results in words, the same in the terminal, on its page and in the modeler."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from pipelines.text import wording
from pipelines.text.estimates import RowEstimate

if TYPE_CHECKING:
    from reliability_core.system.assessment import SystemModel
    from reliability_core.system.availability import Availability

_LARGE_NUMBERS = ((1e9, "billion"), (1e6, "million"))
_LEAST_CHANCE = 1e-12
_LEAST_PERCENT = 0.001
_HOURS_IN_YEAR = 8766
_MOST_HOURS_SPELT = 1e9
_ONE_SECOND_HOURS = 1 / 3600


@dataclass(frozen=True)
class ResultRow:
    """A measure, with its value for each version of the system."""

    label: str
    texts: list[str]


def odds(chance: float | None) -> str:
    """Write a chance as a percentage, or as "1 in 20 million" where that would be all zeros."""
    if chance is None:
        return wording.NOTHING
    if chance > 1 - _LEAST_PERCENT:
        return wording.chance(chance)
    if chance >= _LEAST_PERCENT or chance == 0:
        return wording.percent(chance)
    return "under 1 in a trillion" if chance < _LEAST_CHANCE else f"1 in {_large(1 / chance)}"


def system_verdict(system: "SystemModel") -> str:
    """Say how likely the system is to fail in its mission, and how much of the time it is down."""
    mission = f"Over a mission of {wording.age(system.mission_hours)}, the chance of failure is"
    has_repair, unrepaired = system.with_repair is not None, _chance(_without_repair(system))
    if has_repair:
        words = f"{mission} {_chance(_with_repair(system))} with repair, and {unrepaired} without."
    else:
        words = f"{mission} {unrepaired}, if nothing is replaced."
    if system.groups > 1:
        words += (
            f" That is for one group: the chance that any of the {system.groups:,} fails is "
            f"{odds(system.any_group_unreliability(has_repair))}"
            f"{' with repair' if has_repair else ''}."
        )
    if operational := system.operational:
        words += (
            f" {'A group' if system.groups > 1 else 'The system'} is down for "
            f"{_downtime(operational)} a year, an availability of {_up(operational)}."
        )
    return words


def result_rows(versions: Mapping[str, "SystemModel"]) -> list[ResultRow]:
    """List the measures, the most important first, without those that no version has."""
    systems = list(versions.values())
    has_repair = any(each.with_repair for each in systems)
    any_group = (
        f"Chance that any of {systems[0].groups:,} groups fails, "
        f"{'with' if has_repair else 'without'} repair"
    )
    measures: dict[str, Callable[[SystemModel], str]] = {
        "Mission reliability, with repair": lambda s: _reliability(_with_repair(s)),
        "Chance of failure, with repair": lambda s: _chance(_with_repair(s)),
        "Mission reliability, without repair": lambda s: _reliability(_without_repair(s)),
        "Chance of failure, without repair": lambda s: _chance(_without_repair(s)),
        any_group: lambda s: odds(s.any_group_unreliability(has_repair) if s.groups > 1 else None),
        "MTTF without repair": lambda s: _long_time(s.mttf_hours),
        "Inherent availability": lambda s: _up(s.inherent),
        "Operational availability": lambda s: _up(s.operational),
        "Downtime a year, operational": lambda s: _downtime(s.operational),
        "Mean time between outages": lambda s: _long_time(s.mean_hours_between_outages),
    }
    rows = [ResultRow(label, list(map(worded, systems))) for label, worded in measures.items()]
    return [row for row in rows if set(row.texts) != {wording.NOTHING}]


def _with_repair(system: "SystemModel") -> RowEstimate | None:
    chance = system.unreliability_with_repair
    if chance is None:
        return None
    return RowEstimate(chance, *(system.unreliability_with_repair_bounds or (chance, chance)))


def _without_repair(system: "SystemModel") -> RowEstimate:
    chance, band = system.unreliability, system.unreliability_band([system.mission_hours])
    if band is None:
        return RowEstimate(chance, chance, chance)
    return RowEstimate(chance, float(band.lower[0]), float(band.upper[0]))


def _chance(chance: RowEstimate | None) -> str:
    if chance is None:
        return wording.NOTHING
    value, lower, upper = odds(chance.value), odds(chance.lower), odds(chance.upper)
    if lower == upper:
        return value
    if wording.is_vague(chance):
        return f"anywhere from {lower} to {upper}"
    return f"{value} ({lower} to {upper})"


def _reliability(chance: RowEstimate | None) -> str:
    if chance is None:
        return wording.NOTHING
    return f"at least {_nines(chance.upper)}" if wording.is_vague(chance) else _nines(chance.value)


def _nines(chance: float | None) -> str:
    if chance is None:
        return wording.NOTHING
    return wording.chance(1 - chance) if chance > 1 - _LEAST_PERCENT else wording.nines(chance)


def _up(availability: "Availability | None") -> str:
    return _nines(availability.unavailability if availability else None)


def _downtime(availability: "Availability | None") -> str:
    if availability is None:
        return wording.NOTHING
    hours = availability.downtime_hours_per_year
    return "under 1 s" if hours < _ONE_SECOND_HOURS else wording.duration(hours)


def _long_time(hours: float | None) -> str:
    if hours is None or hours < _MOST_HOURS_SPELT or math.isinf(hours):
        return wording.hours(hours)
    years = hours / _HOURS_IN_YEAR
    return "over a billion years" if years > 1e9 else f"{_large(years)} years"


def _large(amount: float) -> str:
    for size, name in _LARGE_NUMBERS:
        if amount >= size:
            return f"{wording.number(amount / size)} {name}"
    return wording.number(amount)
