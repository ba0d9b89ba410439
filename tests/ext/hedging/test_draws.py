import numpy as np
import pytest
from scipy import stats

from makebuy_hedging.plant.distributions import parse
from makebuy_hedging.simulation.simulator import Simulator
from tests.plugins.hedging.plants import paper_plant

COUNT = 200_000
CONTINUOUS = {
    "exponential(7)": stats.expon(scale=7),
    "weibull(1.53, 400)": stats.weibull_min(1.53, scale=400),
    "weibull(0.6, 2)": stats.weibull_min(0.6, scale=2),
    "normal(100, 3)": stats.norm(100, 3),
    "lognormal(8, 6)": stats.lognorm(np.sqrt(np.log(100 / 64)), scale=6.4),
    "gamma(2.5, 4)": stats.gamma(2.5, scale=4),
    "gamma(0.3, 4)": stats.gamma(0.3, scale=4),
    "uniform(2, 9)": stats.uniform(2, 7),
    "triangular(1, 3, 11)": stats.triang(0.2, 1, 10),
    "triangular(1, 1, 11)": stats.triang(0, 1, 10),
}


def delays(text):
    return Simulator(paper_plant(urgent_delay=text)).draws(4, key=1, replication=0, count=COUNT)


@pytest.mark.parametrize("text", CONTINUOUS)
def test_draws_and_moments_follow_their_distribution(text):
    truth, parsed = CONTINUOUS[text], parse(text)
    assert stats.kstest(delays(text), truth.cdf).pvalue > 0.001
    assert (parsed.mean, parsed.sd) == pytest.approx((truth.mean(), truth.std()))


def test_a_normal_draw_below_zero_counts_as_zero():
    drawn, parsed = delays("normal(2, 3)"), parse("normal(2, 3)")
    assert drawn.min() == 0
    assert (drawn == 0).mean() == pytest.approx(stats.norm.cdf(-2 / 3), abs=0.004)
    assert (parsed.mean, parsed.sd) == pytest.approx((drawn.mean(), drawn.std()), rel=0.01)


def test_constant_and_empirical_draws_are_the_listed_values():
    assert set(delays("constant(4.5)")) == {4.5}
    values, counts = np.unique(delays("empirical(3, 20, 3, 7)"), return_counts=True)
    assert values.tolist() == [3, 7, 20]
    assert counts / COUNT == pytest.approx([0.5, 0.25, 0.25], abs=0.005)


def test_every_source_replication_and_key_has_a_stream_of_its_own():
    simulator = Simulator(paper_plant())
    streams = [simulator.draws(*which, 20_000) for which in ((0, 1, 0), (2, 1, 0), (0, 2, 0), (0, 1, 1), (0, 0, 1))]
    assert np.abs(np.corrcoef(streams) - np.eye(5)).max() < 0.03
    assert (simulator.draws(0, 1, 0, 100) == streams[0][:100]).all()
