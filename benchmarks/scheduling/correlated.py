"""`dp` and `explain` where prices follow the times."""

import itertools
import time
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from statistics import geometric_mean, median
from typing import NamedTuple

import numpy as np

import makebuy
from benchmarks.figures import Setup, duration, table
from benchmarks.scheduling import hard
from makebuy_due_dates.machine import machine_for
from makebuy_due_dates.problem import DueDatesProblem
from makebuy_single_machine.search import Search

DP_SECONDS = 1
MIP_SECONDS = 10
EXPLAIN_SECONDS = 10
HEADER = ("Instances", "Proven", "Median time", "Largest gap", "Unproven, and behind `mip`")


class Outcome(NamedTuple):
    """One instance under the short time limit."""

    seconds: float
    gap: float
    behind_mip: bool


def knapsacks(setup: Setup) -> str:
    """Time the classic classes with one due date, as a whole solve and as the search alone."""
    unit = _unit_of_time()
    makebuy.solve(makebuy.example("due-dates"))
    rows, whole_means, search_means = [], [], []
    for (jobs, longest), name in itertools.product(hard.SIZES, hard.CLASSES):
        problems = [hard.classic(name, jobs, longest, draw, spread=False) for draw in range(1 if setup.quick else 20)]
        results, seconds = zip(*map(_timed_solve, problems), strict=True)
        whole_means.append(geometric_mean(seconds))
        search_means.append(geometric_mean(map(_time_search, problems)))
        proven = f"{sum(result.status == 'optimal' for result in results)} of {len(results)}"
        times = map(duration, (whole_means[-1], max(seconds), search_means[-1]))
        rows.append((name, f"{jobs:,}", f"{longest:,}", proven, *times))
    whole, search = geometric_mean(whole_means), geometric_mean(search_means)
    header = ("Costs", "Jobs", "R", "Proven", "Whole `solve`", "Longest", "Search alone")
    return (
        f"{table(header, rows)}\n\nThe unit took {duration(unit)}. Over all cases, the geometric mean is "
        f"{whole / unit:.3f} units for the whole `solve` and {search / unit:.4f} for the search alone."
    )


def spread_due_dates(setup: Setup) -> str:
    """Solve the classic classes with due dates as in the generator."""
    groups = [
        ((name, f"{jobs:,}"), [partial(hard.classic, name, jobs, longest, draw, spread=True) for draw in _draws(setup)])
        for (jobs, longest), name in itertools.product(hard.SIZES, hard.CLASSES)
    ]
    return _within_a_second(("Costs", "Jobs"), groups)


def by_the_hour(setup: Setup) -> str:
    """Solve `due-dates` books that are priced by the hour."""
    return _books(hard.by_the_hour, (100, 1000, 10_000), _draws(setup))


def late_jobs_by_the_hour(setup: Setup) -> str:
    """Solve `late-jobs` books that are priced by the hour."""
    return _books(hard.late_by_the_hour, (1000,), _draws(setup)[:5])


def explanations(setup: Setup) -> str:
    """Explain books of 1,000 jobs that are priced by the hour."""
    rows = []
    for tariff in hard.tariffs(4):
        seconds, widths = [], []
        for draw in _draws(setup)[:3]:
            problem = hard.by_the_hour(100 if setup.quick else 1000, tariff, draw)
            result = makebuy.solve(problem, time_limit=DP_SECONDS)
            began = time.perf_counter()
            prices = makebuy.explain(problem, result, time_limit=EXPLAIN_SECONDS).sections[0].table
            seconds.append(time.perf_counter() - began)
            assert prices is not None
            if "break_even_at_most" in prices:
                width = prices["break_even_at_most"] - prices["break_even_at_least"]
            else:
                width = 0 * prices["break_even"]
            widths += width[~np.isnan(width)].tolist()
        exact = f"{widths.count(0) / len(widths):.1%}"
        rows.append(
            (tariff, len(seconds), duration(max(seconds)), exact, f"{median(widths):.2f}", f"{max(widths):.2f}")
        )
    return table(("Prices", "Instances", "Longest", "Exact prices", "Median interval", "Widest"), rows)


def _draws(setup: Setup) -> range:
    return range(1 if setup.quick else 10)


def _books(book: Callable[[int, hard.Tariff, int], makebuy.Problem], sizes: Sequence[int], draws: range) -> str:
    groups = []
    for jobs, same_rates in itertools.product(sizes, zip(*map(hard.tariffs, (2, 3, 4)), strict=True)):
        books = [partial(book, jobs, tariff, draw) for tariff in same_rates for draw in draws]
        groups.append(((str(same_rates[0]), f"{jobs:,}"), books))
    return _within_a_second(("Prices", "Jobs"), groups)


def _within_a_second(
    names: Sequence[str], groups: Iterable[tuple[Sequence[str], Sequence[Callable[[], makebuy.Problem]]]]
) -> str:
    makebuy.solve(makebuy.example("due-dates"))
    rows, every = [], []
    for labels, draws in groups:
        outcomes = [_outcome(draw()) for draw in draws]
        rows.append((*labels, *_figures(outcomes)))
        every += outcomes
    return table((*names, *HEADER), [*rows, ("all", "", *_figures(every))])


def _outcome(problem: makebuy.Problem) -> Outcome:
    """Solve one instance. Only where that ends without a proof could `mip` do better, so only there is it run."""
    result, seconds = _timed_solve(problem, DP_SECONDS)
    if result.objective is None or result.gap is None:
        raise SystemExit("dp gave no plan or no bound")
    if result.status == "optimal":
        return Outcome(seconds, 0.0, behind_mip=False)
    peer = makebuy.solve(problem, "mip", time_limit=MIP_SECONDS, threads=1).objective
    return Outcome(seconds, result.gap, behind_mip=peer is not None and peer < result.objective * (1 - 1e-13))


def _figures(outcomes: Sequence[Outcome]) -> tuple[object, ...]:
    seconds, gaps, behind = zip(*outcomes, strict=True)
    largest = np.format_float_positional(100 * max(gaps), precision=2, fractional=False, trim="-")
    return len(outcomes), gaps.count(0), duration(median(seconds)), f"{largest}%", sum(behind)


def _timed_solve(problem: makebuy.Problem, time_limit: float = 10) -> tuple[makebuy.Result, float]:
    began = time.perf_counter()
    result = makebuy.solve(problem, time_limit=time_limit, threads=1)
    return result, time.perf_counter() - began


def _time_search(problem: makebuy.Problem) -> float:
    """Time the search from arrays of whole numbers to a proof, which is what a knapsack code does."""
    assert isinstance(problem, DueDatesProblem)
    machine = machine_for(problem)
    values = problem.prices[machine.order].astype(np.int64)
    began = time.perf_counter()
    for _ in Search(machine.ticks, machine.room, values, np.zeros(1, np.uint8), 2**30).steps():
        pass
    return time.perf_counter() - began


def _unit_of_time() -> float:
    """Time a stable argsort of a million random integers; the median of five."""
    numbers = np.random.default_rng(0).integers(0, 2**62, 10**6)
    seconds = []
    for _ in range(5):
        began = time.perf_counter()
        np.argsort(numbers, kind="stable")
        seconds.append(time.perf_counter() - began)
    return median(seconds)
