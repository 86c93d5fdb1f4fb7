"""Where the published course lies, and where a reader's copy of it does."""

import subprocess
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
IS_CHECKOUT = not (PACKAGE / "course/notebooks").is_dir()  # a wheel carries the lessons inside the package
PUBLISHED = PACKAGE.parent if IS_CHECKOUT else PACKAGE / "course"
BACKUPS = "before-update"


def lessons_in(folder: Path) -> list[Path]:
    return sorted(folder.glob("[0-9][0-9]*_*.ipynb"))


def own_folder() -> Path:
    """The copy that the reader stands in; or else `ttp-course`, which in a checkout git leaves alone."""
    here = Path.cwd()
    if here.name == "notebooks" and lessons_in(here):
        return here.parent
    if lessons_in(here) or (lessons_in(here / "notebooks") and here != PUBLISHED):
        return here
    return (PUBLISHED if IS_CHECKOUT else here) / "ttp-course"


def published_files(source: Path) -> dict[Path, Path]:
    """Each file of the course, by its name in a copy. The small modules go too, for lessons link to them."""
    patterns = (
        (source, "notebooks/*.*"),
        (source, "docs/**/*.*"),
        (PACKAGE.parent, "ttp_core/exercises/*/algorithm.py"),
    )
    files = {file.relative_to(top): file for top, pattern in patterns for file in sorted(top.glob(pattern))}
    return {name: file for name, file in files.items() if not any(part[0] == "." for part in name.parts)}


def from_git(source: Path, *words: str) -> bytes:
    """What git prints in a checkout, or nothing if this is none or git fails."""
    try:
        asked = (source / ".git").exists() and subprocess.run(
            ["git", *words], cwd=source, capture_output=True
        )
    except OSError:
        return b""
    return asked.stdout if asked and not asked.returncode else b""
