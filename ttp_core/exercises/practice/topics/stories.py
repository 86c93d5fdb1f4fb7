"""Invented stories to model. Each rule is a sentence of the story, beside the constraint that says it."""

from collections.abc import Mapping, Sequence
from random import Random
from typing import NamedTuple

from ttp_core.tables import Table


class Story(NamedTuple):
    """The `setting` and the sentences of the `rules` are what the student reads."""

    setting: str
    table: Table
    rules: Mapping[str, str]
    variables: str  # what they mean
    objective: str
    whole: str = ""  # the declaration, if there is one


def production(chance: Random) -> Story:
    price, cost = _some(chance, 3, 14, 24), _some(chance, 3, 4, 11)
    crusher, screen = _some(chance, 3, 1, 5), _some(chance, 3, 1, 4)
    crushing, screening = chance.randint(4, 8), chance.randint(3, 6)
    order, times = chance.choice([10, 20, 30]), chance.randint(2, 3)
    columns = {
        "price a tonne": price,
        "cost a tonne": cost,
        "minutes in the crusher": crusher,
        "minutes on the screen": screen,
    }
    return Story(
        "A quarry sells three kinds of stone, and wants the greatest profit a day.",
        _table(["ballast", "gravel", "sand"], columns),
        {
            f"The crusher runs for at most {crushing} hours.": f"{_sum(crusher, 'xyz')} <= {60 * crushing}",
            f"The screen runs for at most {screening} hours.": f"{_sum(screen, 'xyz')} <= {60 * screening}",
            f"At least {order} tonnes of ballast must be made.": f"x >= {order}",
            f"There must be at most {times} times as much sand as gravel.": f"z <= {times} y",
        },
        "x, y and z for the tonnes of ballast, gravel and sand",
        f"max {_sum([p - c for p, c in zip(price, cost, strict=True)], 'xyz')}",
    )


def transport(chance: Random) -> Story:
    costs, needs = _some(chance, 6, 2, 12), [5 * need for need in _some(chance, 3, 3, 8)]
    stock, bridge = [5 * chance.randint(8, 13) for _ in range(2)], 5 * chance.randint(3, 6)
    prices = {"a tonne from A costs": costs[:3], "a tonne from B costs": costs[3:]}
    names = ["ap", "aq", "ar", "bp", "bq", "br"]
    rules = {
        f"Quarry {q.upper()} can send at most {most} tonnes.": f"{q}p + {q}q + {q}r <= {most}"
        for q, most in zip("ab", stock, strict=True)
    }
    rules |= {
        f"Site {site.upper()} must get exactly {need} tonnes.": f"a{site} + b{site} = {need}"
        for site, need in zip("pqr", needs, strict=True)
    }
    rules[f"All that goes from A to P or Q crosses one bridge, which takes at most {bridge} tonnes."] = (
        f"ap + aq <= {bridge}"
    )
    return Story(
        "Ballast is to go from two quarries to three sites, at the least cost.",
        _table(["to P", "to Q", "to R"], prices),
        rules,
        "ap, aq, ar, bp, bq and br for the tonnes from A to P, from A to Q, and so on",
        f"min {_sum(costs, names)}",
    )


def blending(chance: Random) -> Story:
    manganese, chromium = sorted(chance.sample(range(1, 10), 3)), _some(chance, 3, 1, 6)
    costs = sorted(10 * cost for cost in chance.sample(range(2, 10), 3))
    batch, least, most = 10 * chance.randint(6, 15), manganese[1], chance.randint(2, 4)
    share = chance.choice([20, 30, 40, 50])
    columns = {"cost a tonne": costs, "% manganese": manganese, "% chromium": chromium}
    return Story(
        "A foundry melts three kinds of scrap into steel for crossings, at the least cost.",
        _table(["scrap X", "scrap Y", "scrap Z"], columns),
        {
            f"The batch must weigh exactly {batch} tonnes.": f"x + y + z = {batch}",
            f"At least {least}% of it must be manganese.": f"{_sum(manganese, 'xyz')} >= {least}(x + y + z)",
            f"At most {most}% of it may be chromium.": f"{_sum(chromium, 'xyz')} <= {most}(x + y + z)",
            f"Scrap Y may make up at most {share}% of it.": f"100 y <= {share}(x + y + z)",
        },
        "x, y and z for the tonnes of each scrap",
        f"min {_sum(costs, 'xyz')}",
    )


