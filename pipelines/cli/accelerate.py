"""Acceleration factors and test plans.

Example: fleetlife accelerate arrhenius --use-temp-c 85 --stress-temp-c 150
"""

from collections.abc import Callable
from functools import partial
from operator import itemgetter
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from pipelines.cli import demonstration, options
from pipelines.cli.options import Format, OutputFormat, Plot, with_settings
from pipelines.cli.output import note, plain_errors, print_record, print_rows, tell
from pipelines.settings import Settings
from pipelines.text.wording import number

UseTemp = Annotated[float, Option(help="The temperature in use.")]
StressTemp = Annotated[float, Option(help="The temperature of the test.")]
Energy = Annotated[float, Option(help="The activation energy.")]
TestHours = Annotated[float | None, Option(help="Give the field time that this test stands for.")]
ServiceHours = Annotated[float | None, Option(help="Give the test time that stands for this life.")]
UseSwing = Annotated[float, Option(help="The temperature swing in use.")]
StressSwing = Annotated[float, Option(help="The swing of the test.")]
UseCycles = Annotated[float, Option(help="Cycles a day in use.")]
StressCycles = Annotated[float, Option(help="Cycles a day in the test.")]
SwingExponent = Annotated[float, Option(help="m, on the ratio of the swings.")]
FrequencyExponent = Annotated[float, Option(help="n, on the ratio of the frequencies.")]
TestCycles = Annotated[float | None, Option(help="Give the field years that this test stands for.")]


def _plan(factor: float, test_hours: float | None, service_hours: float | None) -> dict[str, Any]:
    from reliability_core.stress.planning import field_hours_for, stress_hours_for

    record = {"factor": factor}
    if test_hours is not None:
        record["field_hours"] = field_hours_for(test_hours, factor)
    if service_hours is not None:
        record["test_hours"] = stress_hours_for(service_hours, factor)
    return record


def _cycling_plan(factor: float, test_cycles: float | None, per_day: float) -> dict[str, Any]:
    from reliability_core.stress.planning import field_years_for

    if test_cycles is None:
        return {"factor": factor}
    years = field_years_for(test_cycles, factor, per_day)
    return {"factor": factor, "field_cycles": test_cycles * factor, "field_years": years}


def arrhenius(
    use_temp_c: UseTemp,
    stress_temp_c: StressTemp,
    activation_energy_ev: Energy = 0.7,
    test_hours: TestHours = None,
    service_hours: ServiceHours = None,
    plot: Plot = None,
    form: OutputFormat = Format.TABLE,
) -> None:
    """Heat, beside the rule that 10 °C doubles the rate.

    Example: fleetlife accelerate arrhenius --use-temp-c 85 --stress-temp-c 150 --test-hours 1000
    """
    import numpy as np

    from reliability_core.stress.acceleration import arrhenius_factor, ten_degree_factor

    with plain_errors():
        factor = float(arrhenius_factor(use_temp_c, stress_temp_c, activation_energy_ev))
        record = _plan(factor, test_hours, service_hours)
        record["ten_degree_rule_factor"] = ten_degree_factor(use_temp_c, stress_temp_c)
    if plot:
        from pipelines.report.figures import models
        from pipelines.report.figures.sheet import Panel, Sheet

        temps_c = np.linspace(use_temp_c, stress_temp_c, 50)
        factors = {
            f"Arrhenius, {activation_energy_ev:g} eV": np.asarray(
                arrhenius_factor(use_temp_c, temps_c, activation_energy_ev)
            ),
            "10 °C doubles": np.array([ten_degree_factor(use_temp_c, each) for each in temps_c]),
        }
        draw = partial(models.factors_by_temperature, temps_c=temps_c, factors=factors)
        title = f"Acceleration by heat, against use at {use_temp_c:g} °C"
        result = f"At {stress_temp_c:g} °C units age {number(factor)} times as fast."
        Sheet(title=title, summary=result, panels=[Panel("", draw)]).save(plot)
    print_record(record, form)


def eyring(
    use_temp_c: UseTemp,
    stress_temp_c: StressTemp,
    use_volts: Annotated[float, Option(help="The voltage in use.")],
    stress_volts: Annotated[float, Option(help="The voltage of the test.")],
    voltage_exponent: Annotated[float, Option(help="On the ratio of the voltages.")],
    activation_energy_ev: Energy = 0.7,
    test_hours: TestHours = None,
    service_hours: ServiceHours = None,
    form: OutputFormat = Format.TABLE,
) -> None:
    """Heat and voltage.

    Example: fleetlife accelerate eyring --use-temp-c 85 --stress-temp-c 150 --use-volts 0.8 \
    --stress-volts 1 --voltage-exponent 2.5
    """
    from reliability_core.stress.acceleration import eyring_factor

    with plain_errors():
        factor = eyring_factor(
            use_temp_c,
            stress_temp_c,
            activation_energy_ev,
            use_volts,
            stress_volts,
            voltage_exponent,
        )
        print_record(_plan(factor, test_hours, service_hours), form)


def peck(
    use_temp_c: UseTemp,
    stress_temp_c: StressTemp,
    use_humidity: Annotated[float, Option(help="Relative humidity in use, in percent.")],
    stress_humidity: Annotated[float, Option(help="That of the test.")],
    humidity_exponent: Annotated[float, Option(help="On the ratio of the humidities.")] = 2.7,
    activation_energy_ev: Energy = 0.7,
    test_hours: TestHours = None,
    service_hours: ServiceHours = None,
    form: OutputFormat = Format.TABLE,
) -> None:
    """Heat and humidity.

    Example: fleetlife accelerate peck --use-temp-c 30 --stress-temp-c 85 --use-humidity 50 \
    --stress-humidity 85
    """
    from reliability_core.stress.acceleration import peck_factor

    with plain_errors():
        factor = peck_factor(
            use_temp_c,
            stress_temp_c,
            activation_energy_ev,
            use_humidity,
            stress_humidity,
            humidity_exponent,
        )
        print_record(_plan(factor, test_hours, service_hours), form)


