"""The past days from which the back-test forecasts, and what each of its trials depends on."""

from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np

from pipelines.analysis.forecasts import MIN_HISTORY_DAYS
from pipelines.history.catalog import Catalog
from pipelines.history.events import TICKET_DELAY_DAYS
from pipelines.history.spell_log import day_date
from pipelines.history.timeline import Period
from pipelines.ratings.components import Rating
from pipelines.settings import Settings
from pipelines.settings.fleet import FleetSettings
from pipelines.store.fingerprints import fingerprint
from pipelines.store.months import month_end, month_number

# Months and quarters differ in length, so each kind of period is scored under one horizon.
_NOMINAL_DAYS = {range(28, 32): 30, range(89, 93): 91, range(181, 185): 182, range(365, 367): 365}

# A cutoff, and a horizon in days.
TrialKey = tuple[date, int]


@dataclass(frozen=True, kw_only=True)
class Trial:
    """What was known at a cutoff, and at the first look after the horizon."""

    known: Period
    later: Period
    digest: str


def nominal_days(days: int) -> int:
    """The horizon under which a period of this length is scored."""
    return next((nominal for lengths, nominal in _NOMINAL_DAYS.items() if days in lengths), days)


def count_horizons(catalog: Catalog) -> set[int]:
    """Counts can be scored only at their own periods."""
    return {horizon for _, horizon, _ in _count_ends(catalog)}


def trials_of(
    catalog: Catalog,
    month_digests: dict[int, str],
    horizons: set[int],
    ratings: tuple[Rating, ...],
    settings: Settings,
) -> dict[TrialKey, Trial]:
    """Every cutoff that can be scored at these horizons."""
    ends: dict[TrialKey, date] = {}
    for days in horizons:
        ends |= {(cutoff, days): end for cutoff, end in _month_ends(catalog, month_digests, days)}
    for cutoff, days, end in _count_ends(catalog):
        if days in horizons:
            ends[cutoff, days] = max(end, ends.get((cutoff, days), end))
    undated = settings.model_copy(update={"as_of": None})
    # Past alerts depend on the ratings and on min_failures too.
    method = (undated.describe(FleetSettings), ratings, settings.min_failures)
    # A spelling that first comes after a cutoff may be the one that fits a pattern.
    patterns = (*settings.include, *settings.exclude, *settings.repair)
    trials = {}
    for (cutoff, horizon), end in sorted(ends.items()):
        known, later = catalog.timeline.known_by(cutoff), catalog.timeline.known_by(end)
        if known is None or later is None:
            continue
        if later.needs_events:
            # The tickets of units that vanished within the horizon may come after it.
            later = replace(later, known_to=end + timedelta(TICKET_DELAY_DAYS))
        told_to = min(later.known_to, catalog.period.known_to)
        data = [each for month, each in month_digests.items() if month <= month_number(told_to)]
        names = [
            (each.name, [each.fits(pattern) for pattern in patterns])
            for each in catalog.components
            if each.first_month <= month_number(cutoff)
        ]
        dates = (known.first_date, known.as_of, later.as_of, told_to)
        digest = fingerprint(method, data, names, dates, later.needs_events)
        trials[cutoff, horizon] = Trial(known=known, later=later, digest=digest)
    return trials


def _month_ends(
    catalog: Catalog, months: dict[int, str], horizon_days: int
) -> list[tuple[date, date]]:
    """Each month's end after enough history, and the first look after the horizon.

    A forecast starts from the last day logged in its month.
    """
    timeline, period, horizon = catalog.timeline, catalog.period, timedelta(horizon_days)
    if not timeline.log_days.day.size and timeline.windows.is_count.all():
        return []
    ends = []
    for cutoff in map(month_end, months):
        known = timeline.known_by(cutoff)
        if known is None or month_number(known.as_of) < month_number(cutoff):
            continue
        has_history = (cutoff - period.first_date).days + 1 >= MIN_HISTORY_DAYS
        if has_history and cutoff + horizon <= period.as_of:
            ends.append((cutoff, timeline.first_look_from(known.as_of + horizon)))
    return ends


def _count_ends(catalog: Catalog) -> list[tuple[date, int, date]]:
    """The day before each period of counts, its nominal length, and its last day."""
    windows = catalog.timeline.windows
    is_scorable = windows.is_count & (windows.last < catalog.period.end)
    spans = np.unique(np.column_stack([windows.first, windows.last])[is_scorable], axis=0)
    return [
        (day_date(first - 1), nominal_days(last - first + 1), day_date(last))
        for first, last in spans.tolist()
    ]
