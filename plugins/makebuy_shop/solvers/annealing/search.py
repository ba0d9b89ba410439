"""The order of work in ``local-search``: the bound first, then ever longer coolings, each with a try at a proof."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

from makebuy import Context
from makebuy_shop.schedules.incumbent import Incumbent
from makebuy_shop.solvers.annealing.chain import SECONDS_A_ROUND
from makebuy_shop.solvers.annealing.guidance import guidance_from
from makebuy_shop.solvers.annealing.population import Population
from makebuy_shop.solvers.annealing.temperature import Cooling
from makebuy_shop.solvers.exact import proof
from makebuy_shop.solvers.lagrangian.bound import find_duals, lower_bound

BOUND_SHARE = 0.15
"""The most of the time that goes into the bound. Its multipliers guide the search, so it comes first."""
LONGEST_BOUND = 60.0
"""The seconds for the bound when there is no time limit."""
CONSTRUCTION_SHARE = 0.2
"""The most of the remaining time that first plans may take."""
LEAST_ROUNDS = 100
"""Under a limit on rounds, the bound's work is measured out as for their nominal time, and at least for this many."""
FIRST_ROUNDS = 4
GROWTH = 4
"""Each cooling has this many times the rounds of the one before, so the last has most of the time."""
QUICK_SHARE = 0.05
QUICK_ROUNDS_A_STEP = 1
"""A shop that is too large to prove first gets a quick cooling, for a good plan early: this share at most."""
ROUNDS_A_STEP = 100
"""Its second has this many rounds for each step, if time allows."""
CALM_COOLINGS = 2
"""These first coolings build on the user's plan. Later ones, which a shop gets only with time to spare, melt it."""
NODES_A_ROUND = 1_000
"""After a cooling, branch and bound gets this many nodes for each of its rounds."""
OFFER_MARGIN = 1.5
"""The search ends this many times the length of an offer before the deadline."""


def search(incumbent: Incumbent, context: Context, iterations: int | None) -> None:
    """Improve the incumbent and its bound until the time or the rounds are used up, or it is proven."""
    packed = incumbent.packed
    by_clock = iterations is None
    seconds = context.remaining() if iterations is None else max(iterations, LEAST_ROUNDS) * SECONDS_A_ROUND
    bound_seconds = min(BOUND_SHARE * seconds, LONGEST_BOUND)
    duals = find_duals(packed, incumbent.solution, bound_seconds, context.threads, context.stop_flag, by_clock=by_clock)
    incumbent.bound(lower_bound(packed, duals))
    prover = proof.Prover(incumbent, duals, context) if proof.is_within_reach(packed) else None

    is_proven = False
    with ThreadPoolExecutor(context.threads) as pool:
        population = Population(incumbent, guidance_from(duals), context.threads if by_clock else 2, pool, context)
        construction_ends = time.monotonic() + CONSTRUCTION_SHARE * context.remaining() if by_clock else math.inf
        calm_coolings = CALM_COOLINGS if population.begin(construction_ends) else 0
        for number, cooling in enumerate(_coolings(iterations, incumbent, context, is_small=prover is not None)):
            population.cool(cooling._replace(is_calm=number < calm_coolings))
            if prover and not context.should_stop() and prover.attempt(int(NODES_A_ROUND * cooling.rounds)):
                is_proven = True
                break
    context.detail("moves", population.moves())
    incumbent.conclude()
    # The search ends just before the deadline, and the result should still say that the time limit ended it.
    while by_clock and not is_proven and not context.should_stop():
        time.sleep(min(context.remaining(), 0.01))


def _coolings(iterations: int | None, incumbent: Incumbent, context: Context, *, is_small: bool) -> Iterator[Cooling]:
    """Yield coolings of growing length. One that would leave too little for the next takes all that is left."""
    steps = len(incumbent.packed.steps)
    rounds = FIRST_ROUNDS if is_small else ROUNDS_A_STEP * steps
    rounds_left = math.inf if iterations is None else iterations

    def end_of_search() -> float:
        return context.deadline - OFFER_MARGIN * incumbent.offer_seconds if iterations is None else math.inf

    if not is_small:
        began = time.monotonic()
        quick_rounds = math.ceil(min(QUICK_ROUNDS_A_STEP * steps, QUICK_SHARE * rounds_left))
        yield Cooling(quick_rounds, began, began + QUICK_SHARE * (end_of_search() - began))
        rounds_left -= quick_rounds
    last_seconds = 0.0
    while rounds_left > 0 and not context.should_stop():
        began, ends = time.monotonic(), end_of_search()
        if began >= ends:
            return
        is_last = (1 + GROWTH) * GROWTH * last_seconds > ends - began
        length = min(rounds * (1 + GROWTH) if is_last else rounds, rounds_left)
        yield Cooling(length, began, ends)
        last_seconds = time.monotonic() - began
        rounds_left -= length
        rounds *= GROWTH
