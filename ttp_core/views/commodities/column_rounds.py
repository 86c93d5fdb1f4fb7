"""Column generation, a frame at a time: flows, prices, pricing, bounds, and the columns that enter."""

from collections.abc import Sequence
from itertools import accumulate

from matplotlib.ticker import MaxNLocator

from ttp_core.column_generation import Added, Bounded, Plan, Priced, Result, Round, Solved, Step, Tolled
from ttp_core.graphs import arc_name
from ttp_core.multicommodity import Path, Problem
from ttp_core.multicommodity.problem import NOTHING
from ttp_core.tables import Cell, Mark, Table, number
from ttp_core.views import Frame, View, style
from ttp_core.views.commodities import lagrangian_bound
from ttp_core.views.commodities.shared_track import capped, charges, compact, draw_loads, draw_tolls, listing
from ttp_core.views.wording import counted

_PSEUDOCODE = [
    "solve the restricted master",
    "read the tolls w and the prices σ from its duals",
    "for each commodity: shortest path under c + w, less σ",
    "bound the optimum:  L(w) ≤ z* ≤ the master's value",
    "if some reduced costs are negative: add those paths, and repeat",
    "otherwise stop",
]
_MOST_COLUMNS = 8


def rounds(problem: Problem) -> View:
    """For `column_generation.steps`."""

    def draw(step: Step) -> Frame:
        match step:
            case Solved():
                return _solved(step.round)
            case Tolled():
                return _tolled(step.round)
            case Priced():
                return _priced(step.round, step.commodity)
            case Bounded():
                return _bounded(step.round)
            case Added():
                return _added(step.round, step.paths)
            case Result():
                return _ended(problem, step)

    return View("Column generation", _PSEUDOCODE, draw)


def bounds(last: Round, *, size: tuple[float, float] = style.SIZE) -> style.Picture:
    """The bounds of each round, in the phase that this round belongs to."""
    feasible = last.plan.feasible
    shown = [(count, b.lower, b.upper) for count, b in enumerate(last.bounds, 1) if b.feasible == feasible]
    counts, lower, upper = zip(*shown, strict=True)
    best = list(accumulate(lower, max))
    alt = f"Bounds by round. The optimum lies between {number(best[-1])} and {number(upper[-1])}."
    picture, ax = style.canvas(alt, size)
    ax.vlines(counts, best, upper, color=style.FAINT, lw=8)
    ax.plot(counts, upper, "v-", color=style.BLUE, lw=2, ms=8, label="master's value")
    ax.plot(counts, best, "^--", color=style.ORANGE, lw=2, ms=8, label="best L(w) so far")
    ax.plot(counts, lower, ".", color=style.INK, label="L(w)")
    ax.set(xlabel="round", ylabel="cost" if feasible else "amount left behind")
    ax.set_xlim(counts[0] - 0.4, max(counts[-1], counts[0] + 3) + 0.4)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    lagrangian_bound.legend_above(ax)
    return picture


def matrix(problem: Problem, paths: Sequence[Path], *, entering: Sequence[Path] = ()) -> Table:
    """The path model's columns. An arc that none of them uses would have a row of zeros, and is left out."""
    columns = list(enumerate([*paths, *entering], 1))[-_MOST_COLUMNS:]

    def row(name: str, entries: Sequence[object], side: str) -> list[object]:
        marks: list[Mark | None] = ["good" if path in entering else None for _, path in columns]
        return [name, *map(Cell, entries, marks), side.replace(" ", "\N{NO-BREAK SPACE}")]

    rows = [row("cost", [problem.length(path) for _, path in columns], "")]
    for k in problem.commodities:
        if any(ones := [1 if path.commodity == k.name else None for _, path in columns]):
            rows.append(row(k.name, ones, f"= {number(k.demand)}"))
    for arc, capacity in problem.capacity.items():
        if any(ones := [1 if arc in path.arcs else None for _, path in columns]):
            rows.append(row(arc_name(arc).replace(" → ", "→"), ones, f"≤ {number(capacity)}"))
    return capped(["", *(_label(count) for count, _ in columns), ""], rows)


