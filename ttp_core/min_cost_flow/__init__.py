"""The minimum cost flow problem (thesis §1.3).

    minimise    Σ c_ij x_ij
    subject to  outflow(i) − inflow(i) = b(i)   at each node     (mass balance)
                l_ij ≤ x_ij ≤ u_ij              on each arc      (flow bounds)

With potentials π, an arc's reduced cost is c_ij − π(i) + π(j). A feasible flow is optimal exactly when
some potentials leave no arc of its residual network with a negative reduced cost.

`steps` and `solve` use successive shortest paths; `cycle_cancelling` and `network_simplex` each have a pair
of their own. All work in exact numbers. The first two suit networks of up to about ten thousand arcs, and
the network simplex method is much the quickest. `transportation` writes a table of costs as a network.
"""

from ttp_core.min_cost_flow import cycle_cancelling, network_simplex, shortest_paths, transportation
from ttp_core.min_cost_flow.flows import Flow, checked_flow, total_cost, violations
from ttp_core.min_cost_flow.outcome import Result
from ttp_core.min_cost_flow.shortest_paths import solve, steps
from ttp_core.min_cost_flow.transformations import reduced_costs, residual_network, split_nodes

__all__ = [
    "Flow",
    "Result",
    "checked_flow",
    "cycle_cancelling",
    "network_simplex",
    "reduced_costs",
    "residual_network",
    "shortest_paths",
    "solve",
    "split_nodes",
    "steps",
    "total_cost",
    "transportation",
    "violations",
]
