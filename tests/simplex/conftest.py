"""A second opinion on any result. It reads only the LP as it was written, never the standard form."""

import math

import pulp
import pytest

from ttp_core import pulp_models


def _limits(item):
    return -math.inf if item.lower is None else item.lower, math.inf if item.upper is None else item.upper


def _certify(lp, result):
    slip = 1e-6 if result.basis.tolerance else 0
    sense = -1 if lp.maximise else 1

    def levels(point):
        """Each variable and constraint, with its value at the point and the error allowed in it."""
        sums = [(x, [point[x.name]]) for x in lp.variables]
        sums += [(row, [a * point[x] for x, a in row.terms.items()]) for row in lp.constraints]
        return [(item, sum(terms), slip * (1 + sum(map(abs, terms)))) for item, terms in sums]

    def combined(weights):
        total = {x.name: 0 for x in lp.variables}
        for row in lp.constraints:
            for x, a in row.terms.items():
                total[x] += weights[row.name] * a
        return total

    if result.status == "infeasible":
        assert result.objective is None
        weights = {name: y if abs(y) > slip**2 else 0 for name, y in result.farkas.items()}
        total, noise = combined(weights), slip / 1000 * max(map(abs, weights.values()))
        needed = sum(y * _limits(row)[y < 0] for row in lp.constraints if abs(y := weights[row.name]) > noise)
        possible = sum(a * _limits(x)[int(a > 0)] for x in lp.variables if abs(a := total[x.name]) > noise)
        assert possible < needed
        return

    for item, level, error in levels(result.values):
        assert _limits(item)[0] - error <= level <= _limits(item)[1] + error
    if result.status == "unbounded":
        assert sense * sum(x.cost * result.ray[x.name] for x in lp.variables) < 0
        for item, drift, error in levels(result.ray):
            assert item.lower is None or drift >= -error
            assert item.upper is None or drift <= error
        return

    assert result.status == "optimal"
    primal = lp.constant + sum(x.cost * result.values[x.name] for x in lp.variables)
    charged = combined(result.duals)
    rates = [x.cost - charged[x.name] for x in lp.variables] + [result.duals[r.name] for r in lp.constraints]
    dual, noise = lp.constant, slip / 1000 * (1 + max(map(abs, rates), default=0))
    for (item, level, error), rate in zip(levels(result.values), rates, strict=True):
        if abs(rate) > noise:  # complementary slackness: it rests on the limit that its sign names
            limit = _limits(item)[int(sense * rate < 0)]
            assert abs(level - limit) <= error
            dual += rate * limit
        else:
            dual += rate * level
    assert max(abs(primal - dual), abs(primal - result.objective)) <= slip * (1 + abs(primal))


def _as_pulp(lp):
    model = pulp.LpProblem("peer", pulp.LpMaximize if lp.maximise else pulp.LpMinimize)
    xs = {
        x.name: model.add_variable(f"v{j}", *(None if v is None else float(v) for v in (x.lower, x.upper)))
        for j, x in enumerate(lp.variables)
    }
    model += pulp.LpAffineExpression({xs[x.name]: float(x.cost) for x in lp.variables}, float(lp.constant))
    for row in lp.constraints:
        total = pulp.LpAffineExpression({xs[x]: float(a) for x, a in row.terms.items()})
        if row.lower is not None:
            model += total >= float(row.lower)
        if row.upper is not None:
            model += total <= float(row.upper)
    return model


@pytest.fixture(scope="session")
def certify():
    return _certify


@pytest.fixture(scope="session")
def as_pulp():
    return _as_pulp


@pytest.fixture(scope="session")
def agrees_with_highs():
    def check(lp, result):
        _certify(lp, result)
        peer = pulp_models.solve(_as_pulp(lp))
        assert result.status == peer.status
        assert result.objective == (
            None if peer.objective is None else pytest.approx(peer.objective, abs=1e-6)
        )

    return check
