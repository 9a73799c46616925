"""Nothing that a release offered has gone. record.py says how a release adds its own surface."""

import pytest
import yaml

from tests.promises.comparing import broken_promises
from tests.promises.record import SURFACES_DIR, current_surface

RELEASES = {
    path.stem: yaml.safe_load(path.read_text("utf-8")) for path in SURFACES_DIR.glob("*.yaml")
}


@pytest.fixture(scope="module")
def surface(tmp_path_factory):
    return current_surface(tmp_path_factory.mktemp("surface"))


def test_the_first_release_is_recorded():
    assert "08cda36" in RELEASES


@pytest.mark.parametrize(
    ("release", "section"),
    [(release, section) for release in sorted(RELEASES) for section in RELEASES[release]],
)
def test_every_promise_is_kept(surface, release, section):
    breaks = broken_promises({section: RELEASES[release][section]}, surface)
    assert not breaks, "\n".join(breaks)


def test_every_command_that_prints_json_has_an_example(surface):
    printing = [name for name, flags in surface["commands"].items() if "--format" in flags]
    examples = [f"fleetlife {line} " for line in [*surface["json"], "demo"]]
    lacking = [name for name in printing if not any(e.startswith(f"{name} ") for e in examples)]
    assert lacking == [], "add one to EXAMPLES in commands.py"
