"""What an order book may hold, each with small cases. The tests confirm every optimum by brute force."""

from typing import Any

from makebuy import Case, Feature

COLUMNS = ("processing_time", "due_date", "outsourcing_cost", "pin")


def _book(*jobs: tuple[Any, ...], **settings: Any) -> dict[str, Any]:
    """Write an instance whose jobs are (time, due date, price), and perhaps a pin."""
    rows = [{"job": f"J{number}", **dict(zip(COLUMNS, job, strict=False))} for number, job in enumerate(jobs, 1)]
    return {"jobs": rows, **settings}


# 2 March 2026 is a Monday.
_DUE_ON_TUESDAY = ((8, "2026-03-03", 5), (8, "2026-03-03", 7))
_DUE_ON_SATURDAY = ((8, "2026-03-07", 5), (8, "2026-03-07", 7))

FEATURES = (
    Feature(
        "choice",
        "Not all jobs fit, and their rows are in no order.",
        (
            Case(_book((3, 13, 2), (6, 10, 9), (5, 10, 7), (2, 2, 1), (5, 10, 7)), 10),
            Case(_book((4, 9, 3), (2, 2, 3), (3, 5, 3)), 0),
        ),
    ),
    Feature("no-jobs", "The order book is empty.", (Case(_book(), 0),)),
    Feature(
        "zeros",
        "A job may take no time, be due at once or cost nothing to buy.",
        (Case(_book((0, 0, 4), (3, 3, 0), (3, 3, 2), (0, 3, 1)), 0),),
    ),
    Feature(
        "hopeless-jobs",
        "A job is overdue already, or would be late even alone.",
        (Case(_book((0, -1, 4), (5, 4, 9), (2, 4, 1)), 13),),
    ),
    Feature(
        "decimal-times",
        "Times are not whole numbers, and 0.1 + 0.2 meets a due date of 0.3.",
        (
            Case(_book((1.5, 2, 4), (0.75, 2, 3)), 3, without=_book((1, 2, 4), (0, 2, 3))),
            Case(_book((0.1, 0.3, 4), (0.2, 0.3, 3)), 0),
        ),
        used_by=lambda problem: (problem.times % 1).any() or (problem.due % 1).any(),
    ),
    Feature(
        "pins",
        "A job must be made, or must be bought.",
        (
            Case(_book((4, 5, 1, "make"), (4, 5, 9)), 9, without=_book((4, 5, 1), (4, 5, 9))),
            Case(_book((4, 5, 1), (4, 5, 9, "buy")), 9, without=_book((4, 5, 1), (4, 5, 9))),
        ),
        used_by=lambda problem: any(problem.jobs["pin"].tolist()),
    ),
    Feature(
        "calendar",
        "Due dates are dates, and only the working hours from start count.",
        (
            Case(_book(*_DUE_ON_TUESDAY, start="2026-03-02", holidays=["2026-03-02"]), 5, without={"holidays": []}),
            Case(_book(*_DUE_ON_SATURDAY, start="2026-03-06"), 5, without={"workdays": "Mon-Sun"}),
            Case(_book(*_DUE_ON_TUESDAY, start="2026-03-03", hours_per_day=16), 0, without={"hours_per_day": 8}),
        ),
        used_by=lambda problem: problem.settings["start"] is not None,
    ),
    Feature(
        "project-deadline",
        "The jobs are a chain with one deadline, which replaces their due dates.",
        (
            Case(_book((4, 4, 9), (3, 4, 5), (2, 4, 8), project_deadline=9), 0, without={"project_deadline": None}),
            Case(_book((4, 9, 9), (3, 9, 5), (2, 9, 8), project_deadline=7), 9, without={"project_deadline": None}),
        ),
        used_by=lambda problem: problem.settings["project_deadline"] is not None,
    ),
    Feature(
        "missing-prices",
        "A job has no price, and so must be made.",
        (Case(_book((4, 5, None), (4, 5, 9)), 9, without=_book((4, 5, 0), (4, 5, 9))),),
        used_by=lambda problem: problem.unquoted.any(),
        assumed=False,
    ),
    Feature(
        "missing-due-dates",
        "A job has no due date, and so is never late.",
        (Case(_book((4, None, 2), (4, 5, 9)), 0, without=_book((4, 0, 2), (4, 5, 9))),),
        used_by=lambda problem: problem.undated.any(),
        assumed=False,
    ),
)
