"""A run is an algorithm's steps, together with what they were started on. That is all a Stepper needs."""

import functools
import inspect
import sys
from collections.abc import Callable, Iterator, Mapping
from typing import Any, Generic, ParamSpec, Self, TypeVar

Arguments = ParamSpec("Arguments")
Step = TypeVar("Step")


class Run(Iterator[Step]):
    """Behaves as the generator `steps` does. It also keeps the name of its view, and its arguments."""

    def __init__(self, steps: Iterator[Step], view: str, arguments: Mapping[str, Any]) -> None:
        self.view, self.arguments, self._steps = view, arguments, steps

    def __next__(self) -> Step:
        return next(self._steps)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.__getattribute__("_steps"), name)  # a generator's close, send and throw

    def __repr__(self) -> str:
        return "The steps of an algorithm. Put them in Stepper(...) to see them, or loop over them."


class Followed(Generic[Step]):
    """Follow a long run: a progress bar appears after ten seconds, and an interrupt ends the `with` block.

    Loop over it for the steps, or `finish` it. Then `last` is the latest step, and `interrupted` says if
    there were more. The bar counts the steps in this `unit`, or shows `count(step)`, with `note(step)`.
    """

    def __init__(
        self,
        steps: Iterator[Step],
        name: str,
        unit: str,
        count: Callable[[Step], int] | None = None,
        note: Callable[[Step], str] | None = None,
        shown: bool = True,
    ) -> None:
        from tqdm import tqdm

        # In a notebook, standard error is a red box, which would stay when the bar has gone.
        shell = "IPython" in sys.modules and sys.modules["IPython"].get_ipython()
        file = sys.stdout if shell else None
        self.last, self.interrupted = next(steps), False
        self._steps, self._count, self._note = steps, count, note
        self._bar = tqdm(
            desc=name, unit=f" {unit}", delay=10, mininterval=0.5, leave=False, disable=not shown, file=file
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> bool:
        self._bar.close()
        self.interrupted = kind is KeyboardInterrupt
        return self.interrupted

    def __iter__(self) -> Iterator[Step]:
        yield self.last
        for step in self._steps:
            self.last = step
            is_drawn = self._bar.update(self._count(step) - self._bar.n if self._count else 1)
            if is_drawn and self._note:  # only then, for a note may take a pass over the problem
                self._bar.set_postfix_str(self._note(step))
            yield step

    def finish(self) -> Step:
        """Run to the end, or to an interrupt, and return the last step."""
        with self:
            for _ in self:
                pass
        return self.last


def shown_by(
    view: str,
) -> Callable[[Callable[Arguments, Iterator[Step]]], Callable[Arguments, Iterator[Step]]]:
    """Let `Stepper(steps(problem))` find its view, a function in `ttp_core.views` such as "a.module:name".

    The view is only named, so the mathematics never imports a picture. It is called with the first argument
    of `steps`, and with any others that it asks for by name.
    """

    def decorate(steps: Callable[Arguments, Iterator[Step]]) -> Callable[Arguments, Iterator[Step]]:
        signature = inspect.signature(steps)

        @functools.wraps(steps)
        def start(*arguments: Arguments.args, **options: Arguments.kwargs) -> Iterator[Step]:
            return Run(steps(*arguments, **options), view, signature.bind(*arguments, **options).arguments)

        return start

    return decorate
