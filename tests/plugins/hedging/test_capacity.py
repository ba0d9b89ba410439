import numpy as np
import pytest

import makebuy
from makebuy_hedging.plant.policy import REGULAR, Policy
from makebuy_hedging.simulation.runs import Run
from makebuy_hedging.simulation.simulator import Simulator


def flat_out(problem):
    """What is made of a generic whose demand is beyond the plant."""
    return Simulator(problem).simulate([Policy(REGULAR)], Run(1, 400_000.0 / len(problem.lifetimes), 16))[1].made.mean()


@pytest.mark.parametrize("facilities", [1, 3, 20])
def test_the_mean_deficit_is_exact_with_one_ratio_of_rates(facilities):
    problem = makebuy.generate("hedging", {"facilities": facilities, "generic_load": 3}, seed=facilities)
    assert problem.generic.demand - problem.mean_deficit == pytest.approx(flat_out(problem), rel=0.005)


@pytest.mark.parametrize("facilities", [2, 5, 20])
def test_with_unequal_ratios_it_never_overstates_the_shortfall(facilities):
    problem = makebuy.generate("hedging", {"facilities": facilities, "generic_load": 9, "availability": 0.8})
    table = problem.tables["facilities"]
    rates = table["generic_rate"] * np.linspace(0.2, 2, facilities)
    problem = problem.replace(tables={"facilities": {**table.columns, "generic_rate": rates}})
    made = flat_out(problem)
    assert 0.995 * made < problem.generic.demand - problem.mean_deficit < 1.7 * made
