"""What a student's notebook uses to check the form of its answers. It knows no more than those forms."""

from collections.abc import Mapping
from dataclasses import dataclass

from ttp_core.errors import InputError
from ttp_core.exercises.checking.guard import Mistake
from ttp_core.exercises.practice import forms
from ttp_core.exercises.practice.homework.answers import Answer, Answers
from ttp_core.tables import Table


@dataclass(frozen=True, repr=False)
class Sheet:
    """A homework's `code`, which says whose it is, and the form that each answer is `expected` in."""

    code: str
    expected: Mapping[str, forms.Form]

    def check(self, *names: str) -> Table:
        """Say how these answers, or all of them, will be read. It cannot say whether they are right.

        It reads the cells that you have run, just as the marking will read those that you save.
        Raises `InputError` for a name that the sheet does not have, or outside a notebook.
        """
        from IPython import get_ipython

        if unknown := [name for name in names if name not in self.expected]:
            raise InputError(
                f'there is no answer {unknown[0]!r}: write a name such as "p1a", in quotation marks'
            )
        if not (shell := get_ipython()):
            raise InputError("the form of the answers can be checked only in a notebook")
        found = Answers.of(self.expected, shell.user_ns["In"]).found
        return Table(
            (), [[name, _said(self.expected[name], found.get(name))] for name in names or self.expected]
        )


def _said(form: forms.Form, answer: Answer | None) -> str:
    if answer is None:
        return "○ Not answered yet."
    try:
        if answer.fault:
            raise Mistake(answer.fault)
        return f"● In the right form. It is read as: {forms.spoken(form, forms.read(form, answer.value))}"
    except Mistake as mistake:
        return f"⚠ This cannot be marked. {mistake}"
