"""What a shop may hold, each with small cases. The tests confirm every optimum by brute force."""

from collections.abc import Callable
from typing import Any

import numpy as np

from makebuy import Case, Feature
from makebuy_shop.problem import ShopProblem

Row = dict[str, Any]


def _step(job: str, time: float | None, machine: str | None = "A", **columns: Any) -> Row:
    return {"job": job, "machine": machine, "processing_time": time, **columns}


def _job(job: str, due: float | str | None, price: float | None, **columns: Any) -> Row:
    return {"job": job, "due_date": due, "outsourcing_cost": price, **columns}


def _shop(operations: list[Row], jobs: list[Row], **more: Any) -> dict[str, Any]:
    return {"operations": operations, "jobs": jobs, **more}


def _given(table: str, *columns: str) -> Callable[[ShopProblem], bool]:
    """Make the test of whether any of these columns of numbers or dates has a value other than 0."""

    def used_by(problem: ShopProblem) -> bool:
        cells = (problem.tables[table][column] for column in columns)
        return any(values[~np.isnan(values)].astype(bool).any() for values in cells)

    return used_by


def _has_choice_of_machines(problem: ShopProblem) -> bool:
    return any(sum(mode.machine is not None for mode in step.modes) > 1 for step in problem.shop.steps)


_ONE_STEP = [_step("J", 3)]
_ONE_JOB = [_job("J", 3, 5)]
_TWO_STEPS = [_step("J", 2), _step("K", 2)]
_TWO_JOBS = [_job("J", 2, 5), _job("K", 2, 3)]
_ROOMY_JOBS = [_job("J", 2, 5), _job("K", 4, 3)]
_FAMILIES = [_step("J", 2, family="red"), _step("K", 2, family="blue")]
_FLOW = [_step("J", 2), _step("J", 2, "B"), _step("K", 2), _step("K", 1, "B")]
_RED_TO_BLUE = {"from_family": "red", "to_family": "blue"}
# 2 March 2026 is a Monday.
_TWO_DAYS = _shop([_step("J", 16)], [_job("J", "2026-03-03", 5)], start="2026-03-02")

