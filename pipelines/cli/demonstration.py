"""The commands under `accelerate` that plan a demonstration test."""

import math
from typing import Annotated

from typer import Option

from pipelines.cli.options import Format, OutputFormat
from pipelines.cli.output import plain_errors, print_record
from pipelines.errors import InputError

Reliability = Annotated[float, Option(help="To demonstrate over one service life.")]
OneSidedLevel = Annotated[float, Option(help="One-sided, as a fraction.")]
Allowed = Annotated[int, Option(help="The most failures with which the test still passes.")]
Shape = Annotated[float, Option(help="The Weibull shape assumed.")]
Factor = Annotated[float, Option(help="The acceleration factor of the test.")]


def sample_size(
    reliability: Reliability,
    confidence: OneSidedLevel = 0.9,
    lives_tested: Annotated[float, Option(help="Test time × factor / service life.")] = 1.0,
    shape: Shape = 1.0,
    failures: Allowed = 0,
    form: OutputFormat = Format.TABLE,
) -> None:
    """The units needed to demonstrate a reliability.

    Example: fleetlife accelerate sample-size --reliability 0.99 --confidence 0.9 --failures 1
    """
    from reliability_core.stress.planning import demonstration_units

    with plain_errors():
        units = demonstration_units(reliability, confidence, failures, lives_tested, shape)
    print_record({"units": units} | _terms(failures, confidence), form)


def test_time(
    reliability: Reliability,
    units: Annotated[int, Option(help="Units on test.")],
    confidence: OneSidedLevel = 0.9,
    shape: Shape = 1.0,
    failures: Allowed = 0,
    service_hours: Annotated[float | None, Option(help="One service life.")] = None,
    factor: Factor = 1.0,
    form: OutputFormat = Format.TABLE,
) -> None:
    """The time for which so many units must run to demonstrate a reliability.

    Example: fleetlife accelerate test-time --reliability 0.95 --units 20 --failures 1 --shape 2 \
    --service-hours 10000
    """
    from reliability_core.stress.planning import demonstration_lives, stress_hours_for

    if service_hours is None and factor != 1:
        raise InputError("--factor shortens the hours on test, so it needs --service-hours")
    with plain_errors():
        lives = demonstration_lives(reliability, confidence, units, failures, shape)
        record = {"lives_tested": lives}
        if service_hours is not None:
            record["test_hours"] = lives * stress_hours_for(service_hours, factor)
    print_record(record | _terms(failures, confidence), form)


def mtbf_test(
    mtbf_hours: Annotated[float, Option(help="To demonstrate, at a constant failure rate.")],
    confidence: OneSidedLevel = 0.9,
    failures: Allowed = 0,
    units: Annotated[int | None, Option(help="Give the hours that so many units run.")] = None,
    test_hours: Annotated[float | None, Option(help="Give the units for a test so long.")] = None,
    factor: Factor = 1.0,
    form: OutputFormat = Format.TABLE,
) -> None:
    """The unit-hours that demonstrate an MTBF, with failed units repaired or replaced.

    Example: fleetlife accelerate mtbf-test --mtbf-hours 50000 --failures 2 --test-hours 1000
    """
    from reliability_core.checks import require_positive
    from reliability_core.stress.planning import demonstration_hours, stress_hours_for

    if units is not None and test_hours is not None:
        raise InputError("give --units or --test-hours, and the other is worked out")
    with plain_errors():
        unit_hours = stress_hours_for(demonstration_hours(mtbf_hours, confidence, failures), factor)
        record = {"unit_hours": unit_hours}
        if units is not None:
            require_positive(units=units)
            record |= {"units": units, "test_hours": unit_hours / units}
        if test_hours is not None:
            require_positive(test_hours=test_hours)
            record |= {"units": math.ceil(unit_hours / test_hours), "test_hours": test_hours}
    print_record(record | _terms(failures, confidence), form)


def _terms(failures: int, confidence: float) -> dict[str, float]:
    return {"failures_allowed": failures, "confidence": confidence}
