"""The surface of the `fleetlife` command: its flags, and the keys of the JSON that it prints."""

import contextlib
import enum
import io
import json
import subprocess
import sys
import typing

import typer

from pipelines.cli.app import app, run_command

_HEAT = "--use-temp-c 85 --stress-temp-c 150"
_HOURS = "--test-hours 1000 --service-hours 87660"
_CYCLES = (
    "--use-swing-c 60 --stress-swing-c 165 --use-cycles-per-day 3 --stress-cycles-per-day 12 "
    "--test-cycles 1000"
)
_STRESSES = "--stress temp_c:arrhenius --stress volts:power --use temp_c=55 --use volts=12"
_MODELS = ("exponential", "lognormal", "bathtub", "limited", "defect-wearout", "all")

# They run in this order, in a folder that holds the samples, a log and a store of that log.
# A recorded surface names its examples, so add new ones and leave these as they are.
EXAMPLES = [
    "analyze",
    "backtest",
    "report",
    "show",
    "show fleet_summary",
    "sources",
    "feeds",
    "system data_samples/storage_node.yaml",
    "system field.yaml",
    "check data_samples/daily_log.csv",
    "ingest data_samples/daily_log.csv --workspace other",
    "withdraw data_samples/daily_log.csv --workspace other",
    "fit data_samples/lifetimes.csv --by supplier --at 20000 --b-life 50",
    "fit data_samples/lifetimes.csv --mode mode --at 20000",
    "fit data_samples/lifetimes.csv --model weibayes --shape 2 --at 20000",
    *(f"fit data_samples/lifetimes.csv --model {model}" for model in _MODELS),
    f"alt data_samples/accelerated_test.csv {_STRESSES}",
    f"alt data_samples/accelerated_test.csv {_STRESSES} --model lognormal",
    "availability --mttf-hours 1e4 --mttr-hours 4 --mission-hours 100 --target 0.999",
    "parts-count data_samples/bill_of_materials.csv",
    "parts-count --list",
    "recurrence data_samples/repairs.csv --at 20000",
    "update-mtbf --prior-mtbf-hours 2e6 --failures 3 --exposure-hours 1e6",
    "spares --mtbf-hours 1e5 --units 1000 --lead-time-hours 720",
    "replacement --shape 2.5 --scale-hours 4e4 --planned-cost 1 --unplanned-cost 5",
    f"accelerate arrhenius {_HEAT} {_HOURS}",
    f"accelerate eyring {_HEAT} {_HOURS} --use-volts 0.8 --stress-volts 1 --voltage-exponent 2",
    f"accelerate peck {_HEAT} {_HOURS} --use-humidity 50 --stress-humidity 85",
    f"accelerate coffin-manson {_CYCLES} --swing-exponent 2",
    f"accelerate norris-landzberg {_CYCLES} --use-peak-c 60 --stress-peak-c 100",
    f"accelerate temperature --use-temp-c 55 {_HOURS}",
    "accelerate sample-size --reliability 0.99 --confidence 0.9",
    f"accelerate mechanisms data_samples/mechanisms.csv {_HEAT}",
    "accelerate test-time --reliability 0.95 --units 20 --failures 1 --service-hours 1e4",
    "accelerate mtbf-test --mtbf-hours 5e4 --failures 2 --units 10",
    "mtbf --failures 2 --exposure-hours 800",
    "warranty data_samples/warranty.csv --horizon 3 --warranty-length 24",
    "fit data_samples/lifetimes.csv --horizon 8760",
    "fit data_samples/lifetimes.csv --covariate supplier",
]


def run_here(line):
    """The standard output of a command that must succeed."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            run_command(line.split())
        except SystemExit as stop:
            assert not stop.code, f"fleetlife {line}: {err.getvalue()}"
    return out.getvalue()


def run_apart(line, environment):
    """The same in a process of its own, for a command that starts Prefect."""
    script = "from pipelines.cli.app import run_command; run_command()"
    done = subprocess.run(
        [sys.executable, "-c", script, *line.split()],
        env=environment,
        capture_output=True,
        text=True,
        timeout=500,
        check=False,
    )
    assert done.returncode == 0, f"fleetlife {line}: {done.stderr}"
    return done.stdout


def json_keys(text):
    """The path to every value, such as `alerts[].kind`."""

    def paths(value, prefix):
        if isinstance(value, list):
            yield f"{prefix}[]"
            for each in value:
                yield from paths(each, f"{prefix}[]")
        elif isinstance(value, dict):
            for key, each in value.items():
                path = f"{prefix}.{key}" if prefix else key
                yield path
                yield from paths(each, path)

    return sorted(set(paths(json.loads(text), "")))


def command_flags(command=None, path="fleetlife"):
    """For each command, what each flag and each argument takes."""
    command = command or typer.main.get_command(app)
    flags, position = {}, 0
    for parameter in command.params:
        if parameter.param_type_name == "argument":
            position += 1
            flags[f"argument {position}"] = _facts(parameter)
        else:
            for flag in [*parameter.opts, *parameter.secondary_opts]:
                flags[flag] = _facts(parameter)
    found = {path: flags}
    for name, child in getattr(command, "commands", {}).items():
        found |= command_flags(child, f"{path} {name}")
    return found


def _facts(parameter):
    facts = ["switch" if getattr(parameter, "is_flag", False) else "value"]
    if not parameter.required:
        facts.append("optional")
    if parameter.multiple or parameter.nargs == -1:
        facts.append("repeats")
    if parameter.default is not None and not parameter.required:
        facts.append(f"default {parameter.default}")
    return facts + [f"choice {each}" for each in _choices(parameter)]


def _choices(parameter):
    """Older versions of Typer keep Click's type, and newer ones the annotation."""
    if hasattr(parameter, "type"):
        return getattr(parameter.type, "choices", ())
    annotation = parameter.type_descriptor.annotation
    kinds = [annotation, *typing.get_args(annotation)]
    return [member.value for kind in kinds if isinstance(kind, enum.EnumType) for member in kind]
