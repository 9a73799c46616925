"""The readings that a log may hold, each declared once.

Formats find a reading by its headers, staging checks its range, and spells, SQL and analysis carry
the columns that its reduction names. A new reading needs an entry in READINGS, and a migration that
adds those columns to the tables `spells` and `records`.

Warning counters are readings whose every change is kept, in one column for all (see `steps`). A new
one needs only an entry in WARNING_COUNTERS, or the option --counter.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from reliability_core.vocabulary.headers import names

Array = NDArray[Any]
Columns = Mapping[str, Array]


class Reduction(Protocol):
    """How the readings of consecutive days become a few columns of their spell."""

    @property
    def columns(self) -> dict[str, type]:
        """The name of each column, and its type in SQL."""

    def of_days(self, values: Array, is_symptom: Array) -> Columns:
        """Each day as a spell of its own. `is_symptom` marks the readings of a failing unit."""

    def may_join(self, spells: Columns) -> Array | bool:
        """Whether the readings let each spell but the last be joined to the next."""

    def joined(self, spells: Columns, first: Array, last: Array) -> Columns:
        """The columns of the spells that run from each index in `first` to that in `last`."""


@dataclass(frozen=True)
class Counter:
    """The first and the last reading. A fall, or a gain above `most_a_day`, starts a new spell."""

    stem: str
    most_a_day: float

    @property
    def columns(self) -> dict[str, type]:
        return {f"first_{self.stem}": float, f"last_{self.stem}": float}

    def of_days(self, values: Array, is_symptom: Array) -> Columns:
        return dict.fromkeys(self.columns, values)

    def may_join(self, spells: Columns) -> Array | bool:
        opening, closing = (spells[name] for name in self.columns)
        gain, unread = opening[1:] - closing[:-1], np.isnan(opening)
        return np.asarray(((gain >= 0) & (gain <= self.most_a_day)) | (unread[1:] & unread[:-1]))

    def joined(self, spells: Columns, first: Array, last: Array) -> Columns:
        opening, closing = self.columns
        return {opening: spells[opening][first], closing: spells[closing][last]}


@dataclass(frozen=True)
class Mean:
    """The count, sum and sum of squares, in whole tenths so that they add up in any order.

    The reading on a day of failure may be a symptom rather than a cause, and is left out.
    """

    stem: str

    @property
    def columns(self) -> dict[str, type]:
        return {f"{self.stem}_{part}": int for part in ("days", "sum", "square_sum")}

    def of_days(self, values: Array, is_symptom: Array) -> Columns:
        counted = ~(np.isnan(values) | is_symptom)
        tenths = np.rint(np.where(counted, values, 0) * 10).astype(np.int64)
        parts = (counted.view(np.int8), tenths, tenths * tenths)
        return dict(zip(self.columns, parts, strict=True))

    def may_join(self, spells: Columns) -> Array | bool:
        return True

    def joined(self, spells: Columns, first: Array, last: Array) -> Columns:
        return {name: np.add.reduceat(spells[name], first, dtype=np.int64) for name in self.columns}

    def mean_and_sd(self, spells: Columns) -> tuple[Array, Array]:
        """Both are NaN for a spell with no reading."""
        days, total, squares = (spells[name] for name in self.columns)
        days = np.where(days > 0, days, np.nan)
        mean = total / days
        return mean / 10, np.sqrt(np.maximum(squares / days - mean**2, 0)) / 10


@dataclass(frozen=True)
class Greatest:
    """The highest reading. SQL holds it as `kind`."""

    stem: str
    kind: type = float

    @property
    def columns(self) -> dict[str, type]:
        return {self.stem: self.kind}

    def of_days(self, values: Array, is_symptom: Array) -> Columns:
        return {self.stem: values}

    def may_join(self, spells: Columns) -> Array | bool:
        return True

    def joined(self, spells: Columns, first: Array, last: Array) -> Columns:
        return {self.stem: np.fmax.reduceat(spells[self.stem], first)}


@dataclass(frozen=True)
class Plausible:
    """Outside these limits a reading counts as empty, under `reason`. A name is a setting's."""

    lowest: float | str
    highest: float | str
    reason: str = "value_implausible"


@dataclass(frozen=True)
class Reading:
    """A number that a log may give for a unit and a day.

    Attributes:
        role: Its name in `--column ROLE=HEADER` and in staged files.
        headers: Those under which it is found without help.
        is_usual: Whether a snapshot file that lacks it is remarked on.
        must_agree: Whether two rows of one unit-day that differ in it are remarked on.
        unit: The unit in which it is kept, where a header may give another.
        is_size: Whether it is kept in bytes, and may be given in TB and such.
    """

    role: str
    headers: tuple[str, ...]
    reduction: Reduction
    plausible: Plausible | None = None
    is_usual: bool = False
    must_agree: bool = False
    unit: str | None = None
    is_size: bool = False


