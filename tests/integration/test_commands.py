"""The commands that need no Prefect, and what all commands share."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import typer
from pytest import approx

from pipelines.cli.app import app
from pipelines.settings import load_settings
from pipelines.settings.resources import SAMPLES_DIR
from tests.servers import environment


def every_command(group, path=()):
    for name, command in group.commands.items():
        yield (*path, name), command
        if hasattr(command, "commands"):
            yield from every_command(command, (*path, name))


COMMANDS = dict(every_command(typer.main.get_command(app)))
NEED_NO_STORE = (
    "fit",
    "alt",
    "system",
    "availability",
    "parts-count",
    "mtbf",
    "update-mtbf",
    "spares",
    "replacement",
    "accelerate",
)


@pytest.fixture
def samples(tmp_path):
    (tmp_path / "data_samples").symlink_to(SAMPLES_DIR)


@pytest.mark.parametrize("path", COMMANDS, ids=" ".join)
def test_help_has_an_example_and_those_without_a_store_run(cli, samples, path):
    assert "Example: fleetlife" in cli(*path, "--help").out
    example = shlex.split(COMMANDS[path].help.partition("Example: fleetlife")[2])
    assert tuple(example[: len(path)]) == path
    if path[0] in NEED_NO_STORE:
        assert cli(*example, "--format", "json", "--workspace", "unused").json
        if "--plot" in example:
            assert Path(example[-1]).read_bytes().startswith(b"\x89PNG")
        if example[-2] in ("--plot", "--report"):
            example = example[:-2]
        assert all(cli(*example, "--format", form).out for form in ("table", "csv"))


def test_version_and_completion(cli):
    assert "Example: fleetlife demo" in cli("--help").out
    assert re.fullmatch(r"fleetlife \d+\.\d+\.\d+\n", cli("--version").out)
    asking = environment(
        _FLEETLIFE_COMPLETE="complete_bash", COMP_WORDS="fleetlife back", COMP_CWORD=1
    )
    assert subprocess.check_output(
        [sys.executable, "-m", "pipelines"], env=asking, text=True
    ).split() == ["backtest"]


def test_help_and_the_single_steps_stay_light():
    modules = ("pipelines.cli.app", "pipelines.ingest.step", "pipelines.api")
    code = "; ".join(f"import sys, {name}; print(*sys.modules)" for name in modules)
    lines = subprocess.check_output([sys.executable, "-c", code], text=True).splitlines()
    for_help, for_ingest, for_api = (set(line.split()) for line in lines)
    assert not for_help & {"numpy", "polars", "sqlalchemy"}
    assert not for_ingest & {"scipy", "pandas"}
    assert "prefect" not in for_api


def test_flags_beat_variables_which_beat_the_file(cli, tmp_path, monkeypatch):
    (tmp_path / "fleetlife.toml").write_text(
        "min_failures = 3\nlead_time_days = 3\nprior_weight = 3\n"
    )
    monkeypatch.setenv("FLEETLIFE_MIN_FAILURES", "4")
    monkeypatch.setenv("FLEETLIFE_LEAD_TIME_DAYS", "4")
    settings = load_settings(min_failures="5")
    assert (settings.min_failures, settings.lead_time_days, settings.prior_weight) == (5, 4, 3)
    (tmp_path / "fleetlife.toml").write_text("min_failurs = 3\n")
    assert (
        "fleetlife.toml: min_failurs: no such setting; did you mean min_failures?"
        in cli("analyze").err
    )


def test_show(cli, small_store):
    rows = cli("show", "component_summary", *small_store.flags, "--format", "json").json
    assert len(rows) == 6
    assert (
        cli(
            "show",
            "weibull_fits",
            "--only",
            "component",
            "--limit",
            1,
            *small_store.flags,
            "--format",
            "csv",
        ).out
        == "component\nSIM-BATHTUB\n"
    )
    assert f"{rows[0]['afr']:.2%}" in cli("show", "component_summary", *small_store.flags).out
    assert cli("show", "nothing", *small_store.flags).code == 2


def test_fit_names_its_columns_and_never_takes_survivors_for_failures(cli, tmp_path):
    (tmp_path / "a.csv").write_text(
        "Run time,Broken,N\n" + "".join(f"{t},F,1\n" for t in range(1, 6)) + "6,S,100\n"
    )
    assert "name it with --failed" in cli("fit", "a.csv", "--time", "run time").err
    (fit,) = cli(
        "fit",
        "a.csv",
        "--time",
        "run time",
        "--failed",
        "Broken",
        "--count",
        "N",
        "--at",
        6,
        "--format",
        "json",
    ).json
    assert (fit["group"], fit["shape"], fit["survival_at_6"]) == (
        None,
        approx(1.2155, abs=1e-4),
        approx(100 / 105, abs=1e-3),
    )
    (tmp_path / "b.csv").write_text("time,failed\n5,1\n\n-2,1\n")
    assert cli("fit", "b.csv").err == "error: b.csv: line 4: the age is negative (data row 2)\n"


@pytest.mark.parametrize(
    "command",
    [
        "fit data_samples/inspections.csv --model lognormal",
        "fit data_samples/lifetimes.csv --model limited",
        "fit data_samples/lifetimes.csv --model bathtub",
        "alt data_samples/accelerated_test.csv --stress temp_c:arrhenius --use temp_c=55",
        "parts-count data_samples/bill_of_materials.csv",
        "accelerate arrhenius --use-temp-c 40 --stress-temp-c 125",
    ],
)
def test_plots(cli, samples, tmp_path, command):
    assert cli(*command.split(), "--plot", "plot.png").code == 0
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


def test_alt_by_mode(cli, tmp_path):
    header, *rows = (SAMPLES_DIR / "accelerated_test.csv").read_text().splitlines()
    (tmp_path / "modes.csv").write_text(
        "\n".join([f"{header},cause", *(f"{row},{'ab'[n % 2]}" for n, row in enumerate(rows))])
    )
    fit = cli(
        "alt",
        tmp_path / "modes.csv",
        "--stress",
        "temp_c:arrhenius",
        "--use",
        "temp_c=60",
        "--mode",
        "cause",
        "--format",
        "json",
    ).json
    assert fit["use"]["b10_of_competing_modes"] < min(
        fit["modes"][mode]["use"]["b10"] for mode in "ab"
    )


def test_a_parts_count_worked_by_hand(cli, tmp_path):
    (tmp_path / "bill.csv").write_text(
        "part,qty,quality\nresistor_film,100,M\nopto_isolator,2,plastic\nwidget,3,\n"
    )
    (tmp_path / "own.csv").write_text("part,rate_per_million_hours\nwidget,0.5\n")
    count = cli(
        "parts-count", "bill.csv", "--environment", "gm", "--rates", "own.csv", "--format", "json"
    ).json
    assert count["mtbf_hours"] == approx(1e6 / (100 * 0.07 + 2 * 0.2 * 8 + 3 * 0.5))
    assert [line["part"] for line in count["parts"]] == ["resistor_film", "opto_isolator", "widget"]
    assert count["cautions"] == [
        "opto_isolator: its rate of 0.2 is doubtful, as the equations give 0.31"
    ]
    assert "bill.csv: line 4: widget is not a handbook part" in cli("parts-count", "bill.csv").err


SYSTEM = """
mission_hours: 43800
components:
  disk: {weibull: {shape: 1.8, scale_hours: 1e6}, mttr_hours: 4, mldt_hours: 24}
  psu: {mttf_hours: 500000, reference_temp_c: 35, temp_c: 45, mttr_hours: 4}
