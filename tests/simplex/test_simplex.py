import random
from dataclasses import replace
from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ttp_core import min_cost_flow, simplex
from ttp_core.errors import InputError
from ttp_core.examples import programs, railway
from ttp_core.simplex import Constraint, LinearProgram, Variable, certificates

METHODS = ["tableau", "revised", "floating", "dual"]

TRANSPORT = """min 4a + 6b + 5c + 3d
    a + b = 0.1; c + d = 0.2
    a + c = 0.15; b + d = 0.15"""
AWKWARD = {
    "a redundant equality": (TRANSPORT, "optimal", Fraction(11, 10)),
    "the same equality three times": ("max x; x + y = 2; x + y = 2; 2x + 2y = 4", "optimal", 2),
    "a region of one point": ("max x + y; x + y <= 2; x >= 1; y >= 1", "optimal", 2),
    "an artificial variable basic at zero": ("max x + y + z; -x - y = 0; z <= 3", "optimal", 3),
    "a negative right-hand side": ("min x + 2y; -x - y <= -3; x - y <= -1", "optimal", 5),
    "no constraints": ("min x + y + 7", "optimal", 7),
    "no constraints, unbounded": ("max x - y", "unbounded", None),
    "no constraints, a free variable": ("min x; x free", "unbounded", None),
    "bounds alone": ("max x - y; -1 <= x <= 2; -3 <= y <= 4", "optimal", 5),
    "no variables": ("min 3", "optimal", 3),
    "every variable fixed": ("max x; 2 <= x <= 2; 3x = 6", "optimal", 2),
    "every variable fixed, wrongly": ("max x; 2 <= x <= 2; 3x = 7", "infeasible", None),
    "an empty row that holds": ("min x; 0x <= 1; 0x = 0", "optimal", 0),
    "an empty row that fails": ("min x; 0x >= 1", "infeasible", None),
    "infeasible only through bounds": ("min x; x + y >= 5; 0 <= x <= 2; 1 <= y <= 2", "infeasible", None),
    "infeasible, and so is its dual": ("max x + y; x - y >= 1; y - x >= 1", "infeasible", None),
    "a range": ("max x + y; r: 1 <= x + 2y <= 4; x <= 2", "optimal", 3),
    "a non-positive variable": ("max x + y; x <= 0; y - x <= 3; y <= 1", "optimal", 1),
    "names like the slacks'": ("max s1 + a2; s1 + a2 <= 3; s1 - a2 >= 1", "optimal", 3),
    "Beale's": (programs.beale(), "optimal", Fraction(-5, 4)),
}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("case", AWKWARD)
def test_awkward_cases(case, method, certify):
    problem, status, objective = AWKWARD[case]
    result = simplex.solve(problem, method=method)
    assert result.status == status
    assert result.objective == (pytest.approx(objective) if method == "floating" else objective)
    certify(simplex.linear_program(problem), result)
    assert status in result._repr_html_()


def test_the_awkward_cases_are_what_they_claim():
    assert "evict" in [
        step.kind for step in simplex.steps(AWKWARD["an artificial variable basic at zero"][0])
    ]
    last = simplex.solve(TRANSPORT).basis
    assert sum(j >= last.form.real for j in last.basic) == 1


@st.composite
def programs_of_every_shape(draw):
    small = st.integers(-4, 4) | st.sampled_from([0, 0.1, 0.3, Fraction(1, 3)])
    names = [f"x{j}" for j in range(draw(st.integers(1, 5)))]
    point = {name: draw(st.integers(-2, 3)) for name in names}
    trouble = draw(st.sampled_from([0, 0, 0, 3]))  # without it, the point is feasible

    def limits(level):
        level += draw(st.integers(-trouble, trouble))
        low, high = level - draw(st.integers(0, 3)), level + draw(st.integers(0, 3))
        return draw(st.sampled_from([(low, None), (None, high), (low, high), (level, level), (None, None)]))

    variables = [Variable(name, draw(small), *limits(point[name])) for name in names]
    rows = [Constraint(f"r{i}", {x: draw(small) for x in names}) for i in range(draw(st.integers(0, 5)))]
    rows = [Constraint(row.name, row.terms, *limits(row.at(point))) for row in rows]
    return LinearProgram(variables, rows, draw(st.booleans()), draw(small))


@settings(max_examples=200)
@given(lp=programs_of_every_shape())
def test_random_programs_agree_with_highs(lp, agrees_with_highs, certify, as_pulp):
    result = simplex.solve(lp)
    agrees_with_highs(lp, result)
    assert all(isinstance(v, Fraction) for v in [*result.values.values(), *result.duals.values()])
    for options in {"rule": simplex.bland}, {"method": "floating"}, {"method": "dual"}:
        other = simplex.solve(lp, **options)
        certify(lp, other)
        assert other.status == result.status
    for same in repr(lp), as_pulp(lp):
        again = simplex.solve(same)
        assert (again.status, again.objective) == (result.status, result.objective)


