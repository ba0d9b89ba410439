"""Each kernel alone, against an LP solver, brute force or the textbook table."""

import math

import numpy as np
import pytest
from scipy.optimize import linprog

from makebuy_ext.scheduling.bidirectional import Bidirectional
from makebuy_ext.scheduling.core import Core
from makebuy_ext.scheduling.envelopes import envelope_bound
from makebuy_ext.scheduling.relaxation import Relaxation, most_jobs
from makebuy_ext.scheduling.table import best_flips
from makebuy_single_machine import table, windows
from tests.plugins.single_machine.truth import draw, draw_any

GO_ON = np.zeros(1, np.uint8)


def instances(seed, count, draw=draw_any):
    rng = np.random.default_rng(seed)
    return [(rng, jobs) for jobs in (draw(rng) for _ in range(count)) if len(jobs.ticks)]


def test_the_relaxation_solves_the_lp():
    for rng, jobs in instances(0, 100, lambda rng: draw(rng, 30, 40)):
        multiplier = rng.choice([0, 0, 7.5, -20])
        lp = Relaxation(*jobs, multiplier, 0)
        rows = np.tril(np.ones((len(jobs.ticks),) * 2)) * jobs.ticks
        assert jobs.fits(lp.base)
        expected = -linprog(multiplier - jobs.values, rows, jobs.room, bounds=(0, 1)).fun
        assert lp.base_value + lp.max_gain == pytest.approx(expected, abs=1e-6)


def test_no_plan_of_the_right_count_beats_the_bound_less_its_reduced_costs():
    for rng, jobs in instances(1, 300, lambda rng: draw(rng, 10, rng.choice([9, 10**9]))):
        plans = jobs.every_plan()
        cardinality, multiplier = rng.integers(8), rng.choice([0, 1, -1]) * rng.choice(jobs.values) * rng.random()
        lp = Relaxation(*jobs, multiplier, cardinality)
        plans = plans[multiplier * (cardinality - plans.sum(axis=1)) >= 0]
        assert (plans @ jobs.values - lp.base_value <= lp.max_gain - (plans != lp.base) @ lp.reduced_cost).all()


def test_moore_and_hodgson_count_the_most_jobs():
    for _, jobs in instances(2, 100):
        assert most_jobs(jobs.ticks, jobs.room) == jobs._replace(values=jobs.values * 0 + 1).optimum()


@pytest.mark.parametrize("width", [8, 32, 2**16])
def test_a_pass_finds_the_optimum_or_leaves_it_under_its_bound(width):
    thinned = 0
    for rng, jobs in instances(width, 200):
        lp = Relaxation(*jobs)
        best = jobs.optimum() - lp.base_value
        core = Core(lp, np.arange(len(jobs.ticks)))
        found = Bidirectional(core, target=best - int(rng.choice([0, 1, 50])), enough=2**62, width=width, tie=0.5)
        found.run(GO_ON, 2**30)
        if found.gain is not None:
            made = lp.base ^ np.isin(np.arange(len(jobs.ticks)), found.flipped)
            assert jobs.fits(made)
            assert jobs.values @ made == lp.base_value + found.gain
        assert found.gain == best or found.untried >= best
        thinned += found.untried > -math.inf
    assert (thinned > 0) == (width < 2**16)


def test_the_envelopes_bound_the_optimum_and_often_beat_the_lp():
    sharper = 0
    for rng, jobs in instances(3, 400):
        lp = Relaxation(*jobs)
        best = jobs.optimum() - lp.base_value
        target = best - int(rng.choice([0, 1, 50]))
        core, exact_states = Core(lp, np.arange(len(jobs.ticks))), int(rng.choice([0, 0, 5, 50, 10**5]))
        bound = envelope_bound(core, target, GO_ON, exact_states=exact_states, most_work=10**9)
        assert exact_states < 10**5 or bound <= best + 1000 * lp.margin
        assert best <= bound <= lp.max_gain + 1000 * lp.margin
        sharper += bound < lp.max_gain - 1
    assert sharper > 100


def test_the_table_and_its_windows_agree_with_the_optimum(monkeypatch):
    saving = 0
    for rng, jobs in instances(4, 200, lambda rng: draw(rng, 70, rng.choice([4, 30, 60]))):
        monkeypatch.setattr(windows, "REACH", int(rng.integers(1, 6)))
        lp, every_job = Relaxation(*jobs), np.arange(len(jobs.ticks))
        best, flips = jobs.optimum() - lp.base_value, table.flips_of(lp, every_job)
        saved = windows.savings(flips, table.steps_of(lp) + 1, lp.margin)
        assert lp.max_gain - saved.total >= best
        saving += saved.total >= 1

        flips = flips._replace(remaining_bound=flips.remaining_bound - saved.later)
        band = table.proximity_band(lp, every_job, 2**30)
        found = best_flips(flips, band, best, GO_ON, most_cells=10**9, pointer_bytes=2**24)
        made = lp.base ^ np.isin(every_job, found.flipped)
        assert jobs.fits(made)
        assert jobs.values @ made - lp.base_value == found.gain == best
    assert saving > 0
