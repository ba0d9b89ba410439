"""An allocation of the total profit that is near the core of the firms' game, and the payments that reach it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from makebuy.numerics import Floats, Indices


class Payments(NamedTuple):
    """Who pays whom how much."""

    payer: Indices
    payee: Indices
    amount: Floats


def allocate(total: float, alone: Floats, most_alone: Floats, share: Floats) -> Floats:
    """Divide a total that is at least the sum of ``alone``, where alone ≤ most_alone ≤ share.

    The firms rise together from each of the three to the next, until the total is used up.

    Returns:
        What each firm gets. As none gets more than its share, a group falls short of its shares by at most what
        the whole network does.
    """
    low, high = (alone, most_alone) if total < most_alone.sum() else (most_alone, share)
    room = high - low
    if room.sum() <= 0:
        room = np.ones(len(room))
    return np.asarray(low + (total - low.sum()) * room / room.sum())


def settle(received: Floats, negligible: float) -> Payments:
    """Turn net amounts that add up to zero into fewer payments than there are firms, by the north-west corner rule."""
    payers = np.argsort(received, kind="stable")
    payees = payers[::-1]
    paid_so_far = np.maximum(-received[payers], 0).cumsum()
    received_so_far = np.maximum(received[payees], 0).cumsum()
    total = min(paid_so_far[-1], received_so_far[-1])
    corners = np.unique(np.minimum(np.r_[0, paid_so_far, received_so_far], total))
    amount = np.diff(corners)
    kept = amount > negligible
    payer = payers[np.searchsorted(paid_so_far, corners[1:][kept])]
    payee = payees[np.searchsorted(received_so_far, corners[1:][kept])]
    return Payments(payer, payee, amount[kept])
