"""Read a lifetime table: times with flags, or inspection intervals."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pipelines.errors import InputError
from pipelines.facts.names import name_key, tidy_name
from pipelines.readers.columns import Column, Layout
from pipelines.readers.tables import Table, read_table
from pipelines.settings.reading import TableSettings
from reliability_core.checks import RowError
from reliability_core.life.data import LifeData

_ADVICE = "name yours with --time, --failed, --lower, --upper, --entry or --count"
_TIMES = (
    Column("time", "number", ("time", "hours", "time_hours", "age", "age_hours", "cycles", "life")),
    Column(
        "failed",
        "flag",
        ("failed", "failure", "event", "status", "state"),
        required=False,
        mostly_failures=True,
    ),
)
_INTERVALS = (Column("lower", "number", blank="allow"), Column("upper", "number", blank="allow"))
_SHARED = (
    Column("entry", "number", ("entry", "entry_hours", "entry_age"), required=False, blank="allow"),
    Column("count", "number", ("count", "quantity", "qty"), required=False),
)


@dataclass(frozen=True)
class Lifetimes:
    """The data, row for row with the table that they came from."""

    table: Table
    data: LifeData

    def groups(self) -> list[tuple[str | None, LifeData]]:
        """Split the data by group, in natural order. Without a `by` column the group is None."""
        if "by" not in self.table.frame.columns:
            return [(None, self.data)]
        spellings = self.table.frame["by"].to_list()
        keys = {spelling: name_key(spelling) for spelling in set(spellings)}
        labels = np.array([keys[spelling] for spelling in spellings])
        # Each group goes by its commonest spelling.
        names = {
            keys[each]: tidy_name(each) for each, _ in reversed(Counter(spellings).most_common())
        }
        order = sorted(
            names, key=lambda key: (not key.isdigit(), key.zfill(30) if key.isdigit() else key)
        )
        return [(names[key], self.data.select(labels == key)) for key in order]


def read_lifetimes(
    path: Path,
    headers: Mapping[str, str | None],
    settings: TableSettings,
    *,
    all_failed: bool = False,
    stresses: Sequence[str] = (),
) -> Lifetimes:
    """Read a table of lifetimes.

    `headers` gives the user's names for time, failed, lower, upper, entry, count, by and mode.
    Stresses come back as the columns stress_0, stress_1 and so on.
    """
    more = [Column(f"stress_{n}", "number", (name,)) for n, name in enumerate(stresses)]
    if headers.get("by"):
        more.append(Column("by", "text"))
    if headers.get("mode"):
        more.append(Column("mode", "text", blank="allow"))
    kinds = {"times": _TIMES, "intervals": _INTERVALS}
    if headers.get("lower") or headers.get("upper"):
        if headers.get("time") or headers.get("failed"):
            raise InputError("give either --time and --failed, or --lower and --upper")
        del kinds["times"]
    elif headers.get("time"):
        del kinds["intervals"]
    layouts = [
        Layout(kind, tuple(c.named(headers.get(c.name)) for c in (*own, *_SHARED, *more)), _ADVICE)
        for kind, own in kinds.items()
    ]
    table = read_table(path, layouts, settings)
    given = {name: table.frame[name].to_numpy() for name in table.frame.columns}
    rest = np.nan_to_num(given.get("entry", 0.0)), given.get("count", 1.0), given.get("mode")
    try:
        if "time" not in given:
            data = LifeData.from_intervals(given["lower"], given["upper"], *rest)
        elif "failed" in given or all_failed or not table.unused:
            data = LifeData.from_times(given["time"], given.get("failed", True), *rest)
        else:
            # Taking survivors for failures would give a plausible and very wrong life.
            raise InputError(
                f"{path}: no column says which units failed (unused: {', '.join(table.unused)}); "
                "name it with --failed, or give --all-failed"
            )
        data.modes  # noqa: B018 (refuses a failure with no mode)
    except RowError as error:
        raise table.error(error.row - 1, f"{error.cause} (data row {error.row})") from None
    return Lifetimes(table, data)
