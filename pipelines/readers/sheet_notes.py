"""What a workbook knows about its cells that calamine, which reads their values, leaves out."""

import re
from dataclasses import dataclass, field

# A row and a column, each from 0.
Place = tuple[int, int]

# The formats that a workbook refers to by number without spelling them out.
BUILT_IN_FORMATS = {9: "0%", 10: "0.00%"}


@dataclass
class SheetNotes:
    """The cells of one sheet whose bare value would mislead.

    Attributes:
        uncomputed: Formulas with no stored value. They would pass for blanks, or for zeros.
        errors: Such as #REF!, which would pass for blanks too.
        formats: The number formats that show leading zeros or a percentage.
    """

    uncomputed: list[Place] = field(default_factory=list)
    errors: dict[Place, str] = field(default_factory=dict)
    formats: dict[Place, str] = field(default_factory=dict)
    last_row: int = 0
    last_column: int = 0

    def add_value(self, place: Place, number_format: str | None) -> None:
        """Record a cell that is not empty."""
        if place[0] > self.last_row:
            self.last_row = place[0]
        if place[1] > self.last_column:
            self.last_column = place[1]
        if number_format:
            self.formats[place] = number_format


def telling_format(code: str) -> str | None:
    """The zeros of a format such as 00000, or % for a percentage; None for any other format."""
    if re.fullmatch("00+", code):
        return code
    # A quoted or escaped percent sign is only a label, and does not scale the number.
    return "%" if "%" in re.sub(r'"[^"]*"|[\\_*].', "", code) else None


def cell_name(place: Place) -> str:
    """Such as AB12."""
    letters, number = "", place[1] + 1
    while number:
        number, letter = divmod(number - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{place[0] + 1}"
