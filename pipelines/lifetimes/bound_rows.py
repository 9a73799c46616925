"""What is printed about bounds: their level, and the chi-square bounds of an MTBF."""

from pipelines.results.rows import Row
from reliability_core.estimate import Confidence
from reliability_core.fleet.rates import field_mtbf
from reliability_core.life.data import LifeData


def printed_confidence(confidence: Confidence) -> Row:
    """State the level of the bounds in a row."""
    return {"confidence": confidence.level, "bounds": confidence.sides}


def printed_mtbf(failures: float, exposure: float, confidence: Confidence, ended_by: str) -> Row:
    """Give the chi-square bounds, and the one-sided lower bound that a test report quotes."""
    mtbf = field_mtbf(failures, exposure, confidence=confidence, ended_by=ended_by)
    row: Row = {"mtbf": mtbf.value if failures else None}
    # With no failures only one side can be bounded, so all of the risk goes to that side.
    has_pair = failures > 0 or confidence.one_sided
    row["mtbf_lower"] = mtbf.lower if has_pair else None
    row["mtbf_upper"] = mtbf.upper if failures else None
    row["mtbf_lower_one_sided"] = None
    # A one-sided level of 0.5 or less is refused only where there is no other bound to give.
    if confidence.level > 0.5 or not failures:
        alone = Confidence(confidence.level, one_sided=True)
        bound = field_mtbf(failures, exposure, confidence=alone, ended_by=ended_by)
        row["mtbf_lower_one_sided"] = bound.lower
    return row


def printed_chi_square(data: LifeData, confidence: Confidence, ended_by: str) -> Row:
    """The same for a table of lifetimes; nothing if intervals leave its total time unknown."""
    total_time = float((data.lower - data.entry) @ data.count)
    if total_time == 0 or data.count[data.failed & (data.upper > data.lower)].any():
        return {}
    bounds = printed_mtbf(data.failures, total_time, confidence, ended_by)
    named = {f"chi_square_{name}": value for name, value in bounds.items()}
    return {"total_time": total_time, "ended_by": ended_by} | named
