"""The reader builds ruin and recreate (lesson 09)."""

import math
import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from ttp_core.errors import InputError
from ttp_core.examples import corridors
from ttp_core.exercises import Build, Mistake, Trace, plain, question
from ttp_core.exercises.checking.exercise import brief
from ttp_core.exercises.lesson09 import algorithm as worked
from ttp_core.exercises.lesson09.given import grid_of, neighbours, placements
from ttp_core.timetabling.instance import Instance
from ttp_core.timetabling.solver.layout import Placement
from ttp_core.timetabling.solver.result import describe
from ttp_core.timetabling.solver.search import Move, Step, total_loss
from ttp_core.views.timetables.solving import Moment, own_search
from ttp_core.views.wording import listed

_LINE = corridors.small()
_BY_DEPARTURE = ["Express", "Shuttle", "Freight", "Local", "Intercity"]
_OTHER = corridors.synthetic(stations=4, trains=6, period=60, seed=2)
_COUNT = "Does your count of the moves go up?"
_NEAREST = 4
_ROUNDING = 1e-6


def _paths(line: Instance, plan: Any, what: str) -> list[Placement]:
    try:
        return placements(line, plain(plan))
    except InputError as error:
        raise Mistake(f"{what} {brief(plan)}, but {error}.") from None


def _same(paths: Sequence[Placement], others: Sequence[Placement]) -> bool:
    return [path.offsets for path in paths] == [path.offsets for path in others]


def _put_back(line: Instance, old: Sequence[Placement], order: Sequence[str], plan: Any) -> Iterator[Step]:
    """The steps from the `old` paths to the `plan` that recreate returned."""
    grid, new = grid_of(line), _paths(line, plan, "recreate returns")
    numbers = [line.trains.index(line.train(train)) for train in order]
    for j, request in enumerate(line.trains):
        if j not in numbers and new[j].offsets != old[j].offsets:
            raise Mistake(f"{request.id} is not in the order, so it must keep its path.")
    move = Move([old[j] for j in numbers], [new[j] for j in numbers], math.inf, accepted=False)
    paths = [grid.cancelled[j] if j in numbers else path for j, path in enumerate(old)]
    yield Step("ruin", tuple(paths), move)
    for count, (j, train) in enumerate(zip(numbers, order, strict=True), 1):
        best, fits = grid.insert(j, paths), new[j].offsets is None or grid.fits(new[j], paths)
        others = [] if fits else [line.trains[k].id for k in grid.in_the_way(new[j], paths)]
        paths[j] = new[j]
        step = Step("insert", tuple(paths), move, count)
        said = f"{train} comes back with the path '{describe(new[j].offsets)}'"
        if not fits:
            raise Mistake(
                f"{said}, which conflicts with {listed(others or [train])}. "
                "Each train must see those that came back before it.",
                Moment(step, 0),
            )
        if new[j].loss > best.loss + _ROUNDING:
            raise Mistake(
                f"{said} and loses {new[j].loss:g}, but a free path loses only {best.loss:g}. "
                "Take all the trains of the order out first, and then put them back in that order.",
                Moment(step, 0),
            )
        yield step


@question(
    hint="Build a new dict without the trains of `order`. Then add them to that dict one by one.",
    solution="Each call of `best_free_path` sees the trains that stayed, and those that are back.",
    answer=worked.recreate,
)
def _recreate(recreate: Callable) -> None:
    first = worked.recreate(_LINE, {}, _BY_DEPARTURE)
    for line, plan, order in [
        (_LINE, {}, _BY_DEPARTURE),
        (_LINE, first, ["Intercity", "Freight", "Local"]),
        (_LINE, first, ["Shuttle", "Express"]),
        (_LINE, first, []),
        (_OTHER, {}, [train.id for train in _OTHER.trains]),
    ]:
        new = recreate(line, plan, order)
        try:
            list(_put_back(line, placements(line, plan), order, new))
        except Mistake as mistake:
            raise Mistake(f"For the order {order}: {mistake}") from None


def _centres(near: Mapping[str, list[str]], answer: Any) -> list[str]:
    """The trains that this ruin could have begun with."""
    order = plain(answer)
    if order is None:
        raise Mistake("ruin must return the list. dice.shuffle changes a list in place, and returns nothing.")
    if not isinstance(order, tuple):
        raise Mistake(f"ruin must return a list of trains, and not {answer!r}.")
    centres = [train for train in near if sorted(order) == sorted([train, *near[train][:_NEAREST]])]
    if not centres:
        raise Mistake(f"ruin returns {list(order)}, which is not one train with its four nearest neighbours.")
    return centres


