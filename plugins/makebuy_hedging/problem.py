"""A plant: its products and facilities, and what follows from their averages."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makebuy import Fault, Problem, format_number
from makebuy_hedging.capacity import most_spare
from makebuy_hedging.distributions import Distribution, parse
from makebuy_hedging.policy import DECISIONS, REGULAR, TRIGGERED, Policy
from makebuy_hedging.runs import busy_message, too_busy

HORIZON = 600_000.0
MOST_FACILITIES = 1000
ROUNDING = 1e-9


class Product(NamedTuple):
    """A product that the plant does not make is one with no demand and no costs."""

    kind: str
    name: str = ""
    demand: float = 0.0
    holding_cost: float = 0.0
    backlog_cost: float = 0.0
    made: bool = False


class HedgingProblem(Problem):
    """Facilities that fail and are repaired, making a brand product first and a generic one with what is left."""

    @cached_property
    def products(self) -> tuple[Product, Product]:
        """The brand and the generic."""
        listed = {
            row["kind"]: Product(
                row["kind"], row["product"], row["demand"], row["holding_cost"], row["backlog_cost"], True
            )
            for row in self.tables["products"]
        }
        return listed.get("brand", Product("brand")), listed.get("generic", Product("generic"))

    @property
    def brand(self) -> Product:
        return self.products[0]

    @property
    def generic(self) -> Product:
        return self.products[1]

    @cached_property
    def lifetimes(self) -> tuple[Distribution, ...]:
        return tuple(map(parse, self.tables["facilities"]["time_to_failure"]))

    @cached_property
    def repairs(self) -> tuple[Distribution, ...]:
        return tuple(map(parse, self.tables["facilities"]["time_to_repair"]))

    @cached_property
    def delay(self) -> Distribution:
        return parse(self.settings["urgent_delay"])

    @cached_property
    def failures_a_day(self) -> float:
        return sum(1 / (up.mean + down.mean) for up, down in zip(self.lifetimes, self.repairs, strict=True))

    @cached_property
    def availability(self) -> NDArray[np.float64]:
        """The share of time that each facility works."""
        shares = np.array(
            [up.mean / (up.mean + down.mean) for up, down in zip(self.lifetimes, self.repairs, strict=True)]
        )
        shares.flags.writeable = False
        return shares

    @cached_property
    def longest_wait(self) -> float:
        """Days that a setback typically lasts: the longest mean repair, and the wait for an urgent order."""
        return max(repair.mean for repair in self.repairs) + (self.delay.mean if self.buys_urgently else 0.0)

    def rates(self, kind: str) -> NDArray[np.float64]:
        return np.asarray(np.nan_to_num(self.tables["facilities"][f"{kind}_rate"]))

    def mean_capacity(self, kind: str) -> float:
        """Units a day, were the facilities to make only this product whenever they work."""
        return float(self.availability @ self.rates(kind))

    @cached_property
    def idle_share(self) -> float:
        """The share of capacity that the brand leaves while nothing is broken."""
        nominal = float(self.rates("brand").sum())
        return 1 - self.brand.demand / max(nominal, self.brand.demand) if self.brand.demand else 1.0

    @cached_property
    def nominal_shortfall(self) -> float:
        """Generic demand beyond capacity while nothing is broken: the regular rate of Dror's policy (equation 14)."""
        shortfall = self.generic.demand - self.idle_share * float(self.rates("generic").sum())
        return float(f"{shortfall:.12g}") if shortfall > ROUNDING * self.generic.demand else 0.0

    @cached_property
    def mean_shortfall(self) -> float:
        """The least of the generic that must be bought a day, on average; below 0 if there is room to spare."""
        spare = most_spare(self.rates("brand"), self.rates("generic"), self.availability, self.brand.demand)
        return self.generic.demand - spare

    @property
    def buys_urgently(self) -> bool:
        return self.settings["urgent_cost"] is not None and self.generic.demand > 0

    @cached_property
    def most_regular(self) -> float:
        """The highest regular rate allowed. Above demand, stock would grow for ever (constraint 5)."""
        if self.settings["regular_cost"] is None:
            return 0.0
        limit: float | None = self.settings["max_regular_rate"]
        return min(self.generic.demand, math.inf if limit is None else limit)

    def uncovered(self, policy: Policy) -> float:
        """Units of the generic a day that making and buying cannot supply on average under a policy."""
        if policy.order_quantity > 0:
            return 0.0
        replaced = float((1 - self.availability) @ self.rates("generic")) if policy.name == TRIGGERED else 0.0
        missing = self.mean_shortfall - policy.regular_rate - replaced
        # Dror's policy replaces exactly what is lost, so a rate rounded by hand must not tip it over.
        forgiven = 1e-4 if policy.name == TRIGGERED else ROUNDING
        return missing if missing > forgiven * self.generic.demand else 0.0

    def obstacle(self, name: str) -> str:
        """Why no policy of this kind can work; empty if one can."""
        if name != REGULAR and not self.buys_urgently:
            return "it needs an urgent_cost" if self.generic.demand else ""
        limit = (
            "there is no regular_cost" if self.settings["regular_cost"] is None
            else f"max_regular_rate is {format_number(self.most_regular)}"
        )  # fmt: skip
        if name == REGULAR and (missing := self.uncovered(Policy(name, regular_rate=self.most_regular))):
            return (
                f"supply falls short of demand by {format_number(missing)} units a day: at least "
                f"{format_number(self.mean_shortfall)} a day must be bought, but {limit}"
            )
        if name == TRIGGERED and (missing := self.nominal_shortfall - self.most_regular) > 0:
            return (
                f"supply falls short of demand by {format_number(missing)} units a day: it buys "
                f"{format_number(self.nominal_shortfall)} a day regularly, but {limit}"
            )
        if name == TRIGGERED and (missing := self.uncovered(Policy(name, regular_rate=self.nominal_shortfall))):
            return f"supply falls short of demand by {format_number(missing)} units a day, even with failures made good"
        return ""

    @property
    def asked_policies(self) -> tuple[str, ...]:
        if self.settings["policy"] != "best":
            return (self.settings["policy"],)
        return tuple(DECISIONS) if self.buys_urgently else (REGULAR,)

    @cached_property
    def policies(self) -> tuple[str, ...]:
        """The kinds of policy to optimise: those asked for that can work."""
        return tuple(name for name in self.asked_policies if not self.obstacle(name))

    def faults(self) -> Iterator[Fault]:
        products, facilities = self.tables["products"], self.tables["facilities"]
        if not len(products):
            yield self.fault("products", None, "", "expected a brand product, a generic product, or one of each")
        kinds: set[str] = set()
        for index, kind in enumerate(products["kind"]):
            if kind in kinds:
                yield self.fault(
                    "products", index, "kind", f"a second {kind} product; expected at most one of each kind"
                )
            kinds.add(kind)
        if not 1 <= len(facilities) <= MOST_FACILITIES:
            message = f"expected from 1 to {MOST_FACILITIES:,} facilities, not {len(facilities):,}"
            yield self.fault("facilities", None, "", message)
            return
        for kind in sorted(kinds):
            # A column that is misspelt or forgotten must not pass for a plant with no capacity.
            if np.isnan(facilities[f"{kind}_rate"]).all():
                yield self.fault("facilities", None, f"{kind}_rate", f"missing or empty, but there is a {kind} product")
        if self.settings["policy"] not in ("best", REGULAR) and self.generic.demand and not self.buys_urgently:
            yield Fault(f"the {self.settings['policy']} policy needs the setting urgent_cost", "settings")
        if too_busy(self, Policy(TRIGGERED if self.buys_urgently else REGULAR)):
            yield self._too_many_events()

    def _too_many_events(self) -> Fault:
        work = busy_message(self, Policy(REGULAR))
        cycles = [up.mean + down.mean for up, down in zip(self.lifetimes, self.repairs, strict=True)]
        if min(cycles) >= 1 and self.settings["horizon"] > HORIZON:
            return Fault(
                f"{work}; the default of {HORIZON:,.0f} days is long enough for most plants", "setting horizon"
            )
        cause = f"this facility fails every {format_number(min(cycles))} days"
        message = f"{cause}, and {work}; check that times are in days, or shorten the horizon"
        return self.fault("facilities", cycles.index(min(cycles)), "time_to_failure", message)

    def conflicts(self) -> Iterator[str]:
        capacity = self.mean_capacity("brand")
        if self.brand.demand - capacity > ROUNDING * self.brand.demand:
            yield (
                f"The plant cannot keep up with {self.brand.name}, which cannot be bought: allowing for breakdowns it "
                f"makes {format_number(capacity)} units a day against a demand of {format_number(self.brand.demand)}, "
                f"a shortfall of {format_number(self.brand.demand - capacity)} units a day."
            )
        if not self.policies:
            for name in self.asked_policies:
                yield f"The {name} policy cannot keep up with {self.generic.name}: {self.obstacle(name)}."

    def notes(self) -> Iterator[str]:
        for name in self.asked_policies:
            if name not in self.policies:
                yield f"The {name} policy was left out: {self.obstacle(name)}."
        if self.generic.demand and self.settings["regular_cost"] is None:
            yield "There is no regular_cost, so nothing is bought at a regular rate."
        if self.generic.demand and not self.buys_urgently and self.settings["policy"] == "best":
            yield "There is no urgent_cost, so only the regular policy was considered."
        if self.settings["service_level"] == 1:
            yield "Simulation cannot promise 100% service: the thresholds cover only the breakdowns that it met."