def coffin_manson(
    use_swing_c: UseSwing,
    stress_swing_c: StressSwing,
    swing_exponent: SwingExponent,
    use_cycles_per_day: UseCycles,
    stress_cycles_per_day: StressCycles,
    frequency_exponent: FrequencyExponent = 0.0,
    test_cycles: TestCycles = None,
    form: OutputFormat = Format.TABLE,
) -> None:
    """Thermal cycling.

    Example: fleetlife accelerate coffin-manson --use-swing-c 60 --stress-swing-c 165 \
    --swing-exponent 2.2 --use-cycles-per-day 3 --stress-cycles-per-day 12
    """
    from reliability_core.stress.acceleration import coffin_manson_factor

    with plain_errors():
        factor = coffin_manson_factor(
            use_swing_c,
            stress_swing_c,
            swing_exponent,
            use_cycles_per_day,
            stress_cycles_per_day,
            frequency_exponent,
        )
        print_record(_cycling_plan(factor, test_cycles, use_cycles_per_day), form)


def norris_landzberg(
    use_swing_c: UseSwing,
    stress_swing_c: StressSwing,
    use_cycles_per_day: UseCycles,
    stress_cycles_per_day: StressCycles,
    use_peak_c: Annotated[float, Option(help="The highest temperature in use.")],
    stress_peak_c: Annotated[float, Option(help="That of the test.")],
    swing_exponent: SwingExponent = 1.9,
    frequency_exponent: FrequencyExponent = 1 / 3,
    activation_energy_ev: Energy = 0.122,
    test_cycles: TestCycles = None,
    form: OutputFormat = Format.TABLE,
) -> None:
    """Thermal cycling of solder. The defaults are for tin-lead.

    Example: fleetlife accelerate norris-landzberg --use-swing-c 40 --stress-swing-c 125 \
    --use-cycles-per-day 2 --stress-cycles-per-day 24 --use-peak-c 60 --stress-peak-c 100
    """
    from reliability_core.stress.acceleration import norris_landzberg_factor

    cycling = use_swing_c, stress_swing_c, use_cycles_per_day, stress_cycles_per_day
    constants = swing_exponent, frequency_exponent, activation_energy_ev
    with plain_errors():
        factor = norris_landzberg_factor(*cycling, use_peak_c, stress_peak_c, *constants)
        print_record(_cycling_plan(factor, test_cycles, use_cycles_per_day), form)


def temperature(
    use_temp_c: UseTemp,
    service_hours: Annotated[float, Option(help="The life to stand for.")],
    test_hours: Annotated[float, Option(help="The time that the test may take.")],
    activation_energy_ev: Energy = 0.7,
    form: OutputFormat = Format.TABLE,
) -> None:
    """The temperature at which a test stands for a service life.

    Example: fleetlife accelerate temperature --use-temp-c 55 --service-hours 87660 \
    --test-hours 1000
    """
    from reliability_core.stress.planning import stress_temp_for

    with plain_errors():
        needed = stress_temp_for(service_hours, test_hours, use_temp_c, activation_energy_ev)
    print_record({"stress_temp_c": needed, "factor": service_hours / test_hours}, form)


@with_settings(options.TABLES)
def mechanisms(
    settings: Settings,
    file: Annotated[Path, Argument(help="A table of mechanism, activation_energy_ev and share.")],
    use_temp_c: UseTemp,
    stress_temp_c: StressTemp,
    form: OutputFormat = Format.TABLE,
) -> None:
    """Competing mechanisms, from their shares of the failures under test.

    Example: fleetlife accelerate mechanisms data_samples/mechanisms.csv --use-temp-c 85 \
    --stress-temp-c 150
    """
    from pipelines.readers.columns import Column, Layout
    from pipelines.readers.tables import read_table
    from reliability_core.stress.mechanisms import mix_mechanisms

    share = Column("share", "fraction", ("share", "share_percent", "failures"))
    layout = Layout(
        "mechanisms", (Column("mechanism", "text"), Column("activation_energy_ev", "number"), share)
    )
    frame = read_table(file, [layout], settings).frame
    names, energies, shares = (frame[column.name].to_list() for column in layout.columns)
    with plain_errors(f"{file}: "):
        mix = mix_mechanisms(energies, shares, use_temp_c, stress_temp_c)
    keys = ("mechanism", "activation_energy_ev", "factor", "test_share", "use_share")
    rows = [
        dict(zip(keys, row, strict=True))
        for row in zip(names, energies, mix.factors, mix.test_shares, mix.use_shares, strict=True)
    ]
    in_test, in_use = (
        max(rows, key=itemgetter(key))["mechanism"] for key in ("test_share", "use_share")
    )
    warning = (
        f"The test mostly shows {in_test}, but {in_use} dominates in use."
        if mix.dominant_changes
        else None
    )
    if form is Format.JSON:
        print_record(
            {"overall_factor": mix.overall_factor, "warning": warning, "mechanisms": rows}, form
        )
        return
    print_rows([row | {"overall_factor": mix.overall_factor} for row in rows], form)
    if warning:
        (tell if form is Format.TABLE else note)(f"Warning: {warning}")


COMMANDS: dict[str, list[Callable[..., None]]] = {
    "Acceleration factors": [arrhenius, eyring, peck, coffin_manson, norris_landzberg, mechanisms],
    "Test plans": [
        temperature,
        demonstration.sample_size,
        demonstration.test_time,
        demonstration.mtbf_test,
    ],
}
