"""The parts-count method of MIL-HDBK-217F, Appendix A: rate = Σ quantity × λ_g × π_Q."""

from collections.abc import Iterable
from dataclasses import dataclass

from reliability_core.checks import require_non_negative, require_positive
from reliability_core.life.distributions import Exponential


@dataclass(frozen=True)
class PartLine:
    """A line of a bill of materials. `caution` says why its figures are less than certain."""

    part: str
    quantity: float
    base_rate_per_million_hours: float
    quality_factor: float = 1.0
    caution: str | None = None

    def __post_init__(self) -> None:
        require_non_negative(quantity=self.quantity, rate=self.base_rate_per_million_hours)
        require_positive(quality_factor=self.quality_factor)

    @property
    def rate_per_million_hours(self) -> float:
        """The whole line's failure rate."""
        return self.quantity * self.base_rate_per_million_hours * self.quality_factor


@dataclass(frozen=True)
class PartsCount:
    """The lines, largest contributor first."""

    lines: tuple[PartLine, ...]

    @property
    def rate_per_million_hours(self) -> float:
        """The assembly's failure rate, all parts being in series."""
        return sum(line.rate_per_million_hours for line in self.lines)

    @property
    def mtbf_hours(self) -> float:
        """One over the rate."""
        return 1e6 / self.rate_per_million_hours

    @property
    def distribution(self) -> Exponential:
        """The assembly's life, for a block diagram."""
        return Exponential(self.mtbf_hours)

    @property
    def cautions(self) -> list[str]:
        """One sentence for each doubtful figure that was used."""
        sentences = [f"{line.part}: {line.caution}" for line in self.lines if line.caution]
        return list(dict.fromkeys(sentences))


def count_parts(lines: Iterable[PartLine]) -> PartsCount:
    """Add up a bill of materials."""
    result = PartsCount(tuple(sorted(lines, key=lambda line: -line.rate_per_million_hours)))
    if not result.rate_per_million_hours:
        raise ValueError("no part has a failure rate above zero")
    return result
