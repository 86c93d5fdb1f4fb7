"""The network drawing, the frames and the playgrounds, without a browser."""

from itertools import combinations
from urllib.parse import unquote
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from ttp_core import decomposition, graphs, min_cost_flow
from ttp_core.errors import InputError
from ttp_core.examples import railway
from ttp_core.examples.plans import dispatchers_plan
from ttp_core.min_cost_flow import cycle_cancelling
from ttp_core.views.networks import drawing, flow_changes, flow_steps, flows, layout, pieces, searches
from ttp_core.views.networks.graph_basics import pick_keys
from ttp_core.widgets.networks import flows as play
from ttp_core.widgets.networks import graph_basics, peeling
from ttp_core.widgets.networks.flows import Editor, residual

ODD = "<b>$5 & $6"


def untidy():
    """No positions, mixed labels, decimals, a lower bound, a lone node, parallel arcs and a self-loop."""
    graph = nx.MultiDiGraph()
    graph.add_nodes_from([(ODD, {"supply": 1.5}), ((1, 2), {"supply": -1.5}), "alone"])
    graph.add_edges_from(
        [(ODD, 0, {"cost": 0.1, "capacity": 1}), (ODD, 0, {"cost": 2}), (0, (1, 2), {"cost": 1})]
    )
    graph.add_edges_from([(0, ODD, {"cost": 1, "lower": 0.5}), (0, 0, {"cost": 1, "lower": 1})])
    return graph


def click(playground, graph, *parts):
    with playground.drawing_once():
        for part in parts[:-1]:
            playground.pick(pick_keys(graph)[part])
    playground.pick(pick_keys(graph)[parts[-1]])
    return playground.frame.sentence


def words(picture):
    return {text.get_text(): text for ax in picture.axes for text in ax.texts}


@pytest.mark.parametrize(
    "draw",
    [
        lambda: flows.problem(railway()),
        lambda: flows.problem(untidy()),
        lambda: flows.beside_residual(railway(), dispatchers_plan()),
        lambda: flows.beside_residual(railway(), min_cost_flow.solve(railway()).flow, rooms=True),
        lambda: flow_steps.shortest_paths(railway()).draw(list(min_cost_flow.steps(railway()))[-3]).picture,
    ],
)
def test_no_words_collide_or_leave_the_page(draw):
    picture = draw()
    FigureCanvasAgg(picture).draw()
    boxes = [text.get_window_extent() for ax in picture.axes for text in ax.texts]
    assert len(boxes) > 10
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    assert all(picture.bbox.contains(*corner) for box in boxes for corner in box.corners())


