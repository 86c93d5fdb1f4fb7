"""Lesson 09: the search that its reader builds, the numbers in its prose, and its views."""

import math
from dataclasses import replace
from itertools import permutations, product

import pytest
from building import notebook, survivors, verdict
from tiny_instances import load, second_opinion

from ttp_core.errors import InputError
from ttp_core.examples import corridors, single_track
from ttp_core.exercises import lesson09
from ttp_core.exercises.lesson09 import as_timetable, best_free_path, loss
from ttp_core.exercises.lesson09.algorithm import improve, recreate, ruin
from ttp_core.timetabling import Call, Instance, Station, Timetable, Train, find_conflicts, relax, solve
from ttp_core.timetabling.solver import dive, search
from ttp_core.views.listing import as_written_by_hand
from ttp_core.views.timetables import solving

MORNING = corridors.small()
BUILD = lesson09.search


def first_come(line):
    return recreate(
        line, {}, [train.id for train in sorted(line.trains, key=lambda train: train.departures[0])]
    )


def test_no_rounding_of_the_lp_is_optimal():
    weights = relax(MORNING).weights
    choices = [[path.offsets for path in weights if path.train == train.id] for train in MORNING.trains]
    assert [len(paths) for paths in choices] == [1, 2, 3, 3, 1]
    roundings = [Timetable.from_offsets(MORNING, offsets) for offsets in product(*choices)]
    assert max(t.profit for t in roundings if not find_conflicts(MORNING, t)) < 345


def test_the_dive():
    steps = list(dive.steps(MORNING))
    assert [step.value for step in steps] == pytest.approx([362, 360, 345])
    assert (steps[-1].fixed[-1].train, steps[-1].fixed[-1].offsets) == ("Intercity", (0, 0, 0, 0))
    assert dive.solve(MORNING).offsets(MORNING.train("Local")) == (0, 4, 4, 4)
    assert "is a timetable" in solving.diving(MORNING).draw(steps[-1]).sentence
    assert "0.67 of Freight" in solving.diving(MORNING).draw(steps[0]).sentence


@pytest.mark.parametrize("name", ["tiny-1", "tiny-4", "synthetic-6x12"])
def test_a_dive_ends_on_a_timetable(name):
    instance = load(name)
    timetable = dive.solve(instance)
    assert second_opinion(instance, timetable) == []
    assert timetable.profit > 0.8 * relax(instance).objective


def test_nothing_to_move_and_less_than_nothing_to_explain():
    assert [step.stage for step in search.steps(MORNING.only())] == ["start"]
    with pytest.raises(InputError, match="0 or more"):
        solve(MORNING, iterations=10).explain(-1)


def test_the_packages_own_moves_are_told_to_their_end():
    view, steps = solving.ruin_and_recreate(MORNING), list(search.steps(MORNING, moves=30))
    verdicts = {step.move.accepted: step for step in steps if step.stage == "judge"}
    assert "restored" in view.draw(verdicts[False]).sentence
    assert "is kept" in view.draw(verdicts[True]).sentence


def test_a_train_held_back_by_a_full_station_is_not_said_to_aim_off():
    stations = [Station("A", 1, 1), Station("B", 1, 1, tracks=1), Station("C", 1, 1)]
    stands = Train("Stands", [Call("A", departure=10), Call("B", 15, 25), Call("C", arrival=30)], 90, 9, 9)
    meets = Train("Meets", [Call("C", departure=18), Call("B", 23, 23), Call("A", arrival=28)], 50, 1, 1)
    line = Instance("", 120, stations, [stands, meets])
    run = BUILD.watch(improve, line, first_come(line), 12, 0, 0)
    held = next(
        i for i, m in enumerate(run.steps) if m.step.stage == "insert" and m.step.paths[1].offsets == (3, 3)
    )
    frame = run.frame(held)
    assert "aims off" not in frame.sentence
    assert "it may not leave" in [text.get_text() for text in frame.picture.axes[0].get_legend().get_texts()]


