"""Set tolls by hand, and watch the routes, the bound and the optimality conditions respond."""

from collections.abc import Mapping, Sequence

import ipywidgets

from ttp_core import column_generation, lagrangian
from ttp_core.graphs import Arc, arc_name
from ttp_core.multicommodity import Path, Problem
from ttp_core.tables import number
from ttp_core.views import Frame
from ttp_core.views.commodities import lagrangian_bound, shared_track
from ttp_core.widgets.playground import Playground

_RULES = {
    "θ = size / t": lagrangian.harmonic,
    "θ = size": lagrangian.constant,
    "θ halves": lagrangian.halving,
}


def sliders(problem: Problem, arcs: Sequence[Arc], *, highest: float = 8) -> Playground:
    """A slider for the toll on each of these `arcs`, from 0 to `highest`, above the routes and L(w).

    Raises `InputError` for an arc that is not in `problem`, or has no capacity.
    """
    controls = _toll_sliders(problem, arcs, highest)
    return Playground(
        lambda: lagrangian_bound.response(lagrangian.route(problem, _read(controls))), [*controls.values()]
    )


def curve(problem: Problem, arcs: Sequence[Arc], *, highest: float = 8) -> Playground:
    """As `sliders`, with L drawn along the first arc's toll."""
    controls = _toll_sliders(problem, arcs, highest)

    def draw() -> Frame:
        return lagrangian_bound.curve(lagrangian.route(problem, _read(controls)), arcs[0], highest=highest)

    return Playground(draw, [*controls.values()])


def step_rules(problem: Problem, *, rounds: int = 60) -> Playground:
    """So many `rounds` of the subgradient method on `problem`, for a choice of rule and first step."""
    rule = ipywidgets.Dropdown(options=list(_RULES), description="step rule")
    size = ipywidgets.SelectionSlider(options=[0.1, 0.25, 0.5, 1, 2, 4], value=1, description="size", **_LOOK)

    def draw() -> Frame:
        *_, last = lagrangian.steps(problem, rule=_RULES[rule.value](size.value), rounds=rounds)
        sentence = (
            f"After {len(last.bounds)} rounds the best bound is {number(max(last.bounds))}, and θ is "
            f"{number(last.size)}. The tolls: {shared_track.charges(last.next_tolls)}."
        )
        return Frame(sentence, lagrangian_bound.climb(problem, last.bounds))

    return Playground(draw, [rule, size])


def conditions(
    problem: Problem, plans: Mapping[str, Mapping[Path, float]], arcs: Sequence[Arc], *, highest: float = 8
) -> Playground:
    """Try to prove a plan optimal, with sliders for the tolls on `arcs` and for each commodity's price.

    `plans` gives each plan's flow on each path, by the plan's name. Raises `InputError` as
    `column_generation.check_conditions` does.
    """
    plan = ipywidgets.Dropdown(options=list(plans), description="plan", **_LOOK)
    on_arcs = _toll_sliders(problem, arcs, highest)
    free = lagrangian.route(problem).lengths
    prices = {name: _slider(f"σ {name}", length + highest, length) for name, length in free.items()}

    def draw() -> Frame:
        flows, w = plans[plan.value], _read(on_arcs)
        sigma = dict.fromkeys((k.name for k in problem.commodities), 0.0)
        sigma |= {name: slider.value for name, slider in prices.items()}
        verdict = column_generation.check_conditions(problem, flows, w, sigma)
        cost = number(sum(problem.length(path) * flow for path, flow in flows.items()))
        sentence = (
            f"Every condition holds. These prices prove that the plan, at a cost of {cost}, is optimal."
        )
        if not verdict.hold:
            sentence = f"No proof yet: {'; and '.join(verdict.failures.values())}."
        rows = [
            [shared_track.compact(p), f, problem.length(p, w), sigma[p.commodity]] for p, f in flows.items()
        ]
        tables = [verdict.table(reasons=False), shared_track.capped(["path", "f", "length", "σ"], rows)]
        picture = shared_track.draw_tolls(problem, w, list(flows))
        return Frame(sentence, picture, tables, verdict="right" if verdict.hold else None)

    return Playground(draw, [plan, *on_arcs.values(), *prices.values()])


_LOOK = {"style": {"description_width": "120px"}, "layout": {"width": "400px"}}


def _toll_sliders(problem: Problem, arcs: Sequence[Arc], highest: float) -> dict[Arc, ipywidgets.FloatSlider]:
    problem.checked_tolls(dict.fromkeys(arcs, highest))
    return {arc: _slider(f"w {arc_name(arc)}", highest) for arc in arcs}


def _slider(name: str, highest: float, value: float = 0) -> ipywidgets.FloatSlider:
    options = {"step": 0.25, "readout_format": ".2f", "continuous_update": False}
    return ipywidgets.FloatSlider(value, min=min(0, value), max=highest, description=name, **options, **_LOOK)


def _read(controls: Mapping[Arc, ipywidgets.FloatSlider]) -> dict[Arc, float]:
    return {arc: slider.value for arc, slider in controls.items()}
