"""The watch list's section of the fleet's page and of each component's."""

from dataclasses import dataclass
from datetime import date

from sqlalchemy import Connection, func, select

from pipelines.analysis.watch_reasons import GROUNDS
from pipelines.results.rows import Row
from pipelines.results.watch import PullRow, UnitRiskRow, WatchSummaryRow
from pipelines.store.runs import RUN_TABLES
from pipelines.store.views import VIEWS, read_typed
from pipelines.store.watch_record import record_known_on
from pipelines.text.watch import unweighed_warnings
from pipelines.text.wording import chance, counted, number
from reliability_core.watch import HORIZON_DAYS

_UNITS_SHOWN, _PULLS_SHOWN = 10, 4
# A list is worth showing if its top is this much riskier than the average unit.
_TELLING_RATIO = 2.0
_FEWEST_FOR_A_SHARE = 10


@dataclass(frozen=True, kw_only=True)
class WatchSection:
    """`pulls` is empty where no unit stands out. Only the fleet has a `record`.

    Attributes:
        unweighed: How many units show a warning whose weight is not known yet. If any do, they are
            the ones listed, and their probabilities take no account of it.
    """

    sentences: list[str]
    units: list[Row]
    pulls: list[PullRow]
    record: list[Row]
    unweighed: int = 0
    horizon_days: int = HORIZON_DAYS


def watch_sections(connection: Connection, as_of: date) -> dict[str | None, WatchSection]:
    """By component, and for the fleet under None; but only where there is something to say."""
    pulls = read_typed(connection, PullRow)
    riskiest, warned = (_riskiest(connection, warned_only=each) for each in (False, True))
    sections = {}
    for summary in read_typed(connection, WatchSummaryRow):
        name = summary.component
        own = [pull for pull in pulls if pull.component == name]
        if not own:
            continue
        stands_out = own[0].share_caught * summary.units >= _TELLING_RATIO
        if not (stands_out or summary.units_warning):
            continue
        unweighed = unweighed_warnings(vars(summary))
        units = warned[name] if unweighed else riskiest[name] if stands_out else []
        sections[name] = WatchSection(
            sentences=_sentences(
                summary, own[0].failures_caught / own[0].share_caught, riskiest[name]
            ),
            units=[_without(row, summary.reason) for row in units],
            pulls=own[-_PULLS_SHOWN:] if stands_out and not unweighed else [],
            unweighed=unweighed,
            record=record_known_on(connection, as_of) if name is None else [],
        )
    return sections


def riskiest_of(sections: list[WatchSection]) -> WatchSection | None:
    """Make one list from those of several components, if any has units."""
    units = [row for section in sections for row in section.units]
    units.sort(key=lambda row: -row["probability"])
    if not units:
        return None
    unweighed = sum(section.unweighed for section in sections)
    units = [row for row in units if row["has_warning"] or not unweighed][:_UNITS_SHOWN]
    return WatchSection(sentences=[], units=units, pulls=[], record=[], unweighed=unweighed)


def _riskiest(connection: Connection, *, warned_only: bool) -> dict[str | None, list[Row]]:
    """The table holds the newest run alone, from the riskiest unit down."""
    stored = RUN_TABLES[UnitRiskRow].c
    rank = func.row_number().over(partition_by=stored.component, order_by=stored.position)
    listed = select(stored.position, rank.label("place"))
    ranked = (listed.where(stored.has_warning) if warned_only else listed).subquery()
    query = select(*(stored[name] for name in VIEWS[UnitRiskRow.view].column_names))
    query = query.where(
        stored.position.in_(select(ranked.c.position).where(ranked.c.place <= _UNITS_SHOWN))
    )
    rows = [row._asdict() for row in connection.execute(query.order_by(stored.position))]
    riskiest: dict[str | None, list[Row]] = {None: rows[:_UNITS_SHOWN]}
    for row in rows:
        riskiest.setdefault(row["component"], []).append(row)
    return riskiest


def _without(row: Row, reason: str | None) -> Row:
    """Leave out of a unit's reasons what the section has said of them all."""
    said = f"By {GROUNDS.get(row['basis'])}: {reason}. "
    return row | {"reasons": row["reasons"].replace(said, "")}


def _sentences(summary: WatchSummaryRow, expected: float, riskiest: list[Row]) -> list[str]:
    sentences = [
        f"Of {counted(summary.units, 'unit')} in service, {number(expected)} are expected to fail "
        f"in the next {HORIZON_DAYS} days."
    ]
    if summary.units_warning:
        sentences.append(f"The counters of {summary.units_warning:,} show a warning.")
    if summary.reason:
        grounds = GROUNDS[max(row["basis"] for row in riskiest)]
        whose = "The" if summary.component else "Within a component, the"
        sentences.append(f"{whose} risks go by {grounds}: {summary.reason}.")
    read, unwarned = summary.failures_read, summary.failures_unwarned
    if read:
        share = f" ({chance(unwarned / read)})" if read >= _FEWEST_FOR_A_SHARE and unwarned else ""
        sentences.append(
            f"{unwarned:,} of {counted(read, 'past failure')}{share} gave no warning"
            f"{', so a quiet unit is not a safe one' if unwarned else ''}."
        )
    return sentences
