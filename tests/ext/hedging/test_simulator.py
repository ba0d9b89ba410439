import math
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.hedging.references import BieleckiKumar
from makebuy_ext.hedging import simulator
from makebuy_hedging.plant.policy import GENERAL, REGULAR, TRIGGERED, URGENT, Policy
from makebuy_hedging.simulation.events import FIRST_DRAWS
from makebuy_hedging.simulation.intervals import standard_error
from makebuy_hedging.simulation.runs import Run
from makebuy_hedging.simulation.simulator import Simulator, StoppedError
from tests.plugins.hedging.plants import paper_plant

POLICIES = [
    Policy(REGULAR, 12_000, 11_000, 1900),
    Policy(TRIGGERED, 9000, 24_000, 550),
    Policy(GENERAL, 12_000, 20_000, 900, 15_000, 3000),
    Policy(URGENT, 5000, 40_000, 0, 25_000, 15_000),
]


@pytest.mark.parametrize("product", [0, 1], ids=["brand", "generic"])
@pytest.mark.parametrize("plant", [BieleckiKumar(), BieleckiKumar(demand=8.5)], ids=["light", "heavy"])
def test_it_matches_the_closed_form_of_bielecki_and_kumar(plant, product):
    thresholds = [0.0, 20.0, 100.0]
    problem = plant.problem(("brand", "generic")[product])
    found = Simulator(problem).simulate([Policy(REGULAR, z, z) for z in thresholds], Run(1, 1e6, 20))[product]
    out = np.array([plant.out_of_stock(threshold) for threshold in thresholds])
    truths = {"out_of_stock": out, "backlog": out / plant.decay, "shortfall": plant.gamma / plant.decay}
    for name, truth in truths.items():
        samples = getattr(found, name)
        assert (np.abs(samples.mean(axis=0) - truth) < 4 * standard_error(samples)).all()
        assert (standard_error(samples) < 0.03 * truth).all()


@pytest.mark.parametrize("policy", POLICIES, ids=lambda policy: policy.name)
def test_the_tail_at_an_edge_is_the_time_out_of_stock_with_that_threshold(policy):
    plant, run = Simulator(paper_plant()), Run(2, 50_000.0, 2, 2)
    lowest = policy.lowered()
    tails = plant.simulate([lowest], run, survival=True)
    edges = [np.searchsorted(product.levels, [30, 2000, 9000, 20_000]) for product in tails]
    raised = [
        lowest.raised(*pair) for pair in zip(*(t.levels[e] for t, e in zip(tails, edges, strict=True)), strict=True)
    ]
    for tail, direct, edge in zip(tails, plant.simulate(raised, run), edges, strict=True):
        assert direct.out_of_stock.min() > 0
        assert tail.survival[:, 0, edge] == pytest.approx(direct.out_of_stock, rel=1e-6)


def test_neither_threads_nor_other_policies_change_a_path():
    problem, run = paper_plant(), Run(3, 20_000.0, 5, 2)
    together = Simulator(problem, threads=3).simulate(POLICIES, run)[1]
    for index, policy in enumerate(POLICIES):
        alone = Simulator(problem).simulate([policy], run)[1]
        assert (alone.backlog[:, 0] == together.backlog[:, index]).all()
        assert (alone.making_cost[:, 0] == together.making_cost[:, index]).all()


def test_policies_keep_their_own_delays_beyond_those_that_are_shared():
    plant, run = Simulator(paper_plant()), Run(3, 60_000.0, 1)
    small, smaller = (Policy(URGENT, 0, 9000 + quantity, 0, 9000, quantity) for quantity in (250, 200))
    together = plant.simulate([smaller, small], run)[1]
    assert together.delivered[0, 1] * run.days / small.order_quantity > 2**17
    assert together.backlog[0, 1] == plant.simulate([small], run)[1].backlog[0, 0]


def test_memory_does_not_grow_with_the_horizon():
    def peak(days):
        tracemalloc.start()
        plant.simulate(POLICIES, Run(1, days, 1), survival=True)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    plant = Simulator(paper_plant())
    peak(1.0)
    assert peak(1e7) < 1.02 * peak(1e4)


def test_the_stop_flag_ends_an_endless_run():
    with pytest.raises(StoppedError):
        Simulator(paper_plant(), stop=np.ones(1, np.uint8)).simulate(POLICIES, Run(1, 1e15, 1))


def test_a_batch_is_the_mean_of_its_replications():
    plant, run = Simulator(paper_plant()), Run(4, 9000.0, 1, 3)
    singly = plant.simulate(POLICIES, replace(run, batches=3, batch_size=1))[1]
    assert plant.simulate(POLICIES, run)[1].shortfall[0] == pytest.approx(singly.shortfall.mean(axis=0))


def test_edges_reach_the_largest_possible_shortfall():
    edges = simulator.edges(2540.0, 600_000.0)
    assert edges[0] < 1e-3
    assert edges[-1] >= 2540 * 600_000
    assert 1 < (edges[1:] / edges[:-1]).min() <= (edges[1:] / edges[:-1]).max() < math.exp(1 / 32)


def test_arrays_of_the_wrong_shape_are_refused():
    def call(distributions=3, totals=(1, 2), above=(1, 2, 0)):
        return simulator.simulate(
            capacities=np.ones(1, simulator.CAPACITY),
            distributions=np.ones(distributions, simulator.DISTRIBUTION),
            observed=np.empty(0),
            brand_demand=0.5,
            generic_demand=0.5,
            days=10.0,
            brand_thresholds=np.zeros(1),
            generic_policies=np.zeros(1, simulator.GENERIC_POLICY),
            key=0,
            first_batch=0,
            batch_size=1,
            totals=np.empty(totals, simulator.TOTALS),
            days_above=np.empty(above),
            stop=np.zeros(1, np.uint8),
        )

    assert call()
    for wrong in ({"distributions": 2}, {"totals": (1, 1)}, {"above": (1, 2, 5)}):
        with pytest.raises(ValueError, match="expected"):
            call(**wrong)


def test_the_count_of_events_allows_for_the_kernels_first_draws():
    assert FIRST_DRAWS == simulator.DRAW_COUNT
