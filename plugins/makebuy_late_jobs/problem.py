"""An order book whose jobs may be late, at a price."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from makebuy import Draft, Fault
from makebuy.numerics import Floats
from makebuy.scheduling import ROUNDING, Jobs, prepare_jobs
from makebuy_late_jobs.view import OrderBook

MOST_FAULTS = 21


def prepare(draft: Draft) -> None:
    """Prepare an order book in which a job without a price needs no subcontractor's times either."""
    prepare_jobs(draft)
    jobs = draft.tables["jobs"]
    quoted = ~np.isnan(jobs.columns["outsourcing_cost"])
    for name in ("outsourcing_time", "outsourcing_delivery_time"):
        empty = np.isnan(jobs.columns[name])
        for job in np.flatnonzero(empty & quoted)[:MOST_FAULTS]:
            draft.faults.append(jobs.fault(job, name, "the cell is empty; expected a number, as the job has a price"))
        if empty.any():
            jobs.columns[name] = np.nan_to_num(jobs.columns[name])


class LateJobsProblem(Jobs):
    """An instance of ``late-jobs``. Its objective is ``cost_weight`` × cost + the ``penalties`` of the late jobs."""

    @cached_property
    def in_money(self) -> bool:
        """Whether the jobs have penalties of their own, in place of λ."""
        return not np.isnan(self.jobs["late_penalty"]).all()

    @property
    def cost_weight(self) -> float:
        """The weight of cost in the objective: 1 − λ, or 1 if the jobs have penalties of their own."""
        # Rounded, so that 1 − 0.9 is 0.1.
        return 1.0 if self.in_money else round(1 - float(self.settings["tardiness_weight"]), 15)

    @property
    def penalties(self) -> Floats:
        """What each job adds to the objective if it is late: its own penalty, or λ."""
        if self.in_money:
            return self.jobs["late_penalty"]
        return np.full(len(self.jobs), self.settings["tardiness_weight"])

    @cached_property
    def view(self) -> OrderBook:
        """All that a solver needs, in one normalised form."""
        jobs = self.jobs
        arrival_if_bought = jobs["outsourcing_time"] + jobs["outsourcing_delivery_time"]
        whole = not any((times % 1).any() for times in (self.times, self.due, jobs["delivery_time"], arrival_if_bought))
        # Half of what the evaluator forgives leaves the other half for the solver's own sums.
        due = self.due if whole else self.due + ROUNDING / 2 * np.abs(self.due)
        latest_finish = due - jobs["delivery_time"]
        on_time_cost = np.where(self.must_buy, np.inf, self.cost_weight * jobs["production_cost"])
        bought_cost = self.cost_weight * jobs["outsourcing_cost"] + self.penalties * (arrival_if_bought > due)
        return OrderBook(
            names=jobs["job"],
            times=self.times,
            latest_finish=latest_finish,
            on_time_cost=on_time_cost,
            late_cost=on_time_cost + self.penalties,
            bought_cost=np.where(self.must_make, np.inf, bought_cost),
            by_due_date=np.argsort(latest_finish, kind="stable"),
        )

    def faults(self) -> Iterator[Fault]:
        """Find bad input, such as penalties that are given for some jobs only.

        Yields:
            Each fault, with its place.
        """
        yield from super().faults()
        for job in np.flatnonzero(np.isnan(self.jobs["late_penalty"]) & self.in_money):
            message = "the cell is empty; give every job a penalty (0 if it may be late for free), or none"
            yield self.fault("jobs", int(job), "late_penalty", message)

    def notes(self) -> Iterator[str]:
        """Point out a setting that has no effect.

        Yields:
            The notes of any order book, and one on that setting.
        """
        yield from super().notes()
        if self.in_money and self.settings["tardiness_weight"] != 0.5:
            yield "The setting tardiness_weight is not used, because the jobs have a late_penalty."