@given(programs_of_every_shape())
def test_the_revised_method_matches_the_tableau_pivot_for_pivot(lp):
    for full, revised in zip(simplex.steps(lp), simplex.steps(lp, method="revised"), strict=True):
        assert replace(full, basis=None) == replace(revised, basis=None)
        for fact in "basic", "rhs", "multipliers", "reduced_costs":
            assert list(getattr(full.basis, fact)) == list(getattr(revised.basis, fact))
        form = full.basis.form
        assert list(form.A @ full.basis.point) == list(form.b)
        assert min(full.basis.point, default=0) >= 0


def badly_scaled(seed, size=30, spread=4):
    """A degenerate, sparse LP with dependent rows, whose rows and columns are in wildly different units."""
    draw = random.Random(seed)
    units = {f"x{j}": Fraction(10) ** draw.randint(-spread, spread) for j in range(2 * size)}
    point = {x: draw.choice([0, 0, 1, 5]) / unit for x, unit in units.items()}
    rows = []
    for i in range(size):
        scale = Fraction(10) ** draw.randint(-spread, spread)
        terms = {x: draw.randint(-3, 3) * units[x] * scale for x in draw.sample(list(units), 6)}
        level = Constraint("", terms).at(point) + (draw.random() < 0.05) * scale * 40
        rows.append(Constraint(f"r{i}", terms, *draw.choice([(level, level), (level, None), (None, level)])))
    rows += [replace(row, name=f"again {row.name}") for row in rows[:3]]
    variables = [
        Variable(x, draw.randint(-2, 9) * unit, 0, draw.choice([None, 8 / unit])) for x, unit in units.items()
    ]
    return LinearProgram(variables, rows)


@pytest.mark.parametrize("seed", range(10))
def test_floating_point_matches_fractions_whatever_the_units(seed):
    lp = badly_scaled(seed, size=16)
    rounded, true = (simplex.solve(lp, method=method) for method in ("floating", "tableau"))
    assert rounded.status == true.status
    assert rounded.objective == (true.objective and pytest.approx(true.objective, rel=1e-8))


def mixed_magnitudes(seed, size=8):
    """A transportation problem with both tiny and huge supplies, and some prohibitive costs."""
    draw, graph = random.Random(seed), nx.DiGraph()
    amounts = [Fraction(draw.randint(1, 999), 7) * 10 ** draw.choice([-2, 0, 7]) for _ in range(size)]
    for i, (supply, demand) in enumerate(zip(amounts, draw.sample(amounts, size), strict=True)):
        graph.add_nodes_from([(f"from {i}", {"supply": supply}), (f"to {i}", {"supply": -demand})])
        for j in range(size):
            graph.add_edge(f"from {i}", f"to {j}", cost=draw.choice([0.1, 0.7, 3.3, 1e9 / 7]))
    return simplex.flow_program(graph)


@pytest.mark.parametrize("seed", range(10))
def test_floating_point_copes_with_mixed_magnitudes(seed):
    lp = mixed_magnitudes(seed)
    assert simplex.solve(lp, method="floating").objective == pytest.approx(
        simplex.solve(lp).objective, rel=1e-7
    )


@pytest.mark.parametrize("seed", range(12))
def test_flow_programs_agree_with_networkx(seed, certify):
    draw = random.Random(seed)
    graph = nx.MultiDiGraph()
    graph.add_nodes_from((i, {"demand": demand}) for i, demand in enumerate([-4, -1, 0, 0, 2, 3]))
    for _ in range(22):
        graph.add_edge(
            draw.randrange(6), draw.randrange(6), weight=draw.randint(-2, 9), capacity=draw.randint(0, 5)
        )
    lp = simplex.flow_program(graph)
    result = simplex.solve(lp)
    certify(lp, result)
    try:
        expected = nx.network_simplex(graph)[0]
    except nx.NetworkXUnfeasible:
        expected = None
    assert result.objective == expected


def test_dantzig_cycles_and_bland_cures_it():
    stuck = simplex.solve(programs.beale(), rule=simplex.dantzig)
    assert (stuck.status, stuck.reason, stuck.pivots, stuck.objective) == ("stopped", "a cycle", 6, 0)
    assert stuck.basis.basic == stuck.basis.form.start
    assert simplex.solve(programs.beale(), rule=simplex.bland).objective == Fraction(-5, 4)
    kinds = [step.kind for step in simplex.steps(programs.beale())]
    assert (kinds.count("cycle"), kinds[-1]) == (1, "optimal")


@pytest.mark.parametrize("size", [1, 3, 6])
def test_dantzig_visits_every_corner_of_the_cube(size):
    result = simplex.solve(programs.klee_minty(size))
    assert (result.pivots, result.objective) == (2**size - 1, 5**size)


