"""The mixed-integer program, with big-M disjunctions after Manne (1960).

For each step s, with all its variables 0 if its job is bought:

    Σ place(s, mode, unit) = 1 − buy(job)                one mode, on one unit
    end(s) = start(s) + changeover(s) + duration         in its machine's working time
    ready(s) ≤ start(s) + closed time before the start   the job is there
    finish(s) ≥ end(s) + closed time before the end      which is ready(s + 1)

The closed time follows from a binary choice of the open span. Two steps on one unit come one before the other, and on a
machine with changeovers the steps that have a family form a path, whose arcs carry the changeovers.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import combinations, permutations

import numpy as np

from makebuy import InputError
from makebuy.mip import Program
from makebuy.numerics import Floats
from makebuy_shop.schedules.packing import NONE, PackedShop
from makebuy_shop.schedules.solutions import Solution
from makebuy_shop.solvers.disjunctive.windows import Piece, Windows

MOST_PAIRS = 50_000
"""The most pairs of steps that may meet on a unit. Far fewer are already beyond a MIP solver."""

Terms = list[tuple[int, float]]
"""A sum of variables, each with its coefficient."""


class DisjunctiveProgram:
    """A shop as a program whose objective is the plan's cost.

    Attributes:
        program: The program.
        big_m: The largest time in it.
    """

    def __init__(self, packed: PackedShop, upper_bound: float = math.inf) -> None:
        """Build the program. The cost of a known plan makes its time windows narrower."""
        self.program = Program()
        self._packed = packed
        self._windows = Windows(packed, upper_bound)
        self.big_m = max(*self._windows.latest, 1)
        shop = packed.shop
        self._names = [(shop.jobs[step.job].name, step.label) for step in shop.steps]
        self._places: list[dict[tuple[int, int], int]] = [self._add_places(step) for step in range(len(shop.steps))]
        self._buy = [self._add_purchase(job) for job in range(len(shop.jobs))]
        self._start, self._end, self._finish = (
            [self._variable(kind, *name, upper=max(latest, 0)) for name, latest in self._steps_with_latest()]
            for kind in ("start", "end", "finish")
        )
        self._changeover_times: dict[int, Terms] = defaultdict(list)
        self._add_units()
        for step in range(len(shop.steps)):
            self._add_timing(step)
        self._add_job_costs()
        self._add_budget()

    def solution(self, values: Floats) -> Solution:
        """Return the modes, units and order that the program's values stand for."""
        chosen = [
            next((key for key, at in places.items() if values[at] > 0.5), (NONE, NONE)) for places in self._places
        ]
        modes, units = np.array(chosen, np.int32).T.copy()
        finishes = np.rint(values[self._finish]).astype(np.int64)
        # A finish is only limited from below, so the order on a unit is taken from the true one.
        for step, mode in enumerate(modes.tolist()):
            machine = self._packed.modes["machine"][mode] if mode != NONE else NONE
            end = round(values[self._end[step]])
            if machine != NONE:
                calendar = self._packed.shop.machines[machine].calendar
                end = calendar.finish_of(end * self._packed.grain) // self._packed.grain
            finishes[step] = end if self._packed.steps["release"][step] != NONE else max(end, finishes[step - 1])
        return Solution(modes, units, finishes)

    def _steps_with_latest(self) -> Iterable[tuple[tuple[str, str], int]]:
        return zip(self._names, self._windows.latest, strict=True)

    def _variable(self, *name: object, cost: float = 0.0, upper: float = math.inf, integer: bool = False) -> int:
        variable = self.program.add_variables(1, cost=cost, upper=upper, integer=integer)
        self.program.name_variables(variable, *map(str, name))
        return int(variable[0])

    def _binary(self, *name: object, cost: float = 0.0) -> int:
        return self._variable(*name, cost=cost, upper=1, integer=True)

    def _row(
        self, name: tuple[object, ...], terms: Terms, *, lower: float = -math.inf, upper: float = math.inf
    ) -> None:
        variables, coefficients = [term[0] for term in terms], [term[1] for term in terms]
        row = self.program.add_rows(1, 0, variables, coefficients, lower=lower, upper=upper)
        self.program.name_rows(row, *map(str, name))

    def _add_places(self, step: int) -> dict[tuple[int, int], int]:
        packed = self._packed
        places = {}
        first = int(packed.steps["first_mode"][step])
        for mode in range(first, packed.steps["mode_end"][step]):
            machine = packed.machines[packed.modes["machine"][mode]]
            holds_unit = packed.modes["machine"][mode] != NONE
            units = range(machine["first_unit"], machine["unit_end"]) if holds_unit else [NONE]
            for number, unit in enumerate(units, 1):
                name = ("place", *self._names[step], f"mode{mode - first + 1}", f"unit{number}")
                places[mode, unit] = self._binary(*name, cost=packed.modes["cost"][mode])
        return places

    def _add_purchase(self, index: int) -> int:
        job, name = self._packed.jobs[index], self._packed.shop.jobs[index].name
        allowed = math.isfinite(job["buy_cost"])
        buy = self._binary("buy", name, cost=job["buy_cost"] if allowed else 0.0)
        self.program.set_bounds([buy], int(job["must_buy"] and allowed), int(allowed))
        for step in range(job["first_step"], job["last_step"] + 1):
            places = [(place, 1.0) for place in self._places[step].values()]
            self._row(("one_place", *self._names[step]), [*places, (buy, 1.0)], lower=1, upper=1)
        return buy

    def _add_units(self) -> None:
        users: dict[int, dict[int, dict[int, int]]] = defaultdict(lambda: defaultdict(dict))
        for step, places in enumerate(self._places):
            for (mode, unit), place in places.items():
                if unit != NONE:
                    users[unit][step][mode] = place
        if sum(math.comb(len(steps), 2) for steps in users.values()) > MOST_PAIRS:
            raise InputError("too many steps share a machine for mip; use local-search or cp-sat")
        orders: dict[tuple[int, int], int] = {}
        for unit, steps in users.items():
            for pair in combinations(steps, 2):
                if pair not in orders:
                    orders[pair] = self._binary("before", *self._names[pair[0]], *self._names[pair[1]])
                self._add_disjunction(unit, pair, orders[pair], [*steps[pair[0]].values(), *steps[pair[1]].values()])
            self._add_changeover_path(unit, steps)

    def _add_disjunction(self, unit: int, pair: tuple[int, int], order: int, places: list[int]) -> None:
        """If both steps are on the unit, the first ends before the second starts, or with ``order`` 0 the reverse."""
        for (earlier, later), sign in ((pair, 1), (pair[::-1], -1)):
            big_m = max(self._windows.latest[earlier], 0)
            terms = [(self._end[earlier], 1.0), (self._start[later], -1.0), (order, sign * big_m)]
            terms += [(place, big_m) for place in places]
            name = ("no_overlap", unit, *self._names[earlier], *self._names[later])
            self._row(name, terms, upper=big_m * (3 if sign == 1 else 2))

    def _add_changeover_path(self, unit: int, steps: Mapping[int, Mapping[int, int]]) -> None:
        families = self._packed.modes["family"]
        nodes = [(step, mode) for step, modes in steps.items() for mode in modes if families[mode] != NONE]
        entering: dict[tuple[int, int], Terms] = defaultdict(list)
        leaving: dict[tuple[int, int] | None, Terms] = defaultdict(list)
        for origin, (step, mode) in [*((None, node) for node in nodes), *permutations(nodes, 2)]:
            if origin is not None and origin[0] == step:
                continue
            time, cost = self._packed.changeover(None if origin is None else origin[1], mode)
            name = (unit, *(("first",) if origin is None else (*self._names[origin[0]], origin[1])))
            name += (*self._names[step], mode)
            arc = self._binary("next", *name, cost=cost)
            entering[step, mode].append((arc, 1.0))
            leaving[origin].append((arc, 1.0))
            self._changeover_times[step].append((arc, time))
            if origin is not None:
                big_m = max(self._windows.latest[origin[0]], 0)
                terms = [(self._end[origin[0]], 1.0), (self._start[step], -1.0), (arc, big_m)]
                self._row(("follows", *name), terms, upper=big_m)
        for step, mode in nodes:
            name, place = (unit, *self._names[step], mode), (steps[step][mode], -1.0)
            self._row(("one_previous", *name), [*entering[step, mode], place], lower=0, upper=0)
            self._row(("one_next", *name), [*leaving[step, mode], place], upper=0)
        if nodes:
            self._row(("one_first", unit), leaving[None], upper=1)

    def _add_timing(self, step: int) -> None:
        packed, name = self._packed, self._names[step]
        start, end, finish = self._start[step], self._end[step], self._finish[step]
        changeover = self._changeover_times[step]
        work = [(place, float(packed.modes["duration"][mode])) for (mode, _), place in self._places[step].items()]
        self._row(("duration", *name), [(start, 1.0), *changeover, *work, (end, -1.0)], lower=0, upper=0)

        needed_at = [(start, 1.0), *changeover] if packed.shop.early_changeover else [(start, 1.0)]
        start_spans, end_spans = self._add_spans(step, "starts_in"), self._add_spans(step, "ends_in")
        self._row(("start_span", *name), [*needed_at, *((at, -piece.begin) for at, piece in start_spans)], lower=0)
        self._row(("end_span", *name), [(end, 1.0), *((at, -piece.end) for at, piece in end_spans)], upper=0)
        closed_before_end = [(at, -piece.offset) for at, piece in end_spans]
        self._row(("finish", *name), [(finish, 1.0), (end, -1.0), *closed_before_end], lower=0)

        clock_start = [*needed_at, *((at, piece.offset) for at, piece in start_spans)]
        release = int(packed.steps["release"][step])
        if release == NONE:
            self._row(("precedence", *name), [*clock_start, (self._finish[step - 1], -1.0)], lower=0)
        else:
            self._row(
                ("release", *name), [*clock_start, (self._buy[packed.steps["job"][step]], release)], lower=release
            )

    def _add_spans(self, step: int, kind: str) -> list[tuple[int, Piece]]:
        """Return a binary for each open span of each mode. Where there is only one, the mode's places stand in."""
        spans = []
        places_by_mode = defaultdict(list)
        for (mode, _), place in self._places[step].items():
            places_by_mode[mode].append(place)
        for mode, places in places_by_mode.items():
            pieces = self._windows.pieces(step, int(self._packed.modes["machine"][mode]))
            if len(pieces) == 1:
                spans += [(place, pieces[0]) for place in places]
                continue
            name = (kind, *self._names[step], mode)
            choices = [self._binary(*name, number) for number in range(len(pieces))]
            self._row(name, [*((one, 1.0) for one in choices), *((one, -1.0) for one in places)], lower=0, upper=0)
            spans += zip(choices, pieces, strict=True)
        return spans

    def _add_job_costs(self) -> None:
        packed = self._packed
        makespan = self._variable("makespan", cost=packed.makespan_cost)
        for job, given, buy in zip(packed.jobs, packed.shop.jobs, self._buy, strict=True):
            finish, latest = self._finish[job["last_step"]], self._windows.latest[job["last_step"]]
            if latest < 0:
                self._row(("cannot_be_made", given.name), [(buy, 1.0)], lower=1)
            if packed.makespan_cost:
                self._row(("makespan", given.name), [(makespan, 1.0), (finish, -1.0), (buy, -job["arrival"])], lower=0)
            if job["due"] >= latest:
                continue
            # finish − due, for a job that is made
            lateness = [(finish, 1.0), (buy, float(job["due"]))]
            if job["late_penalty"]:
                late = self._binary("late", given.name, cost=job["late_penalty"])
                self._row(("late", given.name), [*lateness, (late, job["due"] - latest)], upper=job["due"])
            if job["tardiness_cost"]:
                periods = self._variable("tardiness", given.name, cost=job["tardiness_cost"], integer=True)
                self._row(("tardiness", given.name), [*lateness, (periods, -packed.tardiness_period)], upper=job["due"])

    def _add_budget(self) -> None:
        packed = self._packed
        if math.isfinite(packed.budget):
            terms = list(zip(self._buy, packed.jobs["price"].tolist(), strict=True))
            for places in self._places:
                terms += [(place, packed.modes["price"][mode]) for (mode, _), place in places.items()]
            self._row(("budget",), terms, upper=packed.shop.budget)
