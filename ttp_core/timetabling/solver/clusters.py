"""A bound from clusters of trains, each solved alone.

Taking trains away never harms the others. So if a cluster C cannot lose less than L when it has the line
to itself, with train j's loss ℓ_j counted λ_j times, then every timetable of all the trains obeys the *cut*

    Σ_{j in C} λ_j ℓ_j ≥ L.

The least Σ ℓ_j that obeys all cuts is a small LP, and no timetable loses less. Its optimum is an optimistic
guess at each train's loss. We find a cluster that cannot do as well as the guess, add its cut, and repeat.
"""

import math
import random
from collections.abc import Generator, Iterable, Iterator, Sequence
from itertools import accumulate, compress, pairwise
from typing import NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from ttp_core.master import Master
from ttp_core.timetabling.instance import Instance
from ttp_core.timetabling.solver.branching import Tree
from ttp_core.timetabling.solver.grid import Grid, Path
from ttp_core.timetabling.solver.search import total_loss
from ttp_core.timetabling.timetable import Timetable

Cluster = tuple[int, ...]
Work = Iterator[float]  # pauses often, and says what it did since, counted in moves of the search

_LARGEST_CLUSTER = 40
_MOST_REMEMBERED = 5000  # clusters whose timetables are kept
_MOVES_A_NODE = 2
_NOTHING = 1e-7


class Cut(NamedTuple):
    cluster: Cluster
    weights: Sequence[float]
    least_loss: float


def prove(instance: Instance, timetable: Timetable, *, effort: int = 5000) -> "Clusters":
    """The cuts found in about the time of so many moves of the search, with this timetable as a guide."""
    grid = Grid(instance)
    clusters = Clusters(grid, grid.paths(map(timetable.offsets, instance.trains)))
    for done in accumulate(clusters.work()):
        if done >= effort:
            break
    return clusters


