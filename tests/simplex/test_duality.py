"""The dual of any LP, the dual simplex method, ranges, and the judge of a reader's own dual."""

import math
import random
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import highspy
import pytest
from shared_data import shared

from ttp_core import simplex
from ttp_core.errors import InputError
from ttp_core.examples import programs
from ttp_core.exercises import Mistake
from ttp_core.exercises.lesson04b.own_dual import judge_dual
from ttp_core.simplex import Constraint, LinearProgram, Variable, starts

with_cost = LinearProgram.with_cost

MIXED = "max 3x + 2y - z; a: x + 2y + 3z <= 10; b: 4x - y >= 2; c: 5x + 6y - 7z = 8; y free; z <= 0"
ITS_DUAL = "min 10u + 2v + 8w; u + 4v + 5w >= 3; 2u - v + 6w = 2; 3u - 7w <= -1; v <= 0; w free"


def degenerate(seed, size=4, *, bounded=True):
    """Small whole numbers and many tight constraints, with every kind of limit. Most are feasible."""
    draw = random.Random(seed)
    point = {f"x{j}": draw.choice([0, 0, 1, 2, -1]) for j in range(draw.randint(1, size))}

    def limits(level):
        level += draw.random() < 0.05
        low, high = level - draw.choice([0, 0, 2]), level + draw.choice([0, 0, 3])
        return draw.choice([(low, None), (None, high), (level, level), *[(low, high)] * bounded])

    def bounds(value):
        if bounded and draw.random() < 0.5:
            return limits(value)
        return draw.choice([(None, None), *[(0, None) if value >= 0 else (None, 0)] * 3])

    rows = [{x: draw.randint(-2, 3) for x in point} for _ in range(draw.randint(1, size + 1))]
    return LinearProgram(
        [Variable(x, draw.randint(-3, 3), *bounds(value)) for x, value in point.items()],
        [Constraint(f"r{i}", row, *limits(Constraint("", row).at(point))) for i, row in enumerate(rows)],
        maximise=draw.random() < 0.5,
        constant=draw.choice([0, 7]),
    )


def test_the_duals_optimum_is_the_primals(agrees_with_highs):
    seen = set()
    for seed in range(150):
        lp = degenerate(seed)
        best, other = simplex.solve(lp), simplex.solve(simplex.dual(lp))
        agrees_with_highs(other.lp, other)
        seen.add((best.status, other.status))
        assert best.objective == other.objective
    assert {("optimal", "optimal"), ("unbounded", "infeasible"), ("infeasible", "unbounded")} <= seen
    assert not seen & {("unbounded", "unbounded")}


def test_the_dual_of_the_dual_is_the_primal_and_its_solution_the_prices(certify):
    for seed in range(100):
        lp = degenerate(seed, bounded=False)
        assert simplex.dual(simplex.dual(lp)) == lp
        if (best := simplex.solve(lp)).status == "optimal":
            certify(lp, replace(best, duals=simplex.solve(simplex.dual(lp)).values))


@pytest.mark.parametrize("cells", [2000, 0], ids=["fractions", "floating"])
def test_the_dual_method_from_any_start(cells, certify, monkeypatch):
    cases = [(lp := degenerate(seed, 5), simplex.solve(lp)) for seed in range(120)]
    monkeypatch.setattr(starts, "_EXACT_CELLS", cells)
    for (lp, true), (_, unrelated) in pairwise(cases):
        for options in {}, {"rule": simplex.bland}, {"start": unrelated}, {"start": true}:
            result = simplex.solve(lp, method="dual", **options)
            assert result.status == true.status
            certify(lp, result)
        assert result.pivots == 0 or true.status != "optimal"


