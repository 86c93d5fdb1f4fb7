"""Exercises for lesson 04b: duality, and the revised simplex method."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from ttp_core.exercises import Mistake, OpenQuestion, compare, question, spelt_as
from ttp_core.exercises.lesson04 import QUARRY as QUARRY
from ttp_core.exercises.lesson04 import named_numbers
from ttp_core.exercises.lesson04b.checks import revised_simplex as revised_simplex
from ttp_core.exercises.lesson04b.given import first_basis as first_basis
from ttp_core.exercises.lesson04b.given import leaving_row as leaving_row
from ttp_core.exercises.lesson04b.own_dual import judge_dual
from ttp_core.simplex.program import Number
from ttp_core.tables import number

_NEAR_ENOUGH = 0.02  # a reader may round 2/3 to 0.67


@question(
    hint="Call the prices u, v and w. A train of kind x uses 1 of wagons, 1 of loading and 2 of shunting.",
    solution="`min 24u + 9v + 12w; u + v + 2w >= 3; 4u + v - w >= 5`: each column has become a constraint.",
    answer="min 24u + 9v + 12w; u + v + 2w >= 3; 4u + v - w >= 5",
)
def the_dual(text: str) -> str:
    return f"{judge_dual(QUARRY, text)} At their best, the prices prove the quarry's profit of 37."


@question(
    hint="One constraint has slack at (4, 5). Both variables are positive, which gives two equations.",
    solution="""
        Shunting uses 3 of its 12, so its price is 0. Both kinds of train break even: $u + v = 3$ and
        $4u + v = 5$. Hence $u = 2/3$ for wagons and $v = 7/3$ for loading.""",
    answer={"wagons": Fraction(2, 3), "loading": Fraction(7, 3), "shunting": 0},
)
def prices(answer: Mapping[str, Any]) -> str:
    names = [row.name for row in QUARRY.constraints]
    prices = dict(zip(names, named_numbers(answer, names), strict=True))
    if min(prices.values()) < 0:
        raise Mistake(
            "More of a resource cannot hurt, so no price is negative. If you found π, the prices are −π."
        )
    if prices["shunting"]:
        raise Mistake("At (4, 5) shunting has slack, and what is left over has a price of 0.")
    for name, reduced in QUARRY.reduced_costs(prices).items():
        if abs(float(reduced)) > _NEAR_ENOUGH:
            raise Mistake(
                f"Trains of kind {name} do run, so they must break even, but at your prices their "
                f"reduced profit is {number(float(reduced))}."
            )
    return "At these prices the resources are worth 37, which is the profit. So (4, 5) is optimal."


Services = Mapping[str, tuple[Number, Mapping[str, Number]]]


def best_service(services: Services, prices: Mapping[str, Number]) -> str | None:
    def reduced_profit(name: str) -> Number:
        profit, uses = services[name]
        return profit - sum(prices[resource] * amount for resource, amount in uses.items())

    best = max(services, key=reduced_profit)
    return best if reduced_profit(best) > 0 else None


@question(
    hint="A service's reduced profit is `profit - sum(prices[r] * amount for r, amount in uses.items())`.",
    solution="Charge each service for what it uses. The best one is worth adding only if something is left.",
    answer=best_service,
)
def pricing(function: Callable[..., Any]) -> str:
    services: Services = {
        "sleeper": (9, {"track": 2, "crews": 6, "coaches": 2}),
        "parcels": (3, {"track": 1, "crews": 1}),
        "railcar": (4, {"track": 3, "crews": 1}),
        "mail": (6, {"track": 2, "crews": 2, "coaches": 1}),
    }
    for values in (0.5, 1.5, 0), (0, 2, 1), (0, 0, 0), (3, 3, 3), (2, 1, 0):
        offer = dict(zip(["track", "crews", "coaches"], values, strict=True))
        given = spelt_as(function(dict(services), dict(offer)), services)
        left = {
            name: profit - sum(offer[resource] * amount for resource, amount in uses.items())
            for name, (profit, uses) in services.items()
        }
        right = best_service(services, offer)
        if given is not None and given not in list(services):
            raise Mistake(f"Return a service's name, such as 'mail', or None, and not {given!r}.")
        if given != right and (None in (given, right) or left[given] < left[right or ""]):
            facts = [f"{name} earns {number(left[name])}" for name in (given, right) if name]
            verdict = "" if right else ", and no service earns more than 0: return None"
            raise Mistake(
                f"At the prices {offer} you chose {given!r}, but after paying for what it uses, "
                f"{' and '.join(facts)}{verdict}."
            )
    return "You have written a pricing routine. In lesson 06, a shortest path search takes its place."


@question(
    hint="Both trains run, so both break even. Write v and w in terms of u, and keep all three ≥ 0.",
    solution="""
        From $2u + 2v = 4$ and $u + 3v + w = 5$ we get $v = 2 - u$ and $w = 2u - 1$. All three are at
        least 0 for $1/2 \\le u \\le 2$, and then $v$ runs from 3/2 down to 0. One more crew gains the
        least of these prices, 0, and one fewer loses the greatest, 3/2.""",
    answer={"one more": 0, "one fewer": 1.5},
)
def at_a_kink(answer: Mapping[str, Any]) -> str:
    more, fewer = named_numbers(answer, ["one more", "one fewer"])
    slips: dict[tuple, str] = {
        (1.5, 0): "The other way round: more of a resource is never worth more than less of it costs.",
        (1.5, 1.5): "3/2 is one optimal price for crews, but not the only one. What would stop a new crew?",
        (0, 0): "0 is one optimal price for crews, but not the only one. All 18 crews are at work.",
    }
    compare(
        (more, max(fewer, -fewer)),
        (0, 1.5),
        slips,
        "Find the least and the greatest optimal price for crews.",
    )
    return "A solver reports just one price between the two, and does not say that there are others."


selling_track = OpenQuestion(
    hint="Move the slider from 14 down to 6, and add up what each slot costs you on the way.",
    discussion="""
        A price holds only up to the next kink. The first four slots you give up cost 1/2 each, but
        the next four cost 2 each. So the eight cost you 10, and the offer of 8 is a loss; four slots at
        that rate would be a gain. Then there is what the LP leaves out. With 13 slots its best plan runs
        5¼ freight trains, and with whole trains a single slot can cost more than its price, or less.
        Nor does the model know what a rival on your line will do to your fares.""",
)
