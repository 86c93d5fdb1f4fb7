"""Run inside Pyodide: turn the modules in the working folder to bytecode, but for the packages named."""

import py_compile
import sys
import sysconfig
import warnings
from pathlib import Path

HOMES = {"site-packages": sysconfig.get_path("purelib"), "stdlib": sysconfig.get_path("stdlib")}
READ_BY_STUDENTS = ("ttp_core", "in_browser")  # these keep their source


async def main() -> None:
    warnings.simplefilter("ignore", SyntaxWarning)
    skipped = tuple(f"{module.replace('.', '/')}/" for module in sys.argv[1:])
    for folder, home in HOMES.items():
        for path in list(Path(folder).rglob("*.py")):
            name = path.relative_to(folder).as_posix()
            if name.startswith(skipped):
                continue
            kept = name.startswith(READ_BY_STUDENTS)
            unchecked = py_compile.PycInvalidationMode.UNCHECKED_HASH
            target = None if kept else f"{path}c"
            py_compile.compile(str(path), target, f"{home}/{name}", doraise=True, invalidation_mode=unchecked)
            if not kept:
                path.unlink()
