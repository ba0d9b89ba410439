"""From a draft that breaks rule 30 or 31, or leaves a subcontractor short, to a valid plan."""

from __future__ import annotations

import numpy as np

from makebuy_network.network import Floats, Ints, Mask
from makebuy_network.schedule import Schedule
from makebuy_network.solvers.draft import Draft
from makebuy_network.solvers.replanning import FEW_BANDS, replanned

FIRST_CUT = 1 / 256
GROWTH = 2


def made_valid(draft: Draft, value: Floats, fallback: Schedule) -> Draft:
    """Cut deliveries until every rule holds: a little at first, since most drafts miss narrowly, and then more.

    At worst none is left and each firm follows ``fallback``, which must be valid without trade.
    """
    space = draft.space
    draft = draft.with_better_of(fallback)
    cut = FIRST_CUT
    while (blamed := _blamed(draft)).any():
        seller, buyer, _, quantity = deliveries = draft.deliveries
        kept = quantity - _whole_units(seller, cut * quantity * blamed)
        touched = np.zeros(space.network.size, bool)
        touched[seller[blamed]] = touched[buyer[blamed]] = True
        draft = Draft(space, draft.schedule, deliveries._replace(quantity=kept).take(kept > 0))
        draft = replanned(draft.with_better_of(fallback), value, bands=FEW_BANDS, only=touched)
        cut = 1.0 if space.stopped else min(1.0, GROWTH * cut)
    return draft


def _blamed(draft: Draft) -> Mask:
    """The deliveries to cut. Sellers come first, since their cuts change the quotes that buyers pay."""
    seller, buyer, _, _ = draft.deliveries
    blamed: Mask = draft.too_dear | draft.losers[seller]
    if blamed.any():
        return blamed
    # An outsourcer that loses turns to the dearer half of its suppliers.
    quote = draft.quote[seller]
    mean = draft.space.by_firm(buyer, quote)[buyer] / np.bincount(buyer)[buyer]
    dearer: Mask = quote >= mean * (1 - 1e-9)
    return draft.losers[buyer] & dearer


def _whole_units(seller: Ints, amount: Floats) -> Floats:
    """Rounded along each seller's running total: rounding each up would take far more from many small deliveries."""
    rows = np.argsort(seller, kind="stable")
    whole = np.empty_like(amount)
    whole[rows] = np.diff(np.ceil(amount[rows].cumsum()), prepend=0.0)
    return whole
