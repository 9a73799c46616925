"""The handbook comparison of one component."""

from pipelines.analysis.history import AgeBasis, History
from pipelines.analysis.rows import Row, bounded
from pipelines.ratings.components import GENERIC_DISK, Rating, find_rating
from pipelines.settings.analysis import AnalysisSettings
from reliability_core.fleet.handbook import Comparison, mean_arrhenius_factor
from reliability_core.fleet.rates import annual_failure_rate
from reliability_core.units import HOURS_PER_AFR_YEAR


def rating_for(
    history: History, ratings: tuple[Rating, ...], settings: AnalysisSettings
) -> Rating | None:
    """Service records are seldom of disks, so they never fall back on the generic one."""
    may_be_disk = settings.generic_rating and history.age_basis is not AgeBasis.INSTALLATION
    return find_rating(history.component, ratings) or (GENERIC_DISK if may_be_disk else None)


def comparison_row(history: History, rating: Rating | None, settings: AnalysisSettings) -> Row:
    """The field against the rating, and against the rating at the temperatures observed."""
    exposure = history.exposure
    row = bounded("field_afr", annual_failure_rate(exposure.failures, exposure.unit_days))
    row["observed_failures"] = exposure.failures
    if rating is None:
        return row | {"rating_basis": "none", "verdict": "unrated"}
    energy = rating.activation_energy_ev
    energy = settings.activation_energy_ev if energy is None else energy
    plain = Comparison.at_mtbf(exposure, rating.mtbf_hours)
    row |= {
        "rating_basis": rating.basis,
        "rating_source": rating.source,
        "rating_assumed": rating.assumed,
        "handbook_mtbf_hours": rating.mtbf_hours,
        "handbook_afr": HOURS_PER_AFR_YEAR / rating.mtbf_hours,
        "verdict": plain.verdict.value,
        "reference_temp_c": rating.temp_c,
        "reference_temp_assumed": rating.reference_temp_c is None,
        "activation_energy_ev": energy,
        "expected_failures": plain.expected,
        **bounded("ratio", plain.ratio),
    }
    if factor := mean_arrhenius_factor(exposure, rating.temp_c, energy):
        adjusted = Comparison.at_mtbf(exposure, rating.mtbf_hours / factor)
        row |= {"arrhenius_afr": row["handbook_afr"] * factor}
        row |= {"arrhenius_expected_failures": adjusted.expected}
        row |= bounded("arrhenius_ratio", adjusted.ratio)
    return row