@question(
    hint="`dice.choice` needs a list, such as `list(near)`. `dice.shuffle` works in place.",
    solution="The slice `[:4]` is content with a shorter list, and makes a copy that we may shuffle.",
    answer=worked.ruin,
)
def _ruin(ruin: Callable) -> None:
    near = {"A": [*"BCDEF"], "B": ["A"], "C": [*"FA"], "D": ["A"], "E": ["A"], "F": [*"CAB"], "G": []}
    dice = random.Random(0)
    try:
        orders = [plain(ruin(near, dice)) for _ in range(300)]
    except Mistake as crash:
        if not isinstance(crash.__cause__, KeyError | TypeError):
            raise
        raise Mistake(f"{crash} Mind that near is a dict, and dice.choice needs a list.") from None
    try:
        seen = {centre for order in orders for centre in _centres(near, order)}
    except Mistake as mistake:
        raise Mistake(f"For near = {near}: {mistake}") from None
    if missed := [train for train in near if train not in seen]:
        raise Mistake(f"For near = {near}, 300 calls never began with {listed(missed)}. Let the dice choose.")
    if not {("A", "B"), ("B", "A")} <= {*orders}:
        raise Mistake("The same trains always come in the same order. Shuffle them, the chosen one too.")
    dice.seed(0)
    if orders[:9] != [plain(ruin(near, dice)) for _ in range(9)]:
        raise Mistake("The same seed gave another answer. Use dice, not the random module, so runs repeat.")


def _require_verdict(worse_by: float, temperature: float, luck: float, answer: Any) -> bool:
    right, on = worked.accept(worse_by, temperature, luck), f"accept({worse_by:g}, {temperature:g}, {luck:g})"
    if plain(answer) not in (True, False):
        raise Mistake(f"{on} must be True or False, and not {answer!r}.")
    if bool(answer) != right:
        if worse_by <= 0:
            why = "a move that is no worse is always kept"
        elif temperature == 0:
            why = "at the temperature 0 no worse move is kept"
        else:
            chance = math.exp(-worse_by / temperature)
            why = f"the chance is {chance:.3f}, and luck is {'below' if right else 'above'} that"
        raise Mistake(f"{on} gives {bool(answer)}, but {why}.")
    return right


@question(
    hint="Deal first with a move that is no worse, then with the temperature 0. Then use `math.exp`.",
    solution="Testing `worse_by` first also keeps `math.exp` from overflowing on a great gain.",
    answer=worked.accept,
)
def _accept(accept: Callable) -> None:
    worse = [(8, 10, 0.44), (8, 10, 0.46), (0.5, 0.5, 0.3), (0.5, 0.5, 0.4), (30, 1, 0.01), (1, 100, 0.98)]
    for case in [(-7, 10, 0.99), (0, 10, 0.99), *worse, (8, 0, 0.01), (0, 0, 0.5), (-900, 0.1, 0.5)]:
        _require_verdict(*case, accept(*case))


def _rolled_with(seed: int, luck: float, moves: int) -> bool:
    """Can dice with this seed give this luck? A roll uses up two words of random bits, and a choice one."""
    even, odd = random.Random(seed), random.Random(seed)
    odd.getrandbits(32)
    return any(luck in (even.random(), odd.random()) for _ in range(100 * moves))