FEATURES = (
    Feature(
        "choice",
        "Not all jobs can meet their due dates, so some are bought.",
        (
            Case(
                _shop(
                    [_step("J", 3), _step("K", 2), _step("L", 2)], [_job("J", 4, 5), _job("K", 4, 3), _job("L", 4, 3)]
                ),
                5,
            ),
        ),
    ),
    Feature(
        "routings",
        "A job's steps run one after another, in the order of their numbers.",
        (
            Case(_shop([_step("J", 2), _step("J", 2, "B"), _step("K", 2, "B")], [_job("J", 4, 5), _job("K", 2, 3)]), 0),
            Case(
                _shop(
                    [_step("J", 2, "B", step="10"), _step("J", 2, step="2"), _step("K", 2)],
                    [_job("J", 4, 5), _job("K", 2, 3)],
                ),
                3,
            ),
        ),
    ),
    Feature(
        "zeros",
        "A step may have no work, and a job no due date or no price.",
        (Case(_shop([_step("J", 0), _step("J", 2), _step("K", 1)], [_job("J", 2, 5), _job("K", None, None)]), 0),),
    ),
    Feature(
        "release-dates",
        "A job cannot start at once.",
        (Case(_shop(_ONE_STEP, [_job("J", 4, 5, release_date=1)]), 0, without={"jobs": [_job("J", 4, 5)]}),),
        used_by=lambda problem: any(job.release > 0 for job in problem.shop.jobs),
    ),
    Feature(
        "late-penalties",
        "A job may be late, at a fixed price.",
        (Case(_shop(_ONE_STEP, [_job("J", 2, 5, late_penalty=1)]), 1, without={"jobs": [_job("J", 2, 5)]}),),
        used_by=lambda problem: not np.isnan(problem.tables["jobs"]["late_penalty"]).all(),
    ),
    Feature(
        "tardiness-costs",
        "A job may be late, at a price for each day.",
        (
            Case(_shop(_ONE_STEP, [_job("J", 1, 5, tardiness_cost=2)]), 4, without={"jobs": [_job("J", 1, 5)]}),
            Case(_shop(_ONE_STEP, [_job("J", 1, 5)], tardiness_cost=2), 4, without={"tardiness_cost": None}),
        ),
        used_by=lambda problem: (
            problem.settings["tardiness_cost"] is not None
            or not np.isnan(problem.tables["jobs"]["tardiness_cost"]).all()
        ),
    ),
    Feature(
        "deadlines",
        "A job must be finished by a date, whatever the price.",
        (
            Case(_shop(_ONE_STEP, [_job("J", None, 5, deadline=2)]), 5, without={"jobs": [_job("J", None, 5)]}),
            Case(_shop(_FLOW, [_job("J", None, None, deadline=4), _job("K", None, None, deadline=4)]), feasible=False),
        ),
        used_by=lambda problem: not np.isnan(problem.tables["jobs"]["deadline"]).all(),
    ),
    Feature(
        "makespan-cost",
        "Each day up to the last finish has a price.",
        (Case(_shop(_TWO_STEPS, _ROOMY_JOBS, makespan_cost=2), 7, without={"makespan_cost": 0}),),
        used_by=lambda problem: problem.settings["makespan_cost"] > 0,
    ),
    Feature(
        "no-prices",
        "Nothing has a price to weigh, so days late count, or else the last finish.",
        (
            Case(
                _shop([_step("J", 4), _step("K", 1)], [_job("J", 1, None), _job("K", 2, None)]),
                4,
                without={"jobs": [_job("J", 4, None, late_penalty=1), _job("K", 5, None, late_penalty=1)]},
            ),
        ),
        used_by=lambda problem: problem.shop.unpriced,
    ),
    Feature(
        "budget",
        "Outsourcing may cost only so much.",
        (Case(_shop(_ONE_STEP, [_job("J", 2, 5, late_penalty=8)], budget=4), 8, without={"budget": None}),),
        used_by=lambda problem: problem.settings["budget"] is not None,
    ),
    Feature(
        "pins",
        "A job must be made, or must be bought.",
        (
            Case(_shop(_TWO_STEPS, [_job("J", 2, 5), _job("K", 2, 3, pin="make")]), 5, without={"jobs": _TWO_JOBS}),
            Case(_shop(_ONE_STEP, [_job("J", 3, 5, pin="buy")]), 5, without={"jobs": _ONE_JOB}),
        ),
        used_by=lambda problem: any(job.pin for job in problem.shop.jobs),
    ),
    Feature(
        "buy-lead-times",
        "A bought job takes time to arrive, and may be late too.",
        (Case(_shop(_TWO_STEPS, [_job("J", 2, 5), _job("K", 2, 3, buy_lead_time=3)]), 5, without={"jobs": _TWO_JOBS}),),
        used_by=lambda problem: any(job.arrival is not None for job in problem.shop.jobs),
    ),
    Feature(
        "outsourcing-rate",
        "A job without a price can be bought at a rate for its hours.",
        (
            Case(
                _shop(_TWO_STEPS, [_job("J", 2, 5), _job("K", 2, None)], outsourcing_rate=1),
                2,
                without={"outsourcing_rate": None},
            ),
        ),
        used_by=lambda problem: problem.settings["outsourcing_rate"] is not None,
    ),
    Feature(
        "alternatives",
        "A step can be done on one of several machines.",
        (
            Case(
                _shop(
                    [
                        _step("J", 2, step="1", alternative="a"),
                        _step("J", 2, "B", step="1", alternative="b"),
                        _step("K", 2, step="1"),
                    ],
                    _TWO_JOBS,
                ),
                0,
                without={"operations": [_step("J", 2, step="1", alternative="a"), _step("K", 2, step="1")]},
            ),
        ),
        used_by=_has_choice_of_machines,
    ),
    Feature(
        "outside-steps",
        "A step must or may be done by a supplier, with a lead time and a price.",
        (
            Case(
                _shop(
                    [_step("J", 2), _step("J", None, None, supplier="S", lead_time=2, step_price=1)], [_job("J", 4, 5)]
                ),
                1,
                without={"operations": [_step("J", 2)]},
            ),
            Case(
                _shop([_step("J", 2, lead_time=2, step_price=1), _step("K", 2)], _TWO_JOBS),
                1,
                without={"operations": _TWO_STEPS},
            ),
        ),
        used_by=lambda problem: any(mode.machine is None for step in problem.shop.steps for mode in step.modes),
    ),
    Feature(
        "parallel-units",
        "A machine has several identical units.",
        (Case(_shop(_TWO_STEPS, _TWO_JOBS, machines=[{"machine": "A", "count": 2}]), 0, without={"machines": []}),),
        used_by=lambda problem: any(machine.units > 1 for machine in problem.shop.machines),
    ),
    Feature(
        "composed-times",
        "A step's time includes a setup, a time for each piece, or a share of the job's total.",
        (
            Case(_shop([_step("J", 3, setup_time=1)], _ONE_JOB), 5, without={"operations": _ONE_STEP}),
            Case(_shop([_step("J", None, unit_time=1)], [_job("J", 3, 5, quantity=4)]), 5, without={"jobs": _ONE_JOB}),
            Case(
                _shop([_step("J", 1), _step("J", None, "B")], [_job("J", 3, 5, total_time=4)]),
                5,
                without={"operations": [_step("J", 1), _step("J", 0, "B")], "jobs": _ONE_JOB},
            ),
        ),
        used_by=lambda problem: (
            _given("operations", "setup_time", "unit_time")(problem) or _given("jobs", "total_time")(problem)
        ),
    ),
    Feature(
        "decimal-times",
        "Processing times are not whole numbers.",
        (Case(_shop([_step("J", 3.5)], _ONE_JOB), 5, without={"operations": _ONE_STEP}),),
        used_by=lambda problem: np.nan_to_num(problem.tables["operations"]["processing_time"] % 1).any(),
    ),
    Feature(
        "production-costs",
        "Making a job costs money, by the step or by the machine's hour.",
        (
            Case(_shop([_step("J", 3, cost=6)], _ONE_JOB), 5, without={"operations": _ONE_STEP}),
            Case(
                _shop(_ONE_STEP, _ONE_JOB, machines=[{"machine": "A", "hourly_cost": 2}]), 5, without={"machines": []}
            ),
        ),
        used_by=lambda problem: any(mode.production_cost for step in problem.shop.steps for mode in step.modes),
    ),
    Feature(
        "changeovers",
        "Changing a machine from one family to another takes time or money.",
        (
            Case(
                _shop(_FAMILIES, _ROOMY_JOBS, changeovers=[{**_RED_TO_BLUE, "time": 1}]), 3, without={"changeovers": []}
            ),
            Case(
                _shop(_FAMILIES, _ROOMY_JOBS, changeovers=[{**_RED_TO_BLUE, "cost": 4}]), 3, without={"changeovers": []}
            ),
            Case(
                _shop(
                    [_step("J", 3, family="blue")],
                    _ONE_JOB,
                    changeovers=[{**_RED_TO_BLUE, "time": 1}],
                    machines=[{"machine": "A", "family": "red"}],
                ),
                5,
                without={"machines": []},
            ),
        ),
        used_by=lambda problem: any(machine.changeovers for machine in problem.shop.machines),
    ),
    Feature(
        "early-changeover",
        "A changeover may begin before its job is there.",
        (
            Case(
                _shop(
                    [_step("J", 1, "B"), _step("J", 2, family="blue")],
                    _ONE_JOB,
                    changeovers=[{**_RED_TO_BLUE, "time": 1}],
                    machines=[{"machine": "A", "family": "red"}],
                    early_changeover=True,
                ),
                0,
                without={"early_changeover": False},
            ),
        ),
        used_by=lambda problem: problem.settings["early_changeover"],
    ),
    Feature(
        "downtime",
        "A machine is closed for a while, and work on it pauses.",
        (
            Case(
                _shop(_ONE_STEP, _ONE_JOB, downtime=[{"machine": "A", "from": 1, "to": 2}]), 5, without={"downtime": []}
            ),
            Case(_shop(_ONE_STEP, [_job("J", 4, 5)], downtime=[{"machine": "A", "from": 1, "to": 2}]), 0),
        ),
        used_by=lambda problem: len(problem.tables["downtime"]),
    ),
    Feature(
        "calendar",
        "Times are dates, and machines work only on workdays.",
        (
            Case({**_TWO_DAYS, "holidays": ["2026-03-02"]}, 5, without={"holidays": []}),
            Case({**_TWO_DAYS, "workdays": "Tue-Sat"}, 5, without={"workdays": "Mon-Fri"}),
            Case({**_TWO_DAYS, "start": "2026-03-03", "hours_per_day": 16}, 0, without={"hours_per_day": 8}),
        ),
        used_by=lambda problem: problem.settings["start"] is not None,
    ),
    Feature(
        "shifts",
        "A machine has its own opening hours.",
        (
            Case(
                {**_TWO_DAYS, "machines": [{"machine": "A", "shifts": "Mon-Fri 08:00-12:00"}]},
                5,
                without={"machines": []},
            ),
        ),
        used_by=lambda problem: any(problem.tables["machines"]["shifts"].tolist()),
    ),
    Feature(
        "status",
        "Steps that are done or cancelled are left out, and a job that has begun cannot be bought.",
        (
            Case(
                _shop([_step("J", 2), _step("K", 1, status="done"), _step("K", 2)], _TWO_JOBS),
                5,
                without={"operations": [_step("J", 2), _step("K", 1), _step("K", 2)]},
            ),
        ),
        used_by=lambda problem: bool(set(problem.tables["operations"]["status"].tolist()) - {"", "open"}),
    ),
)
