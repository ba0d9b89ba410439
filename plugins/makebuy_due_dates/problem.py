"""An order book, its due dates and its pins."""

from collections.abc import Iterator
from datetime import date
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from makebuy import Fault, format_names, format_number
from makebuy.scheduling import Jobs


class DueDatesProblem(Jobs):
    """An instance of ``due-dates``."""

    @property
    def prices(self) -> NDArray[np.float64]:
        return self.jobs["outsourcing_cost"]

    @cached_property
    def due(self) -> NDArray[np.float64]:
        deadline = self.settings["project_deadline"]
        if deadline is None:
            return self.elapsed(self.due_dates)
        end = self.elapsed(np.array([deadline], "datetime64[s]" if isinstance(deadline, date) else np.float64))
        after = np.cumsum(self.times[::-1], dtype=np.longdouble)[::-1] - self.times
        due: NDArray[np.float64] = (end - after).astype(np.float64)
        # Differences of decimals are decimals, which binary arithmetic only comes close to.
        given = np.append(self.times, end)
        places = range(1, 10) if (given % 1).any() else ()
        return next((due.round(n) for n in places if (given.round(n) == given).all()), due)

    def faults(self) -> Iterator[Fault]:
        deadline = self.settings["project_deadline"]
        if isinstance(deadline, date) and self.settings["start"] is None:
            yield Fault("setting project_deadline is a calendar date, so the setting start is needed too")
        yield from (fault for fault in super().faults() if deadline is None or "due_date" not in fault.column)

    def conflicts(self) -> Iterator[str]:
        pinned = np.flatnonzero(self.must_make)
        if not len(pinned):
            return
        pinned = pinned[np.argsort(self.due[pinned], kind="stable")]
        work, due = np.cumsum(self.times[pinned], dtype=np.longdouble), self.due[pinned]
        rounding = 1e-14 * np.abs(due) * bool((self.times[pinned] % 1).any() or (due % 1).any())
        for last in np.flatnonzero(work > due + rounding)[:1]:
            # The longest of the jobs due by then are the fewest that clash.
            rivals = pinned[: last + 1][np.argsort(-self.times[pinned[: last + 1]], kind="stable")]
            rivals = rivals[: np.searchsorted(np.cumsum(self.times[rivals]), due[last] + rounding[last], "right") + 1]
            names = format_names(self.jobs["job"][np.sort(rivals)].tolist(), 20)
            who = (
                f"Job {names} is pinned to make and takes"
                if len(rivals) == 1
                else f"Jobs {names} are pinned to make and take"
            )
            yield (
                f"{who} {format_number(float(self.times[rivals].sum()))}, "
                f"but must be finished by {format_number(due[last])}."
            )

    def notes(self) -> Iterator[str]:
        hopeless = np.flatnonzero(self.times > self.due + 1e-14 * np.abs(self.due))
        if len(hopeless):
            names = format_names(self.jobs["job"][hopeless].tolist())
            yield f"Bought because even alone on the machine they would be late: {names}."
