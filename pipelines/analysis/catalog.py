"""What the store holds up to the date of the analysis: its components under their merged names."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date

from sqlalchemy import Connection, select

from pipelines.errors import EmptyStoreError, InputError
from pipelines.facts.names import matches, name_key, tidy_name
from pipelines.settings import Settings
from pipelines.store.engine import Database
from pipelines.store.months import date_in, month_number
from pipelines.store.tables import month_components, months


@dataclass(frozen=True)
class Entry:
    """One component, and where its spells are."""

    name: str
    spellings: tuple[str, ...]
    months: tuple[int, ...]


@dataclass(frozen=True)
class Catalog:
    """`month_digests` covers every month stored, and `later_unit_days` those after as_of's."""

    first_date: date
    as_of: date
    entries: tuple[Entry, ...]
    month_digests: dict[int, str]
    later_unit_days: int


def load_catalog(connection: Connection, settings: Settings) -> Catalog:
    """The analysis is as of the last day logged, unless the settings name an earlier one."""
    stored = connection.execute(select(months).order_by(months.c.month)).all()
    if not stored:
        raise EmptyStoreError(
            f"{Database.of(settings)}: the store holds no rows; ingest a log first"
        )
    first_date = date_in(stored[0].month, stored[0].first_day)
    as_of = min(settings.as_of or date.max, date_in(stored[-1].month, stored[-1].last_day))
    if as_of < first_date:
        raise InputError(f"as_of is {as_of}, but the log starts on {first_date}")

    unit_days: Counter[str] = Counter()
    seen: dict[str, set[int]] = defaultdict(set)
    later = 0
    for month, spelling, days in connection.execute(select(month_components)):
        if month > month_number(as_of):
            later += days
        else:
            unit_days[spelling] += days
            seen[spelling].add(month)
    groups: dict[str, dict[str, str | None]] = defaultdict(dict)
    for spelling in sorted(seen):
        alias = next((to for each, to in settings.aliases.items() if matches(spelling, each)), None)
        groups[name_key(alias or spelling)][spelling] = alias
    entries = []
    for aliases in groups.values():
        # The fullest spelling names the component, and among equals the most used.
        fullest = max(aliases, key=lambda each: (len(tidy_name(each)), unit_days[each]))
        name = tidy_name(next(filter(None, aliases.values()), fullest))
        in_months = sorted(set().union(*(seen[spelling] for spelling in aliases)))
        entries.append(Entry(name, tuple(aliases), tuple(in_months)))
    entries.sort(key=lambda entry: entry.name)
    return Catalog(first_date, as_of, tuple(entries), {m.month: m.digest for m in stored}, later)


def exclusion(entry: Entry, capacity_bytes: int | None, settings: Settings) -> str | None:
    """The setting that leaves a component out, if any does. An unknown capacity never does."""

    def fits(patterns: tuple[str, ...]) -> bool:
        return any(matches(name, p) for name in (entry.name, *entry.spellings) for p in patterns)

    if settings.include and not fits(settings.include):
        return "include"
    if fits(settings.exclude):
        return "exclude"
    # A "4 TB" drive holds a little over 4e12 bytes, so capacities compare as they are sold.
    terabytes = None if capacity_bytes is None else float(f"{capacity_bytes / 1e12:.3g}")
    if terabytes is not None and terabytes < (settings.min_capacity_tb or 0):
        return "min_capacity_tb"
    if terabytes is not None and terabytes > (settings.max_capacity_tb or terabytes):
        return "max_capacity_tb"
    return None
