"""Lesson 09b: the bound that its reader builds, the numbers in its prose, its views and the exercises."""

import re

import pytest
from building import notebook, slipped, survivors, verdict
from enumeration import best_profit
from tiny_instances import load

from ttp_core.errors import InputError
from ttp_core.examples import corridors
from ttp_core.exercises import Exercise, legacy, lesson09, lesson09b
from ttp_core.exercises.lesson09b import least_loss, proof
from ttp_core.exercises.lesson09b.algorithm import cheapest_losses, find_cuts
from ttp_core.timetabling import Call, Instance, Station, Train, find_conflicts, relax, solve
from ttp_core.timetabling.solver import branching, clusters
from ttp_core.timetabling.solver.grid import Grid
from ttp_core.views.listing import as_written_by_hand
from ttp_core.views.timetables import proving

MORNING = corridors.small()
PAIR = MORNING.only("Local", "Intercity")
_NAMED = [*vars(lesson09).values(), *vars(lesson09b).values(), *vars(legacy).values()]
EXERCISES = [exercise for exercise in _NAMED if isinstance(exercise, Exercise)]


def test_the_tree():
    steps, view = list(branching.steps(PAIR)), proving.tree(PAIR)
    assert [step.node.loss for step in steps] == [0, 24, 32, 48]
    assert [(t.profit, t.shift_penalty, t.stretch_penalty) for t in PAIR.trains] == [
        (80, 8, 12),
        (100, 10, 20),
    ]
    *_, last = (tree := branching.Tree(Grid(PAIR), range(2))).steps()
    assert len(last.node.decisions) > 1 and [path.loss for path in tree.best] == [48, 0]
    assert "4 ways" in view.draw(steps[0]).sentence
    assert "48 is the least" in view.draw(steps[-1]).sentence


def test_a_full_tree_is_drawn_without_words_and_a_huge_one_is_refused():
    def worded(instance):
        picture = proving.tree(instance).draw(list(branching.steps(instance))[-1]).picture
        return any("first" in text.get_text() for text in picture.axes[1].texts)

    assert worded(PAIR)
    assert not worded(MORNING)
    with pytest.raises(InputError, match="too many to draw"):
        proving.tree(corridors.novska_vinkovci())


def test_the_branching_exercise_against_the_tree():
    slow = Train("slow", [Call("A", departure=480), Call("B", arrival=494)], 50, 4, 4)
    fast = Train("fast", [Call("A", departure=484), Call("B", arrival=492)], 120, 10, 10)
    root = next(branching.steps(Instance("", 1440, [Station("A", 3, 2), Station("B", 3, 2)], [slow, fast])))
    assert tuple(child.loss for child in root.children[2:]) == lesson09.children.answer


@pytest.mark.parametrize("exercise", EXERCISES)
def test_the_solution_is_accepted_and_a_blank_is_not(exercise):
    assert exercise.check(exercise.answer).outcome == "right"
    assert exercise.check(...).outcome == "unanswered"


def by_pairs(instance, *, disjoint=True):
    pairs = {tuple(sorted((conflict.first, conflict.second))) for conflict in find_conflicts(instance)}
    bound, used = sum(train.profit for train in instance.trains), set()
    for loss, pair in sorted(
        ((branching.least_loss(instance.only(*pair)), pair) for pair in pairs), reverse=True
    ):
        if used.isdisjoint(pair) or not disjoint:
            bound, used = bound - loss, used | set(pair)
    return bound


def test_greedy_pairs_are_accepted():
    assert lesson09.pair_bound.check(by_pairs).outcome == "right"
    assert by_pairs(MORNING) == legacy.disjoint_pairs(MORNING) == 350


@pytest.mark.parametrize(
    ("name", "answer", "words"),
    [
        ("certain_gap", 912.6 - 905, "rounded"),
        ("certain_gap", 3.2, "no bound"),
        ("children", (24, 20), "other way round"),
        ("children", [50, 60], "Either train"),
        ("three_cuts", 30, "twice"),
        ("earliest_path", lambda free, shift: [shift] + [min(f) for f in free[1:]], "never decrease"),
        ("earliest_path", lambda free, shift: [shift] + [max(f) for f in free[1:]], "longer than it must"),
        ("earliest_path", lambda free, shift: lesson09.walk([[shift], *free[1:]], shift), "must be free"),
        ("pair_bound", lambda instance: by_pairs(instance, disjoint=False), "counted twice"),
        ("pair_bound", lambda instance: sum(train.profit for train in instance.trains), "far more"),
        ("pair_bound", lambda instance: 60, "Is that the loss"),
    ],
)
def test_a_usual_mistake_is_named(name, answer, words):
    verdict = getattr(lesson09, name).check(answer)
    assert verdict.outcome == "wrong"
    assert words in verdict.message


def floor(line, rounds):
    return sum(cheapest_losses([train.id for train in line.trains], find_cuts(line, rounds)).values())


def test_the_rounds_that_are_worked_by_hand():
    assert sorted(find_cuts(MORNING, 1).values()) == [5, 12, 48]
    assert least_loss(MORNING, ["Express", "Shuttle", "Freight"]) == 12
    assert least_loss(MORNING, ["Freight", "Local", "Intercity"]) == 53
    assert [floor(MORNING, rounds) for rounds in (0, 1, 2)] == pytest.approx([0, 60, 65])
    with pytest.raises(InputError, match="several trains"):
        least_loss(MORNING, "Local")


