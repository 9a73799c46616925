"""Repair and dependence through a system file, its page and the modeler."""

import math

import pytest
from pytest import approx
from scipy import stats
from starlette.datastructures import QueryParams

from pipelines.dashboard.forms import Form
from pipelines.dashboard.modeler import SystemFields, model_system
from pipelines.settings.resources import SAMPLES_DIR

PATHS = "parallel: [series: [a, b], series: [c, d], series: [a, e, d], series: [c, e, b]]"


@pytest.fixture
def run(cli, tmp_path):
    def outcome(components, system, *flags, top="mission_hours: 8760"):
        text = f"{top}\ncomponents: {{{components}}}\nsystem: {{{system}}}\n"
        (tmp_path / "s.yaml").write_text(text)
        return cli("system", "s.yaml", "--format", "json", *flags)

    return outcome


def links(more=""):
    return ", ".join(f"{name}: {{reliability: 0.9{more}}}" for name in "abcde")


@pytest.mark.parametrize(
    ("components", "system", "reliability"),
    [
        (links(", shared: true"), PATHS, "0.97848"),
        ("p: {mttf_hours: 100000}", "parallel: {of: p, n: 2, common_cause: 0.1}", "0.985581"),
        ("p: {mttf_hours: 20000}", "standby: {k: 2, n: 3, of: p}", "0.781252"),
        (
            "a: {reliability: 0.995}, b: {reliability: 0.987}, c: {reliability: 0.973}",
            "series: [a, b, c]",
            "0.95555",
        ),
    ],
)
def test_textbook_cases(run, components, system, reliability):
    result = run(components, system).json
    assert f"{result['reliability']:.{len(reliability) - 2}f}" == reliability
    assert result["unreliability_with_repair"] is None
    assert "no component has mttr_hours" in result["repair_method"]


def test_the_durability_of_an_erasure_group(cli, tmp_path):
    arguments = "system", SAMPLES_DIR / "erasure_group.yaml"
    result = cli(*arguments, "--format", "json", "--report", "page.html").json
    assert f"{result['unreliability_with_repair']:.3g}" == "5.04e-08"
    assert f"{result['unreliability']:.3g}" == "0.0335"
    assert result["any_group_unreliability_with_repair"] == approx(500 * 5.04e-8, rel=1e-3)
    trial = result["with_1_percent_common_cause"]
    assert trial["unreliability_with_repair"] == approx(0.01 * 0.02 * 5, rel=1e-3)
    terminal, page = cli(*arguments).out, (tmp_path / "page.html").read_text()
    for text in (terminal, page):
        assert "independence is now the weakest assumption" in text
        assert "exact Markov chain" in text
        assert text.index("1 in 19.9 million with repair") < text.index("weakest assumption")
    assert terminal.index("0.99999994") < terminal.index("0.9665")
    assert page.index("99.999994") < page.index("96.65%")


def test_a_common_cause_in_the_file_ends_the_warning(run):
    group = "k_of_n: {k: 6, n: 8, of: d, common_cause: 1.0e-6}"
    result = run("d: {afr: 0.001, mttr_hours: 1}", group).json
    assert result["nines"] > 9
    assert (result["notes"], result["with_1_percent_common_cause"]) == ([], None)
    assert not any("is left out" in sentence for sentence in result["assumptions"])


def test_a_name_in_several_branches_gets_a_note_until_the_file_says_which_it_is(run):
    def is_noted(components, system):
        return any("shared: true" in note for note in run(components, system).json["notes"])

    assert is_noted(links(), PATHS)
    assert not is_noted(links(", shared: false"), PATHS)
    assert not is_noted(links(), "parallel: [a, a]")


