"""`require` gives marks for right answers of the student's own, and for nothing else."""

import pkgutil
from dataclasses import replace
from importlib import import_module

import pytest
from building import notebook, worked

from ttp_core import exercises
from ttp_core.exercises import Build, lesson01b, lesson02c
from ttp_core.exercises.lesson01b import dijkstra as build

LESSONS = [
    found.name for found in pkgutil.iter_modules(exercises.__path__) if found.name.startswith("lesson")
]
BUILDS = {
    value.loop.__name__: value
    for lesson in LESSONS
    for value in vars(import_module(f"ttp_core.exercises.{lesson}")).values()
    if isinstance(value, Build)
}
OURS = "from ttp_core import graphs\nfrom ttp_core.exercises import lesson01b as exercises\n"


@pytest.mark.parametrize("name", BUILDS)
def test_an_honest_answer_passes_and_an_imported_one_does_not(name):
    names = notebook(BUILDS[name])
    for function in worked(BUILDS[name]):
        BUILDS[name].require(names[function.__name__])
        with pytest.raises(AssertionError, match="that you wrote"):
            BUILDS[name].require(function)


@pytest.mark.parametrize(
    ("cell", "name", "why"),
    [
        ("def dijkstra(graph, source):\n    return ...", "dijkstra", "Not answered"),
        (
            "def nearest(distance, settled):\n    raise NotImplementedError",
            "dijkstra",
            "Not answered: nearest",
        ),
        ("del better_labels", "dijkstra", "Not answered: better_labels"),
        ("def nearest(distance, settled):\n    return min(distance)", "nearest", "not right"),
        ("def dijkstra(graph, source):\n    while True:\n        pass", "dijkstra", "not right"),
        ("nearest = exercises.algorithm.nearest", "dijkstra", "that you wrote"),
        ("def nearest(d, s):\n    return exercises.algorithm.nearest(d, s)", "nearest", "course's nearest"),
        (
            "def nearest(d, s):\n    return exercises.dijkstra.parts[0].answer(d, s)",
            "dijkstra",
            "course's nearest",
        ),
        (
            "def nearest(d, s):\n    return ...\nnearest = exercises.dijkstra.use(nearest)",
            "nearest",
            "you wrote",
        ),
        ("dijkstra = ...", "dijkstra", "Hand over"),
    ],
)
def test_what_is_refused(cell, name, why):
    with pytest.raises(AssertionError, match=why):
        build.require(notebook(build, OURS + cell)[name])


def test_a_package_solver_may_not_do_the_work():
    cell = """
        def best_profits(graph, order):
            losses = nx.DiGraph((i, j, {"cost": -profit}) for i, j, profit in graph.edges(data="profit"))
            losses.add_nodes_from(order)
            tree = graphs.bellman_ford.solve(losses, order[0])
            return {node: -distance for node, distance in tree.distance.items()}
    """
    borrowed = notebook(build, OURS, cell)["best_profits"]
    assert lesson01b.most_profit.check(borrowed).outcome == "right"
    with pytest.raises(AssertionError, match="course's solve"):
        lesson01b.most_profit.require(borrowed)


@pytest.mark.parametrize("line", ["pass", "yield 1"])
def test_an_endless_generator_is_stopped(line):
    endless = notebook(build, f"def endless(*_):\n    while True:\n        {line}\n    yield")["endless"]
    exercise = replace(lesson02c.widening, most_lines=1000)
    assert "still going" in exercise.check(endless).message
    with pytest.raises(AssertionError, match="not right"):
        exercise.require(endless)


def test_a_value_is_required_with_no_word_of_help(capsys):
    exercise = lesson01b.largest_subsidy
    assert exercise.require(exercise.answer) is None
    for answer, why in (..., "Not answered."), (exercise.answer + 1, "The answer is not right."):
        with pytest.raises(AssertionError) as refusal:
            exercise.require(answer)
        assert str(refusal.value) == why
    assert capsys.readouterr().out == ""
