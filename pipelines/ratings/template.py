"""The rows of a ratings file for the user to fill in."""

from collections import Counter
from collections.abc import Iterable

from pipelines.ratings.components import Rating, find_rating
from pipelines.results.rows import Row

_COUNTS = ("unit_days", "failures")
# The last three help to choose what to fill in, and are not read back.
COLUMNS = (
    "model_pattern", "mtbf_hours", "afr", "reference_temp_c", "activation_energy_ev", "basis",
    "source", "rated_by", *_COUNTS,
)  # fmt: skip


def template_rows(
    summaries: Iterable[Row], own: tuple[Rating, ...], every: tuple[Rating, ...]
) -> list[Row]:
    """A row for each component of the view component_summary, most exposure first.

    The user's `own` ratings are carried over. A built-in one, among `every`, is only mentioned:
    a copy would outlive its correction.
    """
    totals: dict[str, Counter[str]] = {}
    for summary in summaries:
        name = summary["whole_component"] or summary["component"]
        totals.setdefault(name, Counter()).update({count: summary[count] for count in _COUNTS})
    rows: list[Row] = []
    for name in sorted(totals, key=lambda name: (-totals[name]["unit_days"], name)):
        row: dict[str, object] = {"model_pattern": name, "rated_by": None, **totals[name]}
        if rating := find_rating(name, own):
            row |= {
                "mtbf_hours": f"{rating.mtbf_hours:.12g}",
                "reference_temp_c": rating.reference_temp_c,
                "activation_energy_ev": rating.activation_energy_ev,
                "basis": rating.basis,
                "source": rating.source,
                "rated_by": "your handbook",
            }
        elif rating := find_rating(name, every):
            row["rated_by"] = f"the built-in table: {rating.mtbf_hours:.0f} h"
        rows.append(row)
    return rows