class _Referee:
    """Follows the reader's current plan and incumbent from move to move."""

    def __init__(self, trace: Trace) -> None:
        self.trace = trace
        self.line, start, self.moves, self.hottest, self.seed = trace.arguments
        self.current = _paths(self.line, start, "The search starts from")
        self.least, self.made, self.temperature = total_loss(self.current), 0, self.hottest
        self.unjudged: Step | None = None
        self.lucks: list[float] = []

    def __iter__(self) -> Iterator[Moment]:
        near, order = neighbours(self.line), None
        yield Moment(Step("start", tuple(self.current)), self.least)
        for call in self.trace:
            if call.name == "ruin":
                _centres(near, order := plain(call.result))
            elif call.name == "recreate":
                yield from self._keep_unasked()
                yield from self._move(order, call.arguments[1], call.arguments[2], call.result)
                order = None
            elif call.name == "accept":
                worse_by, temperature, luck = call.arguments
                yield self._judge(worse_by, temperature, luck, call.result)
        returned = self.trace.result
        yield from self._keep_unasked()
        if self.made != self.moves:
            raise Mistake(f"Your loop made {self.made} moves, and was asked for {self.moves}.")
        if len(self.lucks) > 2 and len({*self.lucks}) == 1:
            raise Mistake(f"Luck was {self.lucks[0]:g} every time. Roll dice.random() afresh for each move.")
        if self.lucks and self.seed is not None and not _rolled_with(self.seed, self.lucks[0], self.moves):
            raise Mistake(
                "Your luck does not come from the seed, so the run would not repeat. "
                "Make dice = random.Random(seed) inside improve, and roll dice.random()."
            )
        paths = _paths(self.line, returned, "Your loop returns")
        if abs(total_loss(paths) - self.least) > _ROUNDING:
            raise Mistake(
                f"You return a plan that loses {total_loss(paths):g}, but the best that you met loses "
                f"{self.least:g}. Keep the incumbent apart from the current plan."
            )

    def _move(self, ruined: Any, plan: Any, order: Any, new: Any) -> Iterator[Moment]:
        self.made += 1
        if self.made > self.moves:
            raise Mistake(f"Your loop begins move {self.made}, and was asked for {self.moves}. {_COUNT}")
        if not _same(_paths(self.line, plan, "You hand recreate"), self.current):
            raise Mistake(
                f"Move {self.made} does not begin from the current plan, which loses "
                f"{total_loss(self.current):g}. That is the last plan that was accepted."
            )
        if ruined is None or sorted(plain(order)) != sorted(ruined):
            raise Mistake(f"Move {self.made} must take its trains from a new call of ruin.")
        for self.unjudged in _put_back(self.line, self.current, plain(order), new):  # noqa: B020
            yield Moment(self.unjudged, self.least)

    def _judge(self, worse_by: float, temperature: float, luck: float, answer: Any) -> Moment:
        if self.unjudged is None:
            raise Mistake("Call accept once for each move, after recreate.")
        old, new = total_loss(self.current), total_loss(self.unjudged.paths)
        if abs(worse_by - (new - old)) > _ROUNDING:
            raise Mistake(
                f"The new plan loses {new:g} and the current one {old:g}, so it is worse by {new - old:g}. "
                f"You told accept {worse_by:g}."
            )
        at = f"In move {self.made} of {self.moves} the temperature is {temperature:g}"
        if not 0 <= temperature <= self.temperature:
            raise Mistake(f"{at}. It must fall from {self.hottest:g} towards 0, and never rise.")
        if self.made > 0.75 * self.moves + 1 and temperature > self.hottest / 2:
            raise Mistake(
                f"{at}, and it began at {self.hottest:g}. By now it should be much cooler. {_COUNT}"
            )
        if self.made < 0.25 * self.moves and temperature == 0 < self.hottest:
            raise Mistake(f"{at} already. It should fall from {self.hottest:g} little by little.")
        if not 0 <= luck < 1:
            raise Mistake(f"Luck is a random number between 0 and 1, and not {luck:g}.")
        self.temperature = temperature
        self.lucks.append(luck)
        return self._settle(self.unjudged, _require_verdict(worse_by, temperature, luck, answer), luck)

    def _keep_unasked(self) -> Iterator[Moment]:
        """A loop need not ask about a move that is no worse."""
        if self.unjudged and total_loss(self.unjudged.paths) > total_loss(self.current) + _ROUNDING:
            raise Mistake(f"Move {self.made} made the plan worse, and accept was not asked about it.")
        if self.unjudged:
            yield self._settle(self.unjudged, accepted=True, luck=0)

    def _settle(self, last: Step, accepted: bool, luck: float) -> Moment:
        self.current, self.unjudged = list(last.paths) if accepted else self.current, None
        self.least = min(self.least, total_loss(self.current))
        move = last.move and last.move._replace(accepted=accepted)
        return Moment(
            Step("judge", tuple(self.current), move, last.put_back), self.least, self.temperature, luck
        )


def _trials() -> dict[str, tuple]:
    first = worked.recreate(_LINE, {}, _BY_DEPARTURE)
    best = worked.recreate(_LINE, first, ["Intercity", "Freight", "Local"])
    return {
        "the five trains": (_LINE, first, 40, 10, 1),
        "the five trains, all cancelled at first, at the temperature 0": (_LINE, {}, 12, 0, 2),
        **{f"their best plan, very hot, with seed {n}": (_LINE, best, 8, 1000, n) for n in range(4)},
        "six trains on another line": (_OTHER, {}, 10, 5, 3),
        "no moves at all": (_LINE, first, 0, 10, 0),
    }


search = Build(
    parts=[_recreate, _ruin, _accept],
    loop=worked.improve,
    hint="Keep two plans, `current` and `best`. Every move begins from `current`, and is compared with it.",
    solution="`recreate` returns a new dict, so undoing a move takes no work: we just do not keep it.",
    referee=lambda trace: iter(_Referee(trace)),
    trials=_trials,
    view=own_search,
    most_calls=6000,
)
