"""A basis of the flow LP, kept as a tree that hangs from a root.

Every arc outside the tree rests at one of its bounds. That fixes the flow on the tree's arcs, from the
leaves up. A tree arc has a reduced cost of 0, and that fixes the potentials, from the root down.

Nodes and arcs are numbered here, in the network's order, and each of their properties is a list.
"""

import operator
from array import array
from collections.abc import Iterable, Sequence
from itertools import compress, count

from ttp_core.graphs import Network, Node, Number
from ttp_core.min_cost_flow.flows import surpluses

Cycle = Sequence[tuple[int, int]]  # each arc, with 1 if it gains flow and −1 if it loses


class SpanningTree:
    """The tree solution of `network` with these `arcs` in the tree, and those that are `full` at capacity.

    `way[a]` says how the flow on arc a could change if it entered: 1 if it is at its lower bound, −1 if it is
    full, and 0 if it is in the tree or may not enter. Node i hangs from `parent[i]` by the arc `link[i]`.
    """

    def __init__(self, network: Network, arcs: Iterable[int], full: Iterable[int], root: Node) -> None:
        self.network = network
        number = {node: i for i, node in enumerate(network.nodes)}
        self.tail, self.head = ([number[arc[end]] for arc in network.arcs] for end in (0, 1))
        self.cost, self.lower = list(network.cost.values()), list(network.lower.values())
        self.capacity, self.flow = list(network.capacity.values()), self.lower.copy()
        self.way = array("b", map(operator.lt, self.lower, self.capacity))  # NumPy can share this
        for a in full:
            self.flow[a], self.way[a] = self.capacity[a], -self.way[a]

        self.root = number[root]
        self.parent, self.link, self.depth = ([0] * len(network.nodes) for _ in range(3))
        self.potential: list[Number] = [0] * len(network.nodes)
        self.children: list[list[int]] = [[] for _ in network.nodes]
        self._fill(self._hang(arcs))

    def arcs(self) -> list[int]:
        """The arcs of the tree."""
        return sorted(a for i, a in enumerate(self.link) if i != self.root)

    def reduced_cost(self, a: int) -> Number:
        return self.cost[a] - self.potential[self.tail[a]] + self.potential[self.head[a]]

    def cycle(self, entering: int) -> Cycle:
        """The cycle that this arc closes, in the direction of the change, starting from its highest node."""
        tail, head, link, parent, depth = self.tail, self.head, self.link, self.parent, self.depth
        start, end = (tail[entering], head[entering])[:: self.way[entering]]
        down, up = [], []
        while start != end:  # climb from the deeper of the two, until they meet
            if depth[start] > depth[end]:
                down.append((link[start], 1 if head[link[start]] == start else -1))
                start = parent[start]
            else:
                up.append((link[end], 1 if tail[link[end]] == end else -1))
                end = parent[end]
        return [*reversed(down), (entering, self.way[entering]), *up]

    def rooms(self, cycle: Cycle) -> list[Number]:
        """How far each arc of the cycle can go, before it is full or at its lower bound."""
        flow, lower, capacity = self.flow, self.lower, self.capacity
        return [capacity[a] - flow[a] if sign > 0 else flow[a] - lower[a] for a, sign in cycle]

    def pivot(self, cycle: Cycle, theta: Number, entering: int, leaving: int) -> None:
        """Send `theta` round the cycle, and swap the two arcs."""
        if theta:
            for a, sign in cycle:
                self.flow[a] += sign * theta
        self.way[entering] = 0
        if self.lower[leaving] < self.capacity[leaving]:
            self.way[leaving] = 1 if self.flow[leaving] == self.lower[leaving] else -1
        if leaving != entering:  # or else it has only gone from one of its bounds to the other
            self._swap(entering, leaving)

    def _swap(self, entering: int, leaving: int) -> None:
        """The leaving arc cuts off a branch. Hang it from the entering arc, and shift its potentials."""
        parent, link, depth, children = self.parent, self.link, self.depth, self.children
        top = max(self.head[leaving], self.tail[leaving], key=depth.__getitem__)
        inside, outside, shift = self.tail[entering], self.head[entering], self.reduced_cost(entering)
        if not self._is_below(inside, top):
            inside, outside, shift = outside, inside, -shift

        node, above, a = inside, outside, entering
        while a != leaving:  # the path from `inside` up to `top` is turned upside down
            old_parent, old_link = parent[node], link[node]
            children[old_parent].remove(node)
            children[above].append(node)
            parent[node], link[node] = above, a
            node, above, a = old_parent, node, old_link

        branch, potential = [inside], self.potential
        for node in branch:
            potential[node] += shift
            depth[node] = depth[parent[node]] + 1
            branch += children[node]

    def _is_below(self, node: int, top: int) -> bool:
        for _ in range(self.depth[node] - self.depth[top]):
            node = self.parent[node]
        return node == top

    def _hang(self, arcs: Iterable[int]) -> list[int]:
        """Work down from the root, and set each node's place and potential. Returns the nodes in order."""
        touching: list[list[int]] = [[] for _ in self.network.nodes]
        for a in arcs:
            self.way[a] = 0
            touching[self.tail[a]].append(a)
            touching[self.head[a]].append(a)
        order = [self.root]
        for i in order:
            for a in touching[i]:
                j, rise = (self.head[a], -self.cost[a]) if self.tail[a] == i else (self.tail[a], self.cost[a])
                touching[j].remove(a)
                self.parent[j], self.link[j], self.depth[j] = i, a, self.depth[i] + 1
                self.potential[j] = self.potential[i] + rise
                self.children[i].append(j)
                order.append(j)
        return order

    def _fill(self, order: Sequence[int]) -> None:
        """Work up from the leaves: whatever a node has left over must go through its link."""
        resting = {self.network.arcs[a]: self.flow[a] for a in compress(count(), self.flow)}
        excess = list(map(surpluses(self.network, resting).__getitem__, self.network.nodes))
        for i in reversed(order[1:]):
            self.flow[self.link[i]] += excess[i] if self.tail[self.link[i]] == i else -excess[i]
            excess[self.parent[i]] += excess[i]