def flow_table(plan: Plan, *, newest: Path | None = None) -> Table:
    rows: list[list[object]] = []
    for count, (path, flow) in enumerate(plan.flows.items(), 1):
        amount = Cell(flow, "focus" if path == newest else None if flow > NOTHING else "muted")
        rows.append([_label(count), path.commodity, compact(path), amount])
    rows += [["", name, "left behind", Cell(amount, "bad")] for name, amount in plan.left_behind.items()]
    return capped(["", "", "path", "flow"], rows)


def price_table(plan: Plan) -> Table:
    return capped(["commodity", "price σ"], list(plan.sigma.items()))


def reduced_cost_in_numbers(plan: Plan, path: Path) -> str:
    """Such as "2 + (1 + 3) − 7 = −1"."""
    terms = []
    for arc in path.arcs:
        cost, toll = number(plan.problem.cost(path.commodity, arc)), plan.tolls[arc]
        terms.append(f"({cost} + {number(toll)})" if toll else cost)
    sigma = plan.sigma[path.commodity]
    less_sigma = f"{'−' if sigma >= 0 else '+'} {number(abs(sigma))}"
    return f"{' + '.join(terms)} {less_sigma} = {number(plan.reduced_cost(path))}"


def _solved(now: Round) -> Frame:
    plan, value = now.plan, number(now.plan.objective)
    if not plan.feasible:
        sentence = f"The paths in hand cannot carry everything: at best, {value} must be left behind. "
        sentence += "Until that is 0, travel counts as free, and each unit left behind costs 1."
    else:
        sentence = f"The best plan on the {counted(len(plan.flows), 'path')} in hand costs {value}. "
        before = now.bounds[-2] if now.number > 1 else None
        if before and not before.feasible:
            sentence += "Nothing is left behind any more, so phase I is over and the real costs are back."
        elif before and before.upper - plan.objective > NOTHING:
            sentence += f"The new paths have saved {number(before.upper - plan.objective)}."
        elif before:
            sentence += "The new paths have saved nothing yet, but they change the prices."
        else:
            sentence += "It is feasible, so the true optimum z* is no higher."
    question = "How much will the master send on each of its paths, and which arcs will be full?"
    picture = draw_loads(plan.problem, plan.flows)
    return Frame(f"{_opening(now)} {sentence}", picture, [flow_table(plan)], 0, question)


def _tolled(now: Round) -> Frame:
    plan = now.plan
    if any(plan.tolls.values()):
        sentence = f"The duals put tolls on full arcs only: {charges(plan.tolls)}."
    else:
        sentence = "More capacity would not help these paths, and every toll is 0."
    sentence += (
        " A commodity's price σ is what a unit of it pays now, tolls included, on any path that it uses."
    )
    in_use = [path for path, flow in plan.flows.items() if flow > NOTHING]
    picture = draw_tolls(plan.problem, plan.tolls, in_use, name=_any_name(plan))
    question = "Which arcs can have a toll? What does one unit of each commodity then pay?"
    return Frame(f"{_opening(now)} {sentence}", picture, [price_table(plan)], 1, question)