def test_a_fixed_reliability_has_no_mttf_and_takes_no_default_repair_time(run, tmp_path):
    components = "v: {reliability: 0.99}, p: {mttf_hours: 1.0e+9}"
    top = "mission_hours: 8760\nmttr_hours: 4"
    result = run(components, "series: [v, parallel: [p, p]]", "--report", "s.html", top=top).json
    assert (result["mttf_hours"], result["operational_availability"]) == (None, None)
    assert result["reliability_with_repair"] == approx(0.99)
    assert "Never replaced, for want of an MTTR: v." in result["repair_method"]
    assert "MTTF and availability cannot be given" in (tmp_path / "s.html").read_text()


@pytest.mark.parametrize("centre", ["median_hours: 20000", f"mu: {math.log(20_000)}"])
def test_a_lognormal_life(run, centre):
    result = run(f"b: {{lognormal: {{{centre}, sigma: 0.8}}, age_hours: 5000}}", "series: [b]").json
    life = stats.lognorm(0.8, scale=20_000)
    assert result["reliability"] == approx(life.sf(13_760) / life.sf(5000))


def test_a_field_fit_has_bounds_with_repair_and_its_rating_keeps_the_dependence(run, small_store):
    components = "d: {fleet: SIM-WEAROUT, mttr_hours: 24}, f: {fleet: SIM-WEAROUT, shared: true}"
    group = "parallel: {of: {series: [f, d]}, n: 2, common_cause: 0.1}"
    result = run(components, group, *small_store.flags, top="mission_hours: 2000").json
    bounds = [result[f"unreliability_with_repair{end}"] for end in ("_lower", "", "_upper")]
    assert bounds == sorted(set(bounds))
    rated = math.exp(-1.1 * 0.002) * (1 - math.expm1(-0.9 * 0.002) ** 2)
    assert result["handbook"]["unreliability"] == approx(1 - rated)


@pytest.mark.parametrize(
    ("components", "system", "words"),
    [
        ("a: {afr: 1, shared: true}", "standby: [a, a]", "system.standby: a is shared"),
        ("a: {reliability: 0.9, mttr_hours: 1}", "series: [a]", "mttr_hours does not go with"),
        ("a: {reliability: 95}", "series: [a]", "components.a.reliability: must be less"),
        ("a: {lognormal: {sigma: 1}}", "series: [a]", "exactly one of median_hours, mu"),
        ("a: {afr: 1}", "series: {of: a, n: 2, common_cause: 0.1}", "members to spare"),
        ("a: {afr: 1}", "parallel: {of: a, n: 2, common_cause: 5}", "common_cause: must be less"),
        ("a: {afr: 1}", "standby: {of: a, n: 2, k: 3}", "k must be from 1 to n = 2"),
    ],
)
def test_a_wrong_file_names_the_place(run, components, system, words):
    outcome = run(components, system)
    assert outcome.code == 2
    assert words in outcome.err


def modelled(query):
    form = Form.read(SystemFields, QueryParams(query))
    return model_system(form), form.errors


def test_the_modeler_gives_the_figures_of_a_file():
    (versions, chart), _ = modelled("mtbf_hours=438000&k=6&n=8&mttr_hours=0&groups=10")
    any_fails = versions["Handbook"].any_group_unreliability(with_repair=True)
    assert any_fails == approx(5.04e-7, rel=1e-3)
    assert "weakest assumption" in chart.warnings[0]
    (versions, _), _ = modelled("mtbf_hours=100000&n=2&common_cause=0.1&mission_hours=8760")
    assert versions["Handbook"].reliability == approx(0.985581, abs=5e-7)
    (versions, chart), _ = modelled("mtbf_hours=20000&k=2&n=3&spares=cold&mission_hours=8760")
    assert versions["Handbook"].reliability == approx(0.781252, abs=5e-7)
    assert "cannot be given: the unit ages" in chart.methods[0]


@pytest.mark.parametrize(
    ("query", "field"),
    [
        ("common_cause=0.1", "common_cause"),
        ("spares=cold&n=51", "n"),
        ("shape=100&scale_hours=1&age_hours=1e6", "age_hours"),
    ],
)
def test_the_modeler_marks_the_field_that_it_cannot_use(query, field):
    result, errors = modelled(query)
    assert (result, list(errors)) == (None, [field])