def test_the_orders_that_are_worked_by_hand():
    start, three = first_come(MORNING), MORNING.only("Freight", "Local", "Intercity")
    orders = ["Freight Local Intercity", "Intercity Freight Local", "Intercity Local Freight"]
    assert [loss(three, recreate(three, {}, order.split())) for order in orders] == [60, 53, 68]
    assert (loss(MORNING, {}), loss(MORNING, start)) == (410, 72)
    assert best_free_path(MORNING, "Intercity", {"Local": (0, 0, 0, 0)}) == (6, 6, 6, 6)


def test_the_day():
    day = corridors.novska_vinkovci()
    first = first_come(day)
    plan = improve(day, first, 1000, 5, 0)
    assert second_opinion(day, as_timetable(day, plan)) == []
    assert 427 < loss(day, plan) < min(440, loss(day, first) / 3)
    knot = day.only("Freight 515", "Local 409", "Intercity 104")
    orders = permutations(train.id for train in knot.trains)
    assert min(loss(knot, recreate(knot, {}, order)) for order in orders) == 40
    changes = solve(knot, iterations=1000).changes
    assert (len(changes), sum(change.loss for change in changes)) == (3, 39)


def test_the_search_meets_the_optimum_of_sixty_trains():
    line = corridors.synthetic(trains=60)
    found = as_timetable(line, improve(line, first_come(line), 1000, 5, 0))
    assert found.profit == solve(line, iterations=30_000).upper_bound


def test_the_exercises_against_the_search():
    asked = {"P": (480, 5), "Q": (481, 4), "R": (485, 1)}
    trains = [
        Train(name, [Call("A", departure=at), Call("B", arrival=at + 9)], 100, price, price)
        for name, (at, price) in asked.items()
    ]
    line = Instance("", 1440, [Station("A", 3, 3), Station("B", 3, 3)], trains)
    assert lesson09.two_orders.answer == tuple(loss(line, recreate(line, {}, [*o])) for o in ("PQR", "RQP"))
    assert math.exp(-6 / lesson09.how_hot.answer) == pytest.approx(0.5, abs=0.005)
    assert "chance 0.368" in lesson09.how_hot.check(6).message


def test_only_right_mutants_survive():
    assert survivors(BUILD) == {
        "return temperature > 0 and luck <= math.exp(-worse_by / temperature)",
        "if loss(line, current) <= loss(line, best):",
    }


@pytest.mark.parametrize(
    "cell",
    [
        """
        def recreate(line, plan, order):
            new = {**plan, **dict.fromkeys(order)}
            for train in order:
                path = best_free_path(line, train, new)
                new[train] = path and list(path)
            return new
        """,
        """
        def ruin(near, dice):
            train = dice.choice(sorted(near))
            trains = near[train][:4] + [train]
            return tuple(dice.sample(trains, len(trains)))
        """,
        """
        import numpy as np
        def accept(worse_by, temperature, luck):
            return worse_by <= -temperature * np.log(luck)
        """,
        """
        def improve(line, start, moves, hottest, seed):
            near, dice, seen = neighbours(line), random.Random(seed), [start]
            for move in range(moves):
                new = recreate(line, seen[-1], ruin(near, dice))
                change = loss(line, new) - loss(line, seen[-1])
                if change <= 0 or accept(change, hottest * 0.01 ** (move / moves), luck=dice.random()):
                    seen.append(new)
            return min(seen, key=lambda plan: loss(line, plan))
        """,
    ],
)
def test_another_style_is_right(cell):
    assert verdict(BUILD, cell).outcome == "right"


def slipped(function, old, new):
    source = as_written_by_hand(function)
    assert old in source
    return source.replace(old, new)


