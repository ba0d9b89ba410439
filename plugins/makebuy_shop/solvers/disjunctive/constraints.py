"""The constraint program for CP-SAT: an optional interval for each mode, in its machine's working time.

A machine without changeovers is one no-overlap or cumulative constraint, and its units are assigned afterwards. One
with changeovers has intervals for each unit, and a circuit through those that have a family.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from itertools import permutations
from typing import NamedTuple, cast

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntervalVar, IntVar, LinearExpr, LinearExprT, NotBooleanVariable

from makebuy import InputError
from makebuy_shop.schedules.incumbent import Incumbent
from makebuy_shop.schedules.packing import NONE
from makebuy_shop.schedules.solutions import Solution, schedule_of
from makebuy_shop.solvers.disjunctive.windows import Windows

MOST_ARCS = 600_000
PRICE_PARTS = 1e6
"""In the budget's constraint, prices are whole multiples of one over this, rounded down."""

Literal = IntVar | NotBooleanVariable


class Placement(NamedTuple):
    """One way to do a step. Its unit is ``NONE`` unless its machine has changeovers."""

    step: int
    mode: int
    unit: int
    chosen: Literal
    start: IntVar
    changeover: IntVar | int
    end: LinearExprT


class ConstraintProgram:
    """A shop as a CP-SAT model.

    Attributes:
        model: The model.
        money: The cost that one unit of its objective stands for.
    """

    def __init__(self, incumbent: Incumbent, interrupted: Callable[[], bool]) -> None:
        """Build the model, with windows as narrow as the incumbent allows. If interrupted, leave it unfinished."""
        self.model = CpModel()
        self.money = incumbent.cost_unit or 1.0
        self._packed = packed = incumbent.packed
        self._windows = Windows(packed, incumbent.cost)
        self._costs: list[tuple[Literal, float]] = []
        self._prices: list[tuple[Literal, float]] = []
        self._placements: list[Placement] = []
        self._intervals: dict[tuple[int, int], list[tuple[IntervalVar, Placement]]] = defaultdict(list)
        self._bought: list[IntVar] = []
        latest = max(*self._windows.latest, int(packed.jobs["arrival"].max()))
        self._makespan = self.model.new_int_var(0, latest if packed.makespan_cost else 0, "makespan")
        self._costs.append((self._makespan, packed.makespan_cost))
        for job in range(len(packed.jobs)):
            if not interrupted():
                self._add_job(job)
        for (machine, unit), intervals in self._intervals.items():
            if not interrupted():
                self._add_resource(machine, unit, intervals)
        self._add_objective(whole=incumbent.cost_unit > 0)

    def hint(self, solution: Solution) -> None:
        """Suggest a plan's purchases, modes and starts."""
        packed = self._packed
        starts = schedule_of(packed, solution).starts()
        for job, bought in zip(packed.jobs, self._bought, strict=True):
            self.model.add_hint(bought, bool(solution.modes[job["first_step"]] == NONE))
        for place in self._placements:
            chosen = solution.modes[place.step] == place.mode and place.unit in (NONE, solution.units[place.step])
            if place.chosen.index >= 0:
                self.model.add_hint(place.chosen, bool(chosen))
            if chosen:
                machine, start = int(packed.modes["machine"][place.mode]), starts[place.step : place.step + 1]
                working_start = start if machine == NONE else packed.data.working_times(machine, start)
                self.model.add_hint(place.start, int(working_start[0]))

    def solution(self, values: Sequence[int]) -> Solution:
        """Return the modes, units and order that the model's values stand for."""
        packed = self._packed
        count = len(packed.steps)
        solution = Solution(np.full(count, NONE, np.int32), np.full(count, NONE, np.int32), np.zeros(count, np.int64))
        unit_free = np.zeros(packed.data.unit_count, np.int64)
        chosen = [place for place in self._placements if _is_true(place.chosen, values)]
        for place in sorted(chosen, key=lambda place: values[place.start.index]):
            machine, unit = int(packed.modes["machine"][place.mode]), place.unit
            changeover = 0 if isinstance(place.changeover, int) else values[place.changeover.index]
            finish = values[place.start.index] + changeover + int(packed.modes["duration"][place.mode])
            if machine != NONE:
                first, end = packed.machines[["first_unit", "unit_end"]][machine].tolist()
                unit = first + int(unit_free[first:end].argmin()) if unit == NONE else unit
                unit_free[unit] = finish
                finish = packed.shop.machines[machine].calendar.finish_of(finish * packed.grain) // packed.grain
            solution.modes[place.step], solution.units[place.step] = place.mode, unit
            solution.finishes[place.step] = finish
        return solution

    def _add_job(self, index: int) -> None:
        model, job = self.model, self._packed.jobs[index]
        bought = model.new_bool_var(f"buy {index}")
        self._bought.append(bought)
        if math.isfinite(job["buy_cost"]):
            self._costs.append((bought, job["buy_cost"]))
            self._prices.append((bought, job["price"]))
        steps = range(job["first_step"], job["last_step"] + 1)
        if not math.isfinite(job["buy_cost"]):
            model.add(bought == 0)
        if job["must_buy"]:
            model.add(bought == 1)
        ready: LinearExprT = int(job["release"])
        for step in steps:
            ready = self._add_step(step, ready, bought)
        self._add_lateness(index, ready, bought)

    def _add_step(self, step: int, ready: LinearExprT, bought: IntVar) -> LinearExprT:
        """Add a step's placements, and return its finish."""
        model, packed = self.model, self._packed
        earliest, latest = self._windows.earliest[step], self._windows.latest[step]
        options = []
        for mode in range(packed.steps["first_mode"][step], packed.steps["mode_end"][step]):
            machine = int(packed.modes["machine"][mode])
            by_unit = machine != NONE and packed.machines["families"][machine] > 0
            units = range(*packed.machines[["first_unit", "unit_end"]][machine].tolist()) if by_unit else [NONE]
            options += [(mode, unit) for unit in units if earliest + packed.modes["duration"][mode] <= latest]
        literals: Sequence[Literal] = (
            [_negation(bought)] if len(options) == 1 else [model.new_bool_var("") for _ in options]
        )
        if len(options) != 1:
            model.add_exactly_one(bought, *literals)
        if options and all(self._is_plain(mode, unit) for mode, unit in options):
            return self._add_plain_step(step, ready, dict(zip((mode for mode, _ in options), literals, strict=True)))
        finish = model.new_int_var(min(earliest, latest), latest, f"finish {step}")
        for (mode, unit), chosen in zip(options, literals, strict=True):
            start = model.new_int_var(0, latest - int(packed.modes["duration"][mode]), f"start {step}")
            self._link_to_clock(self._add_placement(step, mode, unit, chosen, start), ready, finish)
        return finish

    def _is_plain(self, mode: int, unit: int) -> bool:
        """Return whether a way to do a step has neither a calendar nor changeovers."""
        return unit == NONE and self._is_clock_time(mode)

    def _add_plain_step(self, step: int, ready: LinearExprT, literals: Mapping[int, Literal]) -> LinearExprT:
        """Add a step whose modes share one start, and return its finish.

        Its constraints have no conditions, which propagates best. A bought job can always meet them, since its steps
        then need no machine.

        Returns:
            The step's finish.
        """
        model, earliest, latest = self.model, self._windows.earliest[step], self._windows.latest[step]
        durations = [int(self._packed.modes["duration"][mode]) for mode in literals]
        start = model.new_int_var(earliest, latest - min(durations), f"start {step}")
        model.add(start >= ready)
        for mode, chosen in literals.items():
            self._add_placement(step, mode, NONE, chosen, start)
        if len(literals) == 1:
            return start + durations[0]
        finish = model.new_int_var(earliest, latest, f"finish {step}")
        model.add(finish == start + LinearExpr.weighted_sum(list(literals.values()), durations))
        return finish

    def _add_placement(self, step: int, mode: int, unit: int, chosen: Literal, start: IntVar) -> Placement:
        model, packed = self.model, self._packed
        machine, duration = int(packed.modes["machine"][mode]), int(packed.modes["duration"][mode])
        latest = self._windows.latest[step]
        if packed.modes["family"][mode] == NONE:
            place = Placement(step, mode, unit, chosen, start, 0, start + duration)
            interval = model.new_optional_fixed_size_interval_var(start, duration, chosen, "")
        else:
            changeover = model.new_int_var(0, int(packed.changeovers["time"].max()), "")
            place = Placement(step, mode, unit, chosen, start, changeover, model.new_int_var(0, latest, ""))
            interval = model.new_optional_interval_var(start, changeover + duration, place.end, chosen, "")
        if machine != NONE:
            self._intervals[machine, unit].append((interval, place))
        self._placements.append(place)
        self._costs.append((chosen, packed.modes["cost"][mode]))
        self._prices.append((chosen, packed.modes["price"][mode]))
        return place

    def _is_clock_time(self, mode: int) -> bool:
        machine = self._packed.modes["machine"][mode]
        return bool(machine == NONE or self._packed.shop.machines[machine].calendar.always_open)

    def _link_to_clock(self, place: Placement, ready: LinearExprT, finish: IntVar) -> None:
        """Have a placement start after its job is ready and end by the step's finish, with the closed time between."""
        model = self.model
        needed_at = place.start + place.changeover if self._packed.shop.early_changeover else place.start
        if self._is_clock_time(place.mode):
            model.add(needed_at >= ready).only_enforce_if(place.chosen)
            model.add(finish == place.end).only_enforce_if(place.chosen)
            return
        pieces = self._windows.pieces(place.step, int(self._packed.modes["machine"][place.mode]))
        starts_in, ends_in = ([model.new_bool_var("") for _ in pieces] for _ in range(2))
        model.add_exactly_one(~place.chosen, *starts_in)
        model.add_exactly_one(~place.chosen, *ends_in)
        for piece, starts_here, ends_here in zip(pieces, starts_in, ends_in, strict=True):
            model.add_linear_constraint(needed_at, piece.begin, piece.end - 1).only_enforce_if(starts_here)
            model.add(needed_at + piece.offset >= ready).only_enforce_if(starts_here)
            model.add_linear_constraint(place.end, piece.begin + 1, piece.end).only_enforce_if(ends_here)
            model.add(finish == place.end + piece.offset).only_enforce_if(ends_here)

    def _add_lateness(self, index: int, finish: LinearExprT, bought: IntVar) -> None:
        model, packed, job = self.model, self._packed, self._packed.jobs[index]
        due, latest = int(job["due"]), self._windows.latest[job["last_step"]]
        if packed.makespan_cost:
            model.add(self._makespan >= finish).only_enforce_if(~bought)
            model.add(self._makespan >= int(job["arrival"])).only_enforce_if(bought)
        if job["late_penalty"] and due < latest:
            late = model.new_bool_var(f"late {index}")
            model.add(finish <= due).only_enforce_if(~bought, ~late)
            self._costs.append((late, job["late_penalty"]))
        if job["tardiness_cost"] and due < latest:
            periods = model.new_int_var(0, -(-(latest - due) // packed.tardiness_period), f"tardiness {index}")
            model.add(finish <= due + packed.tardiness_period * periods).only_enforce_if(~bought)
            self._costs.append((periods, job["tardiness_cost"]))

    def _add_resource(self, machine: int, unit: int, intervals: Sequence[tuple[IntervalVar, Placement]]) -> None:
        capacity = int(self._packed.units[machine]) if unit == NONE else 1
        if capacity == 1:
            self.model.add_no_overlap(interval for interval, _ in intervals)
        else:
            self.model.add_cumulative([interval for interval, _ in intervals], [1] * len(intervals), capacity)
        if with_family := [place for _, place in intervals if self._packed.modes["family"][place.mode] != NONE]:
            self._add_circuit(with_family)

    def _add_circuit(self, places: Sequence[Placement]) -> None:
        """Order a unit's placements that have a family. Node 0 stands before the first and after the last."""
        model = self.model
        if len(places) ** 2 * len(self._intervals) > MOST_ARCS:
            raise InputError("too many steps share a machine with changeovers for cp-sat; use local-search")
        arcs: list[tuple[int, int, Literal]] = [(0, 0, model.new_bool_var(""))]
        for node, place in enumerate(places, 1):
            arcs += [(node, node, _negation(place.chosen)), (node, 0, model.new_bool_var(""))]
            arcs.append((0, node, self._add_arc(None, place)))
            model.add_implication(place.chosen, ~arcs[0][2])
        for (origin, before), (node, place) in permutations(enumerate(places, 1), 2):
            if before.step != place.step:
                arcs.append((origin, node, self._add_arc(before, place)))
        model.add_circuit(arcs)

    def _add_arc(self, before: Placement | None, place: Placement) -> IntVar:
        time, cost = self._packed.changeover(None if before is None else before.mode, place.mode)
        arc = self.model.new_bool_var("")
        self.model.add(place.changeover == time).only_enforce_if(arc)
        if before is not None:
            self.model.add(place.start >= before.end).only_enforce_if(arc)
        self._costs.append((arc, cost))
        return arc

    def _add_objective(self, *, whole: bool) -> None:
        terms = [(variable, cost / self.money) for variable, cost in self._costs if cost]
        weights = [round(weight) if whole else float(weight) for _, weight in terms]
        self.model.minimize(LinearExpr.weighted_sum([variable for variable, _ in terms], weights))
        if math.isfinite(self._packed.budget):
            prices = [math.floor(price * PRICE_PARTS + 1e-3) for _, price in self._prices]
            spending = LinearExpr.weighted_sum([variable for variable, _ in self._prices], prices)
            self.model.add(spending <= min(math.floor(self._packed.budget * PRICE_PARTS), sum(prices)))


def _is_true(literal: Literal, values: Sequence[int]) -> bool:
    """Return a literal's value. CP-SAT numbers the negation of variable i as −i − 1."""
    return bool(values[literal.index]) if literal.index >= 0 else not values[-literal.index - 1]


def _negation(literal: Literal) -> Literal:
    return cast("Literal", ~literal)
