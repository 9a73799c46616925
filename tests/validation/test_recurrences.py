"""Published recurrence data, through the command."""

from pytest import approx


def test_valve_seats(cli, shared_data):
    file = str(shared_data / "events" / "valve_seats.csv")
    for age, mcf in {"400": [0.6585, 0.1318], "653": [1.5427, 0.3117]}.items():
        found = cli("recurrence", file, "--at", age, "--format", "json").json
        assert [found["mcf"], found["mcf_se"]] == approx(mcf, rel=1e-3)
    fit = [found[key] for key in ("shape", "shape_lower", "shape_upper", "scale")]
    assert fit == approx([1.3996, 1.042, 1.830, 553.64], rel=1e-3)


def test_halfbeak(cli, shared_data):
    found = cli("recurrence", str(shared_data / "events" / "halfbeak.csv"), "--format", "json").json
    fit = [found[key] for key in ("shape", "shape_lower", "shape_upper", "scale")]
    assert fit == approx([2.7603, 2.167, 3.453, 5.4473], rel=1e-3)
    assert (found["trend"], found["repair"]) == ("worsening", "minimal")