def test_dual_pivots_keep_the_reduced_costs_and_never_lower_the_cost():
    pivots = 0
    for seed in range(100):
        steps = [s for s in simplex.steps(degenerate(seed), method="dual") if s.dual and s.kind != "feasible"]
        assert not any(step.basis.improving for step in steps)
        costs = [step.basis.objective for step in steps]
        assert costs == sorted(costs)
        pivots += sum(step.kind == "pivot" for step in steps)
    assert pivots >= 40


def test_the_dual_of_beales_lp_cycles_under_the_dual_method_and_bland_cures_it():
    lp = simplex.linear_program(
        "min 0u + 0v + w; -1/4 u - 1/2 v <= -3/4; 8u + 12v <= 20; u + 1/2 v - w <= -1/2; -9u - 3v <= 6"
    )
    assert simplex.solve(lp, method="dual", rule=simplex.dantzig).reason == "a cycle"
    assert simplex.solve(lp, method="dual").objective == Fraction(5, 4)


def test_a_stopped_dual_run_offers_no_infeasible_point():
    result = simplex.solve("min x + y; x + 2y >= 4; 3x + y >= 3", method="dual", max_pivots=1)
    assert (result.status, result.values, result.objective) == ("stopped", {}, None)


def test_a_warm_start_survives_new_rows_and_bounds():
    text = "max 5x + 4y; track: x + 2y <= 14; crews: 3x + 2y <= 18; 0 <= x <= 4"
    best = simplex.solve(text)
    for change in "; y <= 5", "; 3 <= x <= 4", "; 0 <= y <= 5":
        warm = simplex.solve(text + change, method="dual", start=best)
        assert (warm.objective, warm.pivots) == (simplex.solve(text + change).objective, 1)


def test_each_range_ends_exactly_where_the_basis_stops_being_optimal():
    def stays(lp, best):
        first = next(simplex.steps(lp, method="dual", start=best)).basis
        free = {x.name for x in lp.variables if (x.lower, x.upper) == (None, None)}
        signed = [j for j in first.violated if first.form.columns[j].variable not in free]
        return not signed and not first.phase_two().improving

    ends = 0
    for seed in range(150):
        lp = degenerate(seed)
        if (best := simplex.solve(lp)).status != "optimal":
            continue
        report = simplex.sensitivity(lp)
        single = [row for row in lp.constraints if len({row.lower, row.upper} - {None}) == 1]
        cases = [(with_cost, x.name, x.cost, report.costs) for x in lp.variables]
        cases += [(LinearProgram.with_rhs, r.name, r.lower or r.upper or 0, report.bounds) for r in single]
        for changed, name, now, ranges in cases:
            rate = (best.values if changed is with_cost else best.duals)[name]
            for side, end in zip((-1, 1), ranges[name], strict=True):
                inside = end if math.isfinite(end) else now + side * 1000
                assert stays(new := changed(lp, name, inside), best)
                assert simplex.solve(new).objective == best.objective + rate * (inside - now)
                if math.isfinite(end):
                    ends += 1
                    assert not stays(changed(lp, name, end + Fraction(side, 10**6)), best)
    assert ends > 200


