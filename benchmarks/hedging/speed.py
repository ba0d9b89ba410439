"""The simulator against SimPy, and the default solver's time and memory."""

import time
import tracemalloc
from collections.abc import Callable
from functools import partial

import makebuy
from benchmarks.figures import Setup, table
from benchmarks.hedging.campaigns import case, run, solved, suite, verdict
from benchmarks.hedging.printed import OPTIMA
from benchmarks.hedging.simpy_plant import Plant
from makebuy_hedging.policy import REGULAR
from makebuy_hedging.problem import HedgingProblem
from makebuy_hedging.runs import Run
from makebuy_hedging.simulation import Simulator

REPLICATIONS = 2000


def against_simpy(setup: Setup) -> str:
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
    speed_up, gain = simpy * REPLICATIONS / one, one / two
    best = makebuy.solve(problem, threads=1)
    complete = len(best.details.get("comparison", ())) == len(OPTIMA) and best.stopped == "finished"
    rows = [
        ("A replication in SimPy", f"{1000 * simpy:.0f} ms", "", ""),
        (
            "A replication, one thread",
            f"{1000 * one / REPLICATIONS:.3f} ms",
            f"{speed_up:.0f} × SimPy's speed",
            f"at least 100: {verdict(speed_up >= 100)}",
        ),
        (
            "A replication, two threads",
            f"{1000 * two / REPLICATIONS:.3f} ms",
            f"{gain:.2f} × one thread's",
            f"at least 1.8: {verdict(gain >= 1.8)}",
        ),
        (
            "The regular policy optimised and checked, one thread",
            f"{regular:.2f} s",
            f"{regular / simpy:.1f} SimPy replications",
            f"under 10: {verdict(regular < 10 * simpy)}",
        ),
        ("All four policies, one thread", f"{best.seconds:.2f} s", "", f"within 10 s: {verdict(complete)}"),
    ]
    return table(("Work", "Time", "Ratio", "Target"), rows)


def sizes(setup: Setup) -> str:
    rows = []
    for one in run(suite("sizes", setup), setup, jobs=1):
        result = solved(one)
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
    simulator, policies = Simulator(_plant()), [policy for policy, _ in OPTIMA.values()]
    rows = []
    for days in (6e3, 6e5, 6e6 if setup.quick else 6e7):
        tracemalloc.start()
        simulator.simulate(policies, Run(1, days, 1), tails=True)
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
