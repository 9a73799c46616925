"""The forecast in words, and why it differs where it departs from the last months."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from pipelines.report.periods import first_day_of, period_months
from pipelines.report.results import Subject
from pipelines.results.rows import Row
from pipelines.text.wording import about, counted, listed, percent
from reliability_core.units import DAYS_PER_AFR_YEAR

_RECENT_DAYS = 55
# A forecast departs if it differs from the recent pace by this factor, and by more than chance.
_DEPARTING_RATIO, _DEPARTING_SDS = 1.3, 2.0
# A change in the number of units, or in the rate, is given as a reason from this factor on.
_TELLING_RATIO = 1.15
_COMPONENTS_EXPLAINED = 2


@dataclass(frozen=True, kw_only=True)
class _Recent:
    """The last two months or so, or the last period of counts."""

    since: date
    days: int
    unit_days: int
    failures: int

    @property
    def afr(self) -> float:
        return self.failures / self.unit_days * DAYS_PER_AFR_YEAR


@dataclass(frozen=True, kw_only=True)
class Departure:
    """`gap` is the failures forecast less those at the recent pace, over `horizon_days`."""

    component: str
    horizon_days: int
    gap: float
    sentence: str


def forecast_sentence(subject: Subject) -> str:
    """Say how many will fail over the shortest horizon, and what to stock."""
    if not subject["forecasts"]:
        return "No unit is still in service, so there is no forecast."
    ahead, stock = subject.one("forecasts"), subject.one("spares")
    spares = counted(stock["spares"], "spare")
    if subject.name is None and subject.fleet["components"] > 1:
        spares += " across the components"
    sentence = (
        f"Of {counted(ahead['units_in_service'], 'unit')} in service, about "
        f"{about(ahead['expected'])} should fail in the next {ahead['horizon_days']} days"
    )
    if ahead["lower"] is not None:
        sentence += f" (90% interval {ahead['lower']:,} to {ahead['upper']:,})"
    sentence += (
        f". Hold {spares} for a lead time of {stock['lead_time_days']} days at "
        f"{stock['service_level'] * 100:g}% service."
    )
    if ahead["standing"] == "untested":
        sentence += " With under two months of history, this forecast is untested."
    return sentence


def departure(subject: Subject) -> Departure | None:
    """Explain a component's shortest forecast that departs from its recent pace, if any does."""
    if (recent := _recent(subject)) is None:
        return None
    for ahead in subject["forecasts"]:
        horizon_days, expected = ahead["horizon_days"], ahead["expected"]
        pace = recent.failures / recent.days * horizon_days
        if not _departs(expected / horizon_days * recent.days, recent.failures):
            continue
        sentence = (
            f"Since {recent.since} it had {counted(recent.failures, 'failure')}, a pace of "
            f"{about(pace)} in {horizon_days} days, yet the forecast is {about(expected)}. "
        )
        sentence += " ".join(_reasons(subject, recent, ahead, is_higher=expected > pace))
        return Departure(
            component=ahead["component"],
            horizon_days=horizon_days,
            gap=expected - pace,
            sentence=sentence,
        )
    return None


def departures(components: Sequence[Subject]) -> list[Departure]:
    """List them, with those that come soonest and weigh most at the top."""
    found = [each for each in map(departure, components) if each]
    return sorted(found, key=lambda each: (each.horizon_days, -abs(each.gap)))


def fleet_departures(components: Sequence[Subject]) -> Iterator[str]:
    """Explain the first few, and name the others."""
    found = departures(components)
    for each in found[:_COMPONENTS_EXPLAINED]:
        yield f"{each.component}: {each.sentence}"
    if others := [each.component for each in found[_COMPONENTS_EXPLAINED:]]:
        yield f"The forecast departs for {listed(others)} too. Each one's page says why."


def _recent(subject: Subject) -> _Recent | None:
    if subject.is_monthly:
        spans = [(row["month"], row) for row in subject["failures_by_month"]]
    else:
        spans = [
            (first_day_of(period_months(row["period"])[0]), row) for row in subject["afr_by_period"]
        ]
    totals = subject.one("component_summary")
    rows, since, days = [], totals["last_date"], 0
    for start, row in reversed(spans):
        rows.append(row)
        since = max(start, totals["first_date"])
        if (days := (totals["last_date"] - since).days + 1) >= _RECENT_DAYS:
            break
    if not rows:
        return None
    return _Recent(
        since=since,
        days=days,
        unit_days=sum(row["unit_days"] for row in rows),
        failures=sum(row["failures"] for row in rows),
    )


def _departs(expected: float, observed: int) -> bool:
    low, high = sorted((expected, observed))
    is_beyond_chance = high - low > _DEPARTING_SDS * math.sqrt(max(high, 1))
    return high > _DEPARTING_RATIO * low and is_beyond_chance


def _reasons(subject: Subject, recent: _Recent, ahead: Row, *, is_higher: bool) -> Iterator[str]:
    """Split the gap into the number of units, their using up, a passing spell, and a trend."""

    def tells(after: float, before: float) -> bool:
        return after > _TELLING_RATIO * before if is_higher else before > _TELLING_RATIO * after

    def failures_at(afr: float) -> float:
        hazard = afr * years
        return float(units * (hazard if subject["repair_trends"] else -math.expm1(-hazard)))

    units, years = ahead["units_in_service"], ahead["horizon_days"] / DAYS_PER_AFR_YEAR
    units_then, at_recent_rate = recent.unit_days / recent.days, failures_at(recent.afr)
    reasons = []
    if tells(units, units_then):
        reasons.append(
            f"It has {counted(units, 'unit')} in service now, against {units_then:,.0f} on an "
            "average day of the log then."
        )
    if tells(at_recent_rate, units * recent.afr * years):
        reasons.append("Each failure leaves fewer units to fail, as replacements are not counted.")
    yield from reasons
    if reasons and not tells(ahead["expected"], at_recent_rate):
        return

    usual_afr = subject.one("component_summary")["afr"]
    is_spell = tells(usual_afr, recent.afr)
    if is_spell:
        yield (
            f"The recent AFR is {percent(recent.afr)}, against {percent(usual_afr)} overall, and "
            f"the forecast takes part of that for a {'good' if is_higher else 'bad'} spell that "
            "will pass."
        )
    if not is_spell or tells(ahead["expected"], failures_at(usual_afr)):
        yield _trend(subject.one("ageing")["verdict"], is_higher=is_higher)
    if recent.failures:
        yield f"If the recent rate holds, expect about {about(at_recent_rate)}."


def _trend(verdict: str | None, *, is_higher: bool) -> str:
    if verdict == ("wear_out" if is_higher else "infant_mortality"):
        return f"Its rate {'rises' if is_higher else 'falls'} as its units age."
    return (
        f"No {'rise' if is_higher else 'fall'} is established, but the forecast is the mean of all "
        f"the futures that the data allow, and some are far {'worse' if is_higher else 'better'}."
    )
