"""The kernel against its plain twin on the same draws, and the conservation of flow on every path."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import makebuy
from makebuy_hedging.plant.policy import DECISIONS, GENERAL, TRIGGERED, URGENT, Policy
from makebuy_hedging.simulation.plain import PlainSimulator
from makebuy_hedging.simulation.runs import Run
from makebuy_hedging.simulation.simulator import Simulator
from tests.plugins.hedging.plants import paper_plant

FIGURES = ("shortfall", "backlog", "out_of_stock", "made", "making_cost", "delivered")
LIFETIMES = ("exponential(30)", "weibull(1.5, 40)", "gamma(0.7, 50)", "lognormal(25, 20)", "uniform(5, 60)")
SETBACKS = (
    "exponential(4)", "weibull(2, 6)", "normal(3, 3)", "triangular(0, 2, 9)", "empirical(1.1, 2.7, 12.3)",
    "constant(0)", "constant(3.7)",
)  # fmt: skip


@st.composite
def plants(draw):
    """Overloaded ones too: a path is defined whether or not the plant keeps up."""
    rates, costs = st.sampled_from((0, 31, 47, 83, 100)), st.integers(0, 9)
    facilities = [
        {
            "facility": str(number),
            **{f"{kind}_rate": draw(rates) for kind in ("brand", "generic")},
            **{f"{kind}_cost": draw(costs) for kind in ("brand", "generic")},
            "time_to_failure": draw(st.sampled_from(LIFETIMES)),
            "time_to_repair": draw(st.sampled_from(SETBACKS)),
        }
        for number in range(draw(st.integers(1, 5)))
    ]
    products = [
        {"product": kind, "kind": kind, "demand": draw(st.integers(0, 120)), "holding_cost": 1, "backlog_cost": 9}
        for kind in ("brand", "generic")
    ]
    delay = draw(st.sampled_from(SETBACKS))
    return makebuy.load({"products": products, "facilities": facilities, "urgent_delay": delay}, "hedging")


@st.composite
def policies(draw):
    name = draw(st.sampled_from(list(DECISIONS)))
    brand, generic, rate = draw(st.integers(0, 500)), draw(st.integers(0, 500)), draw(st.integers(0, 60))
    if name not in (GENERAL, URGENT):
        return Policy(name, brand, generic, rate)
    point, quantity = draw(st.integers(-50, 600)) + 0.25, draw(st.integers(60, 700))
    if name == URGENT:
        return Policy(name, brand, point + quantity, 0, point, quantity)
    return Policy(name, brand, generic, rate, point, quantity)


def time_below_zero(start, end, days):
    low, high = sorted((start, end))
    return 0.0 if low >= -1e-7 else days if high <= 0 else days * low / (low - high)


def twin_averages(simulator, policy, key, replication, days):
    sums = np.zeros((2, len(FIGURES)))
    for step in PlainSimulator(simulator, policy, key, replication).steps(days):
        for product, threshold in enumerate((policy.brand_threshold, policy.generic_threshold)):
            start, end = step.before[product], step.after[product]
            out = time_below_zero(start, end, step.days)
            sums[product] += (
                (threshold - (start + end) / 2) * step.days,
                -(min(start, 0) + min(end, 0)) / 2 * out,
                out,
                step.making[product] * step.days,
                step.making_cost[product] * step.days,
                step.delivered * product,
            )
    return sums / days


def assert_agree(problem, policy, key, days):
    simulator = Simulator(problem)
    averages = simulator.simulate([policy], Run(key, days, 2))
    kernel = np.array([[getattr(product, name)[1, 0] for name in FIGURES] for product in averages])
    assert kernel == pytest.approx(twin_averages(simulator, policy, key, 1, days), rel=1e-7, abs=1e-6)


@settings(max_examples=150)
@given(plants(), policies(), st.integers(0, 2**64 - 1))
def test_the_kernel_follows_the_twin(problem, policy, key):
    assert_agree(problem, policy, key, days=301.3)


@pytest.mark.parametrize(
    "policy",
    [
        Policy("regular", 12_365, 10_922, 1924),
        Policy(TRIGGERED, 12_389, 24_544, 550),
        Policy(GENERAL, 12_463, 20_425, 1604, 5914, 978),
        Policy(URGENT, 12_598, 81_496, 0, 21_894, 59_602),
    ],
    ids=lambda policy: policy.name,
)
def test_they_agree_across_many_blocks_of_history(policy):
    assert_agree(paper_plant(), policy, key=7, days=80_000)


def test_they_agree_with_hundreds_of_orders_open():
    assert_agree(paper_plant(urgent_delay="exponential(60)"), Policy(URGENT, 9000, 40_050, 0, 40_000, 50), 3, 300)


@settings(max_examples=150)
@given(plants(), policies(), st.integers(0, 2**64 - 1))
def test_flow_is_conserved_on_every_path(problem, policy, key):
    """What was made and bought, less what was sold, is the change in stock."""
    brand, generic = Simulator(problem).simulate([policy], Run(key, 5000.0, 4))
    assert brand.made - problem.brand.demand == pytest.approx(-brand.last_shortfall, abs=1e-8)
    supply = generic.made + generic.delivered + policy.regular_rate
    assert supply - problem.generic.demand == pytest.approx(-generic.last_shortfall, abs=1e-8)
    assert (brand.made <= problem.rates("brand").sum() + 1e-8).all()
    assert (brand.shortfall >= 0).all()
