"""Write the Binder badge under the README's title: `python -m tools.badge [REMOTE]`.

The address comes from the git remote (origin unless named) and the current branch. Needs only Python and git.
"""

import argparse
import re
import subprocess
import sys
from pathlib import Path
from urllib.parse import quote

ROOT = Path(__file__).resolve().parents[1]
FIRST_LESSON = quote("lab/tree/notebooks/00_start_here.ipynb", safe="")
HOSTS = ("github.com", "gitlab.com", "codeberg.org", "bitbucket.org")
IMAGE = "[![Open lesson 00 on Binder](https://mybinder.org/badge_logo.svg)]"

# https://user@host:port/path and ssh://..., or git's short form user@host:path
_REMOTE = re.compile(r"(?:(?:https?|ssh|git)://(?:[^/]*@)?([\w.-]+)(?::\d+)?/|(?:[\w.-]+@)?([\w.-]+):/?)(.+)")


def binder_address(remote: str, branch: str) -> str:
    """Where mybinder.org opens lesson 00 of this repository. A login in the remote is left out."""
    match = _REMOTE.fullmatch(remote)
    host = (match[1] or match[2]).lower().removeprefix("www.").removeprefix("ssh.") if match else ""
    if not match or host not in HOSTS:
        raise ValueError(f"it is not on a public host that Binder can read ({', '.join(HOSTS)})")
    path = match[3].rstrip("/").removesuffix(".git")
    if not re.fullmatch(r"[\w.-]+(/[\w.-]+)+" if host == "gitlab.com" else r"[\w.-]+/[\w.-]+", path):
        raise ValueError("its address does not end in OWNER/REPOSITORY")
    if host == "github.com":
        repository = f"gh/{path}"
    elif host == "gitlab.com":
        repository = f"gl/{quote(path, safe='')}"
    else:
        repository = "git/" + quote(f"https://{host}/{path}", safe="")
    return f"https://mybinder.org/v2/{repository}/{quote(branch, safe='')}?urlpath={FIRST_LESSON}"


def with_badge(readme: str, address: str) -> str:
    """The README with this badge in the place of the last one, or else under its title."""
    badge = f"{IMAGE}({address})"
    if earlier := re.search(re.escape(IMAGE) + r"\(\S*\)", readme):
        return readme.replace(earlier[0], badge)
    title = re.search(r"^# [^\r\n]*", readme, re.MULTILINE)
    if not title:
        raise ValueError("README.md has no title to put it under")
    newline = "\r\n" if "\r\n" in readme else "\n"
    return readme[: title.end()] + 2 * newline + badge + readme[title.end() :]


def main(arguments: list[str], root: Path = ROOT) -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.badge", description=__doc__)
    parser.add_argument("remote", nargs="?", default="origin")
    name = parser.parse_args(arguments).remote
    readme = root / "README.md"
    try:
        remote = _git(root, "config", "--get", f"remote.{name}.url")
        if not remote:
            raise ValueError(f"there is none. Publish the course, then: git remote add {name} ADDRESS")
        address = binder_address(remote, _git(root, "branch", "--show-current") or "HEAD")
        readme.write_bytes(with_badge(readme.read_bytes().decode(), address).encode())
    except (ValueError, OSError) as error:
        print(f"No badge for the git remote {name!r}: {error}", file=sys.stderr)
        sys.exit(2)
    print(f"README.md now links to {address}")


def _git(root: Path, *arguments: str) -> str:
    return subprocess.run(["git", *arguments], cwd=root, capture_output=True, text=True).stdout.strip()


if __name__ == "__main__":
    main(sys.argv[1:])
