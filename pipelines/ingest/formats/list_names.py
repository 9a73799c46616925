"""The name for the units of a list that does not give their kind."""

import re

from pipelines.ingest.formats.format import FileContext

_ENDINGS = re.compile(r"(\.[a-z]\w*)?(\.gz)?$", re.IGNORECASE)
# A date or the number of a copy, in which two exports of one list differ.
_EDITION = re.compile(
    r"(?<![^\W_])(\d\d[-_.]){0,2}(19|20)\d\d([-_. ]?(Q[1-4]|\d\d)){0,2}(?![^\W_])|\(\d+\)",
    re.IGNORECASE,
)
_UNNAMED_SHEET = re.compile(r"(sheet|tabelle|feuil|hoja) ?\d*", re.IGNORECASE)


def name_of_list(file: FileContext) -> str:
    """That of its sheet or file, without a date, so that a later export has the same name."""
    name = file.settings.sheet
    if name is None or _UNNAMED_SHEET.fullmatch(name):
        name = _ENDINGS.sub("", re.split(r"/|::", file.name)[-1], count=1)
    return " ".join(_EDITION.sub(" ", name).split()).strip(" _-.") or "Units"
