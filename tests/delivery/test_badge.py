import subprocess

import pytest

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
    link = f"{badge.IMAGE}(https://mybinder.org/v2/gh/owner/second/main{LESSON})"
    assert readme.read_bytes().decode() == f"# Željeznica\n\n{link}\n\nText.\n"
