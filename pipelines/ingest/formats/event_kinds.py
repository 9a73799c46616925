"""Which rows of a list of events are failures, and which column says so."""

from collections import Counter

import polars as pl

from pipelines.errors import InputError
from pipelines.facts.events import EventKind, event_kind
from pipelines.ingest.formats.format import OTHER, FileContext
from reliability_core.vocabulary.headers import header_words
from reliability_core.vocabulary.statuses import BLANK

# A column with more texts than this holds descriptions.
_MOST_KINDS = 20
# Of a column's rows: the share understood at which it is used, and the share of planned work at
# which it is asked about.
_CLEAR_SHARE, _SUSPECT_SHARE = 0.9, 0.1
_STATUS_WORDS = ("status", "state", "stage", "complete", "completed", "closed", "done", "resolved")


def with_kinds(rows: pl.DataFrame, file: FileContext) -> pl.DataFrame:
    """The rows with `kind` as an EventKind. In a list that gives no kinds, all are failures."""
    if "kind" not in rows.columns:
        rows = _with_kind_from_others(rows, file)
    if "kind" in rows.columns:
        rows = _with_kinds_understood(rows, file)
    else:
        rows = rows.with_columns(kind=pl.lit(EventKind.FAILURE.value))
    if "status" not in rows.columns:
        rows = _with_status_from_others(rows, file)
    return _with_cancellations(rows, file) if "status" in rows.columns else rows


def _with_kinds_understood(rows: pl.DataFrame, file: FileContext) -> pl.DataFrame:
    """An empty kind is a failure, unless the user says otherwise. An unknown one is a bad row."""
    rows = rows.with_columns(pl.col("kind").cast(pl.String).fill_null(BLANK))
    understood = {}
    for text, meaning in _meanings(rows["kind"], file).items():
        if meaning is not None or text == BLANK:
            understood[text] = (meaning or EventKind.FAILURE).value
    if unknown := sorted(set(rows["kind"]) - understood.keys()):
        # Each of these rows may be a failure, and is counted as one that was lost.
        suspects, is_unknown = rows.with_columns(failed=True), pl.col("kind").is_in(unknown)
        rows = file.set_aside(suspects, is_unknown, "bad_row", _ask_about(suspects, unknown))
        rows = rows.drop("failed")
    file.meanings.update(understood)
    return rows.with_columns(pl.col("kind").replace(understood))


def _ask_about(rows: pl.DataFrame, unknown: list[str]) -> str:
    """The first in the file is named first, as the finding gives its line."""
    text = rows.filter(pl.col("kind").is_in(unknown))["kind"][0]
    advice = (
        f'the kind {text!r} is not known; give --word "{text}=failed", or =preventive for planned '
        "work, =removed for a unit that left, or =ignored for anything else"
    )
    others = [each for each in unknown if each != text]
    if len(others) >= _MOST_KINDS:
        return f"{advice}; or name another column with --column kind=HEADER"
    return f"{advice}; likewise for {', '.join(map(repr, others))}" if others else advice


def _with_status_from_others(rows: pl.DataFrame, file: FileContext) -> pl.DataFrame:
    """Passed over, statuses under an unusual header would make cancelled orders failures."""
    if "status" not in file.headers:
        others = (name for name in rows.columns if name.startswith(OTHER))
        for name in others:
            header = name.removeprefix(OTHER)
            if header != file.headers.get("kind") and _holds_statuses(header, rows[name], file):
                file.headers["status"] = header
                break
    if "status" not in file.headers:
        return rows
    return rows.with_columns(status=OTHER + file.headers["status"])


def _holds_statuses(header: str, texts: pl.Series, file: FileContext) -> bool:
    """It has cancellations, and its header or another of its words shows that they are such."""
    if texts.n_unique() > _MOST_KINDS:
        return False
    meanings = _meanings(texts, file)
    words = {word for text in (header, *meanings) for word in header_words(text)}
    return EventKind.CANCELLED in meanings.values() and not words.isdisjoint(_STATUS_WORDS)


def _with_cancellations(rows: pl.DataFrame, file: FileContext) -> pl.DataFrame:
    statuses = _meanings(rows["status"], file)
    void = [text for text, meaning in statuses.items() if meaning is EventKind.CANCELLED]
    for text in statuses:
        file.meanings.setdefault(text, "cancelled" if text in void else "not cancelled")
    is_void = pl.col("status").cast(pl.String).is_in(void)
    return rows.with_columns(
        kind=pl.when(is_void).then(pl.lit(EventKind.CANCELLED.value)).otherwise("kind")
    )


def _meanings(texts: pl.Series, file: FileContext) -> dict[str, EventKind | None]:
    distinct = sorted(texts.drop_nulls().unique())
    return {text: event_kind(text, file.settings.words) for text in distinct}


def _with_kind_from_others(rows: pl.DataFrame, file: FileContext) -> pl.DataFrame:
    """Passed over, a column of kinds under an unusual header would make planned work failures."""
    if "kind" not in file.headers and (header := _header_of_kinds(rows, file)):
        file.headers["kind"] = header
    return rows.with_columns(kind=OTHER + file.headers["kind"]) if "kind" in file.headers else rows


def _header_of_kinds(rows: pl.DataFrame, file: FileContext) -> str | None:
    """The one other column that clearly holds kinds. Where that is in doubt, the user is asked."""
    shares = {
        name.removeprefix(OTHER): _shares_of_kinds(rows[name], file)
        for name in rows.columns
        if name.startswith(OTHER) and rows[name].n_unique() <= _MOST_KINDS
    }
    clear = [
        header
        for header, share in shares.items()
        if {EventKind.FAILURE, EventKind.SERVICE} <= set(share)
        and sum(share.values()) >= _CLEAR_SHARE
    ]
    if len(clear) == 1:
        return clear[0]
    suspects = clear or [
        header
        for header, share in shares.items()
        if share.get(EventKind.SERVICE, 0) >= _SUSPECT_SHARE
    ]
    if suspects:
        header = suspects[0]
        raise InputError(
            f"the column {header} may say which events are planned work; give --column "
            f'"kind={header}" if it does, or else --attribute "{header}"'
        )
    return None


def _shares_of_kinds(texts: pl.Series, file: FileContext) -> dict[EventKind, float]:
    counts: Counter[EventKind] = Counter()
    for text, count in texts.drop_nulls().value_counts().iter_rows():
        if kind := event_kind(text, file.settings.words):
            counts[kind] += count
    return {kind: count / texts.count() for kind, count in counts.items()}
