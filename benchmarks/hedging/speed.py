"""The simulator against SimPy, and the default solver's time and memory."""

import time
import tracemalloc
from collections.abc import Callable
from functools import partial

import makebuy
from benchmarks.figures import Setup, table
from benchmarks.hedging.campaigns import case, run, suite
from benchmarks.hedging.printed import OPTIMA
from benchmarks.hedging.simpy_plant import Plant
from benchmarks.runs import result_of
from makebuy_hedging.plant.policy import REGULAR
from makebuy_hedging.problem import HedgingProblem
from makebuy_hedging.simulation.runs import Run
from makebuy_hedging.simulation.simulator import Simulator

REPLICATIONS = 2000
"""Enough for the compiled simulator to run about half a second."""


def against_simpy(setup: Setup) -> str:
    """Time a replication and a solve against one replication in SimPy."""
    problem, policy = _plant(), OPTIMA[REGULAR][0]
    replications = Run(1, problem.settings["horizon"], REPLICATIONS)
    tasks: dict[str, Callable[[], object]] = {
        "simpy": lambda: Plant(problem, policy, seed=1).run(),
        "one": partial(Simulator(problem, 1).simulate, [policy], replications),
        "two": partial(Simulator(problem, 2).simulate, [policy], replications),
        "regular": partial(makebuy.solve, problem.replace(settings={"policy": REGULAR}), threads=1),
    }
    rounds = [[_seconds(task) for task in tasks.values()] for _ in range(2 if setup.quick else 7)]
    simpy, one, two, regular = map(min, zip(*rounds, strict=True))
    best = makebuy.solve(problem, threads=1)
    compared = len(best.details.get("comparison", ()))
    rows = [
        ("A replication in SimPy", f"{1000 * simpy:.0f} ms", ""),
        (
            "A replication, one thread",
            f"{1000 * one / REPLICATIONS:.3f} ms",
            f"{simpy * REPLICATIONS / one:.0f} × SimPy's speed",
        ),
        ("A replication, two threads", f"{1000 * two / REPLICATIONS:.3f} ms", f"{one / two:.2f} × one thread's"),
        (
            "The regular policy optimised and checked, one thread",
            f"{regular:.2f} s",
            f"{regular / simpy:.1f} SimPy replications",
        ),
        (f"All {compared} policies, one thread", f"{best.seconds:.2f} s", ""),
    ]
    return table(("Work", "Time", "Ratio"), rows)


def sizes(setup: Setup) -> str:
    """Time the default solver on ever larger plants."""
    rows = []
    for one in run(suite("sizes", setup), setup, jobs=1):
        result = result_of(one)
        rows.append(
            (
                f"{one.generate['facilities']:,}",
                len(result.details.get("comparison", ())),
                result.plan["policy"][0]["policy"],
                f"{result.metrics['replications']:,.0f} × {result.metrics['days_per_replication']:,.0f} days",
                f"{result.seconds:.1f}",
                f"{one.peak_memory:.0f}",
            )
        )
    return table(("Facilities", "Policies compared", "Cheapest", "Checked on", "Seconds", "Peak MB"), rows)


def memory(setup: Setup) -> str:
    """Measure what a replication allocates at ever longer horizons."""
    simulator, policies = Simulator(_plant()), [policy for policy, _ in OPTIMA.values()]
    rows = []
    for days in (6e3, 6e5, 6e6 if setup.quick else 6e7):
        tracemalloc.start()
        simulator.simulate(policies, Run(1, days, 1), survival=True)
        rows.append((f"{days:,.0f}", f"{tracemalloc.get_traced_memory()[1] / 1e6:.2f}"))
        tracemalloc.stop()
    return table(("Days simulated", "Peak MB allocated"), rows)


def _plant() -> HedgingProblem:
    problem = case("published")
    assert isinstance(problem, HedgingProblem)
    return problem


def _seconds(task: Callable[[], object]) -> float:
    began = time.perf_counter()
    task()
    return time.perf_counter() - began