def shifts(chance: Random) -> Story:
    needs, wages, names = _some(chance, 5, 3, 9), _some(chance, 5, 2, 5), [f"x{day}" for day in range(1, 6)]
    working = [f"{names[day - 2]} + {names[day - 1]} + {names[day]}" for day in range(5)]
    return Story(
        "A depot's rota repeats every five days. A driver works three days running and rests for two, so one "
        "who starts on day 4 works days 4, 5 and 1. The wages are to be as low as possible.",
        _table([f"day {day}" for day in range(1, 6)], {"a driver's wage for that day": wages}),
        {
            f"Day {day + 1} needs at least {need} drivers.": f"{working[day]} >= {need}"
            for day, need in enumerate(needs)
        },
        "x1 to x5 for the numbers of drivers who start on each day",
        f"min {_sum([sum((wages * 2)[day : day + 3]) for day in range(5)], names)}",
        f"{', '.join(names)} integer",
    )


def fixed_charge(chance: Random) -> Story:
    unit, fixed = _some(chance, 3, 2, 9), [10 * charge for charge in _some(chance, 3, 4, 20)]
    sizes = [10 * size for size in _some(chance, 3, 4, 8)]
    need, least = 5 * chance.randint(15, 21), chance.choice([20, 30])
    rules = {f"Exactly {need} tonnes must be handled.": f"x1 + x2 + x3 = {need}"}
    for yard, size in enumerate(sizes, 1):
        rules[f"Yard {yard} handles at most {size} tonnes if open, and none if closed."] = (
            f"x{yard} <= {size} y{yard}"
        )
    yard = chance.randint(1, 3)
    rules[f"If yard {yard} is open, it must handle at least {least} tonnes."] = f"x{yard} >= {least} y{yard}"
    return Story(
        "Any of three yards can be opened to handle a day's freight, at the least cost.",
        _table(["yard 1", "yard 2", "yard 3"], {"cost of opening": fixed, "cost a tonne": unit}),
        rules,
        "x1, x2 and x3 for the tonnes, and y1, y2 and y3, which are 1 if that yard is open and 0 if not",
        f"min {_sum(unit + fixed, ['x1', 'x2', 'x3', 'y1', 'y2', 'y3'])}",
        "y1, y2, y3 binary",
    )


def selection(chance: Random) -> Story:
    costs, benefits = _some(chance, 5, 3, 12), _some(chance, 5, 4, 20)
    budget, (p, q, r, s, t) = sum(costs) * 3 // 5, chance.sample("abcde", 5)
    return Story(
        "A railway may build any of five projects, each wholly or not at all. It wants the greatest benefit.",
        _table([f"project {name}" for name in "abcde"], {"cost": costs, "benefit": benefits}),
        {
            f"The budget is {budget}.": f"{_sum(costs, 'abcde')} <= {budget}",
            f"Project {p} can be built only if {q} is.": f"{p} <= {q}",
            f"Projects {r} and {s} cannot both be built.": f"{r} + {s} <= 1",
            f"If both {q} and {r} are built, then {t} must be.": f"{q} + {r} - {t} <= 1",
        },
        "a, b, c, d and e, which are 1 if that project is built and 0 if not",
        f"max {_sum(benefits, 'abcde')}",
        "a, b, c, d, e binary",
    )


STORIES = {
    story.__name__.replace("_", "-"): story
    for story in (production, transport, blending, shifts, fixed_charge, selection)
}


def _some(chance: Random, count: int, least: int, most: int) -> list[int]:
    return [chance.randint(least, most) for _ in range(count)]


def _sum(coefficients: Sequence[int], names: Sequence[str]) -> str:
    return " + ".join(f"{a} {name}".removeprefix("1 ") for a, name in zip(coefficients, names, strict=True))


def _table(things: Sequence[str], rows: Mapping[str, Sequence[int]]) -> Table:
    return Table(["", *things], [[name, *values] for name, values in rows.items()])
