"""The one mechanism behind every algorithm that the reader builds, tried on Dijkstra's."""

import sys
from dataclasses import replace

import networkx as nx
import pytest
from building import notebook, slipped, survivors, verdict

from ttp_core.errors import InputError
from ttp_core.examples import railway
from ttp_core.exercises import Mistake, lesson09
from ttp_core.exercises.lesson01b.checks_dijkstra import dijkstra as build

BLANKS = [
    "def nearest(distance, settled):\n    return ...",
    "def better_labels(graph, distance, node):\n    better = ...\n    return better",
    "def dijkstra(graph, source):\n    '''The labels.'''",
]
FIRST_WAITING = "def nearest(distance, settled):\n    return [i for i in distance if i not in settled][-1]"
DISTANCES = nx.single_source_dijkstra_path_length(railway(), "Ash", weight="cost")


def test_every_mutant_is_caught():
    assert survivors(build) == set()


def test_another_style_and_another_tie_break_pass():
    names = notebook(
        build,
        """
        def nearest(labels, done):
            return sorted(labels.keys() - done, key=lambda i: (-labels[i], i))[-1]

        def step(graph, labels, done):
            done.add(node := nearest(done=done, labels=labels))
            labels |= better_labels(graph, labels, node=node)

        def dijkstra(graph, source):
            labels, done = {source: 0}, set()
            while labels.keys() - done:
                step(graph, labels, done)
            return labels
        """,
    )
    assert "all your own code" in build.check(names["dijkstra"]).message


@pytest.mark.parametrize("cell", BLANKS)
def test_a_blank_is_met_calmly(cell):
    assert verdict(build, cell).outcome == "unanswered"


def test_the_course_stands_in_and_says_so(capsys):
    loop = notebook(build, *BLANKS)["dijkstra"]
    stepper = build.watch(loop, railway(), "Ash")
    assert stepper.view.title.startswith("The course's run")
    assert stepper.steps[-1].tree.distance == build.use(loop)(railway(), "Ash") == DISTANCES
    assert capsys.readouterr().out.count("stands in for nearest, better_labels and dijkstra") == 2


def test_a_wrong_run_is_drawn_up_to_its_first_illegal_step():
    stepper = build.watch(notebook(build, FIRST_WAITING)["dijkstra"], railway(), "Ash")
    last = stepper.frame(-1)
    assert len(stepper.steps) == 3
    assert last.sentence == "✘ You settled Ford at 4, but Bay was waiting at 2."
    assert last.picture is not None


def test_a_wrong_part_is_blamed_and_never_used_at_real_size(capsys):
    loop = notebook(build, FIRST_WAITING)["dijkstra"]
    assert build.check(loop).message.startswith("Mend nearest first.")
    assert build.use(loop)(railway(), "Ash") == DISTANCES
    assert "stands in for nearest," in capsys.readouterr().out


@pytest.mark.parametrize(
    "body",
    [
        "while True:\n        pass",
        "while True:\n        nearest({source: 0}, set())",
        "while True:\n        try:\n            print(source)\n        except Exception:\n            pass",
    ],
)
def test_an_endless_loop_is_stopped(body, capsys):
    assert "was still going" in verdict(build, f"def dijkstra(graph, source):\n    {body}").message
    assert len(capsys.readouterr().out) < 3000


def test_a_crash_points_at_the_readers_line():
    message = verdict(build, "def dijkstra(graph, source):\n    d = {}\n    return nearest(d, set())").message
    assert "ValueError" in message
    assert "in nearest, at line 3 of its cell: return min(" in message


def test_a_crash_at_real_size_is_one_message():
    with pytest.raises(Mistake, match="in better_labels"):
        build.use(notebook(build)["dijkstra"])(railway(), "Nowhere")


@pytest.mark.parametrize("alarm", [True, False])
def test_a_loop_that_is_endless_only_at_real_size_is_stopped(alarm, monkeypatch):
    monkeypatch.setattr("ttp_core.exercises.build._SECONDS_AT_REAL_SIZE", 0.05)
    if not alarm:  # as on Windows
        monkeypatch.delattr("signal.setitimer", raising=False)
    cell = """
        def nearest(distance, settled):
            while "forever" in distance:
                pass
            return min(distance.keys() - settled, key=distance.get, default=None)
    """
    with pytest.raises(Mistake, match=r"still going after 0\.05 seconds, so it was stopped, in nearest"):
        build.use(notebook(build, cell)["nearest"])({"forever": 0}, set())


