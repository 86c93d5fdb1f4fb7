"""Column generation for any rows and any pricing function.

    minimise or maximise  Σ_j c_j x_j    subject to  Σ_j a_ij x_j  ≤, ≥ or =  b_i,   x ≥ 0

The dual y_i is the rate at which the optimum changes as b_i rises, in either sense. A column's reduced cost
is c_j − Σ_i y_i a_ij. It improves a minimum if that is negative, and a maximum if it is positive.

While the columns in hand cannot meet the rows, the master is in phase I: it minimises what is missed, and
a column helps if its entries alone would improve that, whatever it costs. The same pricing function finds
one, for it is given phase I's duals magnified, further each time, until costs are lost in the rounding.
They never enter the master, so there is no "big M" that could be too small.

Only the pricing function knows which columns exist, so "optimal" and "infeasible" rest on its word.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

from ttp_core.column_generation.columns import Column, Duals, Rows, checked_columns, checked_rows, named
from ttp_core.column_generation.named_master import TRUSTED, NamedMaster
from ttp_core.column_generation.outcomes import Generated, MasterRound, Progress
from ttp_core.errors import InputError
from ttp_core.graphs import exact, written
from ttp_core.lagrangian import require_rounds
from ttp_core.runs import Followed, shown_by
from ttp_core.status import Status

ColumnPricing = Callable[[dict], Iterable[Column]]
_Asking = Callable[[Duals], list[Column]]

_MAGNIFIED = 2.0**10, 2.0**25, 2.0**40, 2.0**400  # times the dearest column in hand
_SOLVERS_INFINITY = 1e20
_IN_WORDS = {">=": "at least", "<=": "at most", "=": "exactly"}


def generate(
    rows: Rows,
    pricing: ColumnPricing,
    start: Iterable[Column] = (),
    maximise: bool = False,
    *,
    smoothing: float = 0,
    rounds: int | None = None,
) -> Generated:
    """Minimise, or `maximise`, an LP whose columns are too many to list.

    `rows` gives each row's sense and bound by its name: `{"7 m": (">=", 40)}`, or "<=", or "=".
    `pricing(duals)` is given each row's dual by name. It returns a list of `Column`s that improve, and []
    or its best column if none does. `start` holds any columns to begin with. If they cannot meet the rows,
    phase I asks the same pricing for more, at very large duals. With `smoothing`, from 0 to below 1, pricing
    first tries duals that keep that share of the last ones it saw. The run stops after so many `rounds`, or
    when interrupted, and keeps its plan.

    Returns a result with `status`, `objective`, `values` by column, `duals`, and `whole()`. If it is
    "infeasible", its `reason` names the rows. Raises `InputError` if a column names an unknown row.

    >>> patterns = [Column(1, {"7 m": 5}), Column(1, {"11 m": 3}), Column(1, {"7 m": 2, "11 m": 2})]
    >>> rows = {"7 m": (">=", 40), "11 m": (">=", 25)}
    >>> result = generate(rows, lambda duals: patterns)
    >>> result.status, round(result.objective, 2), result.whole().objective
    ('optimal', 15.5, 16.0)
    """
    run = generate_steps(rows, pricing, start, maximise, smoothing=smoothing, rounds=rounds)
    step = Followed(run, "column generation", "rounds", lambda step: len(step.rounds)).finish()
    if isinstance(step, Generated):
        return step
    return Generated(step.rows, maximise, step.rounds, "stopped", "interrupted")


@shown_by("commodities.own_columns:rounds")
def generate_steps(
    rows: Rows,
    pricing: ColumnPricing,
    start: Iterable[Column] = (),
    maximise: bool = False,
    *,
    smoothing: float = 0,
    rounds: int | None = None,
) -> Iterator[Progress]:
    """The steps of `generate`, for a Stepper. The arguments, and what is raised, are the same.

    A round has two steps, for the master and for pricing. Each holds the `rounds` so far, and the very
    last is the result.

    >>> *_, last = generate_steps({"7 m": (">=", 40)}, lambda duals: [Column(1, {"7 m": 5})])
    >>> last.objective, len(last.rounds)
    (8.0, 2)
    """
    rows = checked_rows(rows)
    _check_options(pricing, smoothing, rounds)
    master = NamedMaster(rows, maximise, checked_columns(start, rows, "The start"))

    def ask(duals: Duals) -> list[Column]:
        return checked_columns(pricing(dict(duals)), rows, "The pricing function")

    past: tuple[MasterRound, ...] = ()
    while now := master.solve():
        yield Progress(rows, maximise, (*past, now))
        for tried, asked in enumerate(_duals_to_try(now, past, smoothing)):
            too_large = tried and now.missed and max(map(abs, asked.values())) >= _SOLVERS_INFINITY
            offered = _if_it_answers(ask, asked) if too_large else ask(asked)
            entering = [c for c in offered if c not in master.columns and master.gain(c, now) > 0]
            if entering:
                break
        past += (replace(now, asked=asked, offered=tuple(offered), entering=tuple(entering)),)
        yield Progress(rows, maximise, past)
        if not entering:
            yield Generated(rows, maximise, past, *_verdict(master, rows, past[-1], ask))
            return
        if len(past) == rounds:
            yield Generated(rows, maximise, past, "stopped", "the limit on rounds")
            return
        master.add(entering)
    yield Generated(rows, maximise, past, "unbounded", "the columns in hand improve without limit")


def _duals_to_try(now: MasterRound, past: Sequence[MasterRound], smoothing: float) -> Iterator[Duals]:
    """Each may find nothing that helps. Only the last can end the run."""
    if now.missed:
        dearest = max((abs(column.cost) for column in now.columns), default=0) or 1
        yield from ({row: factor * dearest * y for row, y in now.duals.items()} for factor in _MAGNIFIED)
        return
    if smoothing and past and not past[-1].missed:
        yield {row: smoothing * past[-1].asked[row] + (1 - smoothing) * y for row, y in now.duals.items()}
    yield now.duals


def _if_it_answers(ask: _Asking, duals: Duals) -> list[Column]:
    """For duals that a sound pricing function may fail on: of the wrong sign, or too large for its solver."""
    try:
        return ask(duals)
    except TimeoutError:
        raise
    except Exception:
        return []


def _verdict(master: NamedMaster, rows: Rows, last: MasterRound, ask: _Asking) -> tuple[Status, str]:
    """What is known when no column enters."""
    if not master.is_believable(last):
        return "stopped", "the rows' numbers are too small or too far apart: count them in other units"
    if last.missed:
        return "infeasible", f"if the pricing is exact, for {_what_cannot_be_met(rows, last)}"
    best = max(last.offered, key=lambda column: master.gain(column, last), default=None)
    # The best column there is may well make a loss. A slip of sign looks the same, but knows better ones.
    if best and (gain := master.gain(best, last)) < -TRUSTED * abs(best.cost):
        for other in _if_it_answers(ask, {row: -y for row, y in last.duals.items()}):
            if master.gain(other, last) > (1 - TRUSTED) * gain:
                return "stopped", (
                    f"the pricing offered {best}, which does not improve: its reduced cost is "
                    f"{written(last.reduced_cost(best))}, though it knows {other}, with "
                    f"{written(last.reduced_cost(other))}. Check the sense and the signs"
                )
    return "optimal", "if the pricing is exact, for it found no column that improves"


def _what_cannot_be_met(rows: Rows, last: MasterRound) -> str:
    """Phase I's duals are not 0 on just the rows that stand in each other's way."""
    for row in last.missed:
        if not any(column.entries.get(row) for column in last.columns):
            sense, bound = rows[row]
            return f"row {row!r} needs {_IN_WORDS[sense]} {written(bound)}, and no column supplies it"
    clash = [row for row, dual in last.duals.items() if dual]
    rows_named = f"the rows {named(clash)} together" if clash[1:] else f"row {named(clash)}"
    return f"no columns can meet {rows_named}"


def _check_options(pricing: ColumnPricing, smoothing: float, rounds: int | None) -> None:
    if not callable(pricing):
        raise InputError("pricing must be a function of the duals: give its name, with no brackets after it.")
    if not 0 <= exact(smoothing, "The smoothing") < 1:
        raise InputError(f"The smoothing must be at least 0 and below 1, not {smoothing}.")
    if rounds is not None:
        require_rounds(rounds)
