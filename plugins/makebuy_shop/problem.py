"""An instance of ``shop``."""

from collections.abc import Iterator
from functools import cached_property

from makebuy import Fault, Problem
from makebuy_shop.instance import faults
from makebuy_shop.instance.assembly import Records, assemble
from makebuy_shop.instance.clock import Clock
from makebuy_shop.instance.conflicts import conflicts
from makebuy_shop.instance.entities import Shop
from makebuy_shop.instance.notes import notes
from makebuy_shop.view import ShopView


class ShopProblem(Problem):
    """Jobs with routings, the machines that they need, and the quotes for doing them outside."""

    @cached_property
    def shop(self) -> Shop:
        """The open jobs, their steps and the machines, with every default applied and time in whole ticks."""
        return assemble(self._records, self._clock)

    @cached_property
    def view(self) -> ShopView:
        """All that a solver needs, in one normalised form."""
        return ShopView(**vars(self.shop))

    def faults(self) -> Iterator[Fault]:
        """Check the instance in stages, each of which relies on the one before.

        Yields:
            The faults of the first stage that has any.
        """
        yield from (
            list(faults.size_faults(self))
            or list(faults.cell_faults(self, self._records))
            or list(faults.calendar_faults(self, self._clock))
            or list(faults.shop_faults(self, self._records, self.shop))
        )

    def conflicts(self) -> Iterator[str]:
        """Look for pins, due dates or a budget that cannot hold.

        Returns:
            Reasons that each prove that no plan exists.
        """
        return conflicts(self.shop)

    def notes(self) -> Iterator[str]:
        """Say what was assumed or left out.

        Returns:
            A sentence for each thing that could change the answer.
        """
        return notes(self._records, self.shop)

    @cached_property
    def _records(self) -> Records:
        return Records(self.settings, self.tables)

    @cached_property
    def _clock(self) -> Clock:
        return Clock(self.settings, sum(extent.time for extent in faults.extents(self._records)))
