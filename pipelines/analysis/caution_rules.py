"""What to say of each rule that can set aside or reinterpret a large part of the data."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Rule:
    """What a rule did, which way that biases the numbers, and the option that settles it.

    `counts` says what its row_count is a share of: the files' rows, the days on which a unit was
    seen, the days at risk, or all days with those that are missing. Events are judged by their
    failures alone.
    """

    counts: Literal["rows", "sightings", "days", "missing", "events"]
    happened: str
    bias: str
    remedy: str


RULES = {
    "bad_row": Rule(
        "rows",
        "Rows that could not be read were set aside",
        "The AFR is too low if they hold more than their share of failures, and else too high",
        "Mend them, or explain them with --column or --word",
    ),
    "outside_window": Rule(
        "rows",
        "Records that lie outside the recording window were set aside",
        "That biases nothing if failures went unrecorded then; otherwise the bounds are too wide",
        "--recorded-from and --recorded-to set the window",
    ),
    "failed_after_window": Rule(
        "rows",
        "Failures after the end of the recording window do not count",
        "The AFR is too low if the rate has risen since",
        "--recorded-to moves the end",
    ),
    "component_from_name": Rule(
        "rows",
        "A register does not give the kind of its units, so they count as one component",
        "If they are of several kinds, the rates and lives are a blend that may fit none",
        "--column component=HEADER names the column that tells them apart",
    ),
    "duplicate_row": Rule(
        "sightings",
        "Rows that repeat a unit and a day count once",
        "If they are different units under one serial, the AFR is too high",
        "--column unit=HEADER names the column that tells units apart",
    ),
    "value_unreadable": Rule(
        "rows",
        "Unreadable values, such as hours, costs or times of repair, count as empty",
        "What uses them then rests on the other rows, and may be off either way",
        "Mend them, or name the right column with --column",
    ),
    "temperature_implausible": Rule(
        "rows",
        "Temperatures outside the plausible range count as empty",
        "If they are real, the effect of heat is understated",
        "--min-temp-c and --max-temp-c set the range",
    ),
    "after_failure": Rule(
        "sightings",
        "What was logged of units after their first failure was set aside",
        "If they were repaired, the failures and the units in service are too few",
        "--repair PATTERN=renewal or PATTERN=minimal counts it",
    ),
    "still_failed": Rule(
        "sightings",
        "Units flagged at one sighting after another count as one failure",
        "If each flag was a new failure, the AFR is too low",
        "Give the failures as service records, with --layout records",
    ),
    "repair_unclear": Rule(
        "sightings",
        "The failures do not show whether a repair makes a unit as good as new or leaves it as old "
        "as it was, so the ages after a repair are a best guess",
        "The AFR holds either way, but the wrong choice can hide wear",
        "--repair PATTERN=renewal or PATTERN=minimal settles it",
    ),
    "repair_contradicted": Rule(
        "sightings",
        "The failures clearly follow the other kind of repair than the one that was given",
        "Wear may be hidden, and forecasts and spares too low",
        "Without --repair, the evidence decides",
    ),
    "renewed_unseen": Rule(
        "sightings",
        "Units may have been renewed before the recording began, so up to their first recorded "
        "failure they count in rates, but not by age",
        "That biases no fit, but widens its bounds",
        "If earlier failures are on record, an earlier --recorded-from uses them",
    ),
    "flag_on_every_row": Rule(
        "sightings",
        "Failed units carry the flag on every row, so each is taken to fail at its last sighting",
        "If they had failed when first seen, their ages at failure are too high",
        "Flag only the row of the failure, or name another column with --column failed=HEADER",
    ),
    "between_sightings": Rule(
        "days",
        "Units count as at risk on the days between their sightings",
        "The AFR is too low if a failure on those days would not have been logged",
        "--cadence-days sets the cadence, and 1 counts only the days seen",
    ),
    "missed_snapshots": Rule(
        "days",
        "Units count as at risk across one or two missed snapshots",
        "The AFR is too low if failures went unrecorded then",
        "A shorter --cadence-days makes those gaps holes",
    ),
    "beyond_sightings": Rule(
        "days",
        "Failures come between snapshots, so units also count as at risk for half a step before "
        "they are first seen and after they are last seen",
        "The AFR is too low if they came and went on the days of the snapshots",
        "--cadence-days sets the step",
    ),
    "unit_gap": Rule(
        "missing",
        "Days on which units were missing from the log, and later came back, are not exposure",
        "The AFR is too high if a failure on those days would still have been logged",
        "--cadence-days N counts gaps of up to 3 × N days",
    ),
    "failed_unwatched": Rule(
        "sightings",
        "Failures of units not seen working just before count in rates, but not in life fits",
        "The AFR is too high if they failed during a hole, and the fits may miss early failures",
        "A longer --cadence-days bridges more",
    ),
    "hours_absurd": Rule(
        "sightings",
        "Impossible hour readings were not used",
        "If they are real, the oldest units are missing from the fits, and wear-out may be hidden",
        "--max-age-hours sets the limit",
    ),
    "hours_slow": Rule(
        "days",
        "Hour counters ran at under half the pace of the calendar, yet each day counts as 24 h",
        "For units that run part of the day, ages and the MTBF are too high in running hours",
        "If the column is not a counter of hours, name the right one with --column hours=HEADER",
    ),
    "age_unknown": Rule(
        "sightings",
        "Units with no usable hours count in rates, but not by age",
        "The fitted lives are too long if those units fail more than the rest, and else too short",
        "--column hours=HEADER names the counter, and --max-age-hours sets its limit",
    ),
    "event_of_unknown_unit": Rule(
        "events",
        "Events name units that no log or register holds, and do not count",
        "The AFR is too low if they are this fleet's units under another spelling",
        "The view event_uses lists them: correct their ids in the list, or name another column "
        "with --column unit=HEADER",
    ),
    "event_outside_service": Rule(
        "events",
        "Failures outside their unit's time in service, or outside the window, do not count",
        "The AFR is too low if those dates of service are wrong",
        "The view event_uses lists them, and --recorded-from and --recorded-to set the window",
    ),
    "event_in_two_components": Rule(
        "events",
        "Events name a unit id that two components have, and count in both",
        "The AFR is too high",
        "If they are one component, --alias merges them; otherwise give the units distinct ids",
    ),
    "exposure_from_units": Rule(
        "rows",
        "Counts give units but no exposure, so each unit counts for its whole period",
        "The AFR is too low if the fleet grew within the periods, and too high if it shrank",
        "--column unit_days=HEADER names the exposure",
    ),
    "serial_unusable": Rule(
        "rows",
        "Readings with a missing, blanked or shared serial were set aside",
        "The AFR is off either way if those drives differ from the rest",
        "Collect them without smartctl's -q noserial, and ingest them with --reread",
    ),
    "serial_partly_blanked": Rule(
        "rows",
        "Drives whose serials are blanked alike count as one",
        "The units and their exposure are too few, so the AFR is too high",
        "Collect them with whole serials, and ingest them with --reread",
    ),
    "event_repeated": Rule(
        "events",
        "Events of one unit at the same time count once",
        "The AFR is too low if they are separate failures",
        "If so, give each its own time of day, or name a column that does with "
        "--column started=HEADER",
    ),
    "event_during_outage": Rule(
        "events",
        "Failures that came while the unit was still down count as part of that outage",
        "The AFR is too low if the unit was back before its ticket was closed",
        "--column restored=HEADER names the column that says when it was back",
    ),
    "time_down": Rule(
        "missing",
        "Days down for repair are not exposure",
        "The AFR is too high if units were back before their tickets were closed",
        "--column restored=HEADER names the column that says when they were back",
    ),
    "events_missing": Rule(
        "days",
        "No failure is listed for the first or last months of the exposure",
        "The AFR is too low if the list does not cover them",
        "--recorded-from, --recorded-to or --as-of keeps to the time that it does",
    ),
    "count_also_logged": Rule(
        "missing",
        "Counts of periods that a log of units covers too were set aside, so nothing counts twice",
        "That biases nothing, but the bounds are too wide if the log holds less than they do",
        "To use the counts instead, withdraw the log, or give each its own --workspace",
    ),
    "attribute_unknown": Rule(
        "days",
        "Days before a unit had a value to split by count under (unknown)",
        "The levels' rates are too low if failing units more often lack a value",
        "Ingest every file with that --attribute",
    ),
}
