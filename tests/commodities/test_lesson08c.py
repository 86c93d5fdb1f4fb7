"""Play the reader of lesson 08c, right and wrong, and pin the figures of its prose."""

import pytest
from building import notebook, slipped, survivors, verdict

from ttp_core.column_generation import branch_and_price, generate
from ttp_core.examples import lorries
from ttp_core.exercises import lesson08c
from ttp_core.exercises.lesson08c import algorithm as worked
from ttp_core.exercises.lesson08c import arc_branching, labels
from ttp_core.exercises.lesson08c.given import all_routes, best_columns, one_value
from ttp_core.views.listing import as_written_by_hand

PROBLEM = lorries.terminal()
ROWS = dict.fromkeys(PROBLEM.customers, ("=", 1))
DUALS = {1: 27, 2: 8, 3: 40, 4: 38, 5: 19, 6: 46}

TESTS_WHEN_MADE = """
def labelling(problem, duals):
    queue, alive, done = [first_label(problem)], [], []
    while queue:
        label = queue.pop()
        for j in reversed(problem.successors(label.route[-1])):
            new = extend(problem, label, j, duals)
            if new and j == 0:
                done.append(new)
            elif new and not any(dominates(old, new) for old in alive if old.route[-1] == j):
                beaten = [old for old in alive if old.route[-1] == j and dominates(new, old)]
                alive = [old for old in alive if old not in beaten] + [new]
                queue = [old for old in queue if old not in beaten] + [new]
    return sorted(done, key=lambda label: label.cost)[:3]
"""
FIRST_FRACTION = """
def branch(problem, values):
    for (i, j), flow in sorted(arc_flows(values).items()):
        if 1e-6 < flow < 1 - 1e-6:
            return {"ban": [(i, j)], "force": list(bans_to_force(problem, i, j))}
"""


def test_other_styles_are_right():
    assert (said := verdict(labels, TESTS_WHEN_MADE)).outcome == "right", said
    assert (said := verdict(arc_branching, FIRST_FRACTION)).outcome == "right", said
    assert (
        "−26"
        in labels.watch(notebook(labels, TESTS_WHEN_MADE)["labelling"], PROBLEM, DUALS).frame(-1).sentence
    )


def test_every_slip_is_caught():
    assert survivors(labels) == {
        "label = max(waiting, key=lambda other: (other.time, other.cost))"
    }  # any order
    assert survivors(arc_branching) == {
        "i, j = min(flows, key=lambda arc: abs(flows[arc] + 0.5))"
    }  # the least


@pytest.mark.parametrize(
    ("build", "right", "slip", "words"),
    [
        (labels, "max(label.time + length, place.ready)", "label.time + length", "wait for the window"),
        (labels, " | problem.shut_by(time)", "", "shut_by"),
        (labels, " and a.load <= b.load", "", "it is fuller"),
        (labels, "a.closed <= b.closed", "len(a.closed) <= len(b.closed)", "shut out of"),
        (labels, "dominates(rival, label)", "dominates(label, rival)", "dominates it"),
        (labels, "dominates(rival, label)", "rival.cost <= label.cost", "never extended"),
        (labels, "dominates(rival, label)", "False", "dominates it"),
        (labels, "setdefault(label.route[-1]", "setdefault(0", "at the same place"),
        (labels, "waiting if j else finished", "waiting", "back at the terminal"),
        (arc_branching, " and i != 0", "", "may need it"),
        (arc_branching, "(out_of_i | into_j)", "out_of_i", "too"),
        (
            arc_branching,
            "min(flows, key=lambda arc: abs(flows[arc] - 0.5))",
            "next(a for a in flows if flows[a] < 1)",
            "1e-6",
        ),
    ],
    ids=range(12),
)
def test_a_common_slip_is_named(build, right, slip, words):
    assert words in slipped(build, right, slip).message


@pytest.mark.parametrize(
    ("right", "slip"), [("count != 1", "count == 2"), ("count != 2", "count == 1"), ("count != 2", "True")]
)
def test_a_wrong_pair_rule_is_caught(right, slip):
    names = dict(lesson08c.wagons.answer.__globals__)
    exec(as_written_by_hand(lesson08c.wagons.answer).replace(right, slip), names)
    assert lesson08c.wagons.check(names["load_wagons"]).outcome == "wrong"


def test_the_exercises_by_hand():
    by_2 = worked.extend(PROBLEM, worked.first_label(PROBLEM), 2, DUALS)
    assert (
        by_2[1:4] == (3, 30, 3)
        and worked.extend(PROBLEM, by_2, 4, DUALS)[1:4] == lesson08c.label_by_hand.answer
    )
    assert [lesson08c.dominated.check(s).outcome for s in ("ce", "C", ["C", "D", "E"])] == [
        "right",
        "wrong",
        "wrong",
    ]


def test_one_value_for_each_node_fails():
    wrong = generate(ROWS, lambda y: one_value(PROBLEM, y), [PROBLEM.column((0, j, 0)) for j in ROWS])
    assert (wrong.status, wrong.objective, wrong.duals) == ("optimal", 178, DUALS)
    finished = worked.labelling(PROBLEM, DUALS)
    assert (len(finished), len(list(all_routes(PROBLEM)))) == (13, 32)
    assert min(finished, key=lambda label: label.cost)[:2] == ((0, 4, 6, 0), -26)


def test_the_root_a_banned_column_and_the_proof():
    def pricing(duals, decisions=()):
        return best_columns(PROBLEM, worked.labelling(PROBLEM.without(*decisions), duals))

    root, banned = generate(ROWS, pricing), (0, 2, 6, 5, 0)
    halves = {column.name for column, x in root.values.items() if x == pytest.approx(0.5)}
    assert root.objective == 159.5 and halves == {banned, (0, 2, 4, 5, 0), (0, 4, 6, 0)}
    child = generate(ROWS, lambda y: [column for column in all_routes(PROBLEM) if column.name != banned])
    assert pricing(child.duals)[0].name == banned and (0, 2, 5, 6, 0) in [c.name for c in child.values]
    assert branch_and_price(ROWS, pricing, lambda values: worked.branch(PROBLEM, values)).objective == 167
