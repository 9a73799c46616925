"""Tables that are no log, and the commands that take them."""

from pathlib import Path

from pipelines.errors import InputError
from pipelines.ingest.stage import Staged
from pipelines.readers.numbering import is_period
from pipelines.readers.tables import likeliest_header
from reliability_core.vocabulary.headers import find_column, header_words, names, stem_key
from reliability_core.vocabulary.life_columns import LOWER_HEADERS, TIME_HEADERS

_SHIPPING = set(names("ship shipped shipment shipments sold sales despatched dispatched"))
_RETURNING = set(names("return returned returns claim claims"))
_DATED = set(names("date timestamp datetime installed period quarter month year"))
_AGEING = set(names("cycles hours hrs km miles mileage operations actuations revolutions age life"))
_ENDING = set(names("result outcome status state fail failed failure censored suspended"))


def other_command(table: Staged) -> str | None:
    """For a file that fits no layout: what it looks like, and the command that takes it."""
    source = table.source
    if table.is_log or table.skipped or source.member or "://" in source.url:
        return None
    try:
        titles = likeliest_header(Path(source.url), table.settings)
    except (InputError, OSError):
        return None
    return _command_for(titles) if sum(map(bool, titles)) >= 2 else None


def _command_for(titles: tuple[str, ...]) -> str | None:
    words = {word for title in titles for word in header_words(title)}
    if words & _SHIPPING and sum(map(is_period, titles)) >= 2:
        return "it looks like a warranty chart, for `fleetlife warranty FILE`"
    if words & (_SHIPPING | _RETURNING):
        return (
            "it looks like returns or shipments, for "
            "`fleetlife warranty RETURNS --shipments SHIPMENTS`"
        )
    # With dates, it is more likely a log that lacks a column.
    if words & _DATED:
        return None
    if words & {"mtbf", "afr"}:
        return "it looks like ratings, for `fleetlife run --handbook FILE`"
    stems = [stem_key(title, None) for title in titles]
    if find_column(titles, (*TIME_HEADERS, *LOWER_HEADERS), stems) is not None:
        return (
            "it looks like a lifetime table, for `fleetlife fit FILE`, "
            "or for `fleetlife recurrence FILE` if its units fail more than once"
        )
    ages = [title.strip() for title in titles if _AGEING.intersection(header_words(title))]
    if ages and words & _ENDING:
        return f'it looks like a lifetime table, for `fleetlife fit FILE --time "{ages[0]}"`'
    return None
