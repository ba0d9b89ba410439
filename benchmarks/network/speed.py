"""The compiled fitness, and a whole ``ga`` run, against plain Python."""

import time
from collections.abc import Callable

import numpy as np

import makebuy
from benchmarks.figures import Setup, table
from benchmarks.network.plain import PlainDecoder
from makebuy_network.problem import NetworkProblem

REPEATS = 3


def fitness(setup: Setup) -> str:
    """Time the compiled decoder against the plain one."""
    sizes = (5,) if setup.quick else (5, 10, 15)
    rows = []
    for firms in sizes:
        problem = makebuy.generate("network", {"outsourcers": firms, "subcontractors": firms}, seed=1)
        assert isinstance(problem, NetworkProblem)
        plain, judging, compiled, genetic = _timings(problem)
        times = f"{plain * 1e3:.2f} ms", f"{judging * 1e3:.2f} ms", f"{compiled * 1e6:.1f} µs"
        run = f"{genetic:.3f} s", f"{genetic / plain:.0f}"
        rows.append([f"{firms} × {firms}", *times, f"{plain / compiled:.0f}×", *run])
    header = ["Firms", "Plain Python", "One evaluator call", "Compiled", "Speed-up"]
    header += ["A whole `ga` run", "In plain evaluations"]
    return table(header, rows)


def _timings(problem: NetworkProblem) -> tuple[float, float, float, float]:
    """Time a plain evaluation, one call of the evaluator, a compiled evaluation, and 150 generations."""
    encoding, decoder = problem.model.evaluator(problem).encoding, PlainDecoder(problem)
    population = np.random.default_rng(1).random((2000, encoding.size))
    sample = population[:30]
    if not np.allclose([decoder.evaluate(genes).objective for genes in sample.tolist()], encoding.fitness(sample)):
        raise SystemExit("the plain and the compiled decoder disagree")
    plans = [encoding.decode(genes) for genes in sample]
    return (
        _fastest(lambda: [decoder.evaluate(genes) for genes in sample.tolist()]) / len(sample),
        _fastest(lambda: [decoder.evaluator.evaluate(plan) for plan in plans]) / len(plans),
        _fastest(lambda: encoding.fitness(population)) / len(population),
        _fastest(lambda: makebuy.solve(problem, "ga", options={"stall": 150}, threads=1)),
    )


def _fastest(work: Callable[[], object]) -> float:
    times = []
    for _ in range(REPEATS):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return min(times)
