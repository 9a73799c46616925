"""The modeler's two panels. They gather numbers; reliability_core does the arithmetic."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from pipelines.dashboard.forms import Fields, Form
from pipelines.report.charts import Chart
from pipelines.report.figures import models
from pipelines.report.figures.series import Trace
from pipelines.report.system_page import curves_with_repair
from pipelines.results.rows import Row
from pipelines.systems.field_lives import FieldLife
from pipelines.systems.remarks import independence_warning, repair_method
from reliability_core.life.distributions import CompetingRisks, Distribution, Exponential, Weibull
from reliability_core.stress import acceleration, planning
from reliability_core.system.assessment import SystemModel
from reliability_core.system.blocks import MAX_STANDBY_MEMBERS, k_of_n, standby
from reliability_core.system.common_cause import common_cause
from reliability_core.system.component import Block, Component
from reliability_core.units import ZERO_CELSIUS_K, Numbers

Life = Annotated[float, Field(ge=1e-6, le=1e30)]
Delay = Annotated[float, Field(ge=0, le=1e9)]
Celsius = Annotated[float, Field(gt=-ZERO_CELSIUS_K, le=1000)]
Energy = Annotated[float, Field(ge=0, le=5)]
Amount = Annotated[float, Field(gt=0, le=1e9)]
Exponent = Annotated[float, Field(ge=-20, le=20)]
Humidity = Annotated[float, Field(gt=0, le=100)]


class SystemFields(Fields):
    """A group of like units, as rated and as fitted."""

    mtbf_hours: Life = Field(2e6, title="MTBF (h)")
    reference_temp_c: Celsius = Field(40.0, title="Rated at (°C)")
    shape: float = Field(1.8, ge=0.02, le=100, title="Weibull shape")
    scale_hours: Life = Field(1e6, title="Weibull scale (h)")
    second_shape: float = Field(1.0, ge=0.02, le=100, title="Second shape")
    second_scale_hours: float | None = Field(None, ge=1e-6, le=1e305, title="Second scale (h)")
    third_shape: float = Field(1.0, ge=0.02, le=100, title="Third shape")
    third_scale_hours: float | None = Field(None, ge=1e-6, le=1e305, title="Third scale (h)")
    field_temp_c: Celsius = Field(40.0, title="Observed at (°C)")
    field_mtbf_hours: Life | None = Field(None, title="MTBF for availability (h), if not the mean")
    mission_hours: Amount = Field(43_800.0, title="Mission (h)")
    temp_c: Celsius = Field(40.0, title="Temperature (°C)")
    activation_energy_ev: Energy = Field(0.7, title="Activation energy (eV)")
    mttr_hours: Delay = Field(4.0, title="MTTR (h)")
    mldt_hours: Delay = Field(24.0, title="MLDT (h)")
    k: int = Field(1, ge=1, le=1000, title="Units needed (k)")
    n: int = Field(1, ge=1, le=1000, title="Units fitted (n)")
    age_hours: Delay = Field(0.0, title="Present age (h)")
    common_cause: float = Field(0.0, ge=0, le=1, title="Common cause (β)")
    groups: int = Field(1, ge=1, le=10**12, title="Number of groups")
    spares: Literal["running", "cold"] = Field("running", title="Spare units")


class StressFields(Fields):
    """Conditions in use and under test."""

    use_temp_c: Celsius = Field(85.0, title="Use (°C)")
    stress_temp_c: Celsius = Field(150.0, title="Test (°C)")
    stress_energy_ev: Energy = Field(0.7, title="Activation energy (eV)")
    test_hours: Amount = Field(1000.0, title="Length of test (h)")
    use_volts: Amount = Field(0.8, title="Use (V)")
    stress_volts: Amount = Field(1.0, title="Test (V)")
    voltage_exponent: Exponent = Field(2.5, title="Voltage exponent")
    use_humidity: Humidity = Field(50.0, title="Use (% RH)")
    stress_humidity: Humidity = Field(85.0, title="Test (% RH)")
    humidity_exponent: Exponent = Field(2.7, title="Humidity exponent")
    use_swing_c: Amount = Field(60.0, title="Use swing (°C)")
    stress_swing_c: Amount = Field(165.0, title="Test swing (°C)")
    swing_exponent: Exponent = Field(2.2, title="Swing exponent (m)")
    use_cycles_per_day: Amount = Field(3.0, title="Use cycles a day")
    stress_cycles_per_day: Amount = Field(12.0, title="Test cycles a day")
    frequency_exponent: Exponent = Field(0.33, title="Frequency exponent (n)")
    test_cycles: Amount = Field(1000.0, title="Length of test (cycles)")


@dataclass(frozen=True)
class SystemChart(Chart):
    """The modeler's figure, with the sentences that go around it."""

    warnings: list[str]
    methods: list[str]