def test_arcs_run_apart_and_around_other_nodes():
    centre = {"a": np.array([0.0, 0]), "b": np.array([100.0, 0]), "c": np.array([200.0, 0])}
    arcs = [("a", "b", 0), ("a", "b", 1), ("b", "a", 0), ("a", "c", 0), ("c", "c", 0), ("c", "c", 1)]
    lines = layout.curves(arcs, centre, dict.fromkeys(centre, np.array([10.0, 10])))
    middles = [line[len(line) // 2] for line in lines.values()]
    assert all(np.hypot(*(one - other)) > 10 for one, other in combinations(middles, 2))
    assert np.hypot(*(lines["a", "c", 0] - centre["b"]).T).min() > 10
    assert all(np.hypot(*(line[-1] - centre[arc[1]])) < 15 for arc, line in lines.items())


def test_nodes_stay_put_and_names_stay_text():
    plain, labelled = drawing.draw(untidy(), key="a key"), flows.problem(untidy(), size=(5.6, 3.3))
    assert words(plain)[ODD].get_position() == words(labelled)[ODD].get_position()
    assert ODD in ElementTree.fromstring(labelled.svg()).itertext()


@pytest.mark.parametrize(
    "graph", [nx.DiGraph(), nx.empty_graph(3, nx.DiGraph), nx.cycle_graph(4), nx.star_graph(5).to_directed()]
)
def test_any_small_graph_gets_a_place_for_each_node(graph):
    places = [words(drawing.draw(graph))[str(node)].get_position() for node in graph]
    assert all(np.hypot(*np.subtract(one, other)) > 30 for one, other in combinations(places, 2))
    assert drawing.draw(graph).render("png").startswith(b"\x89PNG")


def test_what_cannot_be_drawn_is_refused():
    with pytest.raises(InputError, match="at most 500 nodes"):
        drawing.draw(nx.empty_graph(501))
    graph = railway()
    graph.nodes["Ash"]["pos"] = "north"
    with pytest.raises(InputError, match="pos of node Ash"):
        drawing.draw(graph)


def test_every_algorithm_can_be_watched_on_an_untidy_network():
    graph = untidy()
    best = min_cost_flow.solve(graph).flow
    runs = [
        (graphs.search.steps(graph, 0), searches.marking(graph), "alone cannot be reached"),
        (graphs.dijkstra.steps(graph, ODD), searches.labelling(graph), "shortest paths from"),
        (min_cost_flow.steps(graph), flow_steps.shortest_paths(graph), "5.1 is optimal"),
        (cycle_cancelling.steps(graph), flow_steps.cycle_cancelling(graph), "5.1 is optimal"),
        (decomposition.steps(graph, best), pieces.peeling(graph), "add up to 5.1"),
    ]
    for steps, view, ending in runs:
        frames = [view.draw(step) for step in steps]
        assert ending in frames[-1].sentence
        assert all(0 <= frame.line < len(view.pseudocode) for frame in frames)


def test_the_playgrounds_of_lesson_01():
    graph = railway()
    assert "tail of 0 arcs and the head of 2" in click(graph_basics.neighbours(graph), graph, "Elm")
    walks = graph_basics.walks(graph)
    assert "No arc joins Ash and Cove" in click(walks, graph, "Ash", "Cove")
    assert "Ash → Bay → Cove ← Glen is a path" in click(walks, graph, "Bay", ("Bay", "Cove"), "Glen")
    trees, tree = graph_basics.trees(graph), list(nx.bfs_edges(graph, "Ash"))
    assert "2 components" in click(trees, graph, *tree[:-1])
    assert "A spanning tree" in click(trees, graph, tree[-1])
    assert "contains the cycle" in click(trees, graph, ("Dale", "Elm"))
    assert "At most 14 can leave" in click(
        graph_basics.cuts(graph, ["Ash", "Bay"]), graph, "Bay", "Ford", "Cove", "Bay"
    )
    matrix = graph_basics.incidence(graph)
    click(matrix, graph, ("Glen", "Elm"))
    assert matrix.frame.picture.alt.endswith("Elm: −1; Glen: +1.")


def test_editing_a_network_leaves_the_original_alone():
    graph = railway()
    editor = play.Editor(graph)
    editor.supply.value = 13
    assert "infeasible. A net 15 must leave" in editor.frame.sentence
    editor.supply.value = 8
    click(editor, graph, ("Cove", "Ford"))
    editor.cost.value, editor.unlimited.value = -3, True
    click(editor, graph, ("Ford", "Cove"))
    assert (editor.cost.value, editor.capacity.value, editor.unlimited.value) == (1, 3, False)
    editor.unlimited.value = True
    assert "unbounded" in editor.frame.sentence
    editor.unlimited.value, editor.capacity.value = False, -1
    assert "Ford → Cove has a capacity of −1" in editor.frame.sentence
    assert nx.utils.graphs_equal(graph, railway())


def test_a_potential_moves_paths_and_flows_but_no_cycle():
    graph = railway()
    playground = play.potentials(graph, dispatchers_plan())
    _, slider = playground.children[0].children
    slider.value = 3
    click(playground, graph, "Ash")
    assert slider.value == 0
    slider.value = 2
    rows = {row[0]: (row[1], row[2].value) for row in playground.frame.tables[0].rows if row[1]}
    assert rows["Cove→Dale→Glen→Cove"] == ("4", "4")
    assert rows["Ash→Bay→Cove→Dale→Elm"] == ("7", "5")
    assert rows["the whole flow"] == ("96", "80")


def test_pushing_round_a_cycle_restores_the_balance():
    graph = railway()
    playground, arcs = play.residual(graph, dispatchers_plan()), list(graph.edges)
    playground.pick(f"against {arcs.index(('Cove', 'Ford'))}")
    assert "Out of balance: Cove +1 and Ford −1" in playground.frame.sentence
    playground.pick(f"against {arcs.index(('Ford', 'Cove'))}")
    assert "now 94; at first it was 96. Every node balances" in playground.frame.sentence


def test_peeling_by_hand_explains_wrong_clicks_and_can_avoid_the_cycle():
    graph = railway()
    playground = peeling.by_hand(graph, dispatchers_plan())
    assert "must start at a deficit node: Ash or Ford" in click(playground, graph, "Bay")
    assert "goes only to Bay or Ford" in click(playground, graph, "Ash", "Elm")
    clicks = "Bay Cove Ford Dale  Ford Cove Dale  Ash Ford Cove Dale Elm  Ash Bay Cove Dale Elm"
    clicks += "  Ash Bay Glen Cove Dale Elm  Ash Bay Glen Elm  Ash Ford Dale Glen Elm"
    assert "The pieces are 7 paths, and their costs add up to 96" in click(playground, graph, *clicks.split())


@pytest.mark.parametrize("size", [(5.6, 3.3), (6.8, 3.5)])
def test_labels_keep_off_the_routes_and_apart_from_those_of_opposite_arcs(size):
    rail = railway()
    looks = {arc: drawing.ArcLook(f"{place}|3") for place, arc in enumerate(rail.edges)}
    used = [("Ash", "Ford"), ("Ford", "Dale"), ("Cove", "Dale"), ("Glen", "Cove")]
    picture = drawing.draw(rail, arcs=looks, routes=[drawing.Route(used)] * 2, size=size)
    FigureCanvasAgg(picture).draw()
    boxes = {arc: words(picture)[look.label].get_window_extent() for arc, look in looks.items()}
    routes = [patch for patch in picture.axes[0].patches if patch.get_linewidth() == 2.6]
    assert len(routes) == 2 * len(used)
    for route in routes:
        line = route.get_transform().transform_path(route.get_path())
        assert not any(line.intersects_bbox(box.padded(1.5), filled=False) for box in boxes.values())
    one, other = boxes["Cove", "Ford"], boxes["Ford", "Cove"]
    assert not one.padded(10, -3).overlaps(other)


def test_the_potentials_playground_gives_nothing_away_until_a_potential_moves():
    rail = railway()
    start, raised = (
        flow_changes.repriced(rail, dispatchers_plan(), dict.fromkeys(rail, 0) | {"Ash": pi}, "Ash").sentence
        for pi in (0, 2)
    )
    assert "cycle" not in start
    assert "−πb = −16" in raised


def test_the_editor_gives_each_arc_its_own_capacity_back():
    editor = Editor(railway())
    editor.unlimited.value = True
    editor.arc.value = ("Dale", "Glen")
    editor.arc.value = ("Ash", "Bay")
    editor.unlimited.value = False
    assert editor.graph.edges["Ash", "Bay"]["capacity"] == 8


def test_a_residual_arc_is_read_out_in_words():
    shown = unquote(residual(railway(), dispatchers_plan()).frame.picture.svg())
    assert "Move(" not in shown
    assert "Ash (backward)" in shown