def test_the_lessons_data_cannot_be_spoilt():
    names = notebook(build, "def dijkstra(graph, source):\n    graph.clear()\n    rail.clear()")
    names["rail"] = rail = railway()
    build.watch(names["dijkstra"], rail, "Ash")
    assert rail.number_of_edges() == 12


def test_printing_is_not_returning():
    assert "use return" in verdict(build, "def nearest(distance, settled):\n    print('Ash')").message


def test_a_loop_that_hides_its_steps_is_told_so():
    cell = "def dijkstra(graph, source):\n    return nx.shortest_path_length(graph, source, weight='cost')"
    assert "before any call to nearest and better_labels" in verdict(build, cell).message


def test_misuse_gets_a_message():
    loop = notebook(build)["dijkstra"]
    assert "by name" in build.check(lambda: 1).message
    with pytest.raises(InputError, match="source"):
        build.watch(loop, railway())


def test_the_listing_has_no_annotations():
    listing = build.listing().data
    assert "def dijkstra(graph, source):\n" in listing
    assert "    settled = set()\n" in listing


SWALLOWING = [
    "while True:\n        try:\n            source = source\n        except:\n            pass",
    "while True:\n        try:\n            nearest({source: 0}, set())\n"
    "        except:\n            continue",
    "while True:\n        try:\n            while True:\n                try:\n                    1 / 0\n"
    "                except BaseException as error:\n                    last = error\n"
    "        except:\n            pass",
]


@pytest.mark.parametrize("body", SWALLOWING)
def test_a_bare_except_cannot_swallow_the_guard(body):
    for lines in range(20_000, 20_008):  # stop it at each line of the loop in turn
        said = verdict(replace(build, most_lines=lines), f"def dijkstra(graph, source):\n    {body}")
        assert "was still going" in said.message
        assert sys.gettrace() is sys.exception() is None


def test_nor_can_it_at_real_size(monkeypatch):
    monkeypatch.setattr("ttp_core.exercises.checking.build._SECONDS_AT_REAL_SIZE", 0.05)
    cell = """
        def nearest(distance, settled):
            while "forever" in distance:
                try:
                    sum(range(100_000))
                except:
                    pass
            return min(distance.keys() - settled, key=distance.get)
    """
    with pytest.raises(Mistake, match="still going"):
        build.use(notebook(build, cell)["nearest"])({"forever": 0}, set())


def test_an_endless_loop_is_called_endless_whatever_else_is_wrong():
    cell = "def dijkstra(graph, source):\n    while True:\n        better_labels(graph, {source: 5}, source)"
    assert "Your loop seems endless" in verdict(build, cell).message


def test_a_part_may_not_change_its_argument():
    cell = """
        def better_labels(graph, distance, node):
            offers = {j: distance[node] + graph[node][j]["cost"] for j in graph[node]}
            better = {j: offer for j, offer in offers.items() if offer < distance.get(j, float("inf"))}
            distance.update(better)
            return better
    """
    said = verdict(build, cell)
    assert said.outcome == "wrong"
    assert "changes its argument distance" in said.message


def test_a_loop_that_changes_its_argument_is_told_so():
    said = slipped(build, "    return distance", "    graph.clear()\n    return distance")
    assert said.outcome == "right"
    assert "changes its argument graph" in said.message


def test_a_run_that_is_only_too_long_is_not_called_wrong(capsys):
    stepper = replace(build, most_calls=4).watch(notebook(build)["dijkstra"], railway(), "Ash")
    assert "too long to show" in stepper.frame(-1).sentence
    assert "✘" not in capsys.readouterr().out


def test_the_reader_is_not_blamed_where_the_worked_solution_fails_too(capsys):
    def refusing(trace):
        raise Mistake("This is beyond the method.")
        yield

    replace(build, referee=refusing).watch(notebook(build)["dijkstra"], railway(), "Ash")
    printed = capsys.readouterr().out
    assert "fails on this input too" in printed
    assert "✘" not in printed


def test_a_problem_that_the_course_refuses_is_not_the_readers_fault():
    with pytest.raises(InputError, match="the line comes first"):
        lesson09.search.use(notebook(lesson09.search)["recreate"])("no line", {}, ["Local"])
