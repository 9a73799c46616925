"""The unit of a table's ages, so that results and figures can name it."""

from dataclasses import dataclass

from reliability_core.vocabulary.headers import header_words, names, unit_in

_OF_USE = {
    **{word: word for word in names("cycles kilocycles miles revolutions operations starts")},
    **{word: word for word in names("actuations demands flights landings pages rounds shots")},
    **dict.fromkeys(names("km kms kilometers kilometres"), "km"),
    "mi": "miles",
    "revs": "revolutions",
}
_MULTIPLES = names("k m kilo mega hundred hundreds thousand thousands million millions log ln")


@dataclass(frozen=True)
class AgeUnit:
    """`name` is None where the header does not make the unit plain. None is ever assumed."""

    name: str | None
    header: str = ""

    @classmethod
    def of(cls, header: str, stated: str = "") -> "AgeUnit":
        """`stated` is the column's cell in a row of units, if the table has one."""
        words = header_words(f"{header} {stated}")
        # "Cycles (x1000)" is not in cycles.
        if any(word in _MULTIPLES or not word.isalpha() for word in words) or "per" in words:
            return cls(None, header)
        found = {_OF_USE[word] for word in words if word in _OF_USE}
        if of_time := unit_in(stated, "hours") or unit_in(header, "hours"):
            found.add(of_time)
        return cls(found.pop() if len(found) == 1 else None, header)

    @property
    def label(self) -> str:
        """The label of an axis of ages."""
        return self.labelled("Age")

    def labelled(self, quantity: str) -> str:
        """Add the unit to the name of a quantity, or else the column that it comes from."""
        return f"{quantity} ({self.name})" if self.name else f"{quantity}, as in “{self.header}”"

    def after(self, amount: str) -> str:
        """Add the unit to a number, if it is known."""
        return f"{amount} {self.name}" if self.name else amount