def test_a_stopped_run_says_why_and_keeps_its_best_point():
    limited = simplex.solve(programs.train_plan(), max_pivots=2)
    assert (limited.status, limited.objective, limited.values) == ("stopped", 32, {"x": 4, "y": 3})
    assert "limit" in limited.reason
    assert simplex.solve(programs.train_plan(), max_pivots=3).status == "optimal"
    assert simplex.solve(programs.train_plan("x + y >= 3"), max_pivots=0).objective is None

    def impatient(basis):
        if basis.objective:
            raise KeyboardInterrupt
        return simplex.dantzig(basis)

    interrupted = simplex.solve(programs.train_plan(), rule=impatient)
    assert (interrupted.status, interrupted.reason, interrupted.objective) == ("stopped", "an interrupt", 20)


def test_false_certificates_are_refused():
    lp, best, prices = programs.train_plan(), {"x": 2, "y": 6}, {"track": 0.5, "crews": 1.5, "coaches": 0}
    assert certificates.proves_optimal(lp, best, prices)
    assert not certificates.proves_optimal(lp, {"x": 4, "y": 3}, prices)
    assert not certificates.proves_optimal(lp, {"x": 6, "y": 1}, prices)  # the right profit, but infeasible
    assert not certificates.proves_optimal(lp, best, {"track": 34 / 14, "crews": 0, "coaches": 0})
    assert not certificates.proves_infeasible(lp, {"track": -1, "crews": 0, "coaches": 0})
    assert not certificates.proves_unbounded(lp, best, {"x": 0, "y": 1})


def test_an_answer_that_rounding_has_spoilt_is_not_given(monkeypatch):
    monkeypatch.setattr(simplex.floating.Floating, "tolerance", 0.4)
    monkeypatch.setattr(simplex.floating, "_DOUBT", 100)
    result = simplex.solve(
        "max x + y + z/1000; x <= 1; y <= 1; z <= 1; z <= 1; x + 9z <= 99", method="floating"
    )
    assert (result.status, result.objective) == ("stopped", None)
    assert "rounding" in result.reason


def test_a_huge_coefficient_does_not_hide_a_violated_constraint():
    result = simplex.solve(
        """max x - 6y + z + 3w; -z + 1000000000 w >= 3999999997; -8x + 1000000000 z - 6w >= -1000000003
        1000000 x - 4z >= -2999994; -7 <= x <= -1; -4 <= y <= 4; -5/2 <= z <= 7/2; -4 <= w <= 4""",
        method="floating",
    )
    assert (result.status, result.objective) == ("optimal", 38)


def with_huge_coefficients(seed):
    """No choice of units tames these: a constraint holds both 10⁹ and 3, and is tight to within 3."""
    draw = random.Random(seed)
    point = {f"x{j}": draw.randint(-4, 4) for j in range(4)}
    rows = []
    for i in range(3):
        terms = {x: draw.choice([10**9, -(10**9), 10**6, *range(-4, 5)]) for x in draw.sample(list(point), 3)}
        rows.append(Constraint(f"r{i}", terms, Constraint("", terms).at(point) + draw.randint(-3, 1)))
    bounds = {
        x: (v - Fraction(draw.randint(0, 5), 2), draw.choice([v, v + 1, None])) for x, v in point.items()
    }
    return LinearProgram([Variable(x, draw.randint(-6, 6), *bounds[x]) for x in point], rows)


def test_floating_point_is_right_or_stops_whatever_the_coefficients():
    stopped = 0
    for seed in range(150):
        lp = simplex.dual(with_huge_coefficients(seed)) if seed % 2 else with_huge_coefficients(seed)
        rounded, true = simplex.solve(lp, method="floating"), simplex.solve(lp)
        stopped += rounded.status == "stopped"
        if rounded.status != "stopped":
            assert (rounded.status, rounded.objective) == (
                true.status,
                true.objective and float(true.objective),
            )
    assert stopped < 15  # or stopping always would pass


def test_supplies_that_miss_only_by_their_rounding_still_balance():
    thirds = "; ".join(f"{x} = 0.333333333333" for x in "xyz")
    assert simplex.solve(f"min x; {thirds}; x + y + z = 1", method="floating").status == "optimal"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"rule": "bland"}, "function"),
        ({"rule": lambda basis: 4}, "chose 4"),
        ({"method": "interior"}, "tableau"),
    ],
)
def test_bad_options_are_named(options, words):
    with pytest.raises(InputError, match=words):
        simplex.solve(programs.train_plan(), **options)


@pytest.mark.parametrize("method", [None, "tableau"])
def test_an_lp_past_the_limit_is_refused(method):
    with pytest.raises(InputError, match=r"3,001 rows|1,000,000 cells"):
        simplex.steps(LinearProgram([Variable(f"x{j}", -1, 0, 1) for j in range(3001)]), method=method)


def test_the_railways_multipliers_are_its_potentials():
    graph = railway()
    assert simplex.solve(simplex.flow_program(graph)).duals == min_cost_flow.solve(graph).potentials
    assert nx.utils.graphs_equal(graph, railway())
