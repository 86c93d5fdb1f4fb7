import re
import subprocess
import sys
from unittest.mock import Mock

import nbformat
import pytest
from IPython.core.inputtransformer2 import TransformerManager

from tools import badge

LESSON = "?urlpath=lab%2Ftree%2Fnotebooks%2F00_start_here.ipynb"


@pytest.mark.parametrize(
    ("remote", "repository"),
    [
        ("https://github.com/owner/course", "gh/owner/course"),
        ("https://login:secret@GitHub.com/owner/course.git/", "gh/owner/course"),
        ("git@github.com:owner/course.git", "gh/owner/course"),
        ("ssh://git@ssh.github.com:443/owner/course.git", "gh/owner/course"),
        ("git@gitlab.com:group/team/course.git", "gl/group%2Fteam%2Fcourse"),
        ("git@codeberg.org:owner/course.git", "git/https%3A%2F%2Fcodeberg.org%2Fowner%2Fcourse"),
    ],
)
def test_a_public_remote_opens_lesson_00(remote, repository):
    assert badge.binder_address(remote, "term/2") == f"https://mybinder.org/v2/{repository}/term%2F2{LESSON}"


@pytest.mark.parametrize(
    "remote",
    [
        "/srv/course.git",
        "../github.com/owner/course",
        "C:/github.com/owner/course",
        "file:///github.com/owner/course",
        "http://localhost/owner/course",
        "git@git.example:owner/course.git",
        "https://github.com.example/owner/course",
        "https://github.com/owner",
    ],
)
def test_any_other_remote_is_refused(remote):
    with pytest.raises(ValueError, match=r"public host|OWNER"):
        badge.binder_address(remote, "main")


def test_the_command_keeps_one_badge_under_the_title(tmp_path, capsys):
    def git(*arguments):
        subprocess.run(["git", *arguments], cwd=tmp_path, check=True, capture_output=True)

    readme = tmp_path / "README.md"
    readme.write_bytes("# Željeznica\n\nText.\n".encode())
    git("init", "--initial-branch=main")
    with pytest.raises(SystemExit, match="2"):
        badge.main([], tmp_path)
    assert "git remote add origin" in capsys.readouterr().err

    for name in ("first", "second"):
        git("config", "remote.origin.url", f"git@github.com:owner/{name}.git")
        badge.main([], tmp_path)
    link = f"{badge.LIVE}(https://owner.github.io/second/live/lab/index.html?path={badge.FIRST_LESSON}) "
    link += f"{badge.BINDER}(https://mybinder.org/v2/gh/owner/second/main{LESSON}) {badge.COLAB}"
    link += "(https://colab.research.google.com/github/owner/second/blob/main/notebooks/00_start_here.ipynb)"
    assert readme.read_bytes().decode() == f"# Željeznica\n\n{link}\n\nText.\n"

    git("config", "remote.origin.url", "git@codeberg.org:owner/course.git")
    badge.main(["--site", "https://example.org/course/"], tmp_path)
    assert re.findall(r"\S+/live/", readme.read_text("utf-8")) == [
        "browser**](https://example.org/course/live/"
    ]


def test_a_lesson_installs_the_course_in_colab_and_nowhere_else(monkeypatch):
    lesson = (badge.ROOT / badge.FIRST_LESSON).read_text(encoding="utf-8")
    once = badge.with_set_up(lesson, "git+new")
    assert badge.with_set_up(badge.with_set_up(lesson, "git+old"), "git+new") == once
    notebook = nbformat.reads(once, 4)
    nbformat.validate(notebook)
    first = next(cell for cell in notebook.cells if cell.cell_type == "code")
    code, shell = TransformerManager().transform_cell(first.source), Mock()
    exec(code, {"get_ipython": lambda: shell})
    shell.run_line_magic.assert_not_called()
    monkeypatch.setitem(sys.modules, "google.colab", Mock())
    exec(code, {"get_ipython": lambda: shell})
    shell.run_line_magic.assert_called_once_with("pip", 'install --quiet "git+new"')
