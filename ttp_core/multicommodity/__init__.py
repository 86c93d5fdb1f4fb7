"""Multi-commodity flow (thesis §2.1): several shipments that share the capacity of one network."""

from ttp_core.multicommodity.arc_flows import Result, arc_model, route_alone, solve
from ttp_core.multicommodity.paths import all_paths, shortest_paths
from ttp_core.multicommodity.problem import Commodity, Path, Problem

__all__ = [
    "Commodity",
    "Path",
    "Problem",
    "Result",
    "all_paths",
    "arc_model",
    "route_alone",
    "shortest_paths",
    "solve",
]
