"""The columns to look for in a log: each format's own, under the user's names, and attributes."""

from dataclasses import replace

import polars as pl

from pipelines.errors import InputError
from pipelines.facts.attributes import KEPT_UNASKED, attribute_name
from pipelines.ingest.formats import FORMATS
from pipelines.ingest.formats.counters import named_counter_columns
from pipelines.ingest.formats.format import OTHER, Format
from pipelines.ingest.formats.headers import FLAGS
from pipelines.readers.columns import Column, Header, Layout, header_key
from pipelines.settings import Settings

_SIMULATED = Column("simulated", "flag", required=False, blank="ignore")
# Keeps an attribute's column apart from a role of the same name.
_ATTRIBUTE = "attribute "
_ADVICE = "to read it as {name}, give {{roles}}, or choose another --layout"


def log_layouts(settings: Settings) -> list[Layout]:
    """The layouts to try, in order. A format that lacks its hallmarks waits for the others."""
    roles = list(dict.fromkeys(column.name for each in FORMATS for column in each.columns))
    if unknown := [role for role in settings.columns if role not in roles]:
        raise InputError(f"columns: {unknown[0]} is not one of {', '.join(roles)}")
    formats = [each for each in FORMATS if settings.layout in (None, each.name)]
    if not formats:
        names = ", ".join(each.name for each in FORMATS)
        raise InputError(f"layout: {settings.layout} is not one of {names}")
    sure = [_layout(each, settings, required=each.hallmarks) for each in formats]
    unsure = [_layout(each, settings, required=()) for each in formats if each.hallmarks]
    # A file that lacks a hallmark is not told to name it, as it can do without.
    return [
        replace(each, is_suggested=not form.hallmarks)
        for each, form in zip(sure, formats, strict=True)
    ] + unsure


def format_of(header: Header) -> Format:
    """The format whose layout a header fits."""
    return next(each for each in FORMATS if each.name == header.layout.name)


def asked_attributes(settings: Settings) -> dict[str, str]:
    """The header of each attribute that the settings ask for, by name. To split by one asks too."""
    headers = [*settings.attributes, settings.by] if settings.by else settings.attributes
    return {attribute_name(header): header for header in headers}


def attributes_in(header: Header) -> list[str]:
    """The names of the attributes that a file has."""
    columns = [column.name for column in header.positions]
    return sorted(name.removeprefix(_ATTRIBUTE) for name in columns if name.startswith(_ATTRIBUTE))


def with_attributes(rows: pl.DataFrame, names: list[str]) -> pl.DataFrame:
    """The rows, with their attributes gathered into the one column `attributes`."""
    if not names:
        return rows
    values = [pl.col(_ATTRIBUTE + name).cast(pl.String).alias(name) for name in names]
    return rows.with_columns(attributes=pl.struct(values).struct.json_encode())


def _layout(form: Format, settings: Settings, required: tuple[str, ...]) -> Layout:
    columns = []
    for column in form.columns:
        if column.name in required and getattr(settings, column.name, None) is None:
            column = replace(column, required=True)
        if column.kind == "flag" and not column.required:
            column = replace(column, headers=_not_attributes(column.headers, settings))
        columns.append(column.named(settings.columns.get(column.name)))
    if form.keeps_counters:
        columns += named_counter_columns(settings)
    attributes = {name: name for name in KEPT_UNASKED} | asked_attributes(settings)
    columns += map(_attribute_column, attributes.values())
    others_as = _attribute_column if form.keeps_other_columns else None
    if form.inspects_other_columns:
        others_as = _other_column
    return Layout(
        form.name,
        (*columns, _SIMULATED),
        _ADVICE.format(name=form.name),
        others_as=others_as,
        accepts=None if settings.layout else lambda header: form.fits(header, settings),
    )


def _not_attributes(headers: tuple[str, ...], settings: Settings) -> tuple[str, ...]:
    """To ask for a Status as an attribute says that it is no flag."""
    asked = {header_key(header) for header in settings.attributes}
    return tuple(h for h in headers if h in FLAGS or header_key(h) not in asked)


def _attribute_column(header: str) -> Column:
    name = _ATTRIBUTE + attribute_name(header)
    return Column(name, "label", (header,), required=False, blank="ignore")


def _other_column(header: str) -> Column:
    return Column(OTHER + header.strip(), "label", (header,), required=False, blank="ignore")
