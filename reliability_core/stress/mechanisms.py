"""Several failure mechanisms, each with its own activation energy and a constant rate."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reliability_core.checks import require_positive
from reliability_core.stress.acceleration import arrhenius_factor


@dataclass(frozen=True)
class MechanismMix:
    """Each tuple has one value for each mechanism, in the order given."""

    factors: tuple[float, ...]
    test_shares: tuple[float, ...]
    use_shares: tuple[float, ...]
    overall_factor: float

    @property
    def dominant_changes(self) -> bool:
        """Whether the test mostly shows another mechanism than the one that matters in use."""
        return self.test_shares[int(np.argmax(self.use_shares))] < max(self.test_shares)


def mix_mechanisms(
    activation_energies_ev: Sequence[float],
    test_shares: Sequence[float],
    use_temp_c: float,
    stress_temp_c: float,
) -> MechanismMix:
    """Carry the shares of the failures under test over to use. Counts serve as shares too.

    >>> round(mix_mechanisms([0.9, 0.7], [0.9, 0.1], 85, 150).overall_factor, 2)
    75.33
    """
    if not len(test_shares) or len(test_shares) != len(activation_energies_ev):
        raise ValueError("give one share for each activation energy")
    require_positive(test_shares=test_shares)
    shares = np.array(test_shares) / sum(test_shares)
    factors = [
        float(arrhenius_factor(use_temp_c, stress_temp_c, e)) for e in activation_energies_ev
    ]
    use_rates = shares / np.array(factors)
    return MechanismMix(
        factors=tuple(factors),
        test_shares=tuple(shares.tolist()),
        use_shares=tuple((use_rates / use_rates.sum()).tolist()),
        overall_factor=float(1 / use_rates.sum()),
    )
