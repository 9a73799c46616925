"""What the other analyses add to the alerts under "Needs action", each in a line."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pipelines.report import outages, repairs
from pipelines.report.drivers import Drivers
from pipelines.report.results import Subject
from pipelines.report.watch import WatchSection
from pipelines.text.wording import chance, counted, listed

# Units are worth a visit if they are at least this likely to fail within the list's horizon.
_WORTH_A_VISIT = 0.1


@dataclass(frozen=True, kw_only=True)
class Lead:
    """`section` is the anchor of the part of the page that has the evidence."""

    heading: str
    text: str
    section: str
    component: str | None = None


def leads(
    components: Sequence[Subject], drivers: Drivers, watch: WatchSection | None
) -> list[Lead]:
    """Give at most one lead of each kind, but every replacement that pays."""
    found = [
        Lead(heading="Find the cause", text=text, section="drivers", component=component)
        for component, text in drivers.sentences[:1]
    ]
    found += [
        Lead(heading="Tackle the worst modes", text=text, section="outages")
        for text in outages.leading_modes(components)
    ]
    return [*found, *_replacements(components), *_riskiest(watch), *_bad_actors(components)]


def _replacements(components: Sequence[Subject]) -> Iterator[Lead]:
    for each in components:
        policy = each.one("replacement_policies")
        # The alert of wear-out has the same advice.
        is_told = any(alert["kind"] == "wear_out" for alert in each["alerts"])
        if policy.get("replacement_age_hours") and not is_told:
            yield Lead(
                heading="Replace early",
                text=policy["advice"],
                section="forecast",
                component=each.name,
            )


def _riskiest(watch: WatchSection | None) -> Iterator[Lead]:
    if watch and watch.unweighed:
        names = ", ".join(row["unit_id"] for row in watch.units[:3])
        others = " and others" if watch.unweighed > 3 else ""
        yield Lead(
            heading="Check the units with warnings",
            text=f"The counters of {counted(watch.unweighed, 'unit')} show one: {names}{others}.",
            section="watch-list",
        )
    elif watch and watch.units and (first := watch.units[0])["probability"] >= _WORTH_A_VISIT:
        yield Lead(
            heading="Check the riskiest units",
            text=(
                f"{first['unit_id']} leads the watch list, with a chance of "
                f"{chance(first['probability'])} of failing within {watch.horizon_days} days."
            ),
            section="watch-list",
        )


def _bad_actors(components: Sequence[Subject]) -> Iterator[Lead]:
    units = [row for each in components for row in each["bad_actors"] if row["in_service"]]
    units.sort(key=lambda row: -row["expected_afr"])
    if units:
        (worst,) = (each for each in components if each.name == units[0]["component"])
        yield Lead(
            heading="Look into the units that keep failing",
            text=(
                f"{counted(len(units), 'unit')} in service failed clearly more than the others: "
                f"{listed([row['unit_id'] for row in units], 3)}.{repairs.other_causes(worst)}"
            ),
            section="repairs",
        )
