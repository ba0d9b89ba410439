"""The genetic operators, each on a whole population at once.

They take their randomness as uniform draws in [0, 1), so that a generation needs only one call of the generator.
"""

import numpy as np

from makebuy.numerics import Floats, Indices


def roulette(costs: Floats, spins: Floats) -> Indices:
    """Select by roulette wheel, with each individual's chance in proportion to its lead over the worst.

    The lead stands in for the paper's raw profit, which gives no chances when it is negative or a cost.

    Returns:
        An individual for each spin.
    """
    is_finite = np.isfinite(costs)
    if not is_finite.all():
        finite = costs[is_finite]
        costs = np.clip(costs, finite.min(), finite.max()) if len(finite) else np.zeros(len(costs))
    lead = costs.max() - costs
    wheel = lead.cumsum()
    total = wheel[-1]
    if not 0 < total < np.inf:
        return (spins * len(costs)).astype(np.intp)
    return np.asarray(wheel[:-1].searchsorted(spins * total, side="right"))


def cross_two_points(first: Floats, second: Floats, rate: float, draws: Floats) -> None:
    """Let each row of ``first`` and its row of ``second`` trade the genes between two cuts, with chance ``rate``.

    ``draws`` has three rows, with a column for each pair: two for the cuts, and one for whether they cross.
    """
    size = first.shape[1]
    cuts = (draws[:2] * (size + 1)).astype(np.int32)
    crosses = draws[2] < rate
    # A pair that does not cross has both cuts at 0.
    cuts *= crosses
    positions = np.arange(size, dtype=np.int32)
    before_one_cut = positions < cuts[0, :, None]
    before_other_cut = positions < cuts[1, :, None]
    between = before_one_cut != before_other_cut
    original_first = first.copy()
    np.copyto(first, second, where=between)
    np.copyto(second, original_first, where=between)


def swap_two_genes(population: Floats, rate: float, draws: Floats) -> None:
    """Let two genes of each row trade places, with chance ``rate``.

    ``draws`` has three rows, with a column for each individual: two for the genes, and one for whether it mutates.
    """
    mutants = (draws[2] < rate).nonzero()[0]
    genes = (draws[:2, mutants] * population.shape[1]).astype(np.intp)
    swapped_genes = genes[::-1]
    population[mutants, genes] = population[mutants, swapped_genes]
