"""Which unit a serial means, when somebody has typed it or read it off a label."""

from collections.abc import Iterable

import polars as pl

# A SAS drive reports the 8 characters of its label, and then 12 of its circuit board's.
LABEL_LENGTH = 8
_LABEL_AND_BOARD = r"^([A-Z0-9]{8})[A-Z0-9]{12}$"


def units_meant(typed: str, unit_ids: Iterable[str]) -> list[str]:
    """The ids that a serial fits best. It is unmistakable only if there is just one.

    >>> units_meant("z1z0f1g2", ["Z1Z0F1G20000C4251ABC", "P-10"]), units_meant("P-1", ["P-10"])
    (['Z1Z0F1G20000C4251ABC'], [])
    """
    ids = pl.Series(sorted(set(unit_ids)), dtype=pl.String)
    return ids.gather(best_fits(pl.Series([typed]), ids)["unit"].sort()).to_list()


def best_fits(typed: pl.Series, unit_ids: pl.Series) -> pl.DataFrame:
    """Pair each `typed` serial with the place, `unit`, of each id that fits it by the first rule.

    The rules are: the same text; the same `serial_key`; and last, with `is_by_label`, that one of
    the two is a SAS drive's whole serial and the other its label.
    """
    serial, unit_id = pl.col("typed"), pl.col("unit_id")
    rules = (
        (serial, unit_id, False),
        (serial_key(serial), serial_key(unit_id), False),
        (_plain(serial), _label(unit_id), True),
        (_label(serial), _plain(unit_id), True),
    )
    left = typed.unique().to_frame("typed")
    units = unit_ids.to_frame("unit_id").with_columns(unit=pl.int_range(pl.len()))
    fits = []
    for of_typed, of_unit, is_by_label in rules:
        pairs = left.with_columns(key=of_typed).join(units.with_columns(key=of_unit), on="key")
        fits.append(pairs.select("typed", "unit").with_columns(is_by_label=is_by_label))
        left = left.join(pairs, on="typed", how="anti")
        if left.is_empty():
            break
    return pl.concat(fits)


def serial_key(serial: pl.Expr) -> pl.Expr:
    """Without case, spaces, leading zeros, or the WD- that Western Digital's labels leave out."""
    return _plain(serial).str.replace(r"^(WD-|0+\B)", "")


def label_start(serial: pl.Expr) -> pl.Expr:
    """What a SAS drive's label and its whole serial have in common."""
    return _plain(serial).str.head(LABEL_LENGTH)


def _plain(serial: pl.Expr) -> pl.Expr:
    return serial.str.to_uppercase().str.replace_all(r"\s", "")


def _label(serial: pl.Expr) -> pl.Expr:
    """Null for any other serial. Digits alone may be a date, and letters alone a word."""
    label = _plain(serial).str.extract(_LABEL_AND_BOARD)
    return pl.when(label.str.contains(r"\d") & label.str.contains("[A-Z]")).then(label)