@pytest.mark.parametrize(
    ("function", "old", "new", "words"),
    [
        (
            recreate,
            "{train: plan[train] for train in plan if train not in order}",
            "plan; [new.pop(train, None) for train in order]",
            "changes its argument plan",
        ),
        (recreate, " if train not in order", "", "Take all the trains of the order out first"),
        (recreate, "train, new)", "train, plan)", "which conflicts with"),
        (ruin, "dice.shuffle(order)", "pass", "Shuffle"),
        (ruin, "dice.shuffle", "random.shuffle", "Use dice"),
        (improve, "return best", "return current", "Keep the incumbent apart"),
        (improve, "recreate(line, current", "recreate(line, best", "does not begin from the current plan"),
        (improve, "- loss(line, current)", "- loss(line, best)", "You told accept"),
        (improve, " * (1 - move / moves)", "", "much cooler"),
        (improve, "dice.random()", "0.5", "afresh"),
        (improve, "dice.random()", "random.random()", "does not come from the seed"),
        (improve, "Random(seed)", "Random(1)", "does not come from the seed"),
        (ruin, "list(near)", "near", "needs a list"),
        (ruin, "return order", "return dice.shuffle(order)", "in place"),
        (recreate, "(line, train,", "(line, line.train(train),", "goes by its name"),
    ],
)
def test_a_slip_is_named(function, old, new, words):
    assert words in verdict(BUILD, slipped(function, old, new)).message


def test_a_run_is_drawn_and_a_wrong_one_up_to_its_conflict():
    run = BUILD.watch(improve, MORNING, first_come(MORNING), 3, 20, 9)
    told = [run.frame(i).sentence for i, moment in enumerate(run.steps) if moment.step.stage == "judge"]
    assert "is better, so it is kept. The incumbent loses 65" in told[0]
    assert "worse by 7. At the temperature 13.3 its chance is 0.59" in told[1]
    names = notebook(BUILD, slipped(recreate, "train, new)", "train, {})"))
    last = BUILD.watch(names["improve"], MORNING, first_come(MORNING), 3, 20, 9).frame(-1)
    assert "conflicts with" in last.sentence
    assert last.picture is not None


@pytest.mark.parametrize(
    ("plan", "words"),
    [
        ({"Lokal": None}, "no train 'Lokal'"),
        ({"Local": (0, 0)}, "each of its segments"),
        ({"Local": 3}, "each of its segments"),
        ({"Local": (2, 1, 1, 1)}, "never fall"),
        ({"Local": (0, 0, 0, 500)}, "leave a profit"),
        (["Local"], "a plan is a dict"),
    ],
)
def test_a_bad_plan_is_refused(plan, words):
    for ask in (lambda: loss(MORNING, plan), lambda: best_free_path(MORNING, "Express", plan)):
        with pytest.raises(InputError, match=words):
            ask()


def test_a_changed_line_is_not_mistaken_for_the_old_one():
    for profit in range(100, 130):
        assert loss(replace(MORNING, trains=[replace(MORNING.trains[0], profit=profit)]), {}) == profit


def test_a_loop_that_does_not_count_its_moves_is_asked_about_that():
    counted = as_written_by_hand(improve).replace(
        "for move in range(moves):", "move = 0\n    while move < moves:"
    )
    assert "count of the moves" in verdict(BUILD, counted).message
    last = BUILD.watch(notebook(BUILD, counted)["improve"], MORNING, first_come(MORNING), 3, 20, 9).frame(-1)
    assert "begins move 4, and was asked for 3" in last.sentence


@pytest.mark.parametrize(
    ("right", "slip"), [("neighbours(line)", "neighbours(small)"), ("path(line", "path(small")]
)
def test_code_that_works_on_the_lessons_line_only_is_caught(right, slip):
    (cell,) = (text for text in map(as_written_by_hand, (recreate, improve)) if right in text)
    cell = "from ttp_core.examples import corridors\nsmall = corridors.small()\n" + cell.replace(right, slip)
    assert verdict(BUILD, cell).outcome == "wrong"


def test_explain_names_each_kind_of_conflict():
    causes = {row[0]: row[-1] for row in solve(MORNING, iterations=2000).explain().rows}
    assert causes["Shuttle"] == "Express (headway, overtaking)"
    halt = single_track.two_trains(halts=["Cove"])
    assert solve(halt, iterations=500).explain().rows[0][-1] == "Down (head-on)"
