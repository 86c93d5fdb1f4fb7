"""The errors that the package raises on purpose."""


class InputError(ValueError):
    """The input cannot be used. The message names the cause and the place."""


class SolverError(RuntimeError):
    """HiGHS refused a model, or ended in a state that the mathematics rules out."""
