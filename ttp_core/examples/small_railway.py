"""The invented railway that runs through the whole course."""

import networkx as nx

from ttp_core.min_cost_flow import transportation

MAIN_LINE = {"Ash": 0, "Bay": 12, "Cove": 25, "Dale": 33, "Elm": 46}  # station: kilometre

_STATIONS = {  # station: (place on the map, supply)
    "Ash": ((0, 0), 8),
    "Bay": ((2, 0), 0),
    "Cove": ((4, 0), 0),
    "Dale": ((6, 0), -3),
    "Elm": ((8, 0), -7),
    "Ford": ((3.4, 1.9), 2),
    "Glen": ((4.6, -1.9), 0),
}
_TRACKS = [  # tail, head, cost, capacity
    ("Ash", "Bay", 2, 8),
    ("Bay", "Cove", 2, 5),
    ("Cove", "Dale", 1, 6),
    ("Dale", "Elm", 2, 6),
    ("Ash", "Ford", 4, 5),
    ("Ford", "Cove", 1, 3),
    ("Cove", "Ford", 1, 3),
    ("Ford", "Dale", 5, 4),
    ("Bay", "Glen", 4, 4),
    ("Glen", "Cove", 2, 3),
    ("Dale", "Glen", 1, 2),
    ("Glen", "Elm", 6, 5),
]


def railway() -> nx.DiGraph:
    """Seven stations: a main line from Ash to Elm, with loops through Ford and Glen.

    Ash and Ford supply ten wagons a day, which Dale and Elm need. Each call makes a fresh copy.

    >>> railway().edges["Ash", "Bay"]
    {'cost': 2, 'capacity': 8}
    """
    network: nx.DiGraph = nx.DiGraph(name="The small railway")
    for station, (place, supply) in _STATIONS.items():
        network.add_node(station, pos=place, supply=supply)
    for tail, head, cost, capacity in _TRACKS:
        network.add_edge(tail, head, cost=cost, capacity=capacity)
    return network


def with_subsidy(subsidy: int = 1) -> nx.DiGraph:
    """The railway, but each wagon on Ford → Cove earns this `subsidy`: its cost is negative."""
    network = railway()
    network.edges["Ford", "Cove"]["cost"] = -subsidy
    return network


def crossing() -> nx.DiGraph:
    """Two depots and two customers, with a wagon each. To take the cheapest track first is a mistake."""
    network: nx.DiGraph = nx.DiGraph(name="Two depots")
    network.add_node("North", pos=(0, 1), supply=1)
    network.add_node("South", pos=(0, 0), supply=1)
    network.add_node("Mill", pos=(2, 1), supply=-1)
    network.add_node("Port", pos=(2, 0), supply=-1)
    for tail, head, cost in (
        ("North", "Mill", 1),
        ("North", "Port", 2),
        ("South", "Mill", 3),
        ("South", "Port", 9),
    ):
        network.add_edge(tail, head, cost=cost, capacity=1)
    return network


def at_harvest() -> nx.DiGraph:
    """The railway with capacities alone, after Glen → Elm has been widened from 5 to 8 for the grain."""
    network: nx.DiGraph = nx.DiGraph(name="The small railway at harvest")
    network.add_nodes_from((station, {"pos": place}) for station, (place, _) in _STATIONS.items())
    network.add_edges_from((tail, head, {"capacity": capacity}) for tail, head, _, capacity in _TRACKS)
    network.edges["Glen", "Elm"]["capacity"] = 8
    return network


def wagon_pool() -> nx.DiGraph:
    """A transportation problem: three yards have empty wagons, and four stations need them."""
    return transportation.network(
        {"Ash": 7, "Ford": 9, "Glen": 8},
        {"Bay": 5, "Cove": 6, "Dale": 7, "Elm": 6},
        [[6, 3, 7, 8], [8, 8, 4, 3], [5, 9, 3, 8]],
    )
