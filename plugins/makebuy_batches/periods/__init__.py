"""Periods that the user names by date, ISO week or month, while the model counts them from 1."""

from makebuy_batches.periods.numbering import number_periods
from makebuy_batches.periods.scale import Periods

__all__ = ["Periods", "number_periods"]