def test_the_day():
    day = corridors.novska_vinkovci()
    result, cuts = solve(day, iterations=30_000), find_cuts(day, 3)
    assert (result.status, result.profit, sum(train.profit for train in day.trains)) == (
        "optimal",
        7833,
        8260,
    )
    assert floor(day, 1) < round(8260 - relax(day).objective) == 349 < floor(day, 2)
    assert max(map(len, cuts)) == 4
    *rows, total = proving.shares(day, cuts).rows
    assert len(rows) == 16 and all(row[2] for row in rows)  # none is hidden
    assert total[-1] == 427 == pytest.approx(sum(row[-1] for row in rows), abs=0.5)
    *rows, total = proving.cuts(clusters.prove(day, result.timetable, effort=500)).rows
    assert 0 < total[-1] == pytest.approx(sum(row[-1] for row in rows), abs=0.5)


def test_the_lp_sees_a_crowd_and_clusters_do_not():
    calls = [Call("A", departure=30), Call("B", arrival=40)]
    trains = [Train(f"T{n}", calls, 20, 1, 1) for n in range(8)]
    crowd = Instance("", 60, [Station("A", 2, 2), Station("B", 2, 2)], trains)
    assert floor(crowd, 2) < 11
    assert 160 - relax(crowd).objective == pytest.approx(32)


def test_the_floor_never_passes_the_enumerated_optimum():
    for seed in range(3):
        line = corridors.synthetic(stations=2, trains=3, period=16, seed=seed)
        least = sum(train.profit for train in line.trains) - best_profit(line)
        assert floor(line, 1) - 1e-6 <= least == pytest.approx(floor(line, 2))


def test_a_tree_that_is_stopped_still_gives_a_true_cut(monkeypatch):
    monkeypatch.setattr("ttp_core.exercises.lesson09.given._MOST_NODES", 3)
    assert 0 < least_loss(corridors.small(), ["Local", "Intercity"]) < 48


def test_the_tree_names_a_full_station_and_the_end_at_which_a_train_enters():
    up = Train("Up", [Call("A", departure=10), Call("B", 15, 25), Call("C", arrival=30)], 90, 9, 9)
    down = Train("Down", [Call("C", departure=18), Call("B", 23, 23), Call("A", arrival=28)], 50, 1, 1)

    def told(*stations):
        line = Instance("", 120, stations, [up, down])
        steps, view = list(branching.steps(line)), proving.tree(line)
        texts = view.draw(steps[-1]).picture.axes[1].texts
        return view.draw(steps[0]).sentence, {re.sub(r"^ \d+. |:.*", "", text.get_text()) for text in texts}

    sentence, labels = told(Station("A", 1, 1), Station("B", 1, 1, tracks=1), Station("C", 1, 1))
    assert "B has too few tracks for Up and Down" in sentence
    assert {"Up leaves B before Down comes", "Down leaves B before Up comes"} <= labels
    sentence, labels = told(Station("A", 1, 1), Station("B", 1, 1, None, "single", 4), Station("C", 1, 1))
    assert "Up and Down conflict between B and C" in sentence
    assert {"Up leaves B first", "Down leaves C first"} <= labels


def test_only_right_mutants_survive():
    assert survivors(proof) == {
        "if sum((guess[train] for train in cluster)) <= least - 1e-06:",
        "model.solve(pulp.HiGHS(msg=True))",
    }


@pytest.mark.parametrize(
    "cell",
    [
        """
        from scipy.optimize import linprog
        def cheapest_losses(trains, cuts):
            rows = [[-(train in cluster) for train in trains] for cluster in cuts] or None
            return dict(zip(trains, linprog([1] * len(trains), rows, [-L for L in cuts.values()] or None).x))
        """,
        """
        def grown(clusters, near):
            return [(*c, new) for c in clusters for train in c for new in near[train] if new not in c]
        """,
        """
        def find_cuts(line, rounds):
            near = neighbours(line)
            cuts, guess, tight = {}, dict.fromkeys(near, 0), [frozenset({train}) for train in near]
            while rounds and (new := broken_cuts(line, grown(tight, near), guess)):
                cuts, rounds = cuts | new, rounds - 1
                guess = cheapest_losses(list(near), cuts)
                tight = [c for c in cuts if sum(guess[train] for train in c) < cuts[c] + 1e-6]
            return cuts
        """,
        as_written_by_hand(find_cuts).replace("set(cuts)", "cuts.keys()"),
    ],
)
def test_another_style_is_right(cell):
    assert verdict(proof, cell).outcome == "right"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("cuts.update(violated)", "cuts = violated", "but their cut asks"),
        ("clusters = set(cuts)", "pass", "never tries"),
        ("break", "continue", "the last one found no violated cut"),
        ("return cuts", "return violated", "Return all the cuts"),
        ("return cuts", "return sum(guess.values())", "must be a dict from clusters"),
        (", lowBound=0", "", "lowBound=0"),
        ("other not in cluster", "other", "as it was"),
    ],
)
def test_a_slip_is_named(old, new, words):
    assert words in slipped(proof, old, new).message


def test_a_run_is_drawn():
    run = proof.watch(notebook(proof)["find_cuts"], MORNING, 5)
    assert "Express and Shuttle lose at least 12" in run.frame(1).sentence
    assert "No timetable loses less than 65" in run.frame(-1).sentence
    crowded = proof.watch(find_cuts, load("synthetic-17x40"), 1)
    assert len(crowded.frame(1).picture.axes[1].patches) == 12