@pytest.mark.parametrize(("count", "method"), [(8, "tableau"), (60, "floating")])
def test_ranges_agree_with_highs(count, method):
    lp, peer = programs.services(count, resources=count // 2, seed=4), highspy.Highs()
    peer.setOptionValue("output_flag", False)
    xs = {x.name: peer.addVariable(obj=-float(x.cost)) for x in lp.variables}
    for row in lp.constraints:
        peer.addConstr(sum(float(a) * xs[x] for x, a in row.terms.items()) <= float(row.upper))
    peer.run()
    report, (_, theirs) = simplex.sensitivity(simplex.solve(lp, method=method)), peer.getRanging()
    for j, ours in enumerate(report.costs.values()):
        assert ours == pytest.approx((-theirs.col_cost_up.value_[j], -theirs.col_cost_dn.value_[j]))
    for i, (name, ours) in enumerate(report.bounds.items()):
        if report.result.duals[name] > 1e-9:  # HiGHS means something else by the range of a slack row
            assert ours == pytest.approx((theirs.row_bound_dn.value_[i], theirs.row_bound_up.value_[i]))


def test_the_report_and_its_warnings():
    report = simplex.sensitivity(programs.train_plan())
    assert report.costs == {"x": (2, 6), "y": (Fraction(10, 3), 10)}
    assert report.bounds == {"track": (10, 18), "crews": (14, 22), "coaches": (2, math.inf)}
    assert "right-hand side" in report._repr_html_()
    assert "degenerate" not in repr(report)
    assert "degenerate" in repr(simplex.sensitivity(programs.train_plan().with_rhs("track", 10)))
    assert "other optima" in repr(simplex.sensitivity("max x + y; x + y <= 1"))
    assert "other optima" not in repr(simplex.sensitivity("max x; r: x <= 1; x free"))
    assert simplex.sensitivity("max x; r: x <= 1; x free").bounds["r"] == (-math.inf, math.inf)
    assert simplex.sensitivity("max x; r: 1 <= x + y <= 4").bounds["r"] == (1, math.inf)
    assert simplex.sensitivity("min x + y; r: 1 <= x + y <= 4").bounds["r"] == (0, 4)


@pytest.mark.parametrize(
    "name",
    ["afiro", "adlittle", "blend", "kb2", "sc50a", "boeing2", "degen2", "galenet", "itest2", "woodinfe"],
)
def test_netlib(name, agrees_with_highs):
    lp = simplex.linear_program(shared(f"data/lp/{name}.mps"))
    best = simplex.solve(lp, method="dual")
    agrees_with_highs(lp, best)
    if best.status == "optimal" and name != "degen2":
        assert simplex.solve(simplex.dual(lp)).objective == pytest.approx(best.objective)
        report = simplex.sensitivity(best)
        for x in lp.variables[::25]:
            for end in filter(math.isfinite, report.costs[x.name]):
                inside = end + (x.cost - end) / 1000
                moved = simplex.solve(with_cost(lp, x.name, inside), method="dual", start=best)
                assert moved.objective == pytest.approx(
                    best.objective + (inside - x.cost) * best.values[x.name]
                )


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: simplex.sensitivity("max x; x <= 1; x integer"), "integer programme has no ranges"),
        (lambda: simplex.dual("max x; x <= 1; x integer"), "integer programme has no dual"),
        (lambda: simplex.sensitivity("max x; x <= 1; x >= 2"), "this LP is infeasible"),
        (lambda: simplex.sensitivity("max x"), "this LP is unbounded"),
        (lambda: simplex.sensitivity([1], [[1]], [1]), "from_arrays"),
        (lambda: simplex.solve(MIXED, start=["x"]), "only method='dual'"),
        (lambda: simplex.solve(MIXED, method="dual", start="x"), "a list of basic variables"),
        (lambda: simplex.solve(MIXED, method="dual", start=["q"]), "names 'q'"),
        (lambda: simplex.solve(MIXED, method="dual", start=["x"]), "it needs 3"),
        (lambda: simplex.solve(MIXED, method="dual", start=["x", "y⁺", "y⁻"]), "dependent"),
        (lambda: judge_dual(programs.services(40, 3), "min u"), "up to 30"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(InputError, match=words):
        call()


def disguised(lp, draw):
    """The same LP under other names, in another order, with some variables and constraints turned round."""
    names = {
        x.name: (f"p{j}", draw.choice([1, 1, -1]))
        for j, x in enumerate(draw.sample(lp.variables, len(lp.variables)))
    }

    def limits(item, k):
        return [
            None if side is None else k * side for side in (item.lower, item.upper)[:: 1 if k > 0 else -1]
        ]

    variables = [
        Variable(names[x.name][0], (k := names[x.name][1]) * x.cost, *limits(x, k)) for x in lp.variables
    ]
    rows = []
    for row in draw.sample(lp.constraints, len(lp.constraints)):
        k = draw.choice([1, 1, -1, 2])
        terms = {names[x][0]: k * names[x][1] * a for x, a in row.terms.items()}
        rows.append(Constraint(f"k{len(rows)}", terms, *limits(row, k)))
    return replace(lp, variables=sorted(variables, key=lambda x: x.name), constraints=rows)


def test_any_naming_and_order_passes_and_a_changed_number_does_not():
    for seed in range(50):
        lp, draw = degenerate(seed), random.Random(seed)
        answer = disguised(simplex.dual(lp), draw)
        assert "That is the dual" in judge_dual(lp, repr(answer))
        x = draw.choice(answer.variables)
        with pytest.raises(Mistake, match="coefficient in the objective"):
            judge_dual(lp, with_cost(answer, x.name, x.cost + 100))


def test_a_symmetric_lp_is_matched():
    cells = [(i, j) for i in range(5) for j in range(5)]
    rows = [
        Constraint(f"{'rc'[k]}{n}", {f"x{c[0]}{c[1]}": 1 for c in cells if c[k] == n}, 1, 1)
        for k in (0, 1)
        for n in range(5)
    ]
    lp = LinearProgram([Variable(f"x{i}{j}", 1 + (i == j)) for i, j in cells], rows)
    assert judge_dual(lp, disguised(simplex.dual(lp), random.Random(1)))
    with pytest.raises(Mistake, match="coefficient of"):
        judge_dual(lp, repr(simplex.dual(lp)).replace("r4 + c4", "r4 + 3 c4"))


@pytest.mark.parametrize(
    ("right", "slip", "words"),
    [
        ("min", "max", "must minimise"),
        (
            "; v <= 0",
            "",
            "v is the price of b, which is a ≥ constraint in a maximisation. So it must be ≤ 0, not ≥ 0",
        ),
        ("; w free", "", "w is the price of c, which is an equation .* must be free"),
        ("6w = 2", "6w >= 2", "constraint for y, .* needs =, since y is free"),
        ("7w <= -1", "7w >= -1", "constraint for z, .* needs ≤, since z is ≤ 0"),
        ("4v", "3v", "constraint for x, .* coefficient of v should be 4: x has 4 in b"),
        ("3u - 7w", "3u", "constraint for z, .* coefficient of w should be −7"),
        (">= 3", ">= 4", "right-hand side 3"),
        ("8w", "9w", "8, not 9"),
        ("; 3u - 7w <= -1", "", "one constraint for each variable"),
        ("8w", "8w + t", "one variable for each constraint"),
        ("10u", "10u^2", "cannot be read"),
    ],
)
def test_one_slip_is_named_and_nothing_else(right, slip, words):
    assert "u is the price of a, v is the price of b and w is the price of c" in judge_dual(MIXED, ITS_DUAL)
    with pytest.raises(Mistake, match=words) as mistake:
        judge_dual(MIXED, ITS_DUAL.replace(right, slip))
    assert str(mistake.value).lower().count("your ") <= 1


@pytest.mark.parametrize(
    ("primal", "answer"),
    [
        ("max x; x + s = 4", "min 4u; u >= 1; u >= 0"),
        ("max 2x - 3y; x + y <= 4", "min 4u; u >= 2; u >= -3; u >= 0"),
        ("max x + y; x + 2y <= 8; 1 <= y <= 3", "min 8u + v + 3w; u >= 1; 2u + v + w >= 1; v <= 0"),
        ("max x + y; x + 2y <= 8; 1 <= y <= 3", "min 8u - v + 3w; u >= 1; 2u - v + w = 1"),
        ("max 3x + y; 2x + y <= 8", "max 8p; 2p <= -3; p <= -1; p <= 0"),
    ],
)
def test_other_fair_ways_to_write_a_dual(primal, answer):
    assert "That is the dual" in judge_dual(primal, answer)
