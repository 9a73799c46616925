"""A check as a record for programs, and as lines for people."""

from collections.abc import Iterable, Iterator, Sequence
from textwrap import fill

from pipelines.check.groups import WINDOW, Group
from pipelines.check.step import Check, Joined
from pipelines.facts.quality import REASONS, Finding
from pipelines.results.rows import Row
from pipelines.text.wording import counted, rate_sentence

_WIDTH = 100
_MAX_NAMES = 12
_FOR_ONE_FILE = (
    "--column holds for every file. For this one alone, put the blocks below in fleetlife.toml, "
    "fill in its HEADER, remove the # before it, and run `fleetlife check` with no arguments."
)


def as_record(check: Check) -> Row:
    """The JSON of `fleetlife check`."""
    joined = check.joined
    return {
        "sources": [source_row(group, check) for group in check.groups],
        "skipped": [name for names in check.skipped.values() for name in names] + check.unsettled,
        "rejected": check.rejected,
        "fleet": joined.fleet,
        "cadence": joined.cadence,
        "cautions": joined.cautions,
        "findings": [_finding_row(each) for each in joined.findings],
        "toml": check.toml,
    }


def source_row(group: Group, check: Check) -> Row:
    """How one file, or one group of like files, is read."""
    first_date, last_date = group.dates or (None, None)
    return {
        "files": [table.name for table in group.tables],
        "sheet": group.settings.sheet if group.first.sheet is None else group.first.sheet,
        "status": group.status,
        "cause": group.cause,
        "layout": group.first.layout_option,
        "columns": dict(list(group.roles)),
        "attributes": group.attributes,
        "unused": group.unused,
        "words": group.meanings,
        "cadence": _cadence(group, check.joined),
        **{key: group.window.get(key) for key in WINDOW},
        "window_is_guess": group.guess is not None,
        "rows_read": sum(table.rows_read for table in group.tables),
        "rows_set_aside": sum(table.rows_set_aside for table in group.tables),
        "first_date": first_date,
        "last_date": last_date,
        "findings": [_finding_row(each) for each in group.findings],
    }


def flat_row(group: Group, check: Check) -> Row:
    """The same for CSV, with lists and mappings spelt as in a variable."""
    row = source_row(group, check) | {"findings": [each.reason for each in group.findings]}
    for key, value in row.items():
        if isinstance(value, dict):
            row[key] = ",".join(f"{name}={text}" for name, text in value.items())
        elif isinstance(value, list):
            row[key] = ",".join(value)
    return row


def as_lines(check: Check) -> Iterator[str]:
    """All but the blocks."""
    for group in check.groups:
        others = len(group.tables) - 1
        yield group.first.name + (f" and {counted(others, 'more file')} like it" if others else "")
        yield from _entries(_about_group(group, check))
    for name, cause in check.unreadable.items():
        yield name
        yield from _entries([("REJECTED", cause)])
    for place, names in check.skipped.items():
        short = [name.removeprefix(place).lstrip(":/") for name in names]
        yield place
        yield from _entries([("Skipped", f"Hidden, or not tables: {_some(short)}")])
    if check.unsettled:
        yield "Changed just now, and so not read"
        yield from _entries([("Skipped", _some(check.unsettled))])
    if about := list(_about_all(check)):
        yield "Together"
        yield from _entries(about)


def _about_group(group: Group, check: Check) -> Iterator[tuple[str, str]]:
    row = source_row(group, check)
    if row["cause"]:
        yield ("Skipped" if group.status == "skipped" else "REJECTED"), row["cause"]
    if group.missing_roles and not group.other_command and len(check.groups) > 1:
        yield "Next", _FOR_ONE_FILE
    if not row["layout"]:
        return
    yield "Layout", row["layout"] + (f", on the sheet {row['sheet']}" if row["sheet"] else "")
    for (role, header), count in group.roles.items():
        share = f" (in {count:,} of the files)" if count < len(group.tables) else ""
        yield "Columns", f"{header} is {role}{share}"
    if row["attributes"]:
        yield "Attributes", _some(row["attributes"])
    if row["unused"]:
        yield "Unused", _some(row["unused"])
    for word, meaning in row["words"].items():
        yield "Words", f'"{word}" means {meaning}'
    if group.status != "read":
        return
    if row["cadence"]:
        yield "Cadence", row["cadence"]
    if any(key in row["columns"] for key in WINDOW):
        yield "Window", "As each row gives it"
    if group.window:
        yield "Window", " to ".join(str(row[key] or "each row's own") for key in WINDOW)
    if group.guess:
        warning = (
            f"This is a GUESS, {group.guess.basis}. Confirm when failures were being recorded: "
            "too short a window makes the AFR too high, and too long a one too low."
        )
        yield "Window", warning
    span = " from {} to {}".format(*group.dates) if group.dates else ""
    yield "Rows", f"{row['rows_read']:,}{span}; {row['rows_set_aside']:,} set aside"
    for finding in group.findings:
        yield "Findings", _finding_text(finding)


def _about_all(check: Check) -> Iterator[tuple[str, str]]:
    joined = check.joined
    if fleet := joined.fleet:
        units = f"{counted(fleet['units'], 'unit')} of {counted(fleet['components'], 'component')}"
        yield "Fleet", f"{units}, {fleet['units_in_service']:,} in service on {fleet['as_of']}."
        yield "Fleet", rate_sentence(fleet)
        if any(group.guess for group in check.groups):
            yield "Fleet", "These figures rest on the window that was guessed."
        if check.rejected:
            yield "Fleet", "These figures lack what was rejected."
        if fleet["data_origin"] != "field":
            yield "Fleet", "These data are simulated, in whole or in part."
    for caution in joined.cautions:
        yield "Cautions", caution
    for finding in joined.findings:
        yield "Findings", _finding_text(finding)


def _cadence(group: Group, joined: Joined) -> str | None:
    """It is learnt from all the snapshots together, as a file may hold a single day."""
    if not any(table.parts for table in group.tables):
        return None
    if days := group.settings.cadence_days:
        return f"As given, snapshots are taken every {days:g} days."
    return joined.cadence


def _finding_row(finding: Finding) -> Row:
    effect, meaning = REASONS[finding.reason]
    return vars(finding) | {"effect": effect, "meaning": meaning}


def _finding_text(finding: Finding) -> str:
    meaning = REASONS[finding.reason][1]
    if finding.row_count:
        return f"{finding.reason} ({finding.row_count:,}): {meaning} Example: {finding.example}"
    return f"{finding.reason} ({finding.example}): {meaning}"


def _some(names: Sequence[str]) -> str:
    more = len(names) - _MAX_NAMES
    return ", ".join(names[:_MAX_NAMES]) + (f" and {more:,} more" if more > 0 else "")


def _entries(entries: Iterable[tuple[str, str]]) -> Iterator[str]:
    """Each text beside its label, which is not repeated; then an empty line."""
    before = None
    for label, text in entries:
        margin = f"  {'' if label == before else label:<12}"
        yield fill(
            text,
            _WIDTH,
            initial_indent=margin,
            subsequent_indent=" " * (len(margin) + 2),
            break_long_words=False,
            break_on_hyphens=False,
        )
        before = label
    yield ""