system:
  series:
    - parallel: [disk, disk]
    - k_of_n: {k: 3, n: 4, of: psu}
"""


def test_a_system_file_worked_by_hand(cli, tmp_path):
    (tmp_path / "s.yaml").write_text(SYSTEM)
    psu = 2.718281828459045 ** (-43_800 * 2.2900 / 500_000)
    result = cli("system", "s.yaml", "--format", "json").json
    assert result["reliability"] == approx(0.99998718 * (psu**4 + 4 * psu**3 * (1 - psu)), rel=1e-3)
    assert result["downtime_hours_per_year"] == approx(
        8766 * (1 - result["operational_availability"]), rel=1e-5
    )


def test_field_fits_carry_a_band_and_stand_beside_the_handbook(cli, tmp_path, small_store):
    (tmp_path / "s.yaml").write_text(
        "mission_hours: 20000\nmttr_hours: 4\ncomponents: {d: {fleet: sim-wearout}}\nsystem: d"
    )
    result = cli(
        "system", "s.yaml", *small_store.flags, "--report", "s.html", "--format", "json"
    ).json
    curve = [
        row
        for row in small_store.view("life_curves", "SIM-WEAROUT")
        if row["curve"] == "weibull_survival"
    ]
    fit = small_store.one("weibull_fits", "SIM-WEAROUT")
    assert result["unreliability"] == approx(
        1 - 2.718281828459045 ** -((20_000 / fit["scale_hours"]) ** fit["shape"])
    )
    assert (
        curve[-1]["lower"]
        < result["reliability_lower"]
        < result["reliability"]
        < result["reliability_upper"]
        < 1
    )
    assert result["handbook"]["mttf_hours"] == approx(1e6)
    assert "Handbook" in (tmp_path / "s.html").read_text()
    assert "the store is empty" in cli("system", "s.yaml").err


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (
            "[disk, disk]",
            "[disk, dsk]",
            "system.series[0].parallel[1]: unknown component dsk; did you mean disk?",
        ),
        ("k: 3", "k: 5", "system.series[1].k_of_n: k must be from 1 to n = 4, not 5"),
        ("mldt_hours: 24", "mldt_hours: -1", "components.disk.mldt_hours: must not be negative"),
        ("temp_c: 45", "temp_c: -300", "components.psu.temp_c: is at or below absolute zero"),
        (
            "mttf_hours",
            "mttf_huors",
            "components.psu: unknown key mttf_huors; did you mean mttf_hours?",
        ),
        ("parallel", "paralel", "unknown key paralel; did you mean parallel?"),
        ("reference_temp_c: 35, ", "", "components.psu: temp_c needs reference_temp_c"),
        ("psu: {", "disk: {", "line 5: the key disk appears twice"),
        ("43800", "!!python/tuple [1]", "line 2: could not determine a constructor"),
        ("43800", "[" * 500 + "]" * 500, "nests deeper than the limit"),
        ("43800", "&a [*a]", "contains itself"),
        (
            "43800",
            "[&a0 [1], " + ", ".join(f"&a{n + 1} [*a{n}, *a{n}]" for n in range(30)) + "]",
            "more than the limit of 200,000 values",
        ),
        ("43800", "1 #" + "x" * (3 << 20), "larger than the limit"),
    ],
    ids=lambda value: value[:20],
)
def test_a_wrong_system_file_names_the_key_and_the_cause(cli, tmp_path, old, new, words):
    (tmp_path / "s.yaml").write_text(SYSTEM.replace(old, new))
    outcome = cli("system", "s.yaml")
    assert (outcome.code, outcome.err.count("\n")) == (2, 1)
    assert outcome.err.startswith("error: s.yaml: ")
    assert words in outcome.err
