import math

import numpy as np
import pytest

from makebuy import Progress, Result
from makebuy.bench._report import statistics

HISTORY = (
    Progress(0.5, None, 90),
    Progress(1, 400, 90),
    Progress(2, 110, 90),
    Progress(3, 100, 90),
    Progress(4, 100, 95),
)
RESULT = Result(model="m", solver="s", status="feasible", sense="min", objective=100, seconds=5, history=HISTORY)


@pytest.mark.parametrize(
    ("objective", "best", "sense", "gap"),
    [(110, 100, "min", 0.1), (90, 100, "max", 0.1), (-110, -100, "max", 0.1), (3, 0, "min", 1), (0, 0, "min", 0)],
)
def test_gap_to_best(objective, best, sense, gap):
    assert statistics.gap_to_best(objective, best, sense) == pytest.approx(gap)


def test_a_history_gives_the_time_to_the_best_and_the_gap_at_any_moment():
    assert statistics.seconds_to_best(RESULT, 100) == 3
    assert statistics.seconds_to_best(RESULT, 99) == math.inf
    assert statistics.gaps_over_time(RESULT, 100, np.array([0.7, 1.5, 2, 9])) == pytest.approx([1, 1, 0.1, 0])


def test_shifted_geometric_mean():
    assert statistics.shifted_geometric_mean([0.99, 3.99]) == pytest.approx(1.99)


def test_performance_ratios_leave_unsolved_cases_infinite():
    ratios = statistics.performance_ratios(np.array([[1, 6, np.inf, np.inf], [2, 2, 5, np.inf]]))
    assert ratios.tolist() == [[1, 3, np.inf, np.inf], [2, 1, 1, np.inf]]


def test_eight_wins_of_eight_have_the_chance_of_eight_like_coins():
    assert statistics.signed_rank_p(np.array([0, 0, *range(1, 9)], float)) == pytest.approx(2 / 2**8)
    assert statistics.signed_rank_p(np.zeros(5)) == 1


def test_holm():
    assert statistics.holm([0.04, 0.01, 0.03, 0.9]) == pytest.approx([0.09, 0.04, 0.09, 0.9])
