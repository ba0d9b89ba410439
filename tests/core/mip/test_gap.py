import numpy as np
import pytest

from makebuy.mip import Program, Session
from tests.core.mip.programs import every_backend


@every_backend
def test_the_gap_is_a_share_of_the_objective_with_its_constant(backend):
    """A knapsack whose constant takes away nearly all of its worth, which is far from settled at 5% of that worth."""
    rng = np.random.default_rng(1)
    weights = rng.integers(20, 100, (3, 25))
    worth = weights.sum(axis=0) + rng.integers(0, 30, 25)
    program = Program("max", constant=-0.49 * worth.sum())
    taken = program.add_variables(25, cost=worth, upper=1, integer=True)
    program.add_rows(3, np.arange(3)[:, None], taken, weights, upper=weights.sum(axis=1) // 2)
    with Session(program, backend=backend) as session:
        near, exact = session.solve(gap=0.05), session.solve(gap=0.0)
    for outcome in near, exact:
        assert outcome.objective == pytest.approx(worth @ outcome.values + program.constant)
    assert near.objective - 1e-6 <= exact.objective <= near.bound + 1e-6
    assert near.bound - near.objective <= 0.0501 * abs(near.objective)
