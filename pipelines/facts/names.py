"""When two spellings are one component, and patterns over names."""

import fnmatch
import re
import unicodedata
from functools import lru_cache

# Drive firmware puts the maker before a part number or leaves it out.
_MAKER = re.compile(
    r"^(wdc|western digital|hgst|hitachi|toshiba|seagate|samsung) (?=[a-z]+\d[a-z0-9-]{5,}$)"
)


def tidy_name(name: str) -> str:
    """With single spaces, and accents in one form."""
    return " ".join(unicodedata.normalize("NFC", name).split())


def name_key(name: str) -> str:
    """The same for spellings that differ in case, in spacing or by a drive maker's prefix."""
    return _MAKER.sub("", tidy_name(unicodedata.normalize("NFKC", name)).casefold())


def matches(name: str, pattern: str) -> bool:
    """Whether a name fits a pattern in which only * and ? are special."""
    forms = (tidy_name(name).casefold(), name_key(name))
    return name_key(pattern) == forms[1] or any(map(_compile(pattern).fullmatch, forms))


@lru_cache(maxsize=1024)
def _compile(pattern: str) -> re.Pattern[str]:
    return re.compile(fnmatch.translate(tidy_name(pattern).casefold().replace("[", "[[]")))
