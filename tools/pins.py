"""Rewrite the two pin files from pyproject.toml: `python -m tools.pins [--upgrade]`. Needs uv on PATH."""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
COURSE = ROOT / "requirements.txt"
TOOLS = ROOT / "requirements-dev.txt"
NOTE = "for Linux, macOS and Windows. Written by `python -m tools.pins`."


def main(options: list[str]) -> None:
    """Resolve everything together, then give each pin to one of the files."""
    together = ROOT / "build" / "pins.txt"
    together.parent.mkdir(exist_ok=True)
    together.write_text("\n".join(pins(COURSE) + pins(TOOLS)))  # uv keeps what it finds in its output file
    everything = _resolve("--all-extras", "--output-file", str(together), *options)
    course = _resolve("--constraint", str(together))
    in_course = {_name(pin) for pin in course}
    rest = [pin for pin in everything if _name(pin) not in in_course]
    # A tool may need one of the course's packages on more platforms: the wider marker is the one kept.
    shared = [pin for pin in everything if _name(pin) in in_course]
    COURSE.write_text("\n".join([f"# What the course needs, {NOTE}", *shared, ""]))
    TOOLS.write_text("\n".join([f"# What tests, site, linters and benchmarks add, {NOTE}", *rest, ""]))


def pins(path: Path) -> list[str]:
    return [line for line in path.read_text().splitlines() if not line.startswith("#")]


def _name(pin: str) -> str:
    return pin.partition("==")[0]


def _resolve(*options: str) -> list[str]:
    command = ["uv", "pip", "compile", "pyproject.toml", "--universal", "--no-header", "--no-annotate"]
    return subprocess.check_output([*command, *options], cwd=ROOT, text=True).splitlines()


if __name__ == "__main__":
    main(sys.argv[1:])
