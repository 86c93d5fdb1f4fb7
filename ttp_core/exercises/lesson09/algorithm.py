"""Ruin and recreate. A `plan` maps each train to its offsets, or to None if it is cancelled."""

import math
import random

from ttp_core.exercises.lesson09.given import best_free_path, loss, neighbours
from ttp_core.timetabling.instance import Instance


def recreate(line: Instance, plan: dict, order: list) -> dict:
    new = {train: plan[train] for train in plan if train not in order}
    for train in order:
        new[train] = best_free_path(line, train, new)
    return new


def ruin(near: dict, dice: random.Random) -> list:
    centre = dice.choice(list(near))
    order = [centre, *near[centre][:4]]
    dice.shuffle(order)
    return order


def accept(worse_by: float, temperature: float, luck: float) -> bool:
    if worse_by <= 0:
        return True
    return temperature > 0 and luck < math.exp(-worse_by / temperature)


def improve(line: Instance, start: dict, moves: int, hottest: float, seed: int) -> dict:
    near, dice = neighbours(line), random.Random(seed)
    current = best = start
    for move in range(moves):
        new = recreate(line, current, ruin(near, dice))
        temperature = hottest * (1 - move / moves)
        if accept(loss(line, new) - loss(line, current), temperature, dice.random()):
            current = new
        if loss(line, current) < loss(line, best):
            best = current
    return best
