"""The cadences that were learnt, as rows and in words."""

from collections import Counter
from collections.abc import Iterator

from pipelines.history.coverage import Coverage
from pipelines.results.quality import CadenceRow
from pipelines.text.wording import listed

_SHARE_WORTH_TELLING = 0.02


def cadence_rows(component: str, coverage: Coverage) -> Iterator[CadenceRow]:
    """One row for each cadence at which the component's units were sighted."""
    for each in coverage.rounds:
        yield CadenceRow(
            component=component,
            cadence=each.cadence,
            step_days=each.step_days,
            is_given=each.is_given,
            units=each.units,
            unit_days=each.unit_days,
            first_date=each.first_date,
            last_date=each.last_date,
        )


def cadence_sentence(rows: list[CadenceRow]) -> str | None:
    """Say how often snapshots are taken; None for a store with no snapshots."""
    days: Counter[str] = Counter()
    for row in rows:
        days[row.cadence] += row.unit_days
    told = [
        name for name, count in days.most_common() if count >= _SHARE_WORTH_TELLING * days.total()
    ]
    if not told:
        return None
    phrases = []
    for name in told:
        own = [row for row in rows if row.cadence == name]
        phrase = name
        if name == "irregular":
            typical = max(own, key=lambda row: row.unit_days).step_days
            phrase = f"irregularly, about every {typical:.0f} days"
        if len(told) > 1:
            first, last = min(r.first_date for r in own), max(r.last_date for r in own)
            phrase += f" ({days[name] / days.total():.0%} of the days, {first} to {last})"
        phrases.append(phrase)
    origin = "As given" if all(row.is_given for row in rows) else "As learnt from the log"
    return f"{origin}, snapshots are taken {listed(phrases)}."