def filled_from(found: FieldLife) -> dict[str, str]:
    """Fill the fields that a component's fit and rating supply."""
    causes = found.life.causes if isinstance(found.life, CompetingRisks) else (found.life,)
    hazards: dict[str, Numbers | None] = {"second_scale_hours": None, "third_scale_hours": None}
    for prefix, cause in zip(("", "second_", "third_"), reversed(causes), strict=False):
        assert isinstance(cause, Weibull)
        hazards |= {f"{prefix}shape": cause.shape, f"{prefix}scale_hours": cause.scale}
    if found.mean_temp_c is not None:
        temp_c = found.mean_temp_c
    elif found.rating_temp_c:
        temp_c = found.rating_temp_c
    else:
        temp_c = 40.0
    values = {
        "mtbf_hours": found.rating_mtbf_hours,
        "reference_temp_c": found.rating_temp_c,
        **hazards,
        "field_mtbf_hours": found.uptime_hours,
        "field_temp_c": round(temp_c, 1),
        "temp_c": round(temp_c, 1),
    }
    if found.times:
        values |= {"mttr_hours": found.times.mttr_hours, "mldt_hours": found.times.mldt_hours}
    return {name: "" if value is None else f"{value:.7g}" for name, value in values.items()}


def own_times(form: Form[SystemFields]) -> dict[str, str]:
    """Return the times to repair that the user changed, which measured ones do not replace."""
    names = ("mttr_hours", "mldt_hours")
    usual = SystemFields.model_fields
    return {n: form.text(n) for n in names if getattr(form.values, n) != usual[n].default}


def model_system(form: Form[SystemFields]) -> tuple[dict[str, SystemModel], SystemChart] | None:
    """Make both versions and their figure, or else set the form's errors and return None."""
    given = form.values
    if given.k > given.n and "n" not in form.errors:
        form.errors["k"] = "must not be more than n"
    if given.spares == "cold" and given.n > MAX_STANDBY_MEMBERS:
        form.errors["n"] = f"must be at most {MAX_STANDBY_MEMBERS} with cold spares"
    if form.errors:
        return None

    def unit(life: Distribution, at_c: float, uptime_hours: float | None = None) -> Component:
        factor = acceleration.arrhenius_factor(at_c, given.temp_c, given.activation_energy_ev)
        return Component(
            name="the unit",
            life=life,
            mttr_hours=given.mttr_hours,
            mldt_hours=given.mldt_hours,
            age_hours=given.age_hours,
            acceleration=float(factor),
            uptime_hours=uptime_hours,
        )

    # The field to mark if the next step is refused.
    blamed = "temp_c"
    try:
        fitted = _field_life(given)
        units = {
            "Field": unit(fitted, given.field_temp_c, given.field_mtbf_hours),
            "Handbook": unit(Exponential(given.mtbf_hours), given.reference_temp_c),
        }
        blamed = "age_hours"
        for each in units.values():
            if each.life.survival(each.age_hours * each.acceleration) == 0:
                raise ValueError("is beyond any age that a unit could reach")
        blamed = "common_cause"
        versions = {
            name: SystemModel(_group(each, given), given.mission_hours, given.groups)
            for name, each in units.items()
        }
        blamed = "spares"
        return versions, _chart(versions, given.mission_hours)
    except ValueError as error:
        form.errors[blamed] = str(error)
        return None


