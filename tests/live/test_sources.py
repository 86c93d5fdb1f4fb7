"""Fetching Pyodide, from a stand-in for its makers' server on loopback."""

import hashlib
import json

import pytest

from tools.live import sources
from tools.live.driving import hosting
from tools.site.__main__ import build_live


@pytest.fixture
def release(tmp_path):
    (folder := tmp_path / "release").mkdir()
    needs = {"matplotlib": ["numpy"], "scipy": ["numpy"], "micropip": [], "numpy": [], "pandas": ["numpy"]}
    packages = {}
    for name, depends in needs.items():
        (folder / f"{name}.whl").write_text(name)
        digest = hashlib.sha256(name.encode()).hexdigest()
        packages[name] = {"file_name": f"{name}.whl", "sha256": digest, "depends": depends}
    (folder / sources.LOCK).write_text(
        json.dumps({"info": {"abi_version": sources.ABI}, "packages": packages})
    )
    for name in sources.RUNTIME:
        (folder / name).touch()
    return folder


def test_only_what_is_needed_is_fetched_and_only_once(release, tmp_path):
    with hosting(release) as host:
        for _ in range(2):
            _, wheels = sources.pyodide(f"{host.address}/full/", tmp_path)
    assert [wheel.read_text() for wheel in wheels] == ["matplotlib", "micropip", "numpy", "scipy"]
    assert len(host.sent) == 1 + len(sources.RUNTIME) + len(wheels)


def test_a_wheel_that_is_not_the_makers_is_refused_and_not_kept(release, tmp_path):
    (release / "numpy.whl").write_text("something else")
    with hosting(release) as host:
        for source in (str(release), f"{host.address}/full/"):
            with pytest.raises(sources.Corrupt, match=r"numpy\.whl .* SHA-256"):
                sources.pyodide(source, tmp_path)
        (release / "numpy.whl").write_text("numpy")
        assert len(sources.pyodide(f"{host.address}/full/", tmp_path)[1]) == 4


def test_a_folder_that_holds_no_pyodide_is_an_error(tmp_path):
    with pytest.raises(sources.Corrupt, match=r"has no pyodide-lock\.json"):
        sources.pyodide(str(tmp_path))


def test_without_pyodide_the_site_goes_on_and_one_line_says_why(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(sources.pyodide, "__defaults__", (tmp_path / "cache",))
    with hosting(tmp_path) as host:
        assert not build_live(tmp_path / "live", f"{host.address}/full/")
    [line] = capsys.readouterr().err.splitlines()
    assert "no live course" in line and "--pyodide FOLDER" in line
