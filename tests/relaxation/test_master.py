import time

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog
from scipy.sparse import csr_array

from ttp_core import master as module
from ttp_core.errors import SolverError
from ttp_core.master import Master

RANDOM = np.random.default_rng(0)
MATRIX = np.vstack([RANDOM.random((60, 90)) < 0.1, np.ones(90) / 20])
PROFITS = RANDOM.uniform(1, 9, 90)


def packing(sign=1):
    master = Master(maximise=sign > 0)
    master.add_rows([[]] * len(MATRIX), upper=1)
    master.add_columns(sign * PROFITS, csr_array(MATRIX.T))
    return master


def optimum(matrix, profits):
    return -linprog(-profits, A_ub=matrix, b_ub=np.ones(len(matrix))).fun


@pytest.mark.parametrize("sign", [1, -1])
def test_a_dual_is_the_rate_at_which_the_optimum_changes(sign):
    solution = packing(sign).solve()
    assert sign * solution.objective == approx(optimum(MATRIX, PROFITS))
    assert solution.duals.sum() == approx(solution.objective)
    assert (PROFITS - sign * solution.duals @ MATRIX).max() < 1e-6


def test_rows_and_columns_can_be_deleted():
    master = packing()
    master.solve()
    master.delete_rows([7, 3])
    master.delete_columns([0, 50])
    master.delete_columns([])
    smaller = np.delete(np.delete(MATRIX, [3, 7], axis=0), [0, 50], axis=1)
    assert master.solve().objective == approx(optimum(smaller, np.delete(PROFITS, [0, 50])))


def test_a_solve_in_many_stretches_keeps_to_its_deadline_and_can_go_on(monkeypatch):
    monkeypatch.setattr(module, "_PIVOTS_AT_A_TIME", 5)
    master, ticks = packing(), iter(range(1000))
    monkeypatch.setattr(time, "monotonic", lambda: next(ticks))  # each stretch seems to take a second
    with pytest.raises(TimeoutError):
        master.solve(deadline=2)
    assert master.solve().objective == approx(optimum(MATRIX, PROFITS))


def test_an_unbounded_master_is_an_error():
    master = Master(maximise=True)
    master.add_columns([1], [[]])
    with pytest.raises(SolverError, match="nbounded"):
        master.solve()
