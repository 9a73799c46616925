"""The manual's examples run, and its reference pages are current."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from sqlalchemy import text

from docs.reference import PAGES
from pipelines.settings import load_settings
from pipelines.settings.resources import SAMPLES_DIR
from pipelines.store.access import reading
from tests.servers import environment

ROOT = Path(__file__).parents[2]
MANUAL = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def examples(language):
    found = {
        p.name: re.findall(rf"^```{language}\n(.*?)^```", p.read_text(), re.S | re.M)
        for p in MANUAL
    }
    cases = [pytest.param(blocks, id=name) for name, blocks in found.items() if blocks]
    assert cases
    return pytest.mark.parametrize("blocks", cases)


@examples("bash")
def test_commands(cli, blocks):
    assert cli("samples").code == 0
    for line in "".join(blocks).replace("\\\n", "").splitlines():
        program, *arguments = shlex.split(line, comments=True)
        outcome = cli(*arguments)
        assert (program, outcome.code) == ("fleetlife", 0), outcome.err


@examples("python")
def test_python(tmp_path, blocks):
    shutil.copytree(SAMPLES_DIR, tmp_path / "data_samples")
    (tmp_path / "example.py").write_text("\n".join(blocks))
    variables = environment(PREFECT_HOME=tmp_path / "prefect")
    assert subprocess.check_output([sys.executable, "example.py"], cwd=tmp_path, env=variables)


@examples("sql")
def test_queries(new_store, small_fleet, blocks):
    with reading(new_store().load(small_fleet).settings()) as connection:
        for query in blocks:
            assert connection.execute(text(query)).all()


@examples("yaml")
def test_system_files(cli, tmp_path, small_store, blocks):
    for block in blocks:
        (tmp_path / "system.yaml").write_text(block)
        assert (
            0
            < cli("system", "system.yaml", *small_store.flags, "--format", "json").json[
                "reliability"
            ]
            < 1
        )


@examples("toml")
def test_settings_files(tmp_path, monkeypatch, blocks):
    monkeypatch.chdir(tmp_path)
    for block in blocks:
        (tmp_path / "fleetlife.toml").write_text(block)
        assert load_settings().model_fields_set


@pytest.mark.parametrize("name", PAGES)
def test_the_reference_pages_are_current(name):
    assert (ROOT / "docs" / name).read_text() == PAGES[name](), "run `make docs`"


@pytest.mark.parametrize("page", MANUAL, ids=lambda page: page.name)
def test_links_hold(page):
    targets = re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
