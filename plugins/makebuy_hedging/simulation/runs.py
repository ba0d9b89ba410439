"""How long to simulate, how often, and on which random streams."""

from __future__ import annotations

from dataclasses import dataclass

from makebuy_hedging.plant.averages import Plant
from makebuy_hedging.plant.policy import REGULAR, Policy
from makebuy_hedging.simulation.events import FEWEST_WAITS, LONGEST_REPLICATION, days_within, replication_events

JUDGING_EVENTS = 1_000_000
"""The evaluator spends about this many events on a plan. That puts the cost of the paper's plant within 0.1%."""
FEWEST_REPLICATIONS = 10
"""The evaluator makes at least this many replications, the fewest for which ``intervals.student`` is exact enough."""
MOST_REPLICATIONS = 1000
"""It makes no more than this many, however short they are."""
ORDERS_A_FAILURE = 24
"""Placing an order costs nothing, so smaller ones are a little cheaper without end, and ever slower to simulate.
Solvers stop at orders this frequent."""
BATCHES = 8
"""A trial run is cut into this many batches, which threads share."""


@dataclass(frozen=True)
class Run:
    """Independent replications on one family of random streams. Results are kept as batch means.

    Attributes:
        key: Chooses the streams. Runs with the same key use common random numbers.
        days: The length of a replication.
        batches: The number of batches.
        batch_size: The replications in each.
    """

    key: int
    days: float
    batches: int
    batch_size: int = 1

    @property
    def replications(self) -> int:
        """The replications in all batches."""
        return self.batches * self.batch_size


def stream_key(seed: int, purpose: str) -> int:
    """Return the key of a run. Streams for different purposes are unrelated, whatever the seeds."""
    import hashlib

    digest = hashlib.blake2b(f"{purpose}:{seed}".encode(), digest_size=8).digest()
    return int.from_bytes(digest)


def judging_run(plant: Plant, policy: Policy, key: int = 0) -> Run:
    """Return the evaluator's run. Its size depends on the policy's subcontracting, but not on its thresholds."""
    # Among many facilities, a failure takes about twice the time of an order.
    days = min(
        days_within(plant, policy, LONGEST_REPLICATION),
        days_within(plant, Policy(REGULAR), LONGEST_REPLICATION / 2),
    )
    replications = _replications_within(plant, policy, days, JUDGING_EVENTS)
    return Run(key, days, batches=min(max(replications, FEWEST_REPLICATIONS), MOST_REPLICATIONS))


def trial_run(plant: Plant, key: int, events: float, batches: int = BATCHES, busiest: Policy | None = None) -> Run:
    """Return a run of about this many failures and repairs, for comparing candidates. Long horizons are cut short.

    Where failures are too rare to set its size, the orders of the ``busiest`` candidate do.
    """
    without_orders = Policy(REGULAR)
    affordable = days_within(plant, without_orders, LONGEST_REPLICATION / BATCHES)
    shortest = min(affordable, FEWEST_WAITS * plant.longest_wait)
    days = max(days_within(plant, without_orders, events / batches), shortest)
    replications = min(
        _replications_within(plant, without_orders, days, events),
        _replications_within(plant, busiest or without_orders, days, ORDERS_A_FAILURE * events),
        MOST_REPLICATIONS * events / JUDGING_EVENTS,
    )
    return Run(key, days, batches, batch_size=max(1, round(replications / batches)))


def _replications_within(plant: Plant, policy: Policy, days: float, events: float) -> int:
    return int(events / replication_events(plant, policy, days))
