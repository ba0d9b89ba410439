"""What an order book may hold, each with small cases. The tests confirm every optimum by brute force."""

from typing import Any

from makebuy import Case, Feature
from makebuy_late_jobs.problem import LateJobsProblem

TIMES = ("processing_time", "delivery_time", "outsourcing_time", "outsourcing_delivery_time")


def _job(time: float, due: float | str | None, cost: float, price: float | None, **more: Any) -> dict[str, Any]:
    """Write a job whose other times are 0."""
    given = {"processing_time": time, "due_date": due, "production_cost": cost, "outsourcing_cost": price}
    return dict.fromkeys(TIMES, 0) | given | more


def _book(*jobs: dict[str, Any], **settings: Any) -> dict[str, Any]:
    return {"jobs": [{"job": f"J{number}", **job} for number, job in enumerate(jobs, 1)], **settings}


def _has_decimal_times(problem: LateJobsProblem) -> bool:
    return any((times % 1).any() for times in (problem.due, *(problem.jobs[name] for name in TIMES)))


# With the default weight a late job adds 0.5, and so does each unit of cost. 2 March 2026 is a Monday.
_DUE_ON_TUESDAY = _job(16, "2026-03-03", 0, 0.5)

FEATURES = (
    Feature(
        "choice",
        "Not all jobs fit, and their rows are in no order.",
        (
            Case(
                _book(_job(3, 13, 0, 0.2), _job(6, 10, 0, 0.9), _job(5, 10, 0, 0.7), _job(5, 10, 0, 0.7)),
                0.45,
            ),
            Case(_book(_job(1, 9, 5, 3), _job(1, 9, 2, 4)), 2.5),
        ),
    ),
    Feature(
        "late-in-house",
        "A job is best made late, after all the others.",
        (Case(_book(_job(5, 1, 0, 9), _job(2, 3, 0, 9)), 0.5),),
    ),
    Feature("no-jobs", "The order book is empty.", (Case(_book(), 0),)),
    Feature(
        "zeros",
        "A job may take no time, be due at once or be overdue already.",
        (Case(_book(_job(0, 0, 0, 4), _job(0, -1, 1, 4), _job(3, 3, 0, 2)), 1),),
    ),
    Feature(
        "delivery-times",
        "A made job takes time to reach the customer, which changes the best order.",
        (
            Case(
                _book(_job(1, 4, 0, 9), _job(2, 5, 0, 9, delivery_time=3)),
                0,
                without=_book(_job(1, 4, 0, 9), _job(2, 5, 0, 9)),
            ),
        ),
        used_by=lambda problem: problem.jobs["delivery_time"].any(),
    ),
    Feature(
        "outsourcing-times",
        "A bought job takes time to make and deliver, and may be late too.",
        (
            Case(_book(_job(1, 4, 1.5, 1, outsourcing_time=5)), 0.75, without=_book(_job(1, 4, 1.5, 1))),
            Case(
                _book(_job(1, 4, 1.5, 1, outsourcing_time=3, outsourcing_delivery_time=2)),
                0.75,
                without=_book(_job(1, 4, 1.5, 1, outsourcing_time=3)),
            ),
        ),
        used_by=lambda problem: (problem.jobs["outsourcing_time"] + problem.jobs["outsourcing_delivery_time"]).any(),
    ),
    Feature(
        "tardiness-weight",
        "Late jobs and cost do not weigh the same.",
        (
            Case(_book(_job(5, 4, 0, 3), tardiness_weight=0.9), 0.3, without={"tardiness_weight": 0.5}),
            Case(_book(_job(5, 4, 0, 0.5), tardiness_weight=0), 0, without={"tardiness_weight": 0.5}),
            Case(_book(_job(5, 4, 0, 3), tardiness_weight=1), 0, without={"tardiness_weight": 0.5}),
        ),
        used_by=lambda problem: not problem.in_money and problem.settings["tardiness_weight"] != 0.5,
    ),
    Feature(
        "late-penalties",
        "Each job has its own price for being late, in place of the weight.",
        (Case(_book(_job(5, 4, 0, 3, late_penalty=8)), 3, without=_book(_job(5, 4, 0, 3))),),
        used_by=lambda problem: problem.in_money,
    ),
    Feature(
        "decimal-times",
        "Times are not whole numbers, and 0.1 + 0.2 meets a due date of 0.3.",
        (
            Case(_book(_job(2.5, 2, 0, 0.5)), 0.25, without=_book(_job(2, 2, 0, 0.5))),
            Case(_book(_job(0.1, 0.3, 0, 4), _job(0.2, 0.3, 0, 3)), 0),
        ),
        used_by=_has_decimal_times,
    ),
    Feature(
        "pins",
        "A job must be made, or must be bought.",
        (
            Case(_book(_job(5, 4, 2, 1, pin="make")), 1.5, without=_book(_job(5, 4, 2, 1))),
            Case(_book(_job(1, 4, 1, 4, pin="buy")), 2, without=_book(_job(1, 4, 1, 4))),
        ),
        used_by=lambda problem: any(problem.jobs["pin"].tolist()),
    ),
    Feature(
        "calendar",
        "Due dates are dates, and only the working hours from start count.",
        (
            Case(_book(_DUE_ON_TUESDAY, start="2026-03-02", holidays=["2026-03-02"]), 0.25, without={"holidays": []}),
            Case(_book(_job(16, "2026-03-07", 0, 0.5), start="2026-03-06"), 0.25, without={"workdays": "Mon-Sun"}),
            Case(_book(_DUE_ON_TUESDAY, start="2026-03-03", hours_per_day=16), 0, without={"hours_per_day": 8}),
        ),
        used_by=lambda problem: problem.settings["start"] is not None,
    ),
    Feature(
        "missing-prices",
        "A job has no price, and so must be made.",
        (Case(_book(_job(5, 4, 2, None), _job(1, 9, 0, 1)), 1.5, without=_book(_job(5, 4, 2, 0), _job(1, 9, 0, 1))),),
        used_by=lambda problem: problem.unquoted.any(),
        assumed=False,
    ),
    Feature(
        "missing-due-dates",
        "A job has no due date, and so is never late.",
        (Case(_book(_job(5, None, 0, 0.5), _job(1, 9, 0, 1)), 0, without=_book(_job(5, 0, 0, 0.5), _job(1, 9, 0, 1))),),
        used_by=lambda problem: problem.undated.any(),
        assumed=False,
    ),
)
