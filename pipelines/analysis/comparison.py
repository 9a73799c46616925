"""The handbook comparison of one component."""

from dataclasses import dataclass

from pipelines.history.ages import AgeBasis
from pipelines.history.history import History
from pipelines.ratings.components import GENERIC_DISK, Rating, find_rating
from pipelines.results.handbook import HandbookRow
from pipelines.settings.analysis import AnalysisSettings
from reliability_core.fleet.handbook import Comparison, mean_arrhenius_factor
from reliability_core.fleet.rates import annual_failure_rate
from reliability_core.units import HOURS_PER_AFR_YEAR


@dataclass(frozen=True, kw_only=True)
class RatingCheck:
    """The field against a rating as printed, and as adjusted to the temperatures observed.

    `adjusted` and `adjusted_afr` are None for a component with no temperatures.
    """

    rating: Rating
    activation_energy_ev: float
    printed: Comparison
    printed_afr: float
    adjusted: Comparison | None
    adjusted_afr: float | None


def rating_for(
    history: History, ratings: tuple[Rating, ...], settings: AnalysisSettings
) -> Rating | None:
    """Find the component's rating, or else the generic disk's if the settings allow it."""
    if rating := find_rating(history.whole_component, ratings):
        return rating
    # Service records are seldom of disks, and counts may be of anything.
    is_sighted = history.age_basis in (AgeBasis.POWER_ON_HOURS, AgeBasis.FIRST_SIGHT)
    may_be_disk = settings.generic_rating and is_sighted
    return GENERIC_DISK if may_be_disk else None


def check_rating(history: History, rating: Rating, settings: AnalysisSettings) -> RatingCheck:
    """Compare the component's failures with those that the rating predicts."""
    exposure = history.exposure
    energy_ev = rating.activation_energy_ev
    if energy_ev is None:
        energy_ev = settings.activation_energy_ev
    counts = history.failures, history.unit_days
    printed_afr = HOURS_PER_AFR_YEAR / rating.mtbf_hours
    factor = mean_arrhenius_factor(exposure, rating.temp_c, energy_ev)
    return RatingCheck(
        rating=rating,
        activation_energy_ev=energy_ev,
        printed=Comparison.at_mtbf(*counts, rating.mtbf_hours, history.dispersion),
        printed_afr=printed_afr,
        adjusted=Comparison.at_mtbf(*counts, rating.mtbf_hours / factor, history.dispersion)
        if factor
        else None,
        adjusted_afr=printed_afr * factor if factor else None,
    )


def handbook_row(history: History, check: RatingCheck | None) -> HandbookRow:
    """Make the component's row. `check` is None if it has no rating."""
    rating = check.rating if check else None
    adjusted = check.adjusted if check else None
    return HandbookRow(
        component=history.component,
        rating_basis=rating.basis if rating else "none",
        rating_source=rating.source if rating else None,
        rating_assumed=rating.assumed if rating else None,
        handbook_mtbf_hours=rating.mtbf_hours if rating else None,
        handbook_afr=check.printed_afr if check else None,
        arrhenius_afr=check.adjusted_afr if check else None,
        field_afr=annual_failure_rate(
            history.failures / history.dispersion, history.unit_days / history.dispersion
        ),
        verdict=check.printed.verdict.value if check else "unrated",
        reference_temp_c=rating.temp_c if rating else None,
        reference_temp_assumed=(rating.reference_temp_c is None) if rating else None,
        activation_energy_ev=check.activation_energy_ev if check else None,
        observed_failures=history.failures,
        expected_failures=check.printed.expected if check else None,
        ratio=check.printed.ratio if check else None,
        arrhenius_expected_failures=adjusted.expected if adjusted else None,
        arrhenius_ratio=adjusted.ratio if adjusted else None,
    )
