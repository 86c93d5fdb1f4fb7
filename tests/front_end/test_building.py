"""The one mechanism behind every algorithm that the reader builds, tried on Dijkstra's."""

import networkx as nx
import pytest
from building import notebook, survivors, verdict

from ttp_core.errors import InputError
from ttp_core.examples import railway
from ttp_core.exercises import Mistake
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
