import sys
from urllib.error import HTTPError
from urllib.parse import urlsplit

import pytest
from click.testing import CliRunner

from tools.lab import NOTEBOOKS, PATIENCE_MS
from tools.serving import Server, serving
from ttp_core.cli import course, main

FIRST = "notebooks/00_start_here.ipynb"


def ttp_lab(*arguments):
    return CliRunner().invoke(main, ["lab", *map(str, arguments)])


def test_a_copy_gets_what_it_lacks_and_keeps_what_it_has(tmp_path):
    folder = tmp_path / "moj tečaj"
    assert ttp_lab("--copy-only", folder).exit_code == 0
    lessons = {path.name: path.read_bytes() for path in NOTEBOOKS.glob("*.ipynb")}
    assert {path.name: path.read_bytes() for path in folder.glob("notebooks/*.ipynb")} == lessons

    (folder / FIRST).write_text("my work")
    (folder / "docs/install.md").unlink()
    assert "Copied 1 file " in ttp_lab("--copy-only", folder).output
    assert (folder / FIRST).read_text() == "my work"
    assert (folder / "docs/install.md").exists()


def test_a_file_in_the_folders_place_is_bad_input(tmp_path):
    (tmp_path / "notes").write_text("mine")
    result = ttp_lab(tmp_path / "notes")
    assert (result.exit_code, (tmp_path / "notes").read_text()) == (2, "mine")
    assert "cannot write" in result.output


@pytest.mark.parametrize(
    ("arguments", "folder", "options"),
    [
        ("mine --port 9000", "mine", "--port 9000"),
        ("--port=9000 mine", "mine", "--port=9000"),
        ("--port 9000 mine", "mine", "--port 9000"),
        ("--no-browser mine", "mine", "--no-browser"),
        ("--port 9000", NOTEBOOKS.parent / "ttp-course", "--port 9000"),
    ],
)
def test_options_go_on_to_jupyterlab(arguments, folder, options, monkeypatch):
    launched = []
    monkeypatch.setattr("ttp_core.course.lay_out", lambda folder: 0)
    monkeypatch.setattr(course, "launch", lambda folder, options: launched.append((str(folder), options)))
    ttp_lab(*arguments.split())
    assert launched == [(str(folder), options.split())]


def test_a_newcomer_lands_in_lesson_00_and_sees_its_pictures(browser, tmp_path):
    with serving([sys.executable, "-m", "ttp_core", "lab", tmp_path], NOTEBOOKS.parent) as server:
        assert urlsplit(server.address).hostname in ("localhost", "127.0.0.1")
        with pytest.raises(HTTPError, match="403"):
            Server(server.address, token="").get("api/contents")
        with browser.new_page(viewport={"width": 1280, "height": 720}) as page:
            page.set_default_timeout(PATIENCE_MS)
            page.goto(f"{server.address}?token={server.token}")
            page.locator(".jp-Notebook h1", has_text="00 ·").wait_for()
            page.locator(".jp-OutputArea img").first.wait_for(state="attached")
            assert not page.get_by_text("model not found").count()
            assert not page.get_by_text("Jupyter news").count()
