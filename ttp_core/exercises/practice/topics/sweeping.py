"""Price one train's paths by the sweep: three legs, five offsets, and a best path that waits on the way."""

from collections.abc import Iterable, Sequence
from itertools import combinations_with_replacement
from random import Random

import numpy as np

from ttp_core.exercises.practice import judges
from ttp_core.exercises.practice.question import Part, Question
from ttp_core.tables import Table, number
from ttp_core.timetabling import pricing

_LEGS = ["from Ash", "from Bay", "from Cove"]
_OFFSETS = np.arange(-2, 3)


def attempt(chance: Random) -> Question | None:
    profit, alpha, gamma = 10 * chance.randint(4, 7), chance.randint(2, 6), chance.randint(1, 4)
    tolls = np.array(
        [[chance.choice([0, chance.randint(3, 20), chance.randint(3, 20)]) for _ in _OFFSETS] for _ in _LEGS]
    )
    shares = np.array([profit - alpha * abs(_OFFSETS) + gamma * _OFFSETS, 0 * _OFFSETS, -gamma * _OFFSETS])
    gains = shares - tolls
    best = pricing.sweep(gains)
    path, most = _OFFSETS[pricing.walk_back(best)].tolist(), int(best[-1].max())
    greedy = _OFFSETS[gains.argmax(axis=1)].tolist()
    sigma = most + chance.choice([-8, -6, -5, -4, -3, -2, 2, 3])
    ideal = int(gains[:, 2].sum())
    if path[0] == path[-1] or greedy == sorted(greedy) or ideal > sigma:
        return None
    paths = combinations_with_replacement(range(len(_OFFSETS)), len(_LEGS))
    worth = {tuple(_OFFSETS[list(places)].tolist()): int(gains[range(3), places].sum()) for places in paths}
    never_waiting, catching_up = gains.cumsum(axis=0), pricing.sweep(gains[:, ::-1])[:, ::-1]
    verdict = {"reduced profit": most - sigma, "enters": "yes" if most > sigma else "no"}
    parts = [
        Part(
            f"Share the profit out: credit the first leg with {profit} − {alpha}|o| + {gamma}o and the last "
            f"with −{gamma}o, where o is that leg's offset. Take off the tolls. Give the gains of those two "
            "legs.",
            _named(gains, [0, 2]),
            "Mind the sign of o: leaving early costs as much as leaving late.",
            [
                "A gain is the leg's share of the profit, less its toll. The middle leg has no share.",
                _table("gain", gains),
            ],
            slips=[(_named(shares, [0, 2]), "Those are the shares of the profit. Now take off the tolls.")],
        ),
        Part(
            "Sweep: give best(o), the greatest sum of gains up to and including that leg, for the last two "
            "legs.",
            _named(best, [1, 2]),
            "Add to each gain the greatest entry of the line above, at the same offset or an earlier one.",
            [
                "Each entry is its gain, plus the running maximum of the line above, from the left.",
                _table("best", best),
            ],
            slips=[
                (_named(never_waiting, [1, 2]), "The train may wait: look also at earlier offsets above."),
                (_named(catching_up, [1, 2]), "A train cannot catch up: look left, not right."),
            ],
        ),
        Part(
            "Give the offsets of a best path.",
            dict(zip(_LEGS, path, strict=True)),
            "The offsets run from −2 to 2, and can never fall from one leg to the next.",
            f"The last line's greatest entry is {most}, at offset {number(path[2])}. Walk back: on each "
            "line above, take the greatest entry that is no further right.",
            slips=[
                (offsets, f"That path gains {number(gain)}, and a better one exists.")
                for offsets, gain in worth.items()
            ],
            rule=judges.one_of(offsets for offsets, gain in worth.items() if gain == most),
        ),
        Part(
            f"The dual of the train's own constraint is σ = {sigma}. What is that path's reduced profit, and "
            "does it enter the LP?",
            verdict,
            "It is the path's gain less σ. We maximise, so a path enters if that is positive.",
            f"The reduced profit is {most} − {sigma} = {number(most - sigma)}. Only a positive one can "
            "improve the LP.",
            form={"reduced profit": "number", "enters": "yes|no"},
            slips=[([most, "yes"], "That is its profit less tolls. Take off σ too.")],
        ),
    ]
    story = (
        "A train runs Ash, Bay, Cove, Dale. It takes each leg at an offset, so many minutes late, from −2 "
        f"to 2, and cannot catch up. It earns {profit}, less {alpha} for each minute that it starts early "
        f"or late, and less {gamma} for each minute that it waits on the way. The LP's duals put these "
        "tolls on its legs."
    )
    return Question((profit, alpha, gamma, tolls, sigma), "three-legs", story, [_table("toll", tolls)], parts)


def _named(table: np.ndarray, legs: Iterable[int]) -> dict[str, dict[str, int]]:
    return {
        _LEGS[leg]: {f"at {o}": int(x) for o, x in zip(_OFFSETS, table[leg], strict=True)} for leg in legs
    }


def _table(name: str, table: np.ndarray) -> Table:
    rows: Sequence[list[object]] = [[leg, *line] for leg, line in zip(_LEGS, table.tolist(), strict=True)]
    return Table([f"{name} at offset", *_OFFSETS.tolist()], rows)