def _field_life(given: SystemFields) -> Distribution:
    hazards = (
        (given.shape, given.scale_hours),
        (given.second_shape, given.second_scale_hours),
        (given.third_shape, given.third_scale_hours),
    )
    causes = tuple(Weibull(shape, scale) for shape, scale in hazards if scale)
    return CompetingRisks(causes) if len(causes) > 1 else causes[0]


def _group(unit: Component, given: SystemFields) -> Block:
    members = [unit] * given.n
    has_cold_spares = given.spares == "cold" and given.k < given.n
    group = standby(*members, k=given.k) if has_cold_spares else k_of_n(given.k, members)
    return common_cause(group, given.common_cause) if given.common_cause else group


def _chart(versions: dict[str, SystemModel], mission_hours: float) -> SystemChart:
    hours = np.append(0, np.geomspace(0.01, 1, 60)) * mission_hours
    curves = [
        Trace.plain(name, hours, each.diagram.unreliability(hours))
        for name, each in versions.items()
    ]
    if repaired := curves_with_repair(versions):
        caption = "The chance of a failure of the group so far, with repair and without."
        draw = partial(models.effect_of_repair, repaired=repaired, unrepaired=curves)
    else:
        caption = "The chance of no failure of the group, without repair."
        draw = partial(models.reliability, unreliabilities=curves, mission_hours=mission_hours)
    # One warning is enough, and that of the field version comes first.
    warnings = [
        f"{name}: {warning}"
        for name, each in versions.items()
        for warning in independence_warning(each)
    ][:1]
    methods = [repair_method(each) for each in versions.values()]
    if len(set(methods)) == 1:
        methods = methods[:1]
    else:
        methods = [f"{name}: {method}" for name, method in zip(versions, methods, strict=True)]
    return SystemChart("Over the mission", caption, draw, warnings, methods)


def model_stress(form: Form[StressFields]) -> list[Row]:
    """Give each model's factor and what the test stands for, or nothing if the form has errors."""
    if form.errors:
        return []
    given = form.values
    heat = given.use_temp_c, given.stress_temp_c, given.stress_energy_ev
    swings = given.use_swing_c, given.stress_swing_c
    cycles = given.use_cycles_per_day, given.stress_cycles_per_day
    m, n = given.swing_exponent, given.frequency_exponent
    timed: dict[str, Callable[[], float]] = {
        "Arrhenius": lambda: float(acceleration.arrhenius_factor(*heat)),
        "10 °C doubles": lambda: acceleration.ten_degree_factor(*heat[:2]),
        "Eyring (heat and voltage)": lambda: acceleration.eyring_factor(
            *heat, given.use_volts, given.stress_volts, given.voltage_exponent
        ),
        "Peck (heat and humidity)": lambda: acceleration.peck_factor(
            *heat, given.use_humidity, given.stress_humidity, given.humidity_exponent
        ),
    }
    cycled: dict[str, Callable[[], float]] = {
        "Coffin-Manson": lambda: acceleration.coffin_manson_factor(*swings, m, *cycles, n),
        "Norris-Landzberg (peaks as above, 0.122 eV)": lambda: acceleration.norris_landzberg_factor(
            *swings, *cycles, *heat[:2], m, n
        ),
    }
    rows: list[Row] = []
    for name, work in (timed | cycled).items():
        try:
            factor = work()
            span = (
                {"hours": planning.field_hours_for(given.test_hours, factor)}
                if name in timed
                else {"years": planning.field_years_for(given.test_cycles, factor, cycles[0])}
            )
            rows.append({"model": name, "factor": factor, **span})
        except ValueError as error:
            rows.append({"model": name, "problem": str(error)})
    return rows
