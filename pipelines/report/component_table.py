"""The fleet page's table of components, which the dashboard also serves as a file."""

from pipelines.report.results import Results, Subject
from pipelines.results.rows import Row

_TAKEN = {
    "weibull_fits": ("status", "shape", "shape_lower", "shape_upper"),
    "ageing": (
        "b10_hours",
        "b10_lower",
        "b10_upper",
        "b10_extrapolated",
        "life_model",
        "weak_sign",
    ),
    "handbook_comparison": ("verdict", "rating_assumed"),
}


def component_rows(results: Results) -> list[Row]:
    """Make a flat row for each component.

    `phase` is the verdict on ageing. B10 and `poor_fit` are the preferred model's, and the shape
    is the plain Weibull's, whichever model is preferred.
    """
    return [_row(subject) for subject in results.components.values()]


def _row(subject: Subject) -> Row:
    ageing, peers = subject.one("ageing"), subject.peers
    taken = {name: subject.one(view)[name] for view, names in _TAKEN.items() for name in names}
    return {
        **subject.one("component_summary"),
        **taken,
        "phase": ageing["verdict"],
        "alerts": len(subject["alerts"]),
        "poor_fit": subject.fits_poorly(ageing["life_model"]),
        "peer_verdict": peers.verdict if peers else None,
        "peer_ratio": peers.ratio.value if peers else None,
        "peer_ratio_lower": peers.ratio.lower if peers else None,
        "peer_ratio_upper": peers.ratio.upper if peers else None,
    }
