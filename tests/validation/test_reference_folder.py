import pytest

from tests.validation.conftest import ReferenceFolder


def test_only_an_absent_file_skips_and_it_is_named(tmp_path):
    (tmp_path / "life").mkdir()
    (tmp_path / "life/aarset.csv").touch()
    folder = ReferenceFolder(tmp_path)
    assert (
        folder / "life/aarset.csv" == folder / "life" / "aarset.csv" == tmp_path / "life/aarset.csv"
    )
    assert folder / "life/*.csv" == tmp_path / "life/*.csv"
    for absent in ("life/device_g.csv", "events/*.csv"):
        with pytest.raises(pytest.skip.Exception) as skipped:
            folder / absent
        assert f"{absent} is absent" in str(skipped.value)
