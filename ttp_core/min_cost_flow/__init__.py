"""The minimum cost flow problem (thesis §1.3).

    minimise    Σ c_ij x_ij
    subject to  outflow(i) − inflow(i) = b(i)   at each node     (mass balance)
                l_ij ≤ x_ij ≤ u_ij              on each arc      (flow bounds)

With potentials π, an arc's reduced cost is c_ij − π(i) + π(j). A feasible flow is optimal exactly when
some potentials leave no arc of its residual network with a negative reduced cost.

`steps` and `solve` use successive shortest paths; `cycle_cancelling` has a pair of its own. Both work in
exact numbers, and suit networks of up to about ten thousand arcs.
"""

from ttp_core.min_cost_flow import cycle_cancelling, shortest_paths
from ttp_core.min_cost_flow.flows import Flow, checked_flow, total_cost, violations
from ttp_core.min_cost_flow.outcome import Result
from ttp_core.min_cost_flow.shortest_paths import solve, steps
from ttp_core.min_cost_flow.transformations import reduced_costs, residual_network, split_nodes

__all__ = [
    "Flow",
    "Result",
    "checked_flow",
    "cycle_cancelling",
    "reduced_costs",
    "residual_network",
    "shortest_paths",
    "solve",
    "split_nodes",
    "steps",
    "total_cost",
    "violations",
]
