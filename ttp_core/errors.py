"""The errors that the package raises on purpose."""


class InputError(ValueError):
    """The input cannot be used. The message names the cause and the place.

    It is a `ValueError`. A notebook shows only the message, and the `ttp` command exits with status 2.
    """

    def _render_traceback_(self) -> list[str]:
        """A notebook shows this in place of a traceback through the package."""
        return [f"{type(self).__name__}: {self}"]


class SolverError(RuntimeError):
    """HiGHS refused a model, or ended in a state that the mathematics rules out."""
