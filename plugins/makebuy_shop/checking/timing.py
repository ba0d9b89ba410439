"""Works out each planned step's changeover and finish, and holds its start to the rules."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping

from makebuy_shop.checking.assignments import Assignment
from makebuy_shop.instance.entities import NO_CHANGEOVER, Shop

WRITTEN_DECIMALS = 6
"""A written time may be rounded to this many decimals. It is then moved onto the earliest time that the rules allow."""


def time_steps(shop: Shop, assignments: Mapping[int, Assignment]) -> list[str]:
    """Fill in every assignment's changeover and finish, and return the rules of time that the plan breaks."""
    rounding = shop.clock.ticks_per_unit // 10**WRITTEN_DECIMALS
    _follow_units(shop, assignments)
    for assignment in assignments.values():
        assignment.finish = _finish(shop, assignment, assignment.start - rounding)
    violations: list[str] = []
    # A step ends after all that it waits for, so in this order their times are settled when it is looked at.
    for step in sorted(assignments, key=lambda index: (assignments[index].finish, index)):
        violations += _settle(shop, assignments, step, rounding)
    return violations


def _follow_units(shop: Shop, assignments: Mapping[int, Assignment]) -> None:
    """Put each unit's steps in the order of their starts, which decides their changeovers."""
    queues = defaultdict(list)
    for step, assignment in assignments.items():
        if assignment.mode.machine is not None and assignment.mode.holds_unit:
            queues[assignment.mode.machine, assignment.unit].append(step)
    for (index, _), steps in queues.items():
        machine = shop.machines[index]
        family, previous = machine.family, None
        for step in sorted(steps, key=lambda step: assignments[step].start):
            assignment = assignments[step]
            assignment.previous_on_unit = previous
            assignment.changeover = machine.changeovers.get((family, assignment.mode.family), NO_CHANGEOVER)
            family = assignment.mode.family or family
            previous = step


def _finish(shop: Shop, assignment: Assignment, start: int) -> int:
    mode = assignment.mode
    if mode.machine is None or not mode.duration:
        return start + mode.duration
    return shop.machines[mode.machine].calendar.finish_after(start, assignment.changeover.time + mode.duration)


def _settle(shop: Shop, assignments: Mapping[int, Assignment], step: int, rounding: int) -> Iterator[str]:
    """Fix a step's true start and finish, and yield what is wrong with its written ones."""
    assignment, clock = assignments[step], shop.clock
    job = shop.jobs[shop.steps[step].job]
    earlier = assignments.get(step - 1) if step != job.steps[0] else None
    ready = job.release if earlier is None else earlier.finish
    job_allows = _earliest_start_for(shop, assignment, ready)
    on_unit = None if assignment.previous_on_unit is None else assignments[assignment.previous_on_unit]
    unit_allows = 0 if on_unit is None else on_unit.finish
    earliest = max(job_allows, unit_allows)

    written_start = assignment.start
    if abs(written_start - earliest) <= rounding:
        assignment.start = earliest
    assignment.finish = _finish(shop, assignment, assignment.start)

    if assignment.start < job_allows:
        if earlier is not None:
            limit = f"step {shop.steps[step - 1].label} ends at {clock.describe(ready)}"
        else:
            limit = f"its release at {clock.describe(ready)}"
        yield f"{_name(shop, step)} starts at {clock.describe(written_start)}, before {limit}"
    if assignment.previous_on_unit is not None and assignment.start < unit_allows:
        machine = shop.machines[assignment.mode.machine or 0]
        yield (
            f"{_name(shop, step)} starts at {clock.describe(written_start)}, while "
            f"{_name(shop, assignment.previous_on_unit)} is on {machine.name or 'the machine'} until "
            f"{clock.describe(unit_allows)}"
        )
    if assignment.written_finish is not None and abs(assignment.written_finish - assignment.finish) > 2 * rounding:
        yield (
            f"{_name(shop, step)} is said to finish at {clock.describe(assignment.written_finish)}, but from its "
            f"start it finishes at {clock.describe(assignment.finish)}"
        )


def _earliest_start_for(shop: Shop, assignment: Assignment, ready: int) -> int:
    """Return the first start that lets the job be there when it must: at the changeover's beginning, or at its end."""
    mode = assignment.mode
    if mode.machine is None or not (shop.early_changeover and assignment.changeover.time):
        return ready
    calendar = shop.machines[mode.machine].calendar
    return calendar.finish_of(calendar.work_until(ready) - assignment.changeover.time)


def _name(shop: Shop, step: int) -> str:
    return f"job {shop.jobs[shop.steps[step].job].name} step {shop.steps[step].label}"
