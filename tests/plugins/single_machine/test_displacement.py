"""Both ways to each job's displacement, against two textbook tables a job."""

import math
import time

import numpy as np
import pytest

from makebuy_single_machine import search
from makebuy_single_machine.break_even import forward_backward, probing
from makebuy_single_machine.search import Pass
from tests.plugins.single_machine.truth import draw


def case(seed):
    """Some jobs are worth nothing, and still have a displacement."""
    rng = np.random.default_rng(seed)
    jobs = draw(rng, 30, 40)
    jobs = jobs._replace(values=jobs.values * (rng.random(len(jobs.values)) < 0.9))

    def optimum_at(job, value):
        return jobs._replace(values=np.where(np.arange(len(jobs.values)) == job, value, jobs.values)).optimum()

    return jobs, np.array([optimum_at(job, 0) - (optimum_at(job, 10**7) - 10**7) for job in range(len(jobs.values))])


@pytest.mark.parametrize("seed", range(20))
def test_forward_and_backward_frontiers_are_exact(seed, monkeypatch):
    monkeypatch.setattr(forward_backward, "FIRST_MARGIN", [3, 0.01][seed % 2])
    monkeypatch.setattr(forward_backward, "PRUNE_EVERY", 1 + seed % 3)
    jobs, expected = case(seed)
    assert forward_backward.displacement(*jobs, lambda: False).tolist() == expected.tolist()


@pytest.mark.parametrize("seed", range(20))
def test_probing_brackets_the_truth_at_once_and_meets_it_in_the_end(seed, monkeypatch):
    if seed % 2:
        monkeypatch.setattr(probing, "FIRST_STEPS", 1)
        monkeypatch.setattr(search, "OPENING", (Pass(2, 8),))
    jobs, expected = case(seed)
    low, high = probing.displacement(*jobs, time.monotonic())
    assert ((low <= expected) & (expected <= high)).all()
    low, high = probing.displacement(*jobs, math.inf)
    assert low.tolist() == high.tolist() == expected.tolist()