TEMPERATURE = Mean("temp")
_DRIVE_SIZES = names("user_capacity drive_size disk_size drive_capacity disk_capacity")
# A bare "Capacity" or "Size" may be a pump's or a battery's, so those need a unit of bytes.
_SIZES_IN_UNITS = tuple(
    f"{name}_{unit}"
    for unit in ("bytes", "tb", "gb", "tib", "gib")
    for name in ("capacity", "size", *_DRIVE_SIZES)
)
CAPACITY = Reading(
    "capacity_bytes",
    (*_SIZES_IN_UNITS, *_DRIVE_SIZES),
    Greatest("capacity_bytes", int),
    Plausible(1e6, 1e18, "capacity_implausible"),
    is_usual=True,
    is_size=True,
)

READINGS = (
    # A counter read at another time of day can gain two days' hours; more than three is a jump.
    # Its range is judged at analysis, where a unit's other readings can stand in.
    Reading(
        "hours",
        names("""
            smart_9_raw power_on_hours hours age_hours power_on_hours_and_msec power_on_time_hours
            power_on_hrs power_on_days poh operating_hours running_hours run_hours runtime_hours
            hour_meter age_days age_months age_years
        """),
        Counter("hours", most_a_day=72),
        is_usual=True,
        must_agree=True,
        unit="hours",
    ),
    Reading(
        "temp_c",
        names("""
            smart_194_raw temp_c temperature_c temperature temperature_celsius temp
            temperature_current drive_temperature disk_temperature drive_temp disk_temp
            operating_temperature operating_temp
        """),
        TEMPERATURE,
        Plausible("min_temp_c", "max_temp_c", "temperature_implausible"),
        is_usual=True,
        unit="°C",
    ),
    CAPACITY,
    Reading("cadence_days", ("cadence_days",), Greatest("cadence_days"), Plausible(1, 3660)),
)

# Every column that the readings give a spell.
SPELL_COLUMNS = {
    name: kind for reading in READINGS for name, kind in reading.reduction.columns.items()
}


def no_readings(size: int) -> dict[str, Array]:
    """The columns of spells that have no reading at all."""
    columns: dict[str, Array] = {}
    for reading in READINGS:
        columns.update(reading.reduction.of_days(np.full(size, np.nan), np.zeros(size, bool)))
    return columns


@dataclass(frozen=True)
class WarningCounter:
    """A reading that may foretell a failure. Only snapshots have them, as it must have a date.

    Attributes:
        role: Its name in `--column ROLE=HEADER` and in the store.
        label: What a reader calls it.
        counts_faults: Whether it is zero in a sound unit, unlike a gauge of wear. For one that
            the user names, the data decide.
    """

    role: str
    label: str
    headers: tuple[str, ...]
    counts_faults: bool = True


_WARNING_COUNTERS = (
    WarningCounter(
        "smart_5",
        "reallocated sectors",
        names("""
            smart_5_raw reallocated_sector_ct reallocated_sector_count reallocated_sectors
            reallocated_sectors_count reallocate_nand_blk_cnt retired_block_count
        """),
    ),
    WarningCounter(
        "smart_187",
        "reported uncorrectable errors",
        names("""
            smart_187_raw reported_uncorrect reported_uncorrectable_errors uncorrectable_error_cnt
        """),
    ),
    WarningCounter(
        "smart_188", "command timeouts", names("smart_188_raw command_timeout command_timeouts")
    ),
    WarningCounter(
        "smart_197",
        "pending sectors",
        names("""
            smart_197_raw current_pending_sector current_pending_sector_count pending_sectors
            current_pending_sectors current_pending_ecc_cnt total_pending_sectors
        """),
    ),
    WarningCounter(
        "smart_198",
        "offline uncorrectable sectors",
        names("""
            smart_198_raw offline_uncorrectable offline_uncorrectable_sector_count
            uncorrectable_sector_count uncorrectable_sectors
        """),
    ),
    WarningCounter(
        "media_errors", "media errors", names("media_errors media_and_data_integrity_errors")
    ),
    WarningCounter("critical_warning", "critical warning flags", names("critical_warning")),
    WarningCounter(
        "percentage_used",
        "percentage of endurance used",
        names("percentage_used percent_used percentage_used_endurance_indicator"),
        counts_faults=False,
    ),
    WarningCounter(
        "available_spare",
        "percentage of spare blocks left",
        names("available_spare avail_spare"),
        counts_faults=False,
    ),
    WarningCounter(
        "grown_defects",
        "grown defects",
        names("""
            grown_defects scsi_grown_defect_list grown_defect_list elements_in_grown_defect_list
        """),
    ),
    WarningCounter(
        "uncorrected_errors",
        "uncorrected errors",
        names("uncorrected_errors total_uncorrected_errors"),
    ),
)
WARNING_COUNTERS = {counter.role: counter for counter in _WARNING_COUNTERS}

# Leads the name of a counter's column among sightings, which keeps it apart from the roles.
COUNTER_PREFIX = "counter "


def warning_counter(name: str) -> WarningCounter:
    """The declared counter of this name, or else one that the user named."""
    named = WarningCounter(name, name.replace("_", " "), (name,), counts_faults=False)
    return WARNING_COUNTERS.get(name, named)
