"""Small calculators that need no file: MTBF, availability, spares and replacement ages."""

from typing import Annotated

from typer import Option

from pipelines.cli.bounds import EndedBy, Ending, Level, OneSided, chosen_confidence
from pipelines.cli.options import Format, OutputFormat
from pipelines.cli.output import note, plain_errors, print_record
from pipelines.results.rows import Row


def mtbf(
    failures: Annotated[int, Option(help="Failures seen.")],
    exposure_hours: Annotated[float, Option(help="Unit-hours in which they were seen.")],
    ended_by: EndedBy = Ending.TIME,
    level: Level = None,
    one_sided: OneSided = False,
    form: OutputFormat = Format.TABLE,
) -> None:
    """Chi-square bounds on the MTBF that a test showed, even with no failures.

    Example: fleetlife mtbf --failures 2 --exposure-hours 800 --confidence 0.9
    """
    from pipelines.lifetimes.bound_rows import printed_confidence, printed_mtbf

    confidence = chosen_confidence(level, one_sided)
    with plain_errors():
        bounds = printed_mtbf(failures, exposure_hours, confidence, ended_by)
    record = {"mtbf_hours": bounds.pop("mtbf"), **bounds, "ended_by": ended_by}
    record |= printed_confidence(confidence)
    if not failures:
        record["bounds"] = "one-sided"
    print_record(record, form)


def update_mtbf(
    prior_mtbf_hours: Annotated[float, Option(help="The rating.")],
    failures: Annotated[int, Option(help="Failures seen.")],
    exposure_hours: Annotated[float, Option(help="Unit-hours in which they were seen.")],
    prior_weight: Annotated[float, Option(help="How many failures the rating is worth.")] = 2.0,
    form: OutputFormat = Format.TABLE,
) -> None:
    """Update a rated MTBF with field data.

    Example: fleetlife update-mtbf --prior-mtbf-hours 2e6 --failures 3 --exposure-hours 1e6
    """
    from reliability_core.fleet import bayes

    with plain_errors():
        update = bayes.update_mtbf(prior_mtbf_hours, failures, exposure_hours, prior_weight)
    mtbf = update.posterior.mtbf_hours
    record = {
        "rate_per_hour": update.posterior.rate_per_hour,
        "mtbf_hours": mtbf.value,
        "mtbf_lower": mtbf.lower,
        "mtbf_upper": mtbf.upper,
        "probability_meets_rating": update.posterior.probability_mtbf_at_least(prior_mtbf_hours),
        "prior_contradicted": update.prior_contradicted,
    }
    print_record(record, form)


def spares(
    mtbf_hours: Annotated[float, Option(help="Of one unit.")],
    units: Annotated[int, Option(help="Units in service.")],
    lead_time_hours: Annotated[float, Option(help="How long spares take to arrive.")],
    service_level: Annotated[float, Option(help="The chance that the stock lasts.")] = 0.95,
    form: OutputFormat = Format.TABLE,
) -> None:
    """The stock to hold at a known MTBF. For your fleet's own, see `show spares`.

    Example: fleetlife spares --mtbf-hours 100000 --units 1000 --lead-time-hours 720
    """
    from reliability_core.forecast.counts import spares_needed

    with plain_errors():
        stock = spares_needed(mtbf_hours, units, lead_time_hours, service_level)
    print_record({"expected_demand": units * lead_time_hours / mtbf_hours, "spares": stock}, form)


