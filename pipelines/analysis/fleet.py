"""Results that need every component: the fleet's rates, the effect of heat and MTBF updates."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date

from pipelines.analysis.component import Digest
from pipelines.analysis.pooling import pooled_dispersion, pooled_rates, rate_and_mtbf
from pipelines.analysis.rates import ComponentRates
from pipelines.history.ages import AgeBasis
from pipelines.results.handbook import MtbfUpdateRow, TemperatureEffectRow
from pipelines.results.rates import (
    AgeRateRow,
    FleetSummaryRow,
    MonthRateRow,
    PeriodRateRow,
    Rate,
    Totals,
)
from pipelines.results.rows import TypedRow
from pipelines.settings.analysis import AnalysisSettings
from pipelines.store.months import month_end, month_number
from reliability_core.fleet.bayes import MtbfUpdate, RateBelief
from reliability_core.fleet.empirical_prior import fleet_priors
from reliability_core.fleet.temperature import HeatCells, fit_activation_energy
from reliability_core.stress.acceleration import arrhenius_factor, ten_degree_energy_ev
from reliability_core.units import HOURS_PER_DAY


def fleet_rows(
    fleet: dict[str, Digest], units: int, as_of: date, origin: str, settings: AnalysisSettings
) -> Iterator[TypedRow]:
    """Make the rows from the digest of each component. A unit that moves is in several."""
    components = [digest.rates for digest in fleet.values()]
    yield _summary(components, units, as_of, origin)
    yield from _pooled_by_age(components)
    yield from _pooled_by_date(components)
    yield _heat_row(None, [digest.heat for digest in fleet.values()], settings)
    for name, digest in fleet.items():
        yield _heat_row(name, [digest.heat], settings)
    updates = _update_rows(fleet, as_of, settings.prior_weight)
    yield from sorted(updates, key=lambda row: (row.component, row.prior, row.as_of))


def _summary(
    components: list[ComponentRates], units: int, as_of: date, origin: str
) -> FleetSummaryRow:
    parts = [each.summary.totals for each in components]
    return FleetSummaryRow(
        components=len(parts),
        totals=Totals(
            units=units,
            rate=rate_and_mtbf(
                unit_days=sum(part.rate.unit_days for part in parts),
                failures=sum(part.rate.failures for part in parts),
                dispersion=pooled_dispersion([part.rate for part in parts]),
            ),
            units_in_service=sum(part.units_in_service for part in parts),
            first_date=min(part.first_date for part in parts),
            last_date=max(part.last_date for part in parts),
        ),
        as_of=as_of,
        data_origin=origin,
    )


def _pooled_by_age(components: list[ComponentRates]) -> Iterator[AgeRateRow]:
    components = [each for each in components if each.by_age]
    # Ages from first sight are not ages, so they are pooled only when there are no others.
    pooled = [each for each in components if each.summary.age_basis != AgeBasis.FIRST_SIGHT]
    if not pooled:
        pooled = components
    age_basis = max((each.summary.age_basis for each in pooled), default="")
    bins = [row for each in pooled for row in each.by_age]
    rates = pooled_rates(((row.age_from_hours, row.age_to_hours), row.rate) for row in bins)
    for (start, end), rate in rates.items():
        yield AgeRateRow(
            component=None, age_from_hours=start, age_to_hours=end, rate=rate, age_basis=age_basis
        )


def _pooled_by_date(components: list[ComponentRates]) -> Iterator[TypedRow]:
    periods = [(row.period, row.rate) for each in components for row in each.by_period]
    for period, rate in pooled_rates(periods).items():
        yield PeriodRateRow(component=None, period=period, rate=rate)
    months = [(row.month, row.rate) for each in components for row in each.by_month]
    for month, rate in pooled_rates(months).items():
        yield MonthRateRow(component=None, month=month, rate=rate)


def _heat_row(
    component: str | None, cells: list[HeatCells], settings: AnalysisSettings
) -> TemperatureEffectRow:
    effect = fit_activation_energy(cells)
    energy, temp_c = effect.activation_energy_ev, effect.mean_temp_c
    factor_per_10_c = ten_degree_rule_ev = None
    if energy and temp_c is not None:
        factor_per_10_c = float(arrhenius_factor(temp_c, temp_c + 10, energy.value))
        ten_degree_rule_ev = ten_degree_energy_ev(temp_c)
    return TemperatureEffectRow(
        component=component,
        status=effect.status.value,
        reason=effect.reason,
        activation_energy_ev=energy.value if energy else None,
        ea_lower=energy.lower if energy else None,
        ea_upper=energy.upper if energy else None,
        failures=effect.failures,
        mean_temp_c=temp_c,
        temp_spread_c=effect.temp_spread_c,
        factor_per_10_c=factor_per_10_c,
        assumed_ev=settings.activation_energy_ev,
        ten_degree_rule_ev=ten_degree_rule_ev,
    )


def _update_rows(
    fleet: dict[str, Digest], as_of: date, prior_weight: float
) -> Iterator[MtbfUpdateRow]:
    """Give each month's posteriors, with a fleet prior learnt from nothing after that month."""
    by_month: dict[date, dict[str, Rate]] = defaultdict(dict)
    for name, digest in fleet.items():
        for month, rate in digest.rates.by_last_month.items():
            by_month[month][name] = rate
    # Where units differ, their failures tell as much as so many times fewer would.
    dispersions = {
        name: pooled_dispersion([digest.rates.summary.totals.rate])
        for name, digest in fleet.items()
    }
    failures: Counter[str] = Counter()
    hours: dict[str, float] = defaultdict(float)
    for month, observed in sorted(by_month.items()):
        for name, rate in observed.items():
            failures[name] += rate.failures
            hours[name] += rate.unit_days * HOURS_PER_DAY
        beliefs = fleet_priors([failures[name] for name in hours], list(hours.values()))
        learnt = dict(zip(hours, beliefs, strict=True))
        for name in observed:
            rating, dispersion = fleet[name].rating, dispersions[name]
            rated = RateBelief.from_mtbf(rating.mtbf_hours, prior_weight) if rating else None
            for kind, prior in (("handbook", rated), ("fleet", learnt[name])):
                if prior is None:
                    continue
                update = MtbfUpdate.of(prior, failures[name] / dispersion, hours[name] / dispersion)
                meets_rating = None
                if rating:
                    meets_rating = update.posterior.probability_mtbf_at_least(rating.mtbf_hours)
                yield MtbfUpdateRow(
                    component=name,
                    prior=kind,
                    as_of=min(month_end(month_number(month)), as_of),
                    mtbf_hours=update.posterior.mtbf_hours,
                    prior_mtbf_hours=1 / prior.rate_per_hour,
                    prior_weight=prior.failures,
                    prior_contradicted=update.prior_contradicted,
                    probability_meets_rating=meets_rating,
                    rating_assumed=rating.assumed if rating else None,
                )
