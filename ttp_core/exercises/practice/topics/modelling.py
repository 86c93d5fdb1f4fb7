"""Turn a story into an LP or a MIP, and solve it. A wrong model or plan is told which rule it breaks."""

from dataclasses import replace
from random import Random

from ttp_core import branch_and_bound, simplex
from ttp_core.exercises.practice import forms, judges, models
from ttp_core.exercises.practice.question import Part, Question
from ttp_core.exercises.practice.topics.stories import STORIES
from ttp_core.simplex import Constraint
from ttp_core.tables import Table, number


def attempt(chance: Random, kind: str) -> Question | None:
    story = STORIES[kind](chance)
    lines = [f"rule{place}: {line}" for place, line in enumerate(story.rules.values(), 1)]
    text = "\n".join(filter(None, [story.objective, *lines, story.whole]))
    lp = simplex.linear_program(text, integers=True)
    best = branch_and_bound.solve(lp)
    if best.objective is None or any(4 * x % 1 for x in best.values.values()):
        return None
    if sum(map(bool, best.values.values())) < 2:
        return None
    rules = models.rules_of(lp)
    rules[: len(lines)] = [replace(row, name=words) for row, words in zip(rules, story.rules, strict=False)]
    goal, value = {"production": "profit", "selection": "benefit"}.get(kind, "cost"), best.objective
    costs = {x.name: x.cost for x in lp.variables}
    optimal = [
        Constraint(f"That plan keeps every rule, but a {goal} of {{}} is not the best.", costs, value, value),
        Constraint(f"The {goal} that you give is not the best.", {goal: 1}, value, value),
    ]
    broken = [replace(row, name=f"That plan breaks this rule: {row.name}") for row in rules]
    proof: list[str | Table]
    if lp.integers:
        relaxed = simplex.solve(lp.relaxed()).objective
        proof = [
            f"The LP relaxation gives {number(relaxed)}, and branch and bound proves that {number(value)} "
            f"is the best {goal} with whole numbers."
        ]
    else:
        result = simplex.solve(lp)
        rows = [
            [words, result.slacks[row.name], result.duals[row.name]]
            for words, row in zip(story.rules, lp.constraints, strict=True)
        ]
        proof = [
            f"The simplex method gives a {goal} of {number(value)}. The rules with no slack fix the plan, "
            f"and a dual is what one more unit on that constraint's right-hand side would add to the {goal}.",
            Table(["rule", "slack", "dual"], rows),
        ]
    said = [[f"the {goal}", story.objective], *map(list, story.rules.items())]
    said += [["No fractions.", story.whole]] * bool(story.whole)
    typeset = [[words, line.replace("<=", "≤").replace(">=", "≥")] for words, line in said]
    parts = [
        Part(
            "Write this as a linear model, with integer variables only where they are needed. Use "
            f"{story.variables}.",
            text,
            "",
            [
                "Write one constraint for each rule, with both sides in the same unit. No variable may be "
                "negative.",
                Table(["the story", "the model"], typeset),
            ],
            form=forms.MODEL + ", ".join(sorted(x.name for x in lp.variables)),
            rule=models.equivalent(lp, rules),
        ),
        Part(
            f"Find a best plan and its {goal}, by hand or with a solver such as branch_and_bound.solve.",
            dict(sorted(best.values.items())) | {goal: value},
            "",
            proof,
            rule=judges.satisfying(broken, optimal, whole=lp.integers),
        ),
    ]
    return Question(lp, kind, " ".join([story.setting, *story.rules]), [story.table], parts)
