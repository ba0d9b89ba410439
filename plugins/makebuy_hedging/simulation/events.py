"""How many events a replication takes. Work is counted in events and never on a clock, so that seeds repeat."""

import math

from makebuy import format_number
from makebuy_hedging.plant.averages import Plant
from makebuy_hedging.plant.policy import TRIGGERED, Policy
from makebuy_hedging.plant.rounding import significant

LONGEST_REPLICATION = 200_000
"""A replication is cut at this many events. The start has been forgotten long before, and judging stays quick."""
LONGEST_DAYS = 1e9
"""It is also cut at this many days, where a double still tells times apart by a hundredth of a second."""
REFUSED_EVENTS = 1e9
"""A horizon that would take more events is refused: its times are probably not in days."""
FEWEST_WAITS = 30
"""A replication may not be cut to fewer than this many repairs or delays, end to end."""
FIRST_DRAWS = 32
"""The kernel draws this many up times for each facility before it begins.

It is the kernel's DRAW_COUNT, as a test checks. Importing that would load the kernel just to validate a problem.
"""


def urgent_volume(plant: Plant, regular_rate: float) -> float:
    """Return an upper bound on the mean units a day that reordering buys: what stock falls by, whenever it falls."""
    need = max(plant.generic.demand - regular_rate, 0.0)
    if plant.idle_share == 0:
        return need
    brand = plant.rates("brand")
    generic = plant.rates("generic")
    down = 1 - plant.availability

    # Breakdowns add at most the whole need, while a facility is down or the brand is catching up ...
    brand_lost = float(down @ brand) / (float(brand.sum()) or 1.0)
    catching_up = brand_lost * (1 / plant.idle_share - 1)
    time_disrupted = min(1.0, float(down.sum()) + catching_up)
    from_breakdowns = min(need, plant.nominal_spare) * time_disrupted
    # ... and at most the capacity that they take from the generic.
    if brand.all():
        most_displaced = plant.brand.demand * float((generic / brand).max())
        least_spare = plant.mean_capacity("generic") - most_displaced
        from_breakdowns = min(from_breakdowns, max(plant.nominal_spare - least_spare, 0.0))
    return max(need - plant.nominal_spare, 0.0) + from_breakdowns


def events_a_day(plant: Plant, policy: Policy) -> float:
    """Return the mean number of failures, repairs, orders and deliveries a day."""
    # A failure brings a repair, and under the failure-triggered policy the start and end of a flow too.
    events = plant.failures_a_day * (4 if policy.name == TRIGGERED else 2)
    if policy.order_quantity > 0:
        events += 2 * urgent_volume(plant, policy.regular_rate) / policy.order_quantity
    return events


def start_up_events(plant: Plant, policy: Policy) -> float:
    """Return the work that a replication takes however short it is."""
    # A reorder point above the threshold is reached by orders on the first day.
    orders = max(-policy.reorder_gap, 0.0) / policy.order_quantity if policy.order_quantity > 0 else 0.0
    # Lorden's inequality: the spread of a cycle adds at most (sd / mean)² renewals, and one more.
    renewals = sum(
        (math.hypot(up.sd, down.sd) / cycle) ** 2
        for up, down, cycle in zip(plant.lifetimes, plant.repairs, plant.cycles, strict=True)
    )
    return FIRST_DRAWS * len(plant.lifetimes) + 2 * renewals + 2 * orders


def days_within(plant: Plant, policy: Policy, events: float) -> float:
    """Return the horizon, or as much of it as takes this many events."""
    horizon: float = plant.settings["horizon"]
    return min(horizon, LONGEST_DAYS, events / events_a_day(plant, policy))


def replication_events(plant: Plant, policy: Policy, days: float) -> float:
    """Return the events of one replication of this many days."""
    return days * events_a_day(plant, policy) + start_up_events(plant, policy)


def too_many_events(plant: Plant, policy: Policy) -> bool:
    """Say whether events come too thick for any run that would say something about the horizon."""
    horizon = plant.settings["horizon"]
    shortest_run = min(horizon, LONGEST_DAYS, FEWEST_WAITS * plant.longest_wait)
    return bool(
        events_a_day(plant, policy) * horizon > REFUSED_EVENTS
        or start_up_events(plant, policy) > LONGEST_REPLICATION / 2
        or days_within(plant, policy, LONGEST_REPLICATION) < shortest_run
    )


def too_many_events_message(plant: Plant, policy: Policy) -> str:
    """Return the clause that tells the user so."""
    horizon = plant.settings["horizon"]
    events = significant(replication_events(plant, policy, horizon), 2)
    return (
        f"each replication of the horizon of {format_number(horizon)} days would take about "
        f"{format_number(events)} events, which is too many to simulate"
    )
