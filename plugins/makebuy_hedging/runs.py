"""How long to simulate, and how often. Work is counted in events and never on a clock, so that seeds repeat."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from makebuy import format_number
from makebuy_hedging.policy import REGULAR, TRIGGERED, Policy

if TYPE_CHECKING:
    from makebuy_hedging.problem import HedgingProblem

JUDGING_EVENTS = 1_000_000
"""What the evaluator aims to spend on a plan, in no fewer and no more replications than these."""
FEWEST_REPLICATIONS, MOST_REPLICATIONS = 10, 1000
LONGEST_REPLICATION = 200_000
"""Events. The start has been forgotten long before, so a longer horizon is cut here, and judging stays quick."""
LONGEST_DAYS = 1e9
REFUSED_EVENTS = 1e9
FEWEST_WAITS = 30
"""A replication may not be cut to fewer than this many repairs or delays, end to end."""
ORDERS_A_FAILURE = 24
ORDERS_A_HORIZON = 60_000
"""Placing an order costs nothing, so smaller ones are a little cheaper without end, and ever slower to simulate.
Solvers stop at orders this frequent, by whichever of the two counts allows more."""


@dataclass(frozen=True)
class Run:
    """Replications on one family of random streams. Results are kept for each batch of them."""

    key: int
    days: float
    batches: int
    batch: int = 1

    @property
    def replications(self) -> int:
        return self.batches * self.batch


def stream_key(seed: int, purpose: str) -> int:
    """Streams for different purposes are unrelated, whatever the seeds."""
    import hashlib

    return int.from_bytes(hashlib.blake2b(f"{purpose}:{seed}".encode(), digest_size=8).digest())


def urgent_volume(problem: HedgingProblem, regular_rate: float) -> float:
    """A limit on the mean units a day that reordering buys: what the stock falls by, whenever it falls."""
    need = max(problem.generic.demand - regular_rate, 0.0)
    brand, generic, broken = problem.rates("brand"), problem.rates("generic"), 1 - problem.availability
    if problem.idle_share == 0:
        return need
    undisturbed = problem.idle_share * float(generic.sum())
    # Breakdowns add at most the whole need, while a facility is down or the brand is catching up ...
    catching_up = float(broken @ brand) / (float(brand.sum()) or 1.0) * (1 / problem.idle_share - 1)
    disturbance = min(need, undisturbed) * min(1.0, float(broken.sum()) + catching_up)
    # ... and at most the capacity that they take from the generic.
    if brand.all():
        least_spare = problem.mean_capacity("generic") - problem.brand.demand * float((generic / brand).max())
        disturbance = min(disturbance, max(undisturbed - least_spare, 0.0))
    return max(need - undisturbed, 0.0) + disturbance


def events_a_day(problem: HedgingProblem, policy: Policy) -> float:
    """Failures, repairs, orders and deliveries."""
    events = problem.failures_a_day * (4 if policy.name == TRIGGERED else 2)
    if policy.order_quantity > 0:
        events += 2 * urgent_volume(problem, policy.regular_rate) / policy.order_quantity
    return events


def opening_events(problem: HedgingProblem, policy: Policy) -> float:
    """Work that a replication takes however short it is: first draws, and orders up to a reorder point above Z2."""
    orders = max(-policy.gap, 0.0) / policy.order_quantity if policy.order_quantity > 0 else 0.0
    # Lorden's bound: the spread of a cycle adds at most (sd / mean)^2 renewals, and one more.
    spread = sum(
        (math.hypot(up.sd, down.sd) / (up.mean + down.mean)) ** 2
        for up, down in zip(problem.lifetimes, problem.repairs, strict=True)
    )
    return 32 * len(problem.lifetimes) + 2 * spread + 2 * orders


def days_within(problem: HedgingProblem, policy: Policy, events: float) -> float:
    """The horizon, or as much of it as takes this many events."""
    horizon: float = problem.settings["horizon"]
    return min(horizon, LONGEST_DAYS, events / events_a_day(problem, policy))


def too_busy(problem: HedgingProblem, policy: Policy) -> bool:
    """Whether events come too thick for any run that would say something about the horizon."""
    horizon = problem.settings["horizon"]
    shortest = min(horizon, LONGEST_DAYS, FEWEST_WAITS * problem.longest_wait)
    return bool(
        events_a_day(problem, policy) * horizon > REFUSED_EVENTS
        or opening_events(problem, policy) > LONGEST_REPLICATION / 2
        or days_within(problem, policy, LONGEST_REPLICATION) < shortest
    )


def busy_message(problem: HedgingProblem, policy: Policy) -> str:
    horizon = problem.settings["horizon"]
    events = events_a_day(problem, policy) * horizon + opening_events(problem, policy)
    return (
        f"each replication of the horizon of {format_number(horizon)} days would take about "
        f"{format_number(float(f'{events:.2g}'))} events, which is too many to simulate"
    )


def replications_within(problem: HedgingProblem, policy: Policy, days: float, events: float) -> int:
    return int(events / (days * events_a_day(problem, policy) + opening_events(problem, policy)))


def judging_run(problem: HedgingProblem, policy: Policy, key: int = 0) -> Run:
    """The evaluator's run. Its size depends on the policy's subcontracting, but not on its thresholds."""
    # Among many facilities, a failure takes about twice the time of an order.
    days = min(
        days_within(problem, policy, LONGEST_REPLICATION),
        days_within(problem, Policy(REGULAR), LONGEST_REPLICATION / 2),
    )
    replications = replications_within(problem, policy, days, JUDGING_EVENTS)
    return Run(key, days, min(max(replications, FEWEST_REPLICATIONS), MOST_REPLICATIONS))


def trial_run(problem: HedgingProblem, key: int, events: float, batches: int, busiest: Policy | None = None) -> Run:
    """A run of about this many failures and repairs, for comparing candidates. Long horizons are cut short.

    Where failures are too rare to set its size, the orders of the busiest candidate do.
    """
    plain = Policy(REGULAR)
    enough = min(days_within(problem, plain, LONGEST_REPLICATION / 8), FEWEST_WAITS * problem.longest_wait)
    days = max(days_within(problem, plain, events / batches), enough)
    replications = min(
        replications_within(problem, plain, days, events),
        replications_within(problem, busiest or plain, days, ORDERS_A_FAILURE * events),
        MOST_REPLICATIONS * events / JUDGING_EVENTS,
    )
    return Run(key, days, batches, max(1, round(replications / batches)))
