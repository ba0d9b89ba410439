"""One instance: a plant, the checks on it, and the kinds of policy that can keep up with its demand."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from makebuy import Fault, format_number
from makebuy.numerics import TOLERANCE
from makebuy_hedging.plant.averages import Plant, uncovered
from makebuy_hedging.plant.policy import DECISIONS, REGULAR, TRIGGERED, Policy
from makebuy_hedging.simulation.events import too_many_events, too_many_events_message
from makebuy_hedging.view import PlantView

HORIZON = 600_000.0
"""The length in days of the paper's replications."""
MOST_FACILITIES = 1000
"""With more, a replication's first draws alone would use up much of its events."""


class HedgingProblem(Plant):
    """Facilities that fail and are repaired, making a brand product first and a generic one with what is left."""

    @property
    def asked_policies(self) -> tuple[str, ...]:
        """The kinds of policy that the setting ``policy`` asks for."""
        if self.settings["policy"] != "best":
            return (self.settings["policy"],)
        return tuple(DECISIONS) if self.buys_urgently else (REGULAR,)

    @cached_property
    def policies(self) -> tuple[str, ...]:
        """The kinds of policy to optimise: those asked for that can keep up with demand."""
        return tuple(name for name in self.asked_policies if not self.obstacle(name))

    def obstacle(self, name: str) -> str:
        """Say why no policy of one kind can work.

        Args:
            name: The kind of policy.

        Returns:
            The reason as a clause, or an empty string if such a policy can work.
        """
        if name != REGULAR and not self.buys_urgently:
            return "it needs an urgent_cost" if self.generic.demand else ""
        if self.settings["regular_cost"] is None:
            limit = "there is no regular_cost"
        else:
            limit = f"max_regular_rate is {format_number(self.most_regular)}"

        if name == REGULAR:
            missing = uncovered(self, Policy(name, regular_rate=self.most_regular))
            if missing:
                needed = format_number(self.mean_deficit)
                return f"{_falls_short(missing)}: at least {needed} a day must be bought, but {limit}"
        if name == TRIGGERED:
            missing = self.nominal_deficit - self.most_regular
            if missing > 0:
                needed = format_number(self.nominal_deficit)
                return f"{_falls_short(missing)}: it buys {needed} a day regularly, but {limit}"
            missing = uncovered(self, Policy(name, regular_rate=self.nominal_deficit))
            if missing:
                return f"{_falls_short(missing)}, even with failures made good"
        return ""

    @cached_property
    def view(self) -> PlantView:
        """All that a solver needs, in one normalised form."""
        settings, facilities = self.settings, self.tables["facilities"]
        return PlantView(
            brand=self.brand,
            generic=self.generic,
            brand_rates=self.rates("brand"),
            generic_rates=self.rates("generic"),
            brand_costs=facilities["brand_cost"],
            generic_costs=facilities["generic_cost"],
            lifetimes=self.lifetimes,
            repairs=self.repairs,
            policies=self.policies,
            service_level=settings["service_level"],
            regular_cost=settings["regular_cost"] or 0.0,
            least_bought=max(self.mean_deficit, 0.0),
            most_regular=self.most_regular,
            urgent_cost=settings["urgent_cost"] if self.buys_urgently else np.inf,
            urgent_delay=self.delay,
            storage_base=settings["storage_base"],
            storage_step=settings["storage_step"],
            storage_step_cost=settings["storage_step_cost"],
            horizon=settings["horizon"],
        )

    def faults(self) -> Iterator[Fault]:
        """Find bad input that spans rows or tables.

        Yields:
            A fault for a wrong set of products or facilities, and for a plant that is too busy to simulate.
        """
        yield from self._product_faults()
        facilities = self.tables["facilities"]
        if not 1 <= len(facilities) <= MOST_FACILITIES:
            message = f"expected from 1 to {MOST_FACILITIES:,} facilities, not {len(facilities):,}"
            yield self.fault("facilities", None, "", message)
            return
        for product in self.products:
            # A column that is misspelt or forgotten must not pass for a plant with no capacity.
            column = f"{product.kind}_rate"
            if product.made and np.isnan(facilities[column]).all():
                yield self.fault("facilities", None, column, f"missing or empty, but there is a {product.kind} product")

        asked = self.settings["policy"]
        if asked not in ("best", REGULAR) and self.generic.demand and not self.buys_urgently:
            yield Fault(f"the {asked} policy needs the setting urgent_cost", "settings")
        if too_many_events(self, Policy(TRIGGERED if self.buys_urgently else REGULAR)):
            yield self._events_fault()

    def conflicts(self) -> Iterator[str]:
        """Prove that no plan exists.

        Yields:
            A sentence for each product whose mean supply is below its demand.
        """
        capacity = self.mean_capacity("brand")
        shortfall = self.brand.demand - capacity
        if shortfall > TOLERANCE * self.brand.demand:
            yield (
                f"The plant cannot keep up with {self.brand.name}, which cannot be bought: allowing for breakdowns it "
                f"makes {format_number(capacity)} units a day against a demand of {format_number(self.brand.demand)}, "
                f"a shortfall of {format_number(shortfall)} units a day."
            )
        if not self.policies:
            for name in self.asked_policies:
                yield f"The {name} policy cannot keep up with {self.generic.name}: {self.obstacle(name)}."

    def notes(self) -> Iterator[str]:
        """Tell the user what narrows the answer.

        Yields:
            A sentence for each kind of policy or supply that is left out, and for a service level of 100%.
        """
        for name in self.asked_policies:
            if name not in self.policies:
                yield f"The {name} policy was left out: {self.obstacle(name)}."
        if self.generic.demand and self.settings["regular_cost"] is None:
            yield "There is no regular_cost, so nothing is bought at a regular rate."
        if self.generic.demand and not self.buys_urgently and self.settings["policy"] == "best":
            yield "There is no urgent_cost, so only the regular policy was considered."
        if self.settings["service_level"] == 1:
            yield "Simulation cannot promise 100% service: the thresholds cover only the breakdowns that it met."

    def _product_faults(self) -> Iterator[Fault]:
        kinds = self.tables["products"]["kind"].tolist()
        if not kinds:
            yield self.fault("products", None, "", "expected a brand product, a generic product, or one of each")
        seen = set()
        for index, kind in enumerate(kinds):
            if kind in seen:
                message = f"a second {kind} product; expected at most one of each kind"
                yield self.fault("products", index, "kind", message)
            seen.add(kind)

    def _events_fault(self) -> Fault:
        """Blame the horizon if it is unusually long, and otherwise the facility that fails most often."""
        work = too_many_events_message(self, Policy(REGULAR))
        shortest = min(self.cycles)
        if shortest >= 1 and self.settings["horizon"] > HORIZON:
            advice = f"the default of {HORIZON:,.0f} days is long enough for most plants"
            return Fault(f"{work}; {advice}", "setting horizon")
        cause = f"this facility fails every {format_number(shortest)} days"
        message = f"{cause}, and {work}; check that times are in days, or shorten the horizon"
        return self.fault("facilities", self.cycles.index(shortest), "time_to_failure", message)


def _falls_short(missing: float) -> str:
    return f"supply falls short of demand by {format_number(missing)} units a day"
