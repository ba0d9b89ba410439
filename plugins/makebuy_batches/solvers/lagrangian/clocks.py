"""The time by which a run shares out its work: real, or counted from the kernels' effort so that the run repeats."""

import time

# About what one core does. Only the shares of a run depend on it, never its deadline.
EFFORT_A_SECOND = 2.5e8
ROUND_SECONDS = 0.01
WORK_LANES = 2


class Clock:
    """Real seconds until a deadline."""

    def __init__(self, deadline: float) -> None:
        self.deadline = deadline

    def left(self) -> float:
        return self.deadline - time.monotonic()

    def spend(self, effort: float) -> None:
        """Report the effort that one thread has just made."""

    def lanes(self, threads: int) -> int:
        """Into how many parts work is divided."""
        return threads


class WorkClock(Clock):
    """Time passes only as effort is spent, and work is divided in the same way on any number of threads."""

    def __init__(self, rounds: int) -> None:
        self._left = rounds * ROUND_SECONDS

    def left(self) -> float:
        return self._left

    def spend(self, effort: float) -> None:
        self._left -= effort / EFFORT_A_SECOND

    def lanes(self, threads: int) -> int:
        return WORK_LANES