def _priced(now: Round, name: str) -> Frame:
    plan, path = now.plan, now.routing.paths[name]
    reduced, sigma = plan.reduced_cost(path), plan.sigma[name]
    verdict = "That is negative, so the path is worth adding."
    if reduced >= 0:
        verdict = f"Even the shortest path saves nothing, so {name} gets no new column."
    sentence = (
        f"{_opening(now)} The shortest path for {name} under the tolls is {path.route}. "
        f"Its reduced cost is {reduced_cost_in_numbers(plan, path)}. {verdict}"
    )
    costs = [(arc, plan.problem.cost(name, arc), plan.tolls[arc]) for arc in path.arcs]
    rows: list[list[object]] = [[arc_name(arc), cost, toll, cost + toll] for arc, cost, toll in costs]
    rows += [["length", None, None, now.routing.lengths[name]], ["less σ", None, None, -sigma]]
    rows += [["reduced cost", None, None, Cell(reduced, "good" if reduced < 0 else "band")]]
    picture = draw_tolls(plan.problem, plan.tolls, [path], name=name)
    question = f"Which is the shortest path for {name} under these tolls? Does it beat σ = {number(sigma)}?"
    return Frame(sentence, picture, [Table(["arc", "c", "w", "c + w"], rows)], 2, question)


def _bounded(now: Round) -> Frame:
    lower, tables = number(now.bounds[-1].lower), [lagrangian_bound.bound_table(now.routing)]
    if not now.plan.feasible:
        sentence = f"The lower bound on the amount left behind is {lower}. "
        if now.proves_infeasible:
            sentence += "It is above 0, so no choice of paths can carry everything."
        else:
            sentence += "It is not above 0, so there may yet be a way to carry everything."
        tables = tables if now.routing.bound == now.bounds[-1].lower else []  # else staying behind is cheaper
    else:
        sentence = f"The same shortest paths give L(w) = {lower}. "
        if now.routing.bound < now.lower - NOTHING:
            sentence += f"That is worse than an earlier bound, so we keep {number(now.lower)}. "
        between = f"So z* lies between {number(now.lower)} and {number(now.upper)}."
        sentence += between if now.gap else "It equals the master's value: the bounds have met."
    question = "What lower bound L(w) do these shortest paths give?"
    return Frame(f"{_opening(now)} {sentence}", bounds(now), tables, 3, question)


def _added(now: Round, paths: Sequence[Path]) -> Frame:
    plan = now.plan
    named = [f"{_label(count)} for {path.commodity}" for count, path in enumerate(paths, len(plan.flows) + 1)]
    sentence = (
        f"{_opening(now)} The matrix gains {listing(named)}. A column holds its path's cost, a 1 in its "
        "commodity's row, and a 1 in the row of each arc that it uses."
    )
    table = matrix(plan.problem, list(plan.flows), entering=paths)
    picture = draw_tolls(plan.problem, plan.tolls, paths, name=_any_name(plan))
    question = "Which paths enter, and in which rows do their columns have a 1?"
    return Frame(sentence, picture, [table], 4, question)


def _ended(problem: Problem, result: Result) -> Frame:
    plan, question = result.round.plan, "Can we stop, and what do we then know?"
    if proof := result.proof:
        sentence = (
            f"Infeasible: {result.reason}. Under these tolls the demand must pay at least "
            f"{number(proof.paid)}, but even full arcs would collect only {number(proof.refund)}."
        )
        picture = draw_tolls(plan.problem, plan.tolls, list(proof.paths.values()), name=_any_name(plan))
        return Frame(sentence, picture, [lagrangian_bound.bound_table(proof)], 5, question)
    sentence = f"{result.status.capitalize()}: {result.reason}. "
    cost = number(plan.objective)
    if result.status == "optimal":
        sentence += f"The plan costs {cost}, and the tolls prove that no plan is cheaper, "
        sentence += f"although the master has seen only {counted(len(plan.flows), 'path')}."
    elif plan.feasible:
        sentence += f"The plan costs {cost}, and none costs less than {number(result.bound)}."
    return Frame(sentence, draw_loads(problem, plan.flows), [flow_table(plan)], 5, question)


def _opening(now: Round) -> str:
    return f"Round {now.number}." if now.plan.feasible else f"Round {now.number}, phase I."


def _any_name(plan: Plan) -> str | None:
    """Phase I's costs are 0 for every commodity, and not the network's own."""
    return None if plan.feasible else plan.problem.commodities[0].name


def _label(count: int) -> str:
    return "P" + str(count).translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"))
