"""Quick proofs that no plan exists, each naming its jobs."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from makebuy import format_names, format_number
from makebuy.numerics import TOLERANCE
from makebuy_shop.instance.calendar import NEVER
from makebuy_shop.instance.entities import Job, Mode, Shop

MOST_EXPLAINED = 5
MOST_NAMED = 20


class _Demand(NamedTuple):
    """Work that one machine must do by a time."""

    deadline: int
    work: int
    job: str


def conflicts(shop: Shop) -> Iterator[str]:
    """Yield reasons why no plan exists. There may be no plan even if it yields none."""
    yield from _impossible_purchases(shop)
    unbuyable = [job for job in shop.jobs if job.pin != "buy" and not job.can_be_bought and job.deadline < NEVER]
    hopeless = [job for job in unbuyable if earliest_finish(shop, job) > job.deadline]
    yield from _late_even_alone(shop, hopeless) if hopeless else _overloads(shop, unbuyable)
    yield from _overspending(shop)


def how_to_allow_lateness(jobs: Sequence[Job]) -> str:
    """Return a sentence that says which setting or column would let these jobs be late."""
    if all(job.deadline != job.due for job in jobs):
        return "A deadline is always hard; to allow lateness, move it or make it a due_date with a tardiness_cost."
    return (
        "To allow lateness, give it a price: --set tardiness_cost=AMOUNT, or a late_penalty or tardiness_cost for "
        "each job. A deadline stays hard."
    )


def earliest_finish(shop: Shop, job: Job) -> int:
    """Return when a job would be finished if it had every machine to itself and needed no changeover."""
    time = job.release
    for step in job.steps:
        time = min(finish_alone(shop, mode, time) for mode in shop.steps[step].modes)
    return time


def finish_alone(shop: Shop, mode: Mode, ready: int) -> int:
    """Return when a step that is ready at this time ends if it need not wait or change over."""
    if mode.machine is None or not mode.duration:
        return ready + mode.duration
    return shop.machines[mode.machine].calendar.finish_after(ready, mode.duration)


def _impossible_purchases(shop: Shop) -> Iterator[str]:
    for job in shop.jobs:
        if job.pin == "buy" and job.started:
            yield f"Job {job.name} is pinned to buy, but cannot be bought whole, as work on it has begun."
        elif job.pin == "buy" and not job.can_be_bought:
            arrival, deadline = shop.clock.describe(job.arrival or 0), shop.clock.describe(job.deadline, ending=True)
            advice = how_to_allow_lateness([job])
            yield f"Job {job.name} is pinned to buy and arrives at {arrival}, but is needed by {deadline}. {advice}"


def _late_even_alone(shop: Shop, jobs: Sequence[Job]) -> Iterator[str]:
    for job in jobs[:MOST_EXPLAINED]:
        deadline = shop.clock.describe(job.deadline, ending=True)
        unbuyable = "is pinned to make" if job.pin else "cannot be bought" + " in time" * (job.price is not None)
        if job.deadline <= 0:
            yield f"Job {job.name} {unbuyable}, and is already overdue: it was due by {deadline}."
        else:
            finish = shop.clock.describe(earliest_finish(shop, job))
            yield f"Job {job.name} {unbuyable}, and even alone in the shop ends at {finish}, but is due by {deadline}."
    if others := [job.name for job in jobs[MOST_EXPLAINED:]]:
        yield f"The same holds for {format_names(others, MOST_NAMED)}."
    yield how_to_allow_lateness(jobs)


def _overloads(shop: Shop, jobs: Sequence[Job]) -> Iterator[str]:
    """Compare the work that each machine must do by each deadline with the time that it is open until then."""
    demands = defaultdict(list)
    for job in jobs:
        for step in job.steps:
            modes = shop.steps[step].modes
            if modes[0].machine is not None and all(mode.machine == modes[0].machine for mode in modes):
                work = min(mode.duration for mode in modes)
                demands[modes[0].machine].append(_Demand(job.deadline, work, job.name))
    for index, needed in demands.items():
        machine = shop.machines[index]
        needed.sort()
        load = 0
        for count, demand in enumerate(needed, 1):
            load += demand.work
            capacity = machine.units * machine.calendar.work_until(demand.deadline)
            if load > capacity:
                names = dict.fromkeys(rival.job for rival in needed[:count] if rival.work)
                needs, room = (format_number(ticks / shop.clock.ticks_per_unit) for ticks in (load, capacity))
                unit = " hours" if shop.clock.start else ""
                yield (
                    f"Jobs {format_names(list(names), MOST_NAMED)} cannot be bought, and need {needs}{unit} on "
                    f"{machine.name or 'the machine'} by {shop.clock.describe(demand.deadline, ending=True)}, "
                    f"which has only {room} until then. {how_to_allow_lateness([j for j in jobs if j.name in names])}"
                )
                break


def _overspending(shop: Shop) -> Iterator[str]:
    if shop.budget == math.inf:
        return
    spending = {job.name: _least_spending(shop, job) for job in shop.jobs}
    total = math.fsum(spending.values())
    if total > shop.budget * (1 + TOLERANCE):
        names = format_names([name for name, amount in spending.items() if amount], MOST_NAMED)
        yield (
            f"What must be bought for {names} costs at least {format_number(total)}, but the budget is "
            f"{format_number(shop.budget)}. Raise the budget, or allow lateness with --set tardiness_cost=AMOUNT."
        )


def _least_spending(shop: Shop, job: Job) -> float:
    step_prices = sum(min(mode.price for mode in shop.steps[step].modes) for step in job.steps)
    if job.price is None or not job.can_be_bought:
        return step_prices
    if job.pin == "buy" or earliest_finish(shop, job) > job.deadline:
        return job.price
    return min(job.price, step_prices)
