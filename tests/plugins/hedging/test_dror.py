import math

import numpy as np
import pytest

import makebuy
from makebuy_hedging.plant.distributions import parse
from makebuy_hedging.solvers.rule_of_thumb.percentiles import percentile
from tests.ext.hedging.test_draws import CONTINUOUS, delays
from tests.plugins.hedging.plants import short_plant


def solved(**changes):
    return makebuy.solve(short_plant(**changes), "dror", time_limit=None, threads=1)


@pytest.mark.parametrize("text", [*CONTINUOUS, "constant(3)", "empirical(9, 1, 4)"])
def test_a_percentile_is_that_of_the_simulators_draws(text):
    assert percentile(parse(text), 0.99) == pytest.approx(np.quantile(delays(text), 0.99), rel=0.03)


def test_the_papers_plant_by_hand():
    """While the main plant is down, the brand lacks 2,710 − 1,500 a day and the generic 2,540 − 550."""
    result = solved()
    policy = result.plan["policy"][0]
    long_repair = 9.47 * math.log(100) ** (1 / 2.09)
    assert policy["brand_threshold"] == pytest.approx(1210 * long_repair + 2710, rel=1e-3)
    assert policy["generic_threshold"] == pytest.approx(1990 * 14 + 2540, rel=1e-3)
    assert (result.status, policy["policy"], policy["regular_rate"]) == ("feasible", "failure-triggered", 550)


def test_a_stock_that_misses_the_service_level_is_raised():
    result = solved(service_level=0.9995)
    assert result.status == "feasible"
    assert any("raised" in note for note in result.notes)


@pytest.mark.parametrize(
    ("changes", "words"), [({"policy": "regular"}, "is regular"), ({"urgent_cost": None}, "urgent_cost")]
)
def test_it_says_why_it_declines(changes, words):
    with pytest.raises(makebuy.InputError, match=words):
        solved(**changes)
