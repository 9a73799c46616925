"""Which rows of a list of events are failures, and which column says so."""

from collections import Counter

import polars as pl

from pipelines.errors import InputError
from pipelines.facts.events import EventKind, event_kind
from pipelines.ingest.formats.format import OTHER, FileContext

# A column with more texts than this holds descriptions.
_MOST_KINDS = 20
# Of a column's rows: the share understood at which it is used, and the share of planned work at
# which it is asked about.
_CLEAR_SHARE, _SUSPECT_SHARE = 0.9, 0.1


def with_kinds(rows: pl.DataFrame, file: FileContext) -> pl.DataFrame:
    """An event with no kind is a failure. One whose kind is not understood is a bad row."""
    if "kind" not in rows.columns:
        rows = _with_kind_from_others(rows, file)

    def meanings(role: str) -> dict[str, EventKind | None]:
        texts = rows[role].drop_nulls().unique().to_list() if role in rows.columns else []
        return {text: event_kind(text, file.settings.words) for text in sorted(texts)}

    kinds, kind = meanings("kind"), pl.lit(EventKind.FAILURE.value)
    for text, meaning in kinds.items():
        is_so = pl.col("kind") == text
        if meaning is None:
            advice = f'give --word "{text}=failed" or "{text}=preventive"'
            cause = f"the kind {text!r} is not known; {advice}"
            rows = file.set_aside(rows.with_columns(failed=True), is_so, "bad_row", cause)
        else:
            file.meanings[text] = meaning.value
            kind = pl.when(is_so).then(pl.lit(meaning.value)).otherwise(kind)
    statuses = meanings("status")
    void = [text for text, meaning in statuses.items() if meaning is EventKind.CANCELLED]
    file.meanings |= {text: "cancelled" if text in void else "counts" for text in statuses}
    if void:
        is_void = pl.col("status").is_in(void)
        kind = pl.when(is_void).then(pl.lit(EventKind.CANCELLED.value)).otherwise(kind)
    return rows.drop("failed", strict=False).with_columns(kind=kind)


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
    suspects = [
        h for h, share in shares.items() if share.get(EventKind.SERVICE, 0) >= _SUSPECT_SHARE
    ]
    for header in clear or suspects:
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
