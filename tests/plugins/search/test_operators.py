import numpy as np
import pytest

from makebuy_search.solvers.genetic.operators import cross_two_points, roulette, swap_two_genes

SPINS = (np.arange(600) + 0.5) / 600


@pytest.mark.parametrize(
    ("costs", "wins"),
    [
        ([-5, -2, -4, -3], [300, 0, 200, 100]),
        ([7, 7, 7], [200, 200, 200]),
        ([np.inf, 1, 3, 2], [0, 400, 0, 200]),
        ([np.inf, np.inf], [300, 300]),
    ],
)
def test_roulette_chances_follow_the_lead_over_the_worst(costs, wins):
    assert np.bincount(roulette(np.array(costs, float), SPINS), minlength=len(costs)).tolist() == wins


def test_crossover_trades_one_stretch_at_the_given_rate():
    first, second = np.zeros((4000, 99)), np.ones((4000, 99))
    cross_two_points(first, second, 0.65, np.random.default_rng(0).random((3, 4000)))
    assert (first + second == 1).all()
    assert set(np.abs(np.diff(first, prepend=0, append=0)).sum(axis=1)) == {0, 2}
    assert first.any(axis=1).mean() == pytest.approx(0.65, abs=0.03)
    assert first.any(axis=0).all()


def test_mutation_swaps_two_genes_at_the_given_rate():
    genes = np.arange(50.0)
    population = np.tile(genes, (4000, 1))
    swap_two_genes(population, 0.05, np.random.default_rng(0).random((3, 4000)))
    moved = (population != genes).sum(axis=1)
    assert (np.sort(population) == genes).all()
    assert set(moved) == {0, 2}
    assert (moved > 0).mean() == pytest.approx(0.05, abs=0.01)
