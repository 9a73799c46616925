"""Every reason for which a row is set aside, repaired or remarked on."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

Effect = Literal["set_aside", "repaired", "noted"]

REASONS: dict[str, tuple[Effect, str]] = {
    # While a file is read
    "file_rejected": ("noted", "The file was not loaded. Any earlier version of it stays."),
    "files_skipped": ("noted", "Hidden files, and files that are not tables, were passed over."),
    "nothing_to_read": ("noted", "The file is sound but describes no unit, so it was skipped."),
    "file_shrank": ("noted", "The file replaced a version with more rows. It may be cut short."),
    "no_rows": ("noted", "The file holds a header alone, and adds no exposure."),
    "column_absent": ("noted", "An optional column is missing, and counts as empty."),
    "file_format": ("noted", "The file is spelt in an unusual way, and was read as stated."),
    "bad_row": ("set_aside", "A needed value is missing or unreadable, or fields are in excess."),
    "repeated_header": ("set_aside", "The header appears again among the rows."),
    "summary_row": ("set_aside", "The row holds totals or units, and is no record."),
    "status_ignored": ("set_aside", "The settings say to ignore rows with this status."),
    "removal_undated": ("set_aside", "The unit is marked as gone, but has no date of removal."),
    "failure_undated": ("noted", "The register marks the unit as failed. An event has to date it."),
    "outside_window": ("set_aside", "The service record lies outside the recording window."),
    "failed_after_window": ("noted", "The failure came after the window, so it counts as unknown."),
    "no_failure_flag": ("noted", "Failures are not marked in this file, and come from events."),
    "event_cancelled": ("set_aside", "The ticket or work order is cancelled, or is a duplicate."),
    "no_exposure": ("set_aside", "The row counts no days and no failures."),
    "no_drive": ("set_aside", "The output of smartctl or smartd describes no physical drive."),
    "serial_unusable": ("set_aside", "The serial is missing, blanked, or shared by two drives."),
    "serial_partly_blanked": ("noted", "Drives whose serials are blanked alike count as one."),
    "read_again_that_day": ("noted", "The drive has a later reading that day, which is used."),
    "health_check_failed": ("noted", "The drive fails its SMART check. Only a ticket fails it."),
    "short_row": ("repaired", "The row ends early. Its missing fields count as empty."),
    "component_from_name": (
        "repaired",
        "No column gives the units' kind, so they are one component, named after the list.",
    ),
    "value_unreadable": ("repaired", "An optional value is unreadable, and counts as empty."),
    "value_implausible": ("repaired", "The reading is outside its range, and counts as empty."),
    "temperature_implausible": ("repaired", "The temperature counts as empty."),
    "capacity_implausible": ("repaired", "The capacity counts as empty."),
    "date_differs_from_file": ("noted", "The row's date, which is used, is not that of its file."),
    # While a month is reduced
    "duplicate_row": ("set_aside", "The unit has another row for the day. The day counts once."),
    "further_reading": ("set_aside", "The unit was read several times a day, which counts once."),
    "duplicates_disagree": (
        "noted",
        "Rows of one unit-day differ. A failure, or the highest, wins.",
    ),
    # While the fleet is analysed
    "after_as_of": ("set_aside", "The row is later than the date of the analysis."),
    "stray_date": ("set_aside", "A few rows are dated far from the rest of the log."),
    "staging_missing": (
        "noted",
        "With no staged files, spells cut by --as-of lose their readings.",
    ),
    "component_excluded": ("set_aside", "The settings leave this component out."),
    "after_failure": ("set_aside", "The unit had already failed. Its life ends at that failure."),
    "failed_again": ("noted", "The unit failed once more. Only its first failure counts."),
    "still_failed": ("set_aside", "The unit was still flagged as failed. It is one failure."),
    "new_life": ("repaired", "The unit came back after a failure, and counts as good as new."),
    "same_life": ("repaired", "The unit came back after a failure, and goes on at the same age."),
    "repair_unclear": ("noted", "The data do not show what a repair does to the unit's age."),
    "repair_contradicted": ("noted", "The data favour another kind of repair than the one given."),
    "renewed_unseen": ("noted", "It may have been renewed before the window. Its age is unknown."),
    "flag_on_every_row": ("repaired", "Every row of the unit is flagged. It fails at its last."),
    "between_sightings": ("repaired", "The unit was at risk on these days between its sightings."),
    "missed_snapshots": ("repaired", "Of those days, these span a missed snapshot or two."),
    "beyond_sightings": (
        "repaired",
        "Failures have their own dates, so these days were at risk too.",
    ),
    "failed_unwatched": ("noted", "It was not seen working just before. Life fits leave it out."),
    "event_of_unknown_unit": ("set_aside", "No log or register holds the event's unit."),
    "event_outside_service": ("set_aside", "The failure came when its unit was not being watched."),
    "event_repeated": ("set_aside", "The unit has another such event then. They count once."),
    "event_listed_twice": ("set_aside", "It is listed again, as when exports overlap."),
    "event_during_outage": ("set_aside", "The unit was still down. It is one longer outage."),
    "event_in_two_components": ("noted", "Two components have this unit id, and both count it."),
    "exposure_from_units": ("repaired", "The count gives no exposure, so it is units × days."),
    "time_down": ("set_aside", "The unit was down for repair, so these days are not exposure."),
    "vanished": ("noted", "The unit left the log with no event. It counts as not failed."),
    "events_missing": ("noted", "No failure is listed for these days, where many were due."),
    "count_repeated": ("set_aside", "Another count covers the same days."),
    "count_also_logged": ("set_aside", "A log of units covers some of this count's days."),
    "spelling_merged": ("repaired", "Another spelling or an alias was merged into the component."),
    "name_suspect": ("noted", "This does not look like a drive model. Alias or exclude it."),
    "unit_id_suspect": ("noted", "A spreadsheet may have rounded the serial, merging some units."),
    "unit_in_two_components": ("noted", "The serial counts as a separate unit in each component."),
    "hours_empty": ("repaired", "The age comes from the unit's other readings and the calendar."),
    "hours_absurd": ("repaired", "The hour reading is impossible, and was not used."),
    "hours_wrapped": ("repaired", "The hour counter restarted. Age goes on by the calendar."),
    "hours_jumped": ("repaired", "The hour counter jumped. Age goes on by the calendar."),
    "hours_slow": ("repaired", "The counter is stuck or slow. Each observed day counts as 24 h."),
    "age_unknown": ("noted", "The unit has no usable hours. It counts in rates, but not by age."),
    "age_from_first_sight": ("repaired", "The log has no hours, so age counts from first sight."),
    "log_hole": ("noted", "Most units are missing from these days, which are not their exposure."),
    "log_ends_thin": ("noted", "The last days hold few units, and forecasts cover only those."),
    "window_ends_early": ("noted", "The records end early, so their units are not in forecasts."),
    "attribute_unknown": ("noted", "On these days, the attribute to split by had no value yet."),
    "unit_gap": ("noted", "Units were absent and came back. The days between are not exposure."),
    "layouts_differ": ("noted", "Files have different numbers of columns. All are read by name."),
    "small_drives_included": ("noted", "Drives under 1 TB, often boot drives, are in the fleet."),
}


@dataclass(frozen=True)
class Finding:
    """How many rows one of REASONS applies to, with one of them described.

    `failures` counts the failures among those rows.
    """

    reason: str
    row_count: int
    example: str
    failures: int = 0


# The view data_quality leaves this out where a like file does tell of a failure.
SILENT_STATUS = Finding("no_failure_flag", 0, "a status that never says failed")


def merge_findings(findings: Iterable[Finding]) -> list[Finding]:
    """One finding for each reason, keeping its first example. Remarks on no row all stay."""
    merged: dict[tuple[str, str], Finding] = {}
    for finding in findings:
        key = (finding.reason, "" if finding.row_count else finding.example)
        first = merged.get(key, replace(finding, row_count=0, failures=0))
        merged[key] = replace(
            first,
            row_count=first.row_count + finding.row_count,
            failures=first.failures + finding.failures,
        )
    return list(merged.values())


def rows_set_aside(findings: Iterable[Finding]) -> int:
    """How many rows the findings keep out of the results."""
    return sum(each.row_count for each in findings if REASONS[each.reason][0] == "set_aside")
