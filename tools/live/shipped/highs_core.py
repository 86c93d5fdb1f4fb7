"""`highspy._core` in the browser: the HiGHS that is compiled into SciPy, which has the same bindings.

It is loaded by itself, since importing `scipy.optimize` takes seconds, and under SciPy's name for it, since
it can be loaded only once.
"""

import sys
import sysconfig
from importlib.machinery import PathFinder
from importlib.util import module_from_spec

_NAME = "scipy.optimize._highspy._core"
if _NAME not in sys.modules:
    _spec = PathFinder.find_spec(_NAME, [f"{sysconfig.get_path('purelib')}/scipy/optimize/_highspy"])
    assert _spec and _spec.loader
    sys.modules[_NAME] = module_from_spec(_spec)
    _spec.loader.exec_module(sys.modules[_NAME])

# highspy's Python layer imports these two, which SciPy's bindings lack. The course uses neither.
kHighsUndefined, HighsLinearObjective = float("inf"), None
globals().update({name: value for name, value in vars(sys.modules[_NAME]).items() if name[:2] != "__"})
