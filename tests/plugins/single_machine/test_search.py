"""The search against independent optima. After every step its plan must fit and its bound must hold."""

from collections import Counter

import numpy as np
import pytest

from makebuy_single_machine import cardinality, search, select_jobs, table, windows
from makebuy_single_machine.search import Pass, Search
from tests.plugins.single_machine.truth import draw, draw_any

STEPS = ("_run_pass", "_reduce", "_split", "_run_table", "_run_envelopes")


def check_every_step(jobs, memory=2**26, **head_start):
    optimum = jobs.optimum()
    found = Search(*jobs, np.zeros(1, np.uint8), memory, **head_start)
    for _ in found.steps():
        assert found.value <= optimum <= found.bound
    assert found.value <= optimum <= found.bound
    if found.made is not None:
        assert jobs.fits(found.made)
        assert jobs.values @ found.made == found.value
    return found


def weaken(monkeypatch, rng):
    """Make the passes so small that small instances need the later steps."""
    monkeypatch.setattr(search, "OPENING", (Pass(2, 8),) * rng.integers(2))
    monkeypatch.setattr(search, "FIRST_DEEP", Pass(2, 8))
    monkeypatch.setattr(search, "FIRST_BROAD", Pass(int(rng.choice([2, 200])), 8))
    monkeypatch.setattr(search, "EVERY_CANDIDATE", 1)
    monkeypatch.setattr(search, "REDUCE_BELOW", rng.choice([0, 0.7, 0.99]))
    monkeypatch.setattr(search, "CHEAP_BACKPOINTERS", int(rng.choice([8, 2**19])))
    monkeypatch.setattr(search, "WINDOWS_FROM", rng.choice([0, 10**6]))
    monkeypatch.setattr(search, "CELLS_PER_STATE", int(rng.choice([0, 4000])))
    monkeypatch.setattr(search, "CELLS_PER_JOB", 0)
    monkeypatch.setattr(search, "EXACT_PER_STATE", int(rng.choice([0, 1, 8])))
    monkeypatch.setattr(windows, "REACH", int(rng.integers(1, 6)))
    monkeypatch.setattr(table, "LONGEST_TICKS", int(rng.choice([0, 2048])))
    monkeypatch.setattr(cardinality, "LEAST_SHARE", rng.choice([1e-3, 1 / 8]))


@pytest.mark.parametrize("seed", range(4))
def test_the_search_proves_the_optimum(seed):
    rng = np.random.default_rng(seed)
    for _ in range(100):
        assert check_every_step(draw_any(rng)).proven


def test_every_step_holds_and_each_kind_of_step_closes_some_gap(monkeypatch):
    closed = Counter()

    def watched(name, step):
        def run(self, *arguments):
            was_open = not self.proven
            step(self, *arguments)
            on_case = name == "_run_pass" and arguments[0].lp.multiplier != 0
            closed["pass with a multiplier" if on_case else name] += was_open and self.proven

        return run

    for name in STEPS:
        monkeypatch.setattr(Search, name, watched(name, getattr(Search, name)))
    rng = np.random.default_rng(0)
    for _ in range(1200):
        weaken(monkeypatch, rng)
        assert check_every_step(draw_any(rng)).proven
    assert set(+closed) == {*STEPS, "pass with a multiplier"}


def test_a_head_start_changes_no_optimum(monkeypatch):
    rng = np.random.default_rng(1)
    for _ in range(150):
        weaken(monkeypatch, rng)
        jobs = draw_any(rng)
        optimum, (below, above) = jobs.optimum(), rng.integers(0, 3, 2).tolist()
        found = check_every_step(jobs, value=optimum - below, bound=optimum + above)
        assert found.proven
        assert (found.made is None) == (below == 0)


def test_without_memory_the_search_ends_with_a_true_gap():
    rng = np.random.default_rng(2)
    ends = [check_every_step(draw(rng, 150, 900), memory=3000) for _ in range(30)]
    assert not all(found.proven for found in ends)


def test_a_search_that_is_stopped_within_a_step_keeps_a_true_bound(monkeypatch):
    rng = np.random.default_rng(3)
    for _ in range(150):
        weaken(monkeypatch, rng)
        jobs, stop, last = draw_any(rng), np.zeros(1, np.uint8), rng.integers(12)
        found = Search(*jobs, stop, 2**26)
        for step, _ in enumerate(found.steps()):
            stop[0] = step >= last
        assert found.value <= jobs.optimum() <= found.bound


def test_times_that_add_up_beyond_64_bits():
    times, prices, none = np.full(3000, 2.0**52), np.arange(1.0, 3001), np.zeros(3000, bool)
    found = list(select_jobs(times, np.full(3000, 2.0**53), prices, none, none, np.zeros(1, np.uint8)))
    best = prices[:-2].sum()
    assert max(one.bound for one in found) <= best * (1 + 1e-14)
    assert prices[~found[-1].made].sum() == best


def test_the_entry_point_counts_pinned_and_hopeless_jobs_in_its_bound():
    times, due, prices = np.array([[2, 2, 2, 9, 1, 1], [4, 4, 4, 3, 9, np.inf], [1, 20, 30, 400, 5000, 6.5]])
    must_make, must_buy = np.arange(6) == 0, np.arange(6) == 4
    *_, last = select_jobs(times, due, prices, must_make, must_buy, np.zeros(1, np.uint8))
    assert (last.made.tolist(), last.bound) == ([True, False, True, False, False, True], 5420)