class Clusters:
    """`paths` is the best timetable known, which guides the work. None loses less than `least_loss`."""

    def __init__(self, grid: Grid, paths: Sequence[Path], seed: int = 0) -> None:
        self.grid, self.paths = grid, paths
        self.cuts: list[Cut] = []
        self.least_loss = 0.0
        self.guess = np.zeros(len(paths))
        self.shares = np.zeros(0)  # the LP's dual: how much of each cut goes into the bound
        self._random = random.Random(seed)
        self._lp = Master()
        self._lp.add_columns(np.ones(len(paths)), [[]] * len(paths))
        self._requests = [grid.requested(j) for j in range(len(paths))]
        self._timetables: dict[Cluster, dict[tuple[float, ...], list[Path]]] = {}  # by their losses
        self._nodes: dict[Cluster, int] = {}  # the size of each cluster's last tree
        self._tried: dict[Cluster, float] = {}  # the nodes that a group needs for another try to be of use
        self._clashes = nx.empty_graph(len(paths))  # trains that a group's best timetable ran into
        self._patience = 30  # the largest tree that we are now willing to explore
        self._fussiness = 0.05  # a cut must close this share of its cluster's gap

    def work(self) -> Work:
        """Add cuts until the best timetable is proved optimal."""
        for request in self._requests:
            for k in self.grid.in_the_way(request, self._requests)[:8]:
                yield from self._try(tuple(sorted((request.train, k))), ())
            yield 1
        credit = 500.0  # nodes that may be spent on whole groups: half as much work as goes into the rest
        while (gap := total_loss(self.paths) - self.least_loss) > _NOTHING:
            groups = self._groups()
            most = credit / max(1, len(groups))
            for group in groups:
                if most > self._tried.get(group, 50):
                    credit -= yield from self._solve_whole(group, most)

            before, held_back = self.least_loss, False
            for cluster, parent in self._candidates():
                if self._nodes.get(cluster, 2 * self._nodes.get(parent, 0)) > self._patience:
                    held_back = True
                    continue
                for moves in self._try(cluster, parent):
                    credit += moves / _MOVES_A_NODE / 2
                    yield moves
            if self.least_loss - before < 0.03 * gap:
                self._patience = min(2 * self._patience, 10**9)
                if not held_back:
                    self._fussiness *= 0.8
                    credit = min(1.5 * credit + 100, 10**9)
            yield len(self.paths)

    def add(self, cut: Cut) -> None:
        size = len(cut.cluster)
        row = csr_array((cut.weights, cut.cluster, [0, size]), shape=(1, len(self.paths)))
        self._lp.add_rows(row, lower=cut.least_loss)
        self.cuts.append(cut)
        optimum = self._lp.solve()
        self.guess, self.shares = optimum.values, optimum.duals
        # The bound is added up from the shares, so that it does not rest on the LP solver's tolerances.
        counted, proved = np.zeros(len(self.paths)), 0.0
        for (cluster, weights, least_loss), share in zip(
            self._binding(), self.shares[self.shares > _NOTHING], strict=True
        ):
            counted[list(cluster)] += np.multiply(weights, share)
            proved += float(share * least_loss)
        self.least_loss = max(self.least_loss, proved / max(1.0, float(counted.max())))

    def _candidates(self) -> list[tuple[Cluster, Cluster]]:
        """Each cluster that the bound rests on, alone and with one more train that it runs into."""
        parents = {}
        for cluster, _, _ in self._binding():
            parents[cluster] = cluster
            if len(cluster) < _LARGEST_CLUSTER:
                timetables = [*self._timetables.get(cluster, {}).values()][-4:]
                paths = {
                    path for paths in [*timetables, [self._requests[j] for j in cluster]] for path in paths
                }
                for others in (self._requests, self.paths):
                    for k in {k for path in paths for k in self.grid.in_the_way(path, others)}:
                        parents.setdefault(tuple(sorted({*cluster, k})), cluster)
        if len(self._timetables) > _MOST_REMEMBERED:
            self._timetables = {cluster: self._timetables.get(cluster, {}) for cluster in parents.values()}
        return self._random.sample(sorted(parents.items()), len(parents))

    def _try(self, cluster: Cluster, parent: Cluster) -> Work:
        """Add the cluster's cut, unless quickly made timetables show that it would be of little use."""
        members = list(cluster)
        if not self._timetables.get(cluster):
            for paths in [self.paths, *[*self._timetables.get(parent, {}).values()][-8:]]:
                self._complete(cluster, paths)
        known = self._timetables[cluster]
        unexplained = np.maximum([self.paths[j].loss for j in cluster] - self.guess[members], 0).sum()
        worthwhile = max(self._fussiness * unexplained, 1e-3 * total_loss(self.paths) / len(self.paths))
        yield 3
        if np.maximum(list(known) - self.guess[members], 0).sum(axis=1).min() <= worthwhile:
            return
        for _ in range(3 * len(cluster)):
            paths = self._random.choice(list(known.values()))
            self._complete(cluster, self._random.sample(paths, self._random.randrange(len(cluster) - 1)))
            yield len(cluster) / 5

        for _ in range(3):
            guess, losses = self.guess[members], np.array(list(known))
            weights = separating_weights(losses, guess)
            guessed, at_most = weights @ guess, (losses @ weights).min()
            yield 8
            if at_most - guessed <= worthwhile:
                return
            counted = tuple(np.compress(weights > 0, cluster).tolist())
            tree = Tree(self.grid, counted, weights[weights > 0].tolist(), at_most)
            yield from self._explore(tree, 4 * self._patience)
            self._nodes[cluster] = self._nodes[counted]
            for paths in [*known.values()] if counted not in self._timetables else []:
                self._complete(counted, paths)
            if tree.best is None:
                return
            self._complete(cluster, tree.best)
            if tree.bound - guessed > 0.7 * (at_most - guessed):
                return

    def _solve_whole(self, group: Cluster, most: float) -> Generator[float, None, int]:
        """Add a group's cut without weights, and adopt its best timetable if that fits among the others."""
        tree = Tree(self.grid, group, cutoff=total_loss(self.paths[j] for j in group))
        nodes = yield from self._explore(tree, most)
        self._tried[group] = 2 * nodes if nodes > most else math.inf
        if tree.best:
            self._complete(group, tree.best)
            better = {path.train: path for path in tree.best}
            paths = [better.get(path.train, path) for path in self.paths]
            clashes = [(path.train, k) for path in tree.best for k in self.grid.in_the_way(path, paths)]
            self._clashes.add_edges_from(clashes)
            if not clashes and total_loss(paths) < total_loss(self.paths):
                self.paths = paths
        return nodes

    def _explore(self, tree: Tree, most: float) -> Generator[float, None, int]:
        """Branch, and return the number of nodes. An unfinished tree's bound makes a valid cut too."""
        nodes = 0
        for nodes, _ in enumerate(tree.steps(), 1):
            yield _MOVES_A_NODE
            if nodes > most:
                break
        self._nodes[tuple(tree.cluster)] = 2 * nodes if nodes > most else nodes
        if tree.bound > self.guess[list(tree.cluster)] @ tree.weights + _NOTHING:
            self.add(Cut(tuple(tree.cluster), tree.weights, tree.bound))
            yield 5
        return nodes

    def _complete(self, cluster: Cluster, some: Iterable[Path]) -> None:
        """Remember a timetable of the cluster alone: these paths, and then the other trains one at a time."""
        grid, paths = self.grid, list(self.grid.cancelled)
        for path in some:
            if path.train in cluster:
                paths[path.train] = path
        for j in self._random.sample(cluster, len(cluster)):
            if paths[j].offsets is None:
                paths[j] = grid.best_path(
                    j, grid.closed(j, paths), wait_near=self._random.randrange(grid.width)
                )
        losses = tuple(paths[j].loss for j in cluster)
        self._timetables.setdefault(cluster, {})[losses] = [paths[j] for j in cluster]

    def _groups(self) -> list[Cluster]:
        """Sets of trains worth solving whole, by three ever looser ideas of which belong together."""
        tied = nx.Graph(pair for cut in self._binding() for pair in pairwise(cut.cluster))
        # A train with very many neighbours is in too large a group anyway, so a few of them will do.
        near = {j: self.grid.neighbours[j][:_LARGEST_CLUSTER] for j in range(len(self.paths))}
        graphs = tied, nx.compose(tied, self._clashes), nx.from_dict_of_lists(near)
        groups = {tuple(sorted(group)) for graph in graphs for group in nx.connected_components(graph)}
        return [
            group
            for group in sorted(groups)
            if len(group) <= _LARGEST_CLUSTER
            and self._tried.get(group) != math.inf
            and total_loss(self.paths[j] for j in group) > self.guess[list(group)].sum() + _NOTHING
        ]

    def _binding(self) -> list[Cut]:
        return list(compress(self.cuts, self.shares > _NOTHING))


def separating_weights(losses: NDArray[np.float64], guess: NDArray[np.float64]) -> NDArray[np.float64]:
    """The weights 0 ≤ λ ≤ 1 under which the best of these timetables loses most above the guess.

    Two trains clash, and either the first loses 10 or the second 40. The guess is that the second loses 10:

    >>> separating_weights(np.array([[10, 0], [0, 40]]), np.array([0, 10])).tolist()
    [1.0, 0.25]
    """
    count, size = losses.shape
    lp = Master(maximise=True)  # over λ and L: maximise L − λ·guess, with λ·losses ≥ L for each timetable
    reluctance = 1e-4 * losses.max()  # leaves out the trains that make no difference
    lp.add_columns([*(-guess - reluctance), 1], [[]] * (size + 1))
    lp.change_bounds(range(size), upper=1)
    lp.add_rows(csr_array(np.c_[losses, -np.ones(count)]), lower=0)
    return lp.solve().values[:size].round(3).clip(0, 1)
