import re

import pytest
from building import notebook, slipped, survivors, verdict
from pytest import approx
from scipy.optimize import linprog

from ttp_core import timetabling
from ttp_core.branch_and_bound.tree import best_first
from ttp_core.examples import corridors
from ttp_core.examples.triangle import triangle
from ttp_core.exercises import lesson08b as exercises
from ttp_core.exercises.lesson08b import Cancelled, LeavesAfter, LeavesBy, Runs, search, solve_node
from ttp_core.timetabling import Limit, branch_and_price, ilp, space_time, tree_nodes
from ttp_core.views.simplex import search_trees
from ttp_core.views.timetables import branching, own_rows

LINE = corridors.small()


def test_the_trap():
    *_, last = timetabling.steps(LINE, shortcuts=False)
    assert (len(last.solution.paths), ilp.solve(LINE, paths=last.solution.paths).objective) == (27, 339)
    best = branch_and_price.solve(LINE).timetable
    known = {path[:2] for path in last.solution.paths}
    assert [(t.id, best.offsets(t)) for t in LINE.trains if (t.id, best.offsets(t)) not in known] == [
        ("Local", (0, 4, 4, 4))
    ]
    assert (
        sum(last.solution.tolls_of("Local")[leg, o + 9] for leg, o in enumerate((0, 4, 4, 4)))
        + (last.solution.sigma[2])
        > 32
    )


def test_the_figures_in_the_prose():
    value, shares = solve_node(LINE, [])
    local = [(leaves["Ash"], x) for train, leaves, x in shares if train == "Local"]
    assert (value, local) == (362, [(minute, approx(1 / 3)) for minute in (437, 440, 443)])
    values = [solve_node(LINE, [side("Local", "Ash", 440)])[0] for side in (LeavesBy, LeavesAfter)]
    assert values == approx([360, 348.33], abs=0.01)
    assert [solve_node(triangle(), node)[0] for node in ([], [Runs("Freight")], [Cancelled("Freight")])] == [
        60,
        30,
        50,
    ]
    assert tree_nodes.node_optimum(triangle(), [Runs("Freight")]).sigma[2] == approx(-60)


def test_a_forced_trains_dual_is_a_rate_on_one_side_only():
    def value(freight):  # any two of the three conflict
        pairs = [[1, 1, 0], [1, 0, 1], [0, 1, 1]]
        return linprog([-50, -40, -30], pairs, [1, 1, 1], bounds=[(0, 1), (0, 1), (freight, freight)])

    assert (value(0.99).fun - value(1).fun) / 0.01 == approx(-60)
    assert not value(1.01).success


@pytest.mark.parametrize("slip", ["waiting[0]", "waiting[-1]"])
def test_a_node_that_is_never_taken_off_the_list_is_named(slip):
    assert "Take a node off the waiting list" in slipped(search, "waiting.pop()", slip).message


def test_every_frame_of_the_proof_names_its_decisions_and_bounds():
    steps = list(branch_and_price.steps(LINE, choose=best_first))
    for step in steps[12::4]:
        words = [
            text.get_text().strip()
            for text in branching.any_search(LINE, steps[-1]).draw(step).picture.axes[1].texts
        ]
        assert len(words) == len(search_trees.fates_of(step))
        assert words[0] == "1. the root: 362" and all(" leaves " in line for line in words[1:])


def test_a_tree_too_tall_for_its_outline_folds_what_is_done_with():
    run = search.watch(search.loop, LINE)
    words = [text.get_text().strip() for text in run.frame(-1).picture.axes[1].texts]
    folded = [int(count) for count in re.findall(r"(\d+) closed below", " ".join(words))]
    assert folded and any("345, whole" in line for line in words)
    assert f"with {len(words) + sum(folded)} nodes" in run.frame(-1).picture.alt


def test_the_morning_on_the_real_line():
    day = corridors.novska_vinkovci()
    morning = [train for train in day.trains if 8 * 60 <= train.departures[0] < 11 * 60]
    assert len(morning) == 12 and sum(space_time.count_paths(day, train) for train in morning) > 10**17


def test_the_tunnel():
    tunnel = Limit("the tunnel", 2, lambda p: range(p.leaves, p.arrives) if p.start == "Dale" else None)
    assert "the LP gives 353" in own_rows.tolls(LINE, tunnel).sentence
    assert branch_and_price.solve(LINE, limits=[tunnel]).objective == 345
    assert "None of its constraints" in own_rows.tolls(LINE, Limit("the tunnel", 9, tunnel.minutes)).sentence


def test_every_slip_is_caught():
    assert survivors(search) == {
        "if total[train] <= 1 - 1e-06:",  # no total lies on the tolerance itself
        "return (train, station, (min(times) + min(times)) // 2)",  # the earliest minute splits too
        "if bound >= best:",  # a tie is searched for nothing, but loses nothing
    }


@pytest.mark.parametrize(
    "cell",
    [
        """
        def split_departure(shares):
            gaps = [
                (abs(one[s] - other[s]), [t, s, min(one[s], other[s])])
                for t, one, _ in shares for u, other, _ in shares if t == u for s in one
            ]
            gap, split = max(gaps, default=(0, None))
            return split if gap else None

        def best_profit(line):
            def search(decisions, best):
                bound, shares = solve_node(line, decisions)
                pair = branch(shares)
                if bound <= best or not pair:
                    return max(best, bound)
                for decision in pair:
                    best = search((*decisions, decision), best)
                return best
            return search((), 0)
        """,
        """
        def best_profit(line):
            best, waiting = 0, [(*solve_node(line, []), [])]
            while waiting:
                waiting.sort(key=lambda node: node[0])
                bound, shares, decisions = waiting.pop()
                if bound < best:
                    break
                if pair := branch(shares):
                    waiting += [(*solve_node(line, decisions + [d]), decisions + [d]) for d in pair]
                else:
                    best = bound
            return best
        """,
    ],
    ids=["recursive", "best-first"],
)
def test_other_right_searches_pass(cell):
    assert (found := verdict(search, cell)).outcome == "right", found.message


@pytest.mark.parametrize(
    ("test", "child", "sentence"),
    [
        ("bound > best", "[[d] for d in pair]", "A child has all its parent's decisions"),
        ("bound > best", "[decisions + [pair[0]]]", "was waiting"),
        ("shares", "[decisions + [d] for d in pair]", "cannot beat"),
    ],
)
def test_a_wrong_run_is_shown_up_to_its_mistake(test, child, sentence):
    cell = f"""
        def best_profit(line):
            best, waiting = 0, [[]]
            while waiting:
                decisions = waiting.pop()
                bound, shares = solve_node(line, decisions)
                if {test}:
                    if pair := branch(shares):
                        waiting += {child}
                    else:
                        best = max(best, bound)
            return best
    """
    last = search.watch(notebook(search, cell)["best_profit"], LINE.only("Local", "Intercity")).frame(-1)
    assert sentence in last.sentence and last.picture


@pytest.mark.parametrize(
    ("exercise", "wrong", "words"),
    [
        (exercises.must_run, -105, "adds 60"),
        (exercises.bound, 75, "counts twice"),
        (exercises.bound, 100, "even at a loss"),
        (exercises.engineering_work, lambda passage: range(460, 465), "counts in"),
    ],
)
def test_exercises(exercise, wrong, words):
    assert [exercise.check(answer).outcome for answer in (exercise.answer, ...)] == ["right", "unanswered"]
    assert words in exercise.check(wrong).message
