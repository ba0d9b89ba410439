"""What the web page needs of a solve: timelines, interim results and the comparison of plans."""

from collections import defaultdict
from datetime import datetime
from itertools import pairwise

import pytest

import makebuy


def two_jobs(due, **settings):
    jobs = {"job": ["A", "B"], "processing_time": [10, 9], "due_date": [due, due], "outsourcing_cost": [7, 5]}
    return makebuy.load({"model": "due-dates", "jobs": jobs, **settings})


@pytest.mark.parametrize("name", [name for name, model in makebuy.models().items() if model.timeline])
def test_a_timeline_agrees_with_its_plan(name):
    problem = makebuy.example(name)
    result = makebuy.solve(problem, "dispatch" if name == "shop" else None)
    timeline, planned = problem.model.timeline(problem, result), result.plan["jobs"]
    assert {job["job"] for job in timeline.jobs if job["bought"]} == set(planned["job"][planned["source"] == "buy"])
    lanes, ends = defaultdict(list), defaultdict(list)
    for bar in timeline.bars:
        ends[bar["job"]].append(bar["finish"])
        if not bar["outside"]:
            lanes[bar["lane"]].append((bar["start"], bar["finish"]))
    assert all(job["finish"] == max(ends[job["job"]]) for job in timeline.jobs if not job["bought"])
    assert all(one[1] <= other[0] for spans in lanes.values() for one, other in pairwise(sorted(spans)))


def test_work_that_spans_a_weekend_is_shown_by_the_clock():
    problem = two_jobs("2026-03-09", start="2026-03-06")
    timeline = problem.model.timeline(problem, makebuy.solve(problem))
    made, closed = timeline.bars[0], timeline.closed["A"][0]
    assert (made["start"], made["finish"]) == (datetime(2026, 3, 6, 8), datetime(2026, 3, 9, 10))
    assert (closed["start"], closed["finish"]) == (datetime(2026, 3, 6, 16), datetime(2026, 3, 9, 8))


def test_interim_results_are_the_improving_plans():
    problem, seen = makebuy.example("due-dates"), []
    final = makebuy.solve(problem, "ga", options={"iterations": 5}, time_limit=None, interim=seen.append)
    objectives = [result.objective for result in seen]
    assert objectives == sorted({point.objective for point in final.history} - {None}, reverse=True)
    assert objectives == [makebuy.check(problem, result).objective for result in seen]
    assert objectives[-1] == final.objective


def test_two_plans_are_compared_by_their_decisions():
    tight, loose = (makebuy.solve(two_jobs(due)).plan for due in (10, 19))
    changes = makebuy.compare_plans(makebuy.models()["due-dates"], tight, loose)
    assert list(changes) == [{"table": "jobs", "item": "B", "before": "buy", "after": "make"}]
