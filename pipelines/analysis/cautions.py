"""What a reader must know before trusting any number: nothing large happens quietly."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from sqlalchemy import Connection, func, select

from pipelines.analysis.cadences import cadence_sentence
from pipelines.analysis.caution_rules import RULES
from pipelines.facts.quality import REASONS
from pipelines.results.quality import CadenceRow, DataQualityRow
from pipelines.results.rates import ComponentSummaryRow
from pipelines.store.tables import source_files
from pipelines.store.views import read_typed
from pipelines.text.wording import counted, listed

_LARGE_SHARE = 0.05
# A failure a fortnight.
_HIGHEST_USUAL_AFR = 26
# The fleet's page passes over a component with fewer failures. Its own page still tells.
_MIN_FAILURES_TO_NAME = 10
# The reasons whose days are at risk, though the unit was not seen on them.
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
        for reason, rule in RULES.items():
            rows = sum(row.row_count for row in quality if row.reason == reason)
            failed = sum(row.failures or 0 for row in quality if row.reason == reason)
            is_left_out = REASONS[reason][0] == "set_aside" or reason == "failed_after_window"
            whole = {
                "rows": self.rows_read,
                "sightings": sightings + (rows if is_left_out else 0),
                "days": days,
                "missing": days + rows,
                "events": math.inf,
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
        rule = RULES[reason]
        message = f"{rule.happened} ({size}). {rule.bias}. {rule.remedy}."
        if reason == "between_sightings":
            return f"{cadence_sentence(self.cadences)} {message}"
        if reason == "bad_row":
            largest = max(self._found(reason), key=lambda row: row.row_count)
            return f"{message} The largest case is in {largest.source}, {largest.example}."
        return message

    def _found(self, reason: str) -> list[DataQualityRow]:
        return [row for row in self.quality if row.reason == reason]

    def _whatever_their_size(self) -> Iterator[str]:
        found = self._found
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
        has_failures = any(each.totals.rate.failures for each in self.summaries)
        if found("no_failure_flag") and not has_failures:
            yield (
                "Nothing says which units failed, so the AFR of 0 is too low if any did. Ingest "
                "their tickets, or name the log's own column with --column failed=HEADER."
            )
        rates = {each.component: each.totals.rate.afr.lower for each in self.summaries}
        if absurd := [name for name, afr in rates.items() if afr > _HIGHEST_USUAL_AFR]:
            yield (
                f"Units of {listed(absurd)} fail more than once a fortnight. The AFR is far too "
                "high if the exposure was misread: check its unit, --decimal and --layout."
            )
        if vanished := sum(row.row_count for row in found("vanished")):
            yield (
                f"The log loses {counted(vanished, 'unit')} with no ticket from that time, and "
                "they count as not failed. The AFR is too low if they did fail: ingest tickets "
                "that say why they went."
            )
        if undated := sum(row.row_count for row in found("removal_undated")):
            yield (
                f"The register marks {counted(undated, 'unit')} as gone, with no date. Their days "
                "and their failures are left out, so the AFR is too low if they went for failing "
                "often. Give the dates, or name their column with --column removed=HEADER."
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
