"""Keeps a solver that improves often from spending its time on having plans evaluated."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

SHARE = 0.05
"""The share of a solve's time that may go into offers."""


class OfferThrottle:
    """Spaces a solver's offers so that they take about a twentieth of its time.

    Every offer is priced by the evaluator, which is far slower than a kernel. A solver that finds many improvements
    offers them like this, and offers its best plan once more, unthrottled, when it ends::

        if throttle.ready():
            with throttle.offering():
                context.offer(plan_of(best))
    """

    seconds: float
    """How long the last offer took, and so how much time to keep for the final one."""

    def __init__(self) -> None:
        self.seconds = 0.0
        self._next_offer = 0.0

    def ready(self) -> bool:
        """Say whether enough time has passed since the last offer.

        Returns:
            True if the solver may offer now.
        """
        return time.monotonic() >= self._next_offer

    @contextmanager
    def offering(self) -> Iterator[None]:
        """Time a block that builds and offers a plan, and put off the next offer in proportion.

        Yields:
            Nothing; use it in a ``with`` statement.
        """
        began = time.monotonic()
        yield
        self.seconds = time.monotonic() - began
        self._next_offer = began + self.seconds / SHARE