def replacement(
    shape: Annotated[float, Option(help="Of the Weibull life.")],
    scale_hours: Annotated[float, Option(help="Its scale.")],
    planned_cost: Annotated[float, Option(help="Of a planned replacement.")],
    unplanned_cost: Annotated[float, Option(help="Of a replacement at failure.")],
    form: OutputFormat = Format.TABLE,
) -> None:
    """The best replacement age for a known Weibull. For your fleet, give `analyze` the costs.

    Example: fleetlife replacement --shape 2.5 --scale-hours 40000 --planned-cost 1 \
    --unplanned-cost 5
    """
    from reliability_core.forecast.replacement import best_replacement_age
    from reliability_core.life.distributions import Weibull

    with plain_errors():
        policy = best_replacement_age(Weibull(shape, scale_hours), planned_cost, unplanned_cost)
    advice = f"Replace at {policy.age:,.0f} h." if policy.age else "Replacing early does not pay."
    record = {"advice": advice, "replacement_age_hours": policy.age, "saving": policy.saving}
    costs = {
        "cost_per_hour": policy.cost_rate,
        "run_to_failure_cost_per_hour": policy.run_to_failure_cost_rate,
    }
    print_record(record | costs, form)


def availability(
    mttf_hours: Annotated[float | None, Option(help="The mean time to failure.")] = None,
    mtbf_hours: Annotated[float | None, Option(help="Or MTTF + MTTR.")] = None,
    fit: Annotated[float | None, Option(help="Or failures in a billion hours.")] = None,
    afr: Annotated[
        str | None, Option(metavar="RATE", help="Or failures in a unit-year: 0.007 or 0.7%.")
    ] = None,
    mttr_hours: Annotated[float | None, Option(help="The mean time to repair.")] = None,
    mldt_hours: Annotated[float, Option(help="The mean logistics delay.")] = 0.0,
    mission_hours: Annotated[
        float | None, Option(min=0, help="Give the reliability over this long.")
    ] = None,
    shape: Annotated[float, Option(min=0.1, help="The Weibull shape, for that reliability.")] = 1.0,
    target: Annotated[float | None, Option(help="An availability, such as 0.999, to meet.")] = None,
    form: OutputFormat = Format.TABLE,
) -> None:
    """Convert rates, and give one unit's availability, nines, downtime and largest delay.

    Example: fleetlife availability --mttf-hours 10000 --mttr-hours 4 --mldt-hours 24 --target 0.999
    """
    from pipelines.ratings.afr import StatedAfr
    from reliability_core.checks import require_fraction
    from reliability_core.life.distributions import Weibull
    from reliability_core.system.availability import Availability, Repairable

    record: Row = {}
    rates = mttf_hours, mtbf_hours, fit, afr
    with plain_errors():
        stated = None if afr is None else StatedAfr.read(afr)
        if stated and stated.doubt:
            note(f"Here {stated.doubt}.")
        if target is not None:
            require_fraction(target=target)
            goal = Availability(1 - target)
            record |= {
                "target_nines": goal.nines,
                "target_downtime_hours_per_year": goal.downtime_hours_per_year,
            }
        if target is None or any(rate is not None for rate in rates):
            unit = Repairable.from_any(
                mttf_hours=mttf_hours,
                mtbf_hours=mtbf_hours,
                fit=fit,
                afr=stated.fraction if stated else None,
                mttr_hours=0 if mttr_hours is None else mttr_hours,
                mldt_hours=mldt_hours,
            )
            record |= {
                key: getattr(unit, key) for key in ("mttf_hours", "mtbf_hours", "fit", "afr")
            }
            if mission_hours is not None:
                life = Weibull(shape, unit.mttf_hours / float(Weibull(shape, 1).mean()))
                record["reliability"] = life.survival(mission_hours)
            if mttr_hours is not None:
                record["inherent_availability"] = unit.inherent.value
                record["operational_availability"] = unit.operational.value
                record["nines"] = unit.operational.nines
                record["downtime_hours_per_year"] = unit.operational.downtime_hours_per_year
            elif mldt_hours or target is not None:
                raise ValueError("availability needs --mttr-hours")
            if target is not None:
                record["largest_mldt_hours"] = unit.largest_mldt_hours(target)
                if record["largest_mldt_hours"] is None:
                    note("The repair time alone misses the target, so no delay meets it.")
    print_record(record, form)
