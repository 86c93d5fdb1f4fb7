"""Pricing (thesis §3.6): each train's most profitable path, when it must pay a toll at every node.

A path picks one offset for each leg, never less than the one before. Its profit can be shared out among the
nodes that it visits (`nodes.node_profits`), so let gain = profit − toll at each node. The most that a train can
have gained on entering leg i with offset o is then

    best_i(o) = gain_i(o) + max over o' ≤ o of best_{i−1}(o'),

one running maximum for each leg. No arc is ever built.
"""

import numpy as np

from ttp_core.timetabling.instance import Instance, Offsets, Train
from ttp_core.timetabling.nodes import Floats, Integers, Nodes, Path, node_profits


def sweep(gains: Floats) -> tuple[Floats, Integers]:
    """From gains [leg, train, offset], each train's best total and the places [train, leg] that give it."""
    best = gains.copy()
    for leg in range(1, len(best)):
        best[leg] += np.maximum.accumulate(best[leg - 1], axis=1)

    # Walk back: each leg took its best offset among those no later than the next leg's.
    places = np.arange(best.shape[2])
    chosen = [best[-1].argmax(axis=1)]
    for earlier in best[-2::-1]:
        chosen.append(np.where(places <= chosen[-1][:, None], earlier, -np.inf).argmax(axis=1))
    return best[-1].max(axis=1), np.transpose(chosen[::-1])


def best_path(instance: Instance, train: Train, tolls: Floats) -> tuple[float, Offsets | None]:
    """One train's greatest profit less tolls, and its path; (0, None) if it does best not to run.

    `tolls[leg, place]` ≥ 0 is charged at the offset `instance.offset_range(train)[place]`; ∞ forbids it.
    """
    (value,), (places,) = sweep((node_profits(instance, train) - tolls)[:, None])
    offsets = tuple((places + instance.offset_range(train)[0]).tolist())
    return (float(value), offsets) if value > 0 and train.pays(offsets) else (0.0, None)


def best_paths(nodes: Nodes, tolls: Floats, beating: Floats) -> tuple[Floats, list[Path]]:
    """Every train's greatest profit less tolls, and the paths of those trains j that beat `beating[j]` ≥ 0."""
    trains, gains = nodes.instance.trains, nodes.profit - tolls
    values, paths = np.zeros(len(trains)), []
    for block in nodes.blocks:
        values[block.trains], places = sweep(block.of(gains))
        for place in np.flatnonzero(values[block.trains] > beating[block.trains]):
            j = int(block.trains[place])
            offsets = tuple((places[place, : len(trains[j].departures)] + nodes.offset_ranges[j][0]).tolist())
            if trains[j].pays(offsets):
                paths.append(Path(j, offsets, trains[j].earns(offsets)))
            else:  # only a toll of over 100 % on its profit can favour a loss, and then no true path gains
                values[j] = 0
    return values.clip(0), sorted(paths)
