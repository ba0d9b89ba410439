"""A plant as solvers see it."""

from __future__ import annotations

from dataclasses import dataclass

from makebuy import PlanLike
from makebuy.numerics import Floats
from makebuy_hedging.plant.averages import Product
from makebuy_hedging.plant.distributions import Distribution

__all__ = ["Distribution", "PlantView", "Product"]


@dataclass(frozen=True, eq=False)
class PlantView:
    """The products, facilities and terms, with distributions parsed and defaults applied. Arrays are by facility.

    To price a policy, simulate it with ``context.evaluator.evaluate``.

    Attributes:
        brand: The product that is made first, and only in-house.
        generic: The product that can also be bought.
        brand_rates: Each facility's units a day if it makes only the brand; 0 if it cannot.
        generic_rates: The same for the generic.
        brand_costs: The cost of making a unit of the brand there.
        generic_costs: The same for the generic.
        lifetimes: Each facility's time to failure.
        repairs: Each facility's time to repair.
        policies: The kinds of policy to choose from: those asked for that can keep up with demand.
        service_level: The share of time that each product must be in stock.
        regular_cost: The price of a unit at the regular rate.
        least_bought: The least mean supply that must be bought a day, in either way.
        most_regular: The highest regular rate allowed; 0 if nothing can be bought that way.
        urgent_cost: The price of a unit in an urgent order; infinite if none can be placed.
        urgent_delay: The time from an urgent order to its delivery.
        storage_base: The cost a day of each product's smallest store.
        storage_step: The capacity at each multiple of which a store gets dearer.
        storage_step_cost: What each step adds a day.
        horizon: The days of a replication.
    """

    brand: Product
    generic: Product
    brand_rates: Floats
    generic_rates: Floats
    brand_costs: Floats
    generic_costs: Floats
    lifetimes: tuple[Distribution, ...]
    repairs: tuple[Distribution, ...]
    policies: tuple[str, ...]
    service_level: float
    regular_cost: float
    least_bought: float
    most_regular: float
    urgent_cost: float
    urgent_delay: Distribution
    storage_base: float
    storage_step: float
    storage_step_cost: float
    horizon: float

    def __post_init__(self) -> None:
        for array in (self.brand_rates, self.generic_rates, self.brand_costs, self.generic_costs):
            array.flags.writeable = False

    def plan(self, policy: str, **figures: float) -> PlanLike:
        """Write a plan to offer.

        Args:
            policy: One of ``policies``.
            **figures: What that kind of policy decides, by the names of the plan's columns.

        Returns:
            The plan. Figures for a product that the plant does not make are left out.
        """
        columns: dict[str, list[str] | list[float]] = {"policy": [policy]}
        for name, value in figures.items():
            product = self.brand if name == "brand_threshold" else self.generic
            if product.made:
                columns[name] = [value]
        return {"policy": columns}
