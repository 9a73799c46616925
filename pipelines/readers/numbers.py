"""Numbers as people type them: decimal commas, thousands marks and percent signs."""

import polars as pl

_SPACERS = "[ '’]"
_CURRENCY = r"[A-Z]{0,3}\p{Sc}|[A-Z]{3}|kr\.?|zł"


def are_digits(texts: pl.Series) -> bool:
    """Whether every cell is empty or digits alone, so that no convention bears on its value."""
    return bool(texts.str.contains("^[0-9]{1,30}$").all())


def without_currency(texts: pl.Series) -> pl.Series:
    """Amounts in several currencies cannot be added, so those are left as they are, unreadable."""
    amounts = texts.filter(texts.str.contains(r"\d"))
    if amounts.str.extract(_CURRENCY, 0).drop_nulls().n_unique() != 1:
        return texts
    return texts.str.replace(rf"\s*({_CURRENCY})\s*", "")


def tidy_numbers(texts: pl.Series) -> pl.Series:
    """Without the spaces or apostrophes that group digits, and with plain digits and minus."""
    texts = texts.str.normalize("NFKC").str.replace("^[−–]", "-")
    grouped = texts.str.contains(rf"^[+-]?\d{{1,3}}({_SPACERS}\d{{3}})+([.,]\d*)?$")
    return texts.str.replace_all(_SPACERS, "").zip_with(grouped.fill_null(False), texts)


def read_numbers(texts: pl.Series, decimal: str, allow_percent: bool) -> pl.Series:
    """Floats; null where a text is no number under this decimal mark."""
    thousands = "," if decimal == "." else "."
    plain = rf"(\d+[{decimal}]?\d*|[{decimal}]\d+)([eE][+-]?\d+)?"
    grouped = rf"[1-9]\d{{0,2}}([{thousands}]\d{{2,3}})*[{thousands}]\d{{3}}([{decimal}]\d*)?"
    divisor = pl.Series([1.0])
    if allow_percent:
        divisor = texts.str.ends_with("%").replace_strict({True: 100.0, False: 1.0}, default=1.0)
        texts = texts.str.replace(r"\s*%$", "")
    valid = texts.str.contains(rf"^[+-]?({plain}|{grouped})$").fill_null(False)
    digits = texts.str.replace_all(thousands, "", literal=True).str.replace(",", ".", literal=True)
    return (digits.cast(pl.Float64, strict=False) / divisor).set(~valid, None)


def decimal_votes(texts: pl.Series) -> int:
    """Above zero if the column shows that the decimal mark is a point, below if a comma."""
    marked = texts.filter(texts.str.contains("[.,]"))
    if marked.is_empty():
        return 0
    point, comma = (read_numbers(marked, mark, allow_percent=True).is_not_null() for mark in ".,")
    return int((point & ~comma).sum()) - int((comma & ~point).sum())


def undecided_rows(texts: pl.Series) -> pl.Series:
    """The rows, such as 1,234, that are a different number under each decimal mark."""
    return texts.str.contains(r"^[+-]?[1-9]\d{0,2}[.,]\d{3}\s*%?$").arg_true()
