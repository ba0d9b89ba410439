import multiprocessing
import threading
from dataclasses import dataclass

import numpy as np
import pytest

import makebuy

seen = []


@dataclass(frozen=True)
class Careless(makebuy.Solver):
    name = "careless"
    models = ("due-dates",)

    def solve(self, problem, context):
        seen.append((threading.current_thread(), np.seterr(divide="raise")["divide"]))


def solve_the_example():
    raise SystemExit(makebuy.solve(makebuy.example("due-dates"), time_limit=5).status != "optimal")


def test_the_thread_is_used_again_without_the_last_solvers_settings():
    for _ in range(2):
        makebuy.solve(makebuy.example("due-dates"), Careless())
    assert seen[-1] == seen[-2]
    assert seen[-1][1] == "warn"


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_child_can_solve():
    makebuy.solve(makebuy.example("due-dates"))
    child = multiprocessing.get_context("fork").Process(target=solve_the_example)
    child.start()
    child.join()
    assert child.exitcode == 0
