"""A component's past, cleaned and ready for the mathematics."""

from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property

import polars as pl

from pipelines.history.ages import AgeBasis
from pipelines.history.attributes import Attribute
from pipelines.history.repairs import Repairs
from pipelines.history.repeats import Repeats
from pipelines.history.spell_log import SpellLog
from reliability_core.fleet.counts import PeriodCounts
from reliability_core.fleet.exposure import Exposure
from reliability_core.forecast.evidence import Evidence
from reliability_core.recurrence.likely_ages import with_likely_ages


@dataclass(frozen=True, kw_only=True)
class History:
    """A component, or its part at one level of an attribute, as known at the end of `as_of`.

    Attributes:
        component: Its name in the results.
        whole_component: The same, without the level. Ratings go by this name.
        level: None unless components are split by an attribute.
        exposure: The days that are known unit by unit. There may be none.
        counts: The other days, which are known only as totals.
        unit_ids: The serial of each unit number in `exposure`.
        log: The sighting or record behind each spell of `exposure`, with its readings.
        repairs: None unless its units come back after failing.
        attributes: Those that were loaded with it.
        events: Those of its units: the table's columns, `unit`, `use`, and for a failure that
            counts its `day`, `down_until_at` and `is_open`. See `history.events`.
    """

    component: str
    whole_component: str
    level: str | None
    as_of: date
    exposure: Exposure
    counts: PeriodCounts = field(default_factory=PeriodCounts.none)
    unit_ids: pl.Series
    age_basis: AgeBasis
    capacity_bytes: int | None
    log: SpellLog | None = None
    repairs: Repairs | None = None
    attributes: tuple[Attribute, ...] = ()
    events: pl.DataFrame = field(default_factory=pl.DataFrame)

    @property
    def unit_days(self) -> int:
        """All of its days at risk."""
        return self.exposure.unit_days + int(self.counts.unit_days.sum())

    @property
    def failures(self) -> int:
        """All of its failures."""
        return self.exposure.failures + int(self.counts.failures.sum())

    @property
    def units_in_service(self) -> int:
        """How many units are working at the end."""
        return int(self.exposure.is_in_service.sum()) + self.counts.in_service(self.as_of)

    @cached_property
    def repeats(self) -> Repeats | None:
        """None unless its units are repaired, and it has had a failure."""
        if self.repairs is None or not self.exposure.failures:
            return None
        return Repeats.of(self.exposure, self.repairs.total_hours, self.repairs.is_renewal)

    @property
    def dispersion(self) -> float:
        """The variance of its count of failures over a Poisson count's: above 1 with bad actors."""
        return self.repeats.spread.dispersion() if self.repeats else 1.0

    @cached_property
    def fully_aged(self) -> Exposure:
        """The exposure for forecasts, in which a renewed unit of unknown age has a likely one."""
        if self.repairs and self.repairs.is_renewal:
            return with_likely_ages(self.exposure, self.repairs.total_hours)
        return self.exposure

    def evidence(self) -> Evidence:
        """What a forecast needs to know of it."""
        exposure = self.exposure
        evidence = Evidence.of(self.fully_aged, self.as_of).with_counts(self.counts, self.as_of)
        if self.repairs:
            # A level of a split component may have had no repair of its own yet.
            evidence = replace(evidence, is_repaired=True, is_renewed=self.repairs.is_renewal)
        if self.repeats:
            ahead = self.repeats.present_rates(exposure) * exposure.is_in_service[exposure.is_last]
            evidence = replace(evidence, unit_mix=self.repeats.lasting.mix(ahead))
        return evidence
