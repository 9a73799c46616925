"""Tables that need every component: the fleet's rates, the effect of heat and MTBF updates."""

from collections import Counter
from datetime import date

from pipelines.analysis.component import Digest
from pipelines.analysis.history import AgeBasis
from pipelines.analysis.rates import totals
from pipelines.analysis.rows import Row, Tables, bounded, pooled_rates
from pipelines.settings.analysis import AnalysisSettings
from pipelines.store.months import month_end, month_number
from reliability_core.fleet.bayes import MtbfUpdate, RateBelief
from reliability_core.fleet.empirical_prior import fleet_priors
from reliability_core.fleet.temperature import HeatCells, fit_activation_energy
from reliability_core.stress.acceleration import arrhenius_factor, ten_degree_energy_ev
from reliability_core.units import HOURS_PER_DAY


def fleet_tables(
    fleet: dict[str, Digest], as_of: date, origin: str, settings: AnalysisSettings
) -> Tables:
    """From the digest of each component."""
    digests = list(fleet.values())

    def total(column: str) -> int:
        return sum(int(digest.summary[column]) for digest in digests)

    summary = {
        "components": len(digests),
        **totals(total("unit_days"), total("failures")),
        **{column: total(column) for column in ("units", "units_in_service")},
        "first_date": min(digest.summary["first_date"] for digest in digests),
        "last_date": max(digest.summary["last_date"] for digest in digests),
        "as_of": as_of,
        "data_origin": origin,
    }
    heat = [_heat_row(None, [digest.heat for digest in digests], settings)]
    heat += [_heat_row(name, [digest.heat], settings) for name, digest in fleet.items()]
    return {
        "fleet_summary": [summary],
        "afr_by_age": _pooled_by_age(digests),
        "afr_by_period": pooled_rates((r for d in digests for r in d.by_period), "period"),
        "failures_by_month": pooled_rates((r for d in digests for r in d.by_month), "month"),
        "temperature_effects": heat,
        "mtbf_updates": _update_rows(fleet, as_of, settings.prior_weight),
    }


def _pooled_by_age(digests: list[Digest]) -> list[Row]:
    """Ages from first sight are not ages, so they are pooled only when there are no others."""
    aged = [
        each for each in digests if each.summary["age_basis"] != AgeBasis.FIRST_SIGHT
    ] or digests
    basis = {"age_basis": max(digest.summary["age_basis"] for digest in aged)}
    rows = (row for digest in aged for row in digest.by_age)
    return [row | basis for row in pooled_rates(rows, "age_from_hours", "age_to_hours")]


def _heat_row(component: str | None, cells: list[HeatCells], settings: AnalysisSettings) -> Row:
    effect = fit_activation_energy(cells)
    row: Row = {"component": component, "status": effect.status.value}
    row |= {
        key: getattr(effect, key) for key in ("reason", "failures", "mean_temp_c", "temp_spread_c")
    }
    row["assumed_ev"] = settings.activation_energy_ev
    if (energy := effect.activation_energy_ev) and (temp_c := effect.mean_temp_c) is not None:
        row |= {
            "activation_energy_ev": energy.value,
            "ea_lower": energy.lower,
            "ea_upper": energy.upper,
        }
        row["factor_per_10_c"] = arrhenius_factor(temp_c, temp_c + 10, energy.value)
        row["ten_degree_rule_ev"] = ten_degree_energy_ev(temp_c)
    return row


def _update_rows(fleet: dict[str, Digest], as_of: date, prior_weight: float) -> list[Row]:
    """Each month's posterior, with a fleet prior learnt from nothing later than that month."""
    by_month: dict[date, list[Row]] = {}
    for digest in fleet.values():
        for row in digest.by_month:
            by_month.setdefault(row["month"], []).append(row)
    failures: Counter[str] = Counter()
    hours: Counter[str] = Counter()
    rows = []
    for month, observed in sorted(by_month.items()):
        failures.update({row["component"]: row["failures"] for row in observed})
        hours.update({row["component"]: row["unit_days"] * HOURS_PER_DAY for row in observed})
        learnt = dict(
            zip(
                hours, fleet_priors([failures[n] for n in hours], list(hours.values())), strict=True
            )
        )
        for name in (row["component"] for row in observed):
            rating = fleet[name].rating
            rated = RateBelief.from_mtbf(rating.mtbf_hours, prior_weight) if rating else None
            for kind, prior in (("handbook", rated), ("fleet", learnt[name])):
                if prior is None:
                    continue
                update = MtbfUpdate.of(prior, failures[name], hours[name])
                rows.append(
                    {
                        "component": name,
                        "prior": kind,
                        "as_of": min(month_end(month_number(month)), as_of),
                        **bounded("mtbf", update.posterior.mtbf_hours, "_hours"),
                        "prior_mtbf_hours": 1 / prior.rate_per_hour,
                        "prior_weight": prior.failures,
                        "prior_contradicted": update.prior_contradicted,
                        "probability_meets_rating": rating
                        and update.posterior.probability_mtbf_at_least(rating.mtbf_hours),
                        "rating_assumed": rating and rating.assumed,
                    }
                )
    return sorted(rows, key=lambda row: (row["component"], row["prior"], row["as_of"]))
