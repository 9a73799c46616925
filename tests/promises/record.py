"""Record what this checkout offers to its users, for later releases to keep.

At a release, from the top of the checkout:

    python -m tests.promises.record RELEASE

That writes surfaces/RELEASE.yaml, which test_surface.py then holds every later version to. The
file of an earlier release is never edited.
"""

import contextlib
import json
import os
import re
import sqlite3
import sys
import tempfile
from pathlib import Path
from unittest import mock

import yaml

from pipelines import api
from tests.known_answers import fleet
from tests.promises import commands
from tests.promises.python_names import python_surface
from tests.promises.web import Dashboard
from tests.stores import Store

SURFACES_DIR = Path(__file__).with_name("surfaces")
CHECKOUT = Path(__file__).resolve().parents[2]
# Between them they have alerts, a back-test and every kind of figure.
COMPONENTS = ("SIM-INFANT", "SIM-WEAROUT")
FIELD_DIAGRAM = """
mission_hours: 1000
mttr_hours: 4
components: {disk: {fleet: SIM-WEAROUT}}
system: {parallel: [disk, disk]}
"""


def current_surface(folder):
    """Use the product on a simulated fleet in an empty folder, and note all that it offers."""
    kept = {k: v for k, v in os.environ.items() if not k.startswith(("FLEETLIFE_", "PREFECT_"))}
    kept |= {"PREFECT_HOME": str(folder / "prefect"), "PYTHONPATH": str(CHECKOUT)}
    with contextlib.chdir(folder), mock.patch.dict(os.environ, kept, clear=True):
        log, store = Path("simulated.parquet"), Store(folder / "fleetlife-data")
        fleet.write_log(log, COMPONENTS)
        Path("field.yaml").write_text(FIELD_DIAGRAM)
        commands.run_here("samples")
        # `demo` prints its result as `run` does, and is too slow to run as well.
        printed = {f"run {log}": commands.run_apart(f"run {log} --format json", kept)}
        printed |= {line: commands.run_here(f"{line} --format json") for line in commands.EXAMPLES}
        dashboard = Dashboard(store)
        return {
            **python_surface(store, log, Path("data_samples")),
            "settings": sorted(type(store.settings()).model_fields),
            "commands": commands.command_flags(),
            "json": {line: commands.json_keys(text) for line, text in printed.items()},
            "routes": dashboard.routes(),
            "heeded_parameters": dashboard.heeded_parameters(),
            "gauges": dashboard.gauges(),
            "report_files": _files_in(store.workspace / "report"),
            "views": _views(store, dashboard),
        }


def _files_in(folder):
    return sorted(each.relative_to(folder).as_posix() for each in folder.rglob("*.*"))


def _views(store, dashboard):
    """Each column in order, with its type in the API and, unless SQL computes it, in SQL."""
    views = {}
    with contextlib.closing(sqlite3.connect(store.workspace / "fleet.db")) as database:
        for name, columns in dashboard.view_columns().items():
            declared = database.execute("SELECT name, type FROM pragma_table_info(?)", [name])
            in_sql = {column: re.sub(r"\(.*", "", kind) for column, kind in declared}
            in_python = list(api.read_view(name, **vars(store)).columns)
            assert list(columns) == list(in_sql) == in_python, f"the readers of {name} disagree"
            views[name] = {
                column: [kind, in_sql[column]] if in_sql[column] else [kind]
                for column, kind in columns.items()
            }
    return dict(sorted(views.items()))


class _Dumper(yaml.SafeDumper):
    """A line for each entry of a mapping, with lists run together."""

    def ignore_aliases(self, data):
        return True

    def represent_mapping(self, tag, mapping, flow_style=None):
        return super().represent_mapping(tag, mapping, flow_style=False)


def main(release):
    path = SURFACES_DIR / f"{release}.yaml"
    if path.exists():
        sys.exit(f"{path} exists, and the surface of a release is never rewritten")
    with tempfile.TemporaryDirectory() as folder:
        surface = current_surface(Path(folder))
    # JSON turns subclasses of str, which YAML refuses, into plain text.
    surface = json.loads(json.dumps(surface))
    text = yaml.dump(surface, Dumper=_Dumper, default_flow_style=None, sort_keys=False, width=92)
    heading = f"# The surface of release {release}, written by tests/promises/record.py.\n"
    path.write_text(heading + text, "utf-8")
    print(path)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
