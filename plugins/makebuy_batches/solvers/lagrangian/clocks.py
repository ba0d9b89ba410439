"""The time by which the stages share out their work: real, or counted from effort so that a run can be repeated.

*Effort* is what the kernels count: roughly, the array entries that they visit.
"""

import time
from abc import ABC, abstractmethod

# About what one core does. Only the shares of a timed run depend on it, never its deadline.
EFFORT_PER_SECOND = 2.5e8
# The unit of the solver's `iterations`, and the longest that the searches run between two looks at the clock.
ROUND_SECONDS = 0.01
# A run that is limited by work always has this many workers, so that the threads cannot change its answer.
FIXED_WORKERS = 2


class Clock(ABC):
    """A countdown to the end of a run."""

    @abstractmethod
    def seconds_left(self) -> float:
        """Return the time until the end, which is negative once that has passed."""

    @abstractmethod
    def workers(self, threads: int) -> int:
        """Return into how many parts the work is divided."""

    @abstractmethod
    def spend(self, effort: float) -> None:
        """Take note of the effort that each worker has just made."""

    @abstractmethod
    def end_by(self, deadline: float) -> None:
        """Bring the end forward to this ``time.monotonic()``, if the clock goes by real time."""


class WallClock(Clock):
    """Real seconds until a deadline."""

    def __init__(self, deadline: float) -> None:
        self._deadline = deadline

    def seconds_left(self) -> float:
        """Return the time until the deadline."""
        return self._deadline - time.monotonic()

    def workers(self, threads: int) -> int:
        """Return one worker for each thread."""
        return threads

    def spend(self, effort: float) -> None:
        """Do nothing, since real time passes by itself."""

    def end_by(self, deadline: float) -> None:
        """Keep the earlier of the two deadlines."""
        self._deadline = min(self._deadline, deadline)


class WorkClock(Clock):
    """Time that passes only as effort is spent."""

    def __init__(self, rounds: int) -> None:
        self._seconds_left = rounds * ROUND_SECONDS

    def seconds_left(self) -> float:
        """Return the time that the effort still to be made would take."""
        return self._seconds_left

    def workers(self, threads: int) -> int:
        """Return the same number for any threads."""
        return FIXED_WORKERS

    def spend(self, effort: float) -> None:
        """Let the time pass that this effort takes."""
        self._seconds_left -= effort / EFFORT_PER_SECOND

    def end_by(self, deadline: float) -> None:
        """Do nothing, since real time must not change the answer."""
