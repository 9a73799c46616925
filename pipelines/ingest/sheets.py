"""Which sheets of a workbook count, and which earlier ones they replace."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import IO

from pipelines.errors import InputError
from pipelines.ingest.formats.counts import COUNTS
from pipelines.ingest.formats.events import EVENTS
from pipelines.ingest.formats.records import REGISTER
from pipelines.ingest.ledger import Ledger
from pipelines.ingest.sources import INSIDE
from pipelines.ingest.stage import Staged
from pipelines.readers.columns import HeaderError, Layout
from pipelines.readers.opening import sheets_that_fit

_ANY_TABLE = Layout("any", ())
# Where two sheets give exposure, the one that says less may only sum the other up.
_DETAIL = {COUNTS.stored_name: 0, REGISTER.stored_name: 1}
_MOST_DETAIL = 2


class LikeSheetsError(InputError):
    """Several sheets have one layout. They may be parts of a log, or copies of each other."""

    def __init__(self, sheets: Sequence[str]) -> None:
        super().__init__(
            f"the sheets {', '.join(sheets)} all fit one layout, and may be copies; choose one "
            "with --sheet, or give each a block in fleetlife.toml, as `fleetlife check` shows"
        )
        self.sheets = list(sheets)


@dataclass
class StagedFile:
    """What came of reading a file.

    Attributes:
        tables: The file itself, or each of its sheets.
        sheets: Every sheet that holds anything; none for another kind of file.
        like_sheets: Those among which the user has to choose.
    """

    tables: list[Staged] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)
    like_sheets: list[str] = field(default_factory=list)


def all_sheets(stream: IO[bytes]) -> list[str]:
    """The sheets that hold anything; none if the file is not a workbook."""
    try:
        return sheets_that_fit(stream, [_ANY_TABLE])
    except HeaderError:
        return []


def refuse_like_sheets(sheets: Sequence[Staged]) -> None:
    """Only the user knows whether sheets of one layout are all data."""
    for layout in dict.fromkeys(each.layout for each in sheets if each.layout):
        alike = [str(each.sheet) for each in sheets if each.layout == layout]
        if len(alike) > 1:
            raise LikeSheetsError(alike)


def skip_summaries(sheets: Sequence[Staged], loaded_before: Sequence[str]) -> None:
    """Pass over counts beside a log of units, and a register beside snapshots or records."""
    exposure = [each for each in sheets if each.layout not in (None, EVENTS.stored_name)]

    def detail(sheet: Staged) -> int:
        return _DETAIL.get(str(sheet.layout), _MOST_DETAIL)

    for each in exposure:
        fullest = max(exposure, key=detail)
        if detail(each) < detail(fullest) and each.sheet not in loaded_before:
            each.skipped = True
            each.error = (
                f"it may only sum up the sheet {fullest.sheet}; "
                "to load both, give each a block in fleetlife.toml"
            )


def replaced_sheets(
    file: StagedFile, earlier: Sequence[str], ledger: Ledger, *, are_named: bool
) -> list[str]:
    """Those of the workbook's `earlier` entries in the ledger that this reading does away with.

    A sheet that is named takes the place of others of its kind, as a corrected choice would.
    Events and what they happened to are different kinds, so they can be loaded one by one.
    """
    workbook = file.tables[0].source.name
    read = {each.name for each in file.tables if not each.skipped}
    kinds = {each.layout == EVENTS.stored_name for each in file.tables if not each.error}
    is_whole = not any(each.error for each in file.tables if not each.skipped)
    if not kinds and workbook in read:
        return []
    present = {workbook, *(f"{workbook}{INSIDE}{sheet}" for sheet in file.sheets)}

    def is_replaced(name: str) -> bool:
        entry = ledger.entries[name]
        if name not in present:
            # It may only have been renamed, and its new version rejected.
            return is_whole or entry["status"] != "loaded" or is_of_a_kind_read(name)
        if entry["status"] != "loaded":
            return name == workbook or (entry["status"] == "rejected" and not are_named)
        return is_of_a_kind_read(name) or (is_whole and not are_named)

    def is_of_a_kind_read(name: str) -> bool:
        return (ledger.entries[name]["layout"] == EVENTS.stored_name) in kinds

    return [name for name in earlier if name not in read and is_replaced(name)]
