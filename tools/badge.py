"""Write the ways in under the README's title: `python -m tools.badge [REMOTE] [--site ADDRESS]`.

They are the live course, Binder and Colab. The addresses come from the git remote (origin unless named) and
the current branch. Colab reads only GitHub, and there each lesson also gets a folded first cell that installs
the course. Needs only Python and git.
"""

import argparse
import json
import re
import subprocess
import sys
from pathlib import Path
from urllib.parse import quote

ROOT = Path(__file__).resolve().parents[1]
FIRST_LESSON = "notebooks/00_start_here.ipynb"
HOSTS = ("github.com", "gitlab.com", "codeberg.org", "bitbucket.org")
LIVE = "[**Run the course in your browser**]"
BINDER = "[![Open lesson 00 on Binder](https://mybinder.org/badge_logo.svg)]"
COLAB = "[![Open lesson 00 in Colab](https://colab.research.google.com/assets/colab-badge.svg)]"
SET_UP = """# @title Set up (only Colab needs this)
import sys

if "google.colab" in sys.modules:
    %pip install --quiet "{requirement}\""""

# https://user@host:port/path and ssh://..., or git's short form user@host:path
_REMOTE = re.compile(r"(?:(?:https?|ssh|git)://(?:[^/]*@)?([\w.-]+)(?::\d+)?/|(?:[\w.-]+@)?([\w.-]+):/?)(.+)")


def host_and_path(remote: str) -> tuple[str, str]:
    """Where the public can read this repository. A login in the remote is left out."""
    match = _REMOTE.fullmatch(remote)
    host = (match[1] or match[2]).lower().removeprefix("www.").removeprefix("ssh.") if match else ""
    if not match or host not in HOSTS:
        raise ValueError(f"it is not on a public host that Binder can read ({', '.join(HOSTS)})")
    path = match[3].rstrip("/").removesuffix(".git")
    if not re.fullmatch(r"[\w.-]+(/[\w.-]+)+" if host == "gitlab.com" else r"[\w.-]+/[\w.-]+", path):
        raise ValueError("its address does not end in OWNER/REPOSITORY")
    return host, path


def binder_address(remote: str, branch: str) -> str:
    host, path = host_and_path(remote)
    if host == "github.com":
        repository = f"gh/{path}"
    elif host == "gitlab.com":
        repository = f"gl/{quote(path, safe='')}"
    else:
        repository = "git/" + quote(f"https://{host}/{path}", safe="")
    page = quote(f"lab/tree/{FIRST_LESSON}", safe="")
    return f"https://mybinder.org/v2/{repository}/{quote(branch, safe='')}?urlpath={page}"


def pages_address(path: str) -> str:
    """Where GitHub Pages publishes this repository's site, unless it has a domain of its own."""
    owner, name = path.split("/")
    host = f"{owner.lower()}.github.io"
    return f"https://{host}" if name.lower() == host else f"https://{host}/{name}"


def with_badges(readme: str, badges: str) -> str:
    """The README with this line of badges in the place of the last one, or else under its title."""
    if earlier := re.search(rf"[^\r\n]*{re.escape(BINDER)}[^\r\n]*", readme):
        return readme.replace(earlier[0], badges)
    title = re.search(r"^# [^\r\n]*", readme, re.MULTILINE)
    if not title:
        raise ValueError("README.md has no title to put it under")
    newline = "\r\n" if "\r\n" in readme else "\n"
    return readme[: title.end()] + 2 * newline + badges + readme[title.end() :]


def with_set_up(lesson: str, requirement: str) -> str:
    """The notebook with one cell that installs the course: folded in Colab and the lab, and off the site."""
    notebook = json.loads(lesson)
    cell = {
        "cell_type": "code",
        "execution_count": 0,
        "id": "colab-set-up",
        "metadata": {"cellView": "form", "jupyter": {"source_hidden": True}, "tags": ["remove-cell"]},
        "outputs": [],
        "source": SET_UP.format(requirement=requirement).splitlines(keepends=True),
    }
    title, *others = (other for other in notebook["cells"] if other.get("id") != cell["id"])
    notebook["cells"] = [title, cell, *others]
    return json.dumps(notebook, indent=1, ensure_ascii=False) + "\n"


def publish(root: Path, remote: str, branch: str, site: str = "") -> str:
    """Write the badges and the set-up cells, and say what was done."""
    (host, path), readme = host_and_path(remote), root / "README.md"
    badges, done = (
        f"{BINDER}({binder_address(remote, branch)})",
        "Colab reads only GitHub, so it has no badge.",
    )
    changed = {}
    if host == "github.com":
        colab = f"https://colab.research.google.com/github/{path}/blob/{quote(branch)}"
        badges += f" {COLAB}({colab}/{FIRST_LESSON})"
        requirement = f"git+https://{host}/{path}@{quote(branch)}"
        for lesson in root.glob("notebooks/*.ipynb"):
            changed[lesson] = with_set_up(lesson.read_bytes().decode(), requirement)
        done = f"It links to Colab too, and {len(changed)} lessons set themselves up there."
        site = site or pages_address(path)
    if site:
        live = f"{site.rstrip('/')}/live/lab/index.html?path={FIRST_LESSON}"
        badges, done = f"{LIVE}({live}) {badges}", f"{done}\nIt links to the live course at {live}"
    else:
        done += "\nFor a link to the live course, say where the site is published: --site ADDRESS"
    changed[readme] = with_badges(readme.read_bytes().decode(), badges)
    for file, text in changed.items():
        file.write_bytes(text.encode())
    return f"README.md now links to {binder_address(remote, branch)}\n{done}"


def main(arguments: list[str], root: Path = ROOT) -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.badge", description=__doc__)
    parser.add_argument("remote", nargs="?", default="origin")
    parser.add_argument(
        "--site", default="", metavar="ADDRESS", help="where the site is, if not on GitHub Pages"
    )
    options = parser.parse_args(arguments)
    name = options.remote
    if options.site and not re.fullmatch(r"https?://[^\s()?#]+", options.site):
        parser.error("--site takes the address of the site's folder, such as https://example.org/course")
    try:
        remote = _git(root, "config", "--get", f"remote.{name}.url")
        if not remote:
            raise ValueError(f"there is none. Publish the course, then: git remote add {name} ADDRESS")
        print(publish(root, remote, _git(root, "branch", "--show-current") or "HEAD", options.site))
    except (ValueError, OSError) as error:
        print(f"No badge for the git remote {name!r}: {error}", file=sys.stderr)
        sys.exit(2)


def _git(root: Path, *arguments: str) -> str:
    return subprocess.run(["git", *arguments], cwd=root, capture_output=True, text=True).stdout.strip()


if __name__ == "__main__":
    main(sys.argv[1:])
