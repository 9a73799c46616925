"""A component's measured times up and down, as a block diagram uses them."""

from dataclasses import dataclass

from sqlalchemy import Connection

from pipelines.results.availability import FieldAvailabilityRow
from pipelines.store.views import read_typed
from pipelines.text.wording import duration, hours

# A fitted mean life below this share of the observed uptime is worth a warning.
_MUCH_SHORTER = 0.8


@dataclass(frozen=True, kw_only=True)
class FieldTimes:
    """Where the events do not split waiting from repair, `mttr_hours` is the whole outage."""

    name: str
    uptime_hours: float
    mttr_hours: float
    mldt_hours: float
    is_split: bool
    caution: str | None

    def unless_given(
        self, mttr_hours: float | None, mldt_hours: float | None
    ) -> tuple[float, float, list[str]]:
        """The MTTR and the MLDT to use, and what a reader must know of those that were measured."""
        taken, notes = [], []
        if mttr_hours is None:
            mttr_hours = self.mttr_hours
            what = "MTTR" if self.is_split else "mean downtime, waiting included,"
            taken.append(f"{what} of {duration(mttr_hours)}")
            if mldt_hours and not self.is_split:
                notes.append("The MLDT given comes on top of that; give mttr_hours too.")
        if mldt_hours is None:
            mldt_hours = self.mldt_hours
            if self.is_split:
                taken.append(f"MLDT of {duration(mldt_hours)}")
        if taken:
            notes.insert(0, f"{self.name} takes its measured {' and '.join(taken)}.")
            if self.caution:
                notes.append(self.caution)
        return mttr_hours, mldt_hours, notes

    def uptime_note(self, mean_life_hours: float) -> str:
        """Say which mean time up the availability rests on."""
        note = f"Availability uses the observed mean uptime of {self.name}, "
        note += f"{hours(self.uptime_hours)}."
        if mean_life_hours < _MUCH_SHORTER * self.uptime_hours:
            note += f" Its fitted mean life is {hours(mean_life_hours)}, so that may not last."
        return note


def load_field_times(connection: Connection, name: str) -> FieldTimes | None:
    """None unless events measured them. Gaps between service records may be time on a shelf."""
    for row in read_typed(connection, FieldAvailabilityRow, name):
        if row.observed and row.basis == "events":
            split = row.split
            return FieldTimes(
                name=name,
                uptime_hours=row.observed.mean_uptime_hours,
                mttr_hours=split.mean_repair_hours if split else row.observed.mean_downtime_hours,
                mldt_hours=split.mean_delay_hours if split else 0.0,
                is_split=split is not None,
                caution=row.reason,
            )
    return None
