"""An order book, its due dates and its pins."""

from collections.abc import Iterator
from datetime import date
from functools import cached_property

import numpy as np

from makebuy import Fault, format_names, format_number
from makebuy.numerics import Floats, Indices, Mask
from makebuy.scheduling import ROUNDING, Jobs, running_total
from makebuy_due_dates.view import OrderBook

MOST_DECIMALS = 9


class DueDatesProblem(Jobs):
    """An instance of ``due-dates``: jobs that are either made on time or bought."""

    @cached_property
    def prices(self) -> Floats:
        """Each job's outsourcing cost; 0 for one that has none, which is among ``must_make``."""
        prices = self.jobs["outsourcing_cost"]
        return np.nan_to_num(prices) if self.unquoted.any() else prices

    @cached_property
    def undated(self) -> Mask:
        """The jobs that have no due date, of which there are none with ``project_deadline``."""
        return np.asarray(np.isnan(self.due_dates) & (self.settings["project_deadline"] is None))

    @cached_property
    def due(self) -> Floats:
        """Each job's due date as a time from the start, whether it was given or follows from ``project_deadline``."""
        deadline = self.settings["project_deadline"]
        if deadline is None:
            return super().due
        end = self.elapsed(np.array([deadline], "datetime64[s]" if isinstance(deadline, date) else np.float64))
        # Counting back from the end, each job is due one successor's time sooner.
        steps_back = np.concatenate([end, -self.times[:0:-1]])[: len(self.times)]
        due = running_total(steps_back)[::-1].copy()
        # Differences of decimals are decimals, which binary arithmetic only comes close to.
        places = _decimal_places(np.append(self.times, end))
        return due.round(places) if places else due

    @cached_property
    def view(self) -> OrderBook:
        """All that a solver needs, in one normalised form."""
        whole = not (self.times % 1).any() and not (self.due % 1).any()
        # Half of what the evaluator forgives leaves the other half for the solver's own sums.
        rounding = 0.0 if whole else ROUNDING / 2 * np.abs(self.due)
        return OrderBook(
            names=self.jobs["job"],
            times=self.times,
            latest_finish=self.due + rounding,
            prices=self.prices,
            must_make=self.must_make,
            must_buy=self.must_buy,
            by_due_date=np.argsort(self.due, kind="stable"),
        )

    def faults(self) -> Iterator[Fault]:
        """Find bad input. With ``project_deadline``, the column of due dates is not used and so has no faults.

        Yields:
            Each fault, with its place.
        """
        deadline = self.settings["project_deadline"]
        if isinstance(deadline, date) and self.settings["start"] is None:
            yield Fault("setting project_deadline is a calendar date, so the setting start is needed too")
        yield from (fault for fault in super().faults() if deadline is None or "due_date" not in fault.column)

    def conflicts(self) -> Iterator[str]:
        """Check that the jobs pinned to make can all be on time.

        Yields:
            At most one sentence, which names the fewest jobs that overrun the first due date to be missed.
        """
        pinned = self.must_make.nonzero()[0]
        if not len(pinned):
            return
        pinned = pinned[np.argsort(self.due[pinned], kind="stable")]
        times, due = self.times[pinned], self.due[pinned]
        whole = not (times % 1).any() and not (due % 1).any()
        latest = due if whole else due + ROUNDING * np.abs(due)
        overrun = running_total(times) > latest
        if not overrun.any():
            return

        # The longest of the jobs due by then are the fewest that clash.
        first_late = int(overrun.argmax())
        longest_first = pinned[np.argsort(-times[: first_late + 1], kind="stable")]
        fitting = np.searchsorted(running_total(self.times[longest_first]), latest[first_late], "right")
        clashing = longest_first[: fitting + 1]
        yield self._clash(np.sort(clashing), int(pinned[first_late]))

    def _clash(self, jobs: Indices, first_late: int) -> str:
        """Say that some jobs must be made, and overrun the due date of ``first_late``."""
        if self.due[first_late] < 0:
            jobs = np.array([first_late])
        one, unquoted = len(jobs) == 1, self.unquoted[jobs]
        reasons = {"pinned to make": not unquoted.all(), "without a price": unquoted.any()}
        names = format_names(self.jobs["job"][jobs].tolist(), 20)
        who = f"Job {names} is" if one else f"Jobs {names} are"
        why = " or ".join(reason for reason, holds in reasons.items() if holds)
        way_out = " Add a price, or allow lateness with --set tardiness_cost=PRICE." if unquoted.any() else ""
        due = self._due_in_words(first_late)
        if self.due[first_late] < 0:
            return f"{who} {why}, but was already overdue at the start: it was due {due}.{way_out}"
        work, room = format_number(float(self.times[jobs].sum())), format_number(self.due[first_late])
        when = room if due == room else f"{room} working hours from the start ({due})"
        return f"{who} {why} and {'takes' if one else 'take'} {work}, but must be finished by {when}.{way_out}"

    def notes(self) -> Iterator[str]:
        """Point out the jobs that cannot be on time in any plan.

        Yields:
            The notes of any order book, and one on those jobs.
        """
        yield from super().notes()
        hopeless = self.times > self.due + ROUNDING * np.abs(self.due)
        if np.count_nonzero(hopeless):
            names = format_names(self.jobs["job"][hopeless].tolist())
            yield f"Bought because even alone on the machine they would be late: {names}."


def _decimal_places(numbers: Floats) -> int | None:
    """Count the decimal places that the numbers need; None if they are no short decimals."""
    for places in range(MOST_DECIMALS + 1):
        if (numbers.round(places) == numbers).all():
            return places
    return None
