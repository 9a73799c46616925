"""What a reader must know before trusting any number: nothing large happens quietly."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from sqlalchemy import Connection, func, select

from pipelines.analysis.cadences import cadence_sentence
from pipelines.facts.quality import REASONS
from pipelines.results.quality import CadenceRow, DataQualityRow
from pipelines.results.rates import ComponentSummaryRow
from pipelines.store.tables import source_files
from pipelines.store.views import read_typed
from pipelines.text.wording import counted, listed

_LARGE_SHARE = 0.05
# The fleet's page passes over a component with fewer failures. Its own page still tells.
_MIN_FAILURES_TO_NAME = 10


@dataclass(frozen=True)
class _Rule:
    """What a rule did, which way that biases the numbers, and the option that settles it.

    `counts` says what its row_count is a share of: the files' rows, the days on which a unit was
    seen, the days at risk, or all days with those that are missing.
    """

    counts: Literal["rows", "sightings", "days", "missing"]
    happened: str
    bias: str
    remedy: str


_RULES = {
    "bad_row": _Rule(
        "rows",
        "Rows that could not be read were set aside",
        "The AFR is too low if they hold more than their share of failures, and else too high",
        "Mend them, or name the right column with --column",
    ),
    "outside_window": _Rule(
        "rows",
        "Records that lie outside the recording window were set aside",
        "That biases nothing if failures went unrecorded then; otherwise the bounds are too wide",
        "--recorded-from and --recorded-to set the window",
    ),
    "failed_after_window": _Rule(
        "rows",
        "Failures after the end of the recording window do not count",
        "The AFR is too low if the rate has risen since",
        "--recorded-to moves the end",
    ),
    "duplicate_row": _Rule(
        "sightings",
        "Rows that repeat a unit and a day count once",
        "If they are different units under one serial, the AFR is too high",
        "--column unit=HEADER names the column that tells units apart",
    ),
    "value_unreadable": _Rule(
        "rows",
        "Unreadable hours or temperatures count as empty",
        "Ages and the effect of heat then rest on the other rows, and may be off either way",
        "Mend them, or name the right column with --column",
    ),
    "temperature_implausible": _Rule(
        "rows",
        "Temperatures outside the plausible range count as empty",
        "If they are real, the effect of heat is understated",
        "--min-temp-c and --max-temp-c set the range",
    ),
    "after_failure": _Rule(
        "sightings",
        "What was logged of units after their first failure was set aside",
        "If they were repaired, the failures and the units in service are too few",
        "--repair PATTERN=renewal or PATTERN=minimal counts it",
    ),
    "still_failed": _Rule(
        "sightings",
        "Units flagged at one sighting after another count as one failure",
        "If each flag was a new failure, the AFR is too low",
        "Give the failures as service records, with --layout records",
    ),
    "new_life": _Rule(
        "sightings",
        "Units that came back after a failure count as good as new, unless a record gives the age",
        "The AFR holds either way, but if repairs leave a unit as old as it was, wear is hidden",
        "--repair PATTERN=minimal keeps the age, and PATTERN=none ends a unit at its failure",
    ),
    "flag_on_every_row": _Rule(
        "sightings",
        "Failed units carry the flag on every row, so each is taken to fail at its last sighting",
        "If they had failed when first seen, their ages at failure are too high",
        "Flag only the row of the failure, or name another column with --column failed=HEADER",
    ),
    "between_sightings": _Rule(
        "days",
        "Units count as at risk on the days between their sightings",
        "The AFR is too low if a failure on those days would not have been logged",
        "--cadence-days sets the cadence, and 1 counts only the days seen",
    ),
    "missed_snapshots": _Rule(
        "days",
        "Units count as at risk across one or two missed snapshots",
        "The AFR is too low if failures went unrecorded then",
        "A shorter --cadence-days makes those gaps holes",
    ),
    "beyond_sightings": _Rule(
        "days",
        "Failures come between snapshots, so units also count as at risk for half a step before "
        "they are first seen and after they are last seen",
        "The AFR is too low if they came and went on the days of the snapshots",
        "--cadence-days sets the step",
    ),
    "unit_gap": _Rule(
        "missing",
        "Days on which units were missing from the log, and later came back, are not exposure",
        "The AFR is too high if a failure on those days would still have been logged",
        "--cadence-days N counts gaps of up to 3 × N days",
    ),
    "failed_unwatched": _Rule(
        "sightings",
        "Failures of units not seen working just before count in rates, but not in life fits",
        "The AFR is too high if they failed during a hole, and the fits may miss early failures",
        "A longer --cadence-days bridges more",
    ),
    "hours_absurd": _Rule(
        "sightings",
        "Impossible hour readings were not used",
        "If they are real, the oldest units are missing from the fits, and wear-out may be hidden",
        "--max-age-hours sets the limit",
    ),
    "hours_slow": _Rule(
        "days",
        "Hour counters ran at under half the pace of the calendar, yet each day counts as 24 h",
        "For units that run part of the day, ages and the MTBF are too high in running hours",
        "If the column is not a counter of hours, name the right one with --column hours=HEADER",
    ),
    "age_unknown": _Rule(
        "sightings",
        "Units with no usable hours count in rates, but not by age",
        "The fitted lives are too long if those units fail more than the rest, and else too short",
        "--column hours=HEADER names the counter, and --max-age-hours sets its limit",
    ),
    "attribute_unknown": _Rule(
        "days",
        "Days before a unit had a value to split by count under (unknown)",
        "The levels' rates are too low if failing units more often lack a value",
        "Ingest every file with that --attribute",
    ),
}
_INFERRED = ("between_sightings", "beyond_sightings")


@dataclass(frozen=True, kw_only=True)
class Cautions:
    """What the cautions of the newest run follow from."""

    quality: list[DataQualityRow]
    summaries: list[ComponentSummaryRow]
    cadences: list[CadenceRow]
    rows_read: int

    @classmethod
    def read(cls, connection: Connection) -> "Cautions":
        """They are worked out when asked for, since findings on files change between runs."""
        return cls(
            quality=read_typed(connection, DataQualityRow),
            summaries=read_typed(connection, ComponentSummaryRow),
            cadences=read_typed(connection, CadenceRow),
            rows_read=int(connection.scalar(select(func.sum(source_files.c.rows_read))) or 0),
        )

    def of_fleet(self) -> list[str]:
        """A rule that is large only for some components is told with their names."""
        large = self._large_rules(self.quality, self.summaries)
        messages = [self._tell(reason, size) for reason, size in large.items()]
        elsewhere: dict[str, list[str]] = defaultdict(list)
        for name in dict.fromkeys(each.whole_component for each in self.summaries):
            quality, parts = self._concerning(name)
            failures = sum(each.totals.rate.failures for each in parts)
            failures += sum(row.failures or 0 for row in quality if row.effect == "set_aside")
            if failures >= _MIN_FAILURES_TO_NAME:
                for reason, size in self._large_rules(quality, parts).items():
                    if reason not in large:
                        elsewhere[reason].append(f"{size} of {name}")
        messages += [self._tell(reason, listed(sizes)) for reason, sizes in elsewhere.items()]
        return [*self._whatever_their_size(), *messages]

    def of_component(self, summary: ComponentSummaryRow) -> list[str]:
        """Those for the top of one component's page."""
        large = self._large_rules(*self._concerning(summary.whole_component))
        messages = [self._tell(reason, size) for reason, size in large.items()]
        if summary.age_basis == "first_sight":
            messages.insert(0, "The log has no hours: every age here counts from first sight.")
        return messages

    def _concerning(self, name: str) -> tuple[list[DataQualityRow], list[ComponentSummaryRow]]:
        quality = [row for row in self.quality if row.source == name]
        return quality, [each for each in self.summaries if each.whole_component == name]

    def _large_rules(
        self, quality: list[DataQualityRow], summaries: list[ComponentSummaryRow]
    ) -> dict[str, str]:
        """The size in words of each rule that touches a large share of these components."""
        days = sum(each.totals.rate.unit_days for each in summaries)
        failures = sum(each.totals.rate.failures for each in summaries)
        sightings = days - sum(row.row_count for row in quality if row.reason in _INFERRED)
        sizes = {}
        for reason, rule in _RULES.items():
            rows = sum(row.row_count for row in quality if row.reason == reason)
            failed = sum(row.failures or 0 for row in quality if row.reason == reason)
            is_left_out = REASONS[reason][0] == "set_aside" or reason == "failed_after_window"
            whole = {
                "rows": self.rows_read,
                "sightings": sightings + (rows if is_left_out else 0),
                "days": days,
                "missing": days + rows,
            }[rule.counts]
            all_failures = failures + (failed if is_left_out else 0)
            parts = []
            if failed > _LARGE_SHARE * all_failures:
                parts.append(f"{failed:,} of {counted(all_failures, 'failure')}")
            if rows > _LARGE_SHARE * whole:
                parts.append(
                    f"{rows / whole:.0%} of the {'rows' if rule.counts == 'rows' else 'days'}"
                )
            if parts:
                sizes[reason] = " and ".join(parts)
        return sizes

    def _tell(self, reason: str, size: str) -> str:
        rule = _RULES[reason]
        message = f"{rule.happened} ({size}). {rule.bias}. {rule.remedy}."
        if reason == "between_sightings":
            return f"{cadence_sentence(self.cadences)} {message}"
        return message

    def _whatever_their_size(self) -> Iterator[str]:
        def found(reason: str) -> list[DataQualityRow]:
            return [row for row in self.quality if row.reason == reason]

        as_of = max(each.totals.last_date for each in self.summaries)
        if strays := [row.example for row in found("stray_date") if row.source == "fleet"]:
            yield (
                f"A few rows are dated far from the rest of the log, and were set aside: "
                f"{listed(strays)}. They would have moved the analysis, which runs to {as_of}, "
                "and left too few units in service. Correct or withdraw them, or give --as-of; "
                "if they are right, --keep-stray-dates uses them."
            )
        if unaged := [row.source for row in found("age_from_first_sight")]:
            yield (
                f"The log has no hours for {listed(unaged)}: age counts from first sight, not from "
                "new, so lives look too short. --column hours=HEADER names a counter."
            )
        if rejected := found("file_rejected"):
            yield f"{counted(len(rejected), 'file')} could not be loaded; see data_quality."
        for row in found("log_ends_thin"):
            yield (
                f"The log ends thin ({row.example}). Forecasts and spares cover only those units, "
                "and are too low if the others still run. --as-of ends the analysis earlier."
            )
        if ended := found("window_ends_early"):
            yield (
                f"The records of {counted(sum(row.row_count for row in ended), 'unit')} of "
                f"{listed([row.source for row in ended])} end before the analysis does, so they do "
                "not count as in service, and forecasts and spares are too low. Extend "
                "--recorded-to, or end the analysis with them by --as-of."
            )
        for row in found("staging_missing"):
            yield (
                f"The staged files of {row.example} are missing, so its temperatures were left "
                "out. Give the --staging that loaded it, or ingest it with --reread."
            )
