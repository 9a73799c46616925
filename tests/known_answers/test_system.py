"""A block diagram of field fits, run warmer than the field, against closed forms."""

import numpy as np
import pytest
from scipy import integrate, special

from pipelines import api
from tests.known_answers.checking import assert_close
from tests.known_answers.counting import readings, summary
from tests.known_answers.fleet import TRUTH, arrhenius
from tests.known_answers.likelihood import bathtub, survival, weibull

MISSION_HOURS, AGE_HOURS, TEMP_C, ENERGY_EV, MTTR_HOURS, MLDT_HOURS = 2000, 1000, 45, 0.5, 6, 30
DIAGRAM = f"""
mission_hours: {MISSION_HOURS}
mttr_hours: {MTTR_HOURS}
mldt_hours: {MLDT_HOURS}
components:
  disk: {{fleet: SIM-WEAROUT, temp_c: {TEMP_C}, activation_energy_ev: {ENERGY_EV}}}
  card: {{fleet: SIM-HOT, model: exponential}}
system:
  series: [{{parallel: [disk, disk]}}, card]
"""


def disk_speed(reference_c):
    return arrhenius(reference_c, TEMP_C, ENERGY_EV)


def field_life():
    """The disk's Weibull, with its scale shortened by the heat."""
    ((shape, scale),) = weibull("SIM-WEAROUT").life
    return shape, scale / disk_speed(readings("SIM-WEAROUT").temp_c.mean())


def reliability(disk_life, card_mtbf_hours, hours):
    return (1 - (1 - survival([disk_life], hours)) ** 2) * np.exp(-hours / card_mtbf_hours)


@pytest.fixture
def result(cli, known_store, tmp_path):
    (tmp_path / "node.yaml").write_text(DIAGRAM)
    return cli("system", "node.yaml", "--format", "json", *known_store.flags).json


def test_reliability_and_mttf(result):
    lives = field_life(), summary("SIM-HOT")["mtbf_hours"]
    assert_close(result["unreliability"], 1 - reliability(*lives, MISSION_HOURS), "F", 1e-3)
    mttf = integrate.quad(lambda hours: reliability(*lives, hours), 0, 50_000)[0]
    assert_close(result["mttf_hours"], mttf, "MTTF", 1e-3)
    assert result["reliability_lower"] < result["reliability"] < result["reliability_upper"]


def test_availability(result):
    shape, scale = field_life()
    disk_hours, card_hours = scale * special.gamma(1 + 1 / shape), summary("SIM-HOT")["mtbf_hours"]
    for key, down in (("inherent", MTTR_HOURS), ("operational", MTTR_HOURS + MLDT_HOURS)):
        up = (1 - (down / (disk_hours + down)) ** 2) * card_hours / (card_hours + down)
        assert_close(1 - result[f"{key}_availability"], 1 - up, key, 1e-3)


def test_the_handbook_version_is_derated_from_the_rated_temperature(result):
    disk = TRUTH["SIM-WEAROUT"]
    life = 1, disk.rated_mtbf_hours / disk_speed(disk.rated_temp_c)
    card_hours = TRUTH["SIM-HOT"].rated_mtbf_hours
    expected = 1 - reliability(life, card_hours, MISSION_HOURS)
    assert_close(result["handbook"]["unreliability"], expected, "F", 1e-6)


@pytest.mark.parametrize("temp_c", [20, 50])
def test_a_field_fit_ages_faster_when_warmer_and_slower_when_cooler(known_store, tmp_path, temp_c):
    (tmp_path / "unit.yaml").write_text(
        f"mission_hours: {MISSION_HOURS}\n"
        "components:\n"
        f"  unit: {{fleet: SIM-BATHTUB, model: bathtub, "
        f"temp_c: {temp_c}, age_hours: {AGE_HOURS}}}\n"
        "system: unit\n"
    )
    model = api.load_system(tmp_path / "unit.yaml", **vars(known_store), activation_energy_ev=0.6)
    life = bathtub("SIM-BATHTUB").life
    speed = arrhenius(readings("SIM-BATHTUB").temp_c.mean(), temp_c, 0.6)
    start, end = speed * AGE_HOURS, speed * (AGE_HOURS + MISSION_HOURS)
    assert_close(model.unreliability, 1 - survival(life, end, start), "F", 5e-3)
