"""A schedule in terms that no model owns, so that one chart can show any."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from makebuy._schema.table import Table


@dataclass(frozen=True, kw_only=True)
class Timeline:
    """Who works on which job, and when. Its times are all numbers, or all dates with times of day."""

    jobs: Table
    """A row for each job: ``job``, ``bought``, ``late``, and the times ``due`` and ``finish``, which may be empty."""
    bars: Table
    """A row for each piece of work: ``lane``, ``job``, ``step``, ``outside``, and the times ``start`` and ``finish``.
    A lane is a row of the chart, such as a machine or a supplier. Lanes are shown in the order in which they appear."""
    closed: Mapping[str, Table] = field(default_factory=dict)
    """By lane, the times at which it does not work, in order: ``start`` and ``finish``."""
