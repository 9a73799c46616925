"""Attributes: dated properties of a unit, such as its site, batch or firmware.

A spell holds the values that its rows gave as one JSON object, and ends where they change. So a
value that stays the same costs no row of its own.
"""

import re
import unicodedata

# These are kept wherever a file has them. The last four place a drive in Backblaze's logs.
KEPT_UNASKED = ("site", "datacenter", "cluster_id", "vault_id", "pod_id")


def attribute_name(header: str) -> str:
    """The name under which a column is kept: "Rack No." becomes rack_no."""
    name = re.sub(r"[\W_]+", "_", unicodedata.normalize("NFKC", header).casefold()).strip("_")
    return name or header.strip()
